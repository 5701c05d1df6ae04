// Draws the week, its tiles, and the colours of the slots.

import { button, byId, make, words } from "./elements.js";

const MARKS = { free: "✓", wish: "~", must: "✕", alike: "=" };
const MOST_LANES = 4; // beyond this, a day grows wider
const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function placed(element, column, row, length = 1) {
  element.style.gridArea = `${row + 2} / ${column + 2} / span ${length}`;
  return element;
}

export class Grid {
  constructor(weeks, times) {
    this.times = times;
    this.days = [];
    this.slots = new Map(); // each slot's button
    this.tileOf = new WeakMap();
    byId("weeks").append(...weeks.flatMap((week) => this.#week(week)));
  }

  #week({ title, rows, days }) {
    const grid = make("div", "edit-week");
    rows.forEach((row, n) => {
      grid.append(placed(make("div", "period", make("b", "", row.label), make("span", "", row.time)), -1, n));
    });
    days.forEach((day, column) => {
      const pin = button("day-pin");
      pin.dataset.day = day.day;
      const head = placed(make("div", "day-head", make("span", "", day.label), pin), column, -1);
      this.days.push({ ...day, grid, column, head, pin });
      grid.append(head);
      day.slots.forEach((slot, row) => {
        const cell = placed(button("slot"), column, row);
        cell.dataset.slot = slot;
        this.slots.set(slot, cell);
        grid.append(placed(make("div", "blank"), column, row), cell);
      });
    });
    return [title && make("h3", "week-name", title), make("div", "sheet-scroll", grid)].filter(Boolean);
  }

  draw(tiles) {
    for (const old of document.querySelectorAll(".board .tile")) old.remove();
    for (const day of this.days) this.#drawDay(day, tiles);
    byId("parked").append(...tiles.filter((tile) => tile.start === null).map((tile) => this.#tile(tile)));
  }

  // Tiles that overlap stand side by side, each in the first lane that is free.
  #drawDay(day, tiles) {
    const first = day.slots[0];
    const parts = tiles
      .filter((tile) => tile.start !== null)
      .map((tile) => ({
        tile,
        row: Math.max(tile.start - first, 0),
        end: Math.min(tile.start + tile.length - first, day.slots.length),
      }))
      .filter((part) => part.row < part.end)
      .sort((one, other) => one.row - other.row);
    let ends = [];
    for (const part of parts) {
      if (ends.every((end) => end <= part.row)) ends = [];
      const free = ends.findIndex((end) => end <= part.row);
      Object.assign(part, { lane: free < 0 ? ends.length : free, lanes: ends });
      ends[part.lane] = part.end;
    }
    for (const { tile, row, end, lane, lanes } of parts) {
      const element = placed(this.#tile(tile), day.column, row, end - row);
      element.style.setProperty("--lane", lane);
      element.style.setProperty("--lanes", lanes.length);
      element.tabIndex = this.holding ? -1 : 0;
      day.grid.append(element);
    }
    const widest = Math.max(1, ...parts.map((part) => part.lanes.length));
    day.head.style.setProperty("--lanes", widest > MOST_LANES ? widest : Math.sqrt(widest));
  }

  #tile(tile) {
    const element = button(
      `tile ${tile.colour === undefined ? "lunch" : `colour-${tile.colour}`}`,
      make(
        "span",
        "tile-top",
        make("span", `subject needs-${tile.width ?? 0}`, make("span", "full", tile.subject), make("span", "short", tile.short)),
        make("span", "note", [tile.note, tile.long].filter(Boolean).join(" · ")),
      ),
      make("span", "tile-foot", make("span", "left", tile.left), make("span", "right", tile.right)),
    );
    element.classList.toggle("pinned", tile.pinned);
    element.classList.toggle("broken", Boolean(tile.broken));
    const states = [tile.pinned && words("pinned"), tile.broken && words("broken")].filter(Boolean);
    element.title = [`${this.times[tile.start] ?? words("parked")}: ${tile.name}`, ...states].join("; ");
    element.setAttribute("aria-label", element.title);
    this.tileOf.set(element, tile);
    return element;
  }

  // While a lesson is held the slots cover the tiles, so the Tab key passes them by.
  hold(holding) {
    this.holding = holding;
    document.querySelector(".board").classList.toggle("holding", holding);
    for (const tile of document.querySelectorAll(".edit-week .tile")) tile.tabIndex = holding ? -1 : 0;
  }

  elementsOf(pieces) {
    const all = [...document.querySelectorAll(".board .tile")];
    return all.filter((element) => this.tileOf.get(element).pieces.some((piece) => pieces.includes(piece)));
  }

  mark(className, pieces) {
    for (const old of document.querySelectorAll(`.board .${className}`)) old.classList.remove(className);
    for (const element of this.elementsOf(pieces)) element.classList.add(className);
  }

  // With no answer yet, every slot is blank. `home` is where the lesson is.
  colour(slots, home, describe) {
    for (const [slot, cell] of this.slots) {
      const offer = slots?.[slot];
      const kind = offer?.verdict ?? (slot === home ? "home" : slots ? "shut" : "");
      cell.className = `slot ${kind}`;
      const mark = offer && (offer.swap && ["free", "wish"].includes(offer.verdict) ? "⇄ " : "") + MARKS[offer.verdict];
      cell.replaceChildren(...(mark ? [make("b", "", mark)] : []));
      cell.setAttribute("aria-label", `${this.times[slot]}: ${describe(slot)}`);
      cell.tabIndex = -1;
    }
  }

  aim(start, length) {
    for (const [slot, cell] of this.slots) {
      cell.classList.toggle("aimed", start !== null && slot >= start && slot < start + length);
      if (start !== null) cell.tabIndex = slot === start ? 0 : -1;
    }
  }

  // The nearest of these elements in the direction of an arrow key.
  neighbour(from, key, selector) {
    if (!STEPS[key]) return null;
    const [dx, dy] = STEPS[key];
    const corner = (element) => element.getBoundingClientRect();
    const here = corner(from);
    let best = from;
    let least = Infinity;
    for (const element of document.querySelectorAll(selector)) {
      const [x, y] = [corner(element).x - here.x, corner(element).y - here.y];
      const [along, across] = [x * dx + y * dy, Math.abs(x * dy + y * dx)];
      if (along > 4 && along + 4 * across < least) [best, least] = [element, along + 4 * across];
    }
    return best;
  }
}
