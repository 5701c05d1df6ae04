// Keeps one line of bell times for each period of the longest day, and fills in a pattern.

const days = document.getElementById("days");
const bells = document.querySelector("#bells tbody");
const blank = document.querySelector("#bells template").content.firstElementChild;
const spare = []; // lines that a shorter day took away, with what was typed in them
const MINUTES_A_DAY = 1440;

days.addEventListener("input", () => {
  const lengths = [...days.querySelectorAll("[name=periods]")].map(({ value }) => Number(value));
  const longest = Math.min(MINUTES_A_DAY, Math.max(1, ...lengths));
  while (bells.rows.length > longest) spare.push(bells.removeChild(bells.lastElementChild));
  while (bells.rows.length < longest) {
    const line = bells.appendChild(spare.pop() ?? blank.cloneNode(true));
    line.cells[0].textContent = bells.rows.length;
  }
});

function minutes({ value }) {
  const [, hours, rest] = value.trim().match(/^(\d\d?)(?:[:. ]?(\d\d))?$/) ?? [];
  return hours * 60 + Number(rest ?? 0);
}

function fill(field, time) {
  if (field.value.trim() || !(time < MINUTES_A_DAY)) return;
  const parts = [Math.floor(time / 60), time % 60];
  field.value = parts.map((part) => String(part).padStart(2, "0")).join(":");
}

document.getElementById("carry-on")?.addEventListener("click", () => {
  const [starts, ends] = ["start", "end"].map((name) => bells.querySelectorAll(`[name=${name}]`));
  fill(starts[0], 8 * 60);
  fill(ends[0], minutes(starts[0]) + 45);
  if (starts.length > 1) {
    fill(starts[1], minutes(ends[0]) + 10);
    const length = minutes(ends[0]) - minutes(starts[0]);
    const pause = minutes(starts[1]) - minutes(ends[0]);
    for (let period = 1; period < starts.length; period++) {
      fill(starts[period], minutes(ends[period - 1]) + pause);
      fill(ends[period], minutes(starts[period]) + length);
    }
  }
  bells.dispatchEvent(new Event("input", { bubbles: true }));
});
