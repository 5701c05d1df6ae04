// The week as a grid to mark by click, drag or keyboard. Each kind of mark has a hidden field.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

// A heading has -1 for the part that it leaves open.
const placeOf = ({ dataset }) => [Number(dataset.day ?? -1), Number(dataset.period ?? -1)];
const keyOf = (button) => String(placeOf(button));

export function startTimeGrid(grid) {
  const table = grid.querySelector("table");
  const fields = [...grid.querySelectorAll("[data-mark]")];
  const buttons = new Map([...table.querySelectorAll("button")].map((b) => [keyOf(b), b]));
  const cells = [...table.querySelectorAll("[data-time]")];
  const shared = new Set(JSON.parse(grid.dataset.shared ?? "[]").map(String));
  const marks = new Map(fields.map((f) => [f, new Set(JSON.parse(f.value || "[]").map(String))]));
  let drag;

  function brush() {
    const mark = grid.querySelector("[name=brush]:checked")?.value;
    return fields.find((field) => field.dataset.mark === mark) ?? fields[0];
  }
  const markOf = (cell) => fields.find((field) => marks.get(field).has(keyOf(cell)));

  function show() {
    for (const cell of cells) {
      const field = markOf(cell);
      const striped = shared.has(keyOf(cell));
      cell.dataset.state = field?.dataset.mark ?? "";
      cell.classList.toggle("striped", striped);
      cell.ariaPressed = String(Boolean(field));
      cell.ariaLabel = [cell.dataset.time, field?.dataset.words, striped && grid.dataset.sharedWords]
        .filter(Boolean)
        .join(", ");
    }
  }

  // With no field, it rubs out.
  function paint(chosen, field) {
    for (const [other, keys] of marks) {
      for (const cell of chosen) keys[other === field ? "add" : "delete"](keyOf(cell));
      const times = [...keys].map((key) => key.split(",").map(Number));
      other.value = JSON.stringify(times.sort((a, b) => a[0] - b[0] || a[1] - b[1]));
    }
    show();
    fields[0].dispatchEvent(new Event("input", { bubbles: true }));
  }

  function toggle(button) {
    const [day, period] = placeOf(button);
    const chosen = cells.filter((cell) => {
      const [d, p] = placeOf(cell);
      return (day < 0 || d === day) && (period < 0 || p === period);
    });
    paint(chosen, chosen.every((cell) => markOf(cell) === brush()) ? undefined : brush());
  }

  function dragTo(end) {
    const [from, to] = [placeOf(drag.start), placeOf(end)];
    const between = (value, axis) => (value - from[axis]) * (value - to[axis]) <= 0;
    for (const [field, keys] of drag.before) marks.set(field, new Set(keys));
    paint(cells.filter((cell) => placeOf(cell).every(between)), drag.field);
  }

  table.addEventListener("pointerdown", ({ target, button, pointerType }) => {
    // A finger scrolls the page, and marks by tapping.
    drag = undefined;
    if (button || pointerType === "touch" || !target.matches("[data-time]:enabled")) return;
    const before = [...marks].map(([field, keys]) => [field, [...keys]]);
    drag = { start: target, before, field: markOf(target) === brush() ? undefined : brush() };
    dragTo(target);
  });
  table.addEventListener("pointerover", ({ target, buttons: held }) => {
    if (drag && held && !drag.over && target.matches("[data-time]")) dragTo(target);
  });
  document.addEventListener("pointerup", () => drag && (drag.over = true));
  table.addEventListener("click", ({ target, detail }) => {
    const button = target.closest("button");
    if (button && !(drag && detail)) toggle(button);
  });

  // One stop for Tab; the arrows move within, and with Shift they carry the mark along.
  for (const button of buttons.values()) button.tabIndex = button === cells[0] ? 0 : -1;
  table.addEventListener("focusin", ({ target }) => {
    for (const button of buttons.values()) button.tabIndex = button === target ? 0 : -1;
  });
  table.addEventListener("keydown", (event) => {
    const step = ARROWS[event.key];
    if (!step) return;
    event.preventDefault();
    const [day, period] = placeOf(event.target);
    for (let far = 1; far <= table.rows[0].cells.length; far++) {
      const next = buttons.get(String([day + far * step[0], period + far * step[1]]));
      if (!next) continue;
      if (event.shiftKey && next.dataset.time) paint([next], markOf(event.target));
      return next.focus();
    }
  });
  show();
}
