// Picks several of many options, in order: type to find, Enter or click to take, × to drop.

const MOST_SHOWN = 60;
let pickers = 0;

const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function startPicker(picker) {
  const [field, input] = picker.querySelectorAll("input");
  const labels = new Map(JSON.parse(picker.dataset.options));
  const texts = JSON.parse(picker.dataset.words);
  const say = (text, value) => texts[text].replace(/{\w+}/, () => value);
  const takesNew = "takesNew" in picker.dataset;
  const chips = element("span", { className: "chips" });
  const list = element("ul", { className: "choices", id: `choices-${++pickers}`, hidden: true });
  const status = element("span", { className: "visually-hidden", role: "status" });
  const picked = JSON.parse(field.value || "[]").filter((key) => takesNew || labels.has(key));
  const labelOf = (key) => labels.get(key) ?? key;
  let searched; // made at the first search, since there may be many thousands
  let offered = [];
  let current = -1;

  Object.assign(list, { role: "listbox", ariaLabel: texts.choices, tabIndex: -1 });
  input.setAttribute("aria-controls", list.id);
  input.before(chips);
  picker.append(list, status);

  function chipButton(text, ariaLabel, act) {
    const button = element("button", { type: "button", ariaLabel, title: ariaLabel }, text);
    button.addEventListener("click", () => {
      act();
      input.focus();
      changed(ariaLabel);
    });
    return button;
  }

  function chipOf(key, place) {
    const label = labelOf(key);
    const moveUp = () => picked.splice(place - 1, 2, key, picked[place - 1]);
    const movable = place > 0 && "ordered" in picker.dataset;
    return element(
      "span",
      { className: "chip" },
      movable ? chipButton("‹", say("earlier", label), moveUp) : "",
      element("span", {}, label),
      chipButton("×", say("remove", label), () => picked.splice(place, 1)),
    );
  }

  function showPicked() {
    chips.replaceChildren(...picked.map(chipOf));
    input.placeholder = picked.length ? "" : input.dataset.placeholder;
  }

  function changed(words) {
    field.value = JSON.stringify(picked);
    field.dispatchEvent(new Event("input", { bubbles: true }));
    status.textContent = words;
    showPicked();
    if (!list.hidden) open();
  }

  function open() {
    searched ??= [...labels].map(([key, label]) => [key, plain(label)]);
    const typed = input.value.trim();
    const wanted = plain(typed);
    const words = wanted.split(/\s+/);
    const taken = new Set(picked);
    const found = searched
      .filter(([key, text]) => !taken.has(key) && words.every((word) => text.includes(word)))
      .sort(([, one], [, other]) => (other === wanted) - (one === wanted));
    offered = found.slice(0, MOST_SHOWN).map(([key]) => key);
    if (takesNew && typed && !labels.has(typed) && !taken.has(typed)) offered.push(typed);
    list.replaceChildren(
      ...offered.map((key, place) => {
        const text = labels.get(key) ?? say("add", key);
        const option = element("li", { role: "option", id: `${list.id}-${place}` }, text);
        option.addEventListener("click", () => take(key));
        return option;
      }),
    );
    let hint = found.length > MOST_SHOWN ? say("more", found.length - MOST_SHOWN) : "";
    if (!offered.length) hint = takesNew ? texts.typeNew : texts.nothing;
    if (hint) list.append(element("li", { role: "option", ariaDisabled: "true" }, hint));
    list.hidden = false;
    input.ariaExpanded = "true";
    point(typed && offered.length ? 0 : -1);
  }

  function close() {
    list.hidden = true;
    input.ariaExpanded = "false";
    point(-1);
  }

  function point(place) {
    current = place;
    for (const [number, option] of [...list.children].entries()) {
      option.ariaSelected = String(number === place);
    }
    list.children[place]?.scrollIntoView({ block: "nearest" });
    input.setAttribute("aria-activedescendant", list.children[place]?.id ?? "");
  }

  function take(key) {
    // After typing, the list closes; after clicking, it stays for the next click.
    if (input.value || offered.length === 1) close();
    picked.push(key);
    input.value = "";
    changed(say("added", labelOf(key)));
  }

  picker.addEventListener("mousedown", (event) => {
    if (input.matches(":disabled")) return;
    if (event.target !== input) event.preventDefault();
    if (event.target === input || event.target === picker) {
      input.focus();
      open();
    }
  });
  input.addEventListener("input", open);
  input.addEventListener("blur", () => {
    // What was typed in full counts, even without Enter.
    const typed = input.value.trim();
    const exact = offered.find((key) => plain(labelOf(key)) === plain(typed));
    if (typed && exact !== undefined) take(exact);
    input.value = "";
    close();
  });
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      if (list.hidden) open();
      point(Math.min(offered.length - 1, Math.max(0, current + step)));
    } else if (event.key === "Enter" && (input.value || current >= 0)) {
      if (current >= 0) take(offered[current]);
    } else if (event.key === "Escape") {
      close();
    } else if (event.key === "Backspace" && !input.value && picked.length && !event.repeat) {
      changed(say("removed", labelOf(picked.pop())));
    } else {
      return;
    }
    event.preventDefault();
  });
  showPicked();
}
