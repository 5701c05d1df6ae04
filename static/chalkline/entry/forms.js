// Starts the controls of the pages on which a school is entered.
import { startPicker } from "./picker.js";
import { startTimeGrid } from "./time-grid.js";

const all = (root, selector) => [...root.querySelectorAll(selector)];
const announce = (element) => element.dispatchEvent(new Event("input", { bubbles: true }));

function startControls(root) {
  all(root, "[data-picker]").forEach(startPicker);
  all(root, "[data-time-grid]").forEach(startTimeGrid);
}

function addLine(list, value) {
  const line = list.querySelector("template").content.firstElementChild.cloneNode(true);
  if (value) line.querySelector("[type=hidden]").value = JSON.stringify(value);
  list.querySelector("[data-lines]").append(line);
  startControls(line);
  return line;
}

// Lines that can be added, removed and moved up.
function startList(list) {
  list.addEventListener("click", ({ target }) => {
    const line = target.closest("[data-line]");
    if (target.matches("[data-add]")) {
      addLine(list).querySelector("input:not([type=hidden]), select, [data-time]").focus();
    } else if (target.matches("[data-remove]")) {
      line.remove();
      list.querySelector("[data-add]").focus();
    } else if (target.matches("[data-move-up]")) {
      line.previousElementSibling?.before(line);
      target.focus();
    } else {
      return;
    }
    announce(list);
  });
}

// A list whose lines each hold a list, posted together in one field.
function startSets(list) {
  const field = list.querySelector("[type=hidden]");
  for (const value of JSON.parse(field.value || "[]")) addLine(list, value);
  startList(list);
  list.addEventListener("input", () => {
    const sets = all(list, "[data-line] [type=hidden]").map(({ value }) => value || "[]");
    field.value = `[${sets.join(",")}]`;
  });
}

function startColour(control) {
  const [field, colour, automatic] = all(control, "input");
  control.addEventListener("input", ({ target }) => {
    if (target === colour) automatic.checked = false;
    field.value = automatic.checked ? "" : colour.value;
  });
}

// Fixing a first teacher or room is nearly always meant instead of having one chosen.
function startAlternative(box) {
  const field = box.form.elements[box.dataset.insteadOf];
  const isEmpty = () => JSON.parse(field.value || "[]").length === 0;
  let wasEmpty = isEmpty();
  field.addEventListener("input", () => {
    if (wasEmpty !== isEmpty()) box.checked = isEmpty();
    wasEmpty = isEmpty();
  });
}

// Asks before leaving a page with changes that are not saved.
function startGuard(form) {
  let sent = false;
  form.addEventListener("input", ({ target }) => {
    if (!target.matches("[data-saves-itself], [role=combobox]")) form.dataset.guard = "unsaved";
  });
  document.addEventListener("submit", () => (sent = true));
  form.addEventListener("click", ({ target }) => (sent = target.matches("[data-discards]")));
  window.addEventListener("beforeunload", (event) => {
    if (form.dataset.guard && !sent) event.preventDefault();
  });
}

function startLiveSearch(form) {
  let timer;
  let latest;
  async function search() {
    const query = new URLSearchParams(location.search);
    query.delete("page");
    for (const [name, value] of new FormData(form)) query.set(name, value);
    const address = (latest = `?${query}`);
    const text = await (await fetch(address)).text();
    if (address !== latest) return;
    const results = new DOMParser().parseFromString(text, "text/html").getElementById("results");
    if (!results) return location.assign(address);
    document.getElementById("results").replaceWith(results);
    window.htmx.process(results);
    history.replaceState(null, "", address);
    showTickActions();
  }
  form.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(search, 200);
  });
}

function showTickActions() {
  const none = !document.querySelector("[data-tick]:checked");
  for (const actions of all(document, "[data-needs-ticks]")) actions.hidden = none;
}

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-tick-all]")) {
    for (const box of all(document, "[data-tick]")) box.checked = target.checked;
  }
  if (target.matches("[data-tick], [data-tick-all]") && !target.checked) {
    for (const box of all(document, "[data-tick-all]")) box.checked = false;
  }
  showTickActions();
});

document.addEventListener("click", async ({ target }) => {
  const button = target.closest("[data-copies]");
  if (!button) return;
  const field = document.getElementById(button.dataset.copies);
  field.select();
  // Browsers offer the clipboard only over HTTPS and on this computer.
  if (navigator.clipboard) await navigator.clipboard.writeText(field.value);
  else if (!document.execCommand("copy")) return;
  button.firstElementChild.textContent = button.dataset.done;
});

// A double click on Save must not add the same thing twice.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  if (form.dataset.sent) return event.preventDefault();
  form.dataset.sent = "yes";
  setTimeout(() => delete form.dataset.sent, 3000);
});

// A switch that could not be saved must not look as if it had been.
for (const failure of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(failure, ({ target }) => {
    if (target.matches("[role=switch]")) target.checked = !target.checked;
  });
}

startControls(document);
all(document, "[data-list]").forEach(startList);
all(document, "[data-sets]").forEach(startSets);
all(document, "[data-colour]").forEach(startColour);
all(document, "[data-instead-of]").forEach(startAlternative);
all(document, "[data-guard]").forEach(startGuard);
all(document, "[data-live-search]").forEach(startLiveSearch);
showTickActions();
document.querySelector(".whose [aria-current]")?.scrollIntoView({ block: "nearest" });
document.querySelector("#conflict input:checked, [aria-invalid=true]")?.focus();
