// The editor: what is in the hand, and what the server says of it. The server judges every move.

import { watchDragging } from "./dragging.js";
import { byId, setup, words } from "./elements.js";
import { Grid } from "./grid.js";
import * as panel from "./panel.js";

const { times } = setup;
const grid = new Grid(setup.weeks, times);
const board = document.querySelector(".board");
let state;
let hand = null; // { tile, slots, park, block, asked, choosing }
let byTouch = false;
let changes = Promise.resolve(); // one after the other, so that each has the version of the last

async function ask(path, values, method = "GET") {
  const sent = new URLSearchParams({ version: state.version });
  for (const [name, value] of Object.entries(values)) sent.set(name, name === "action" ? value : JSON.stringify(value));
  const headers = { "X-CSRFToken": document.querySelector("[name=csrfmiddlewaretoken]").value };
  let answer;
  try {
    const response = await (method === "GET" ? fetch(`${path}/?${sent}`) : fetch(`${path}/`, { method, headers, body: sent }));
    answer = await response.json();
  } catch {
    answer = { refusal: words("noAnswer") };
  }
  if (!answer.refusal) return answer;
  if (method === "GET" && (sent.get("version") !== state.version || board.ariaBusy)) return null; // our own change overtook it
  putDown();
  if (answer.state) show(answer.state);
  panel.refuse(answer.refusal);
  return null;
}

function change(values, focus = hand?.tile.pieces) {
  const seen = state.version;
  changes = changes.then(async () => {
    if (values.moves && seen !== state.version) return; // a double click: these moves are spent
    board.ariaBusy = "true";
    const answer = await ask("change", values, "POST");
    board.ariaBusy = null;
    if (!answer) return;
    const hadFocus = hand || board.contains(document.activeElement);
    focus ??= grid.tileOf.get(document.activeElement)?.pieces;
    putDown();
    show(answer.state);
    panel.refuse("");
    panel.say(answer.said);
    grid.mark("moved", values.moves?.map(([piece]) => piece) ?? []);
    if (focus && hadFocus) grid.elementsOf(focus)[0]?.focus();
  });
}

const move = ({ moves }) => change({ action: "move", moves });
const togglePin = (tile) => tile.start !== null && change({ action: tile.pinned ? "unpin" : "pin", pieces: tile.pieces }, tile.pieces);
const placedTiles = () => state.tiles.filter((tile) => tile.start !== null);
const allPinned = () => placedTiles().length > 0 && placedTiles().every((tile) => tile.pinned);

function show(next) {
  panel.showState(next, state);
  state = next;
  grid.draw(state.tiles);
  byId("pin-all").textContent = words(allPinned() ? "unpinNamed" : "pinNamed", byId("pin-all").dataset);
  byId("pin-all").disabled = !placedTiles().length;
  for (const { day, name, pin } of grid.days) {
    pin.ariaPressed = String(state.anyPins && !state.looseDays.includes(day));
    pin.title = pin.ariaLabel = words("pinDay", { day: name });
  }
}

// The hand

function describe(slot) {
  const offer = hand.slots?.[slot];
  if (offer) {
    const swap = offer.swap ? [words("swapWith", { lessons: offer.taken })] : [];
    return [...swap, panel.verdictOf(offer), ...panel.reasonsOf(offer).map(({ text }) => text)].join(". ");
  }
  if (slot === hand.tile.start) return words("here");
  return words(hand.slots ? "shut" : "checking");
}

function pickUp(tile) {
  if (board.ariaBusy) return false;
  if (hand?.tile === tile) return !tile.pinned;
  putDown();
  panel.refuse("");
  const held = (hand = { tile, aimed: null });
  panel.showHand(tile, times[tile.start]);
  grid.mark("moved", []);
  grid.mark("held", tile.pieces);
  if (tile.pinned) return false;
  grid.hold(true);
  grid.colour(null, tile.start, describe);
  held.asked = ask("slots", { pieces: tile.pieces }).then((answer) => {
    if (!answer || hand !== held) return;
    Object.assign(held, answer);
    grid.colour(held.slots, tile.start, describe);
    grid.mark("held", held.block);
    panel.showFacts(answer);
    aim(held.aimed);
    ask("picks", { pieces: tile.pieces }).then((picks) => picks && hand === held && panel.showPicks(picks.needs, move));
  });
  return true;
}

function putDown() {
  if (hand?.choosing) grid.draw(state.tiles);
  hand = null;
  grid.hold(false);
  board.classList.remove("choosing");
  grid.mark("held", []);
  panel.showHand(null);
}

function cancel() {
  const { pieces } = hand.tile;
  putDown();
  grid.elementsOf(pieces)[0]?.focus();
}

function aim(slot) {
  if (!hand?.asked || hand.choosing) return;
  hand.aimed = slot;
  grid.aim(slot, hand.tile.length);
  if (slot === null || slot === hand.tile.start) panel.showWhy("", null, words("point"));
  else panel.showWhy(times[slot], hand.slots?.[slot], describe(slot));
}

// A move to an empty slot that breaks no must is made at once. A finger cannot hover to see what
// the wishes cost, so it is shown that first.
async function drop(slot) {
  const held = hand;
  await held?.asked;
  if (!held?.slots || hand !== held) return;
  const offer = held.slots[slot];
  if (slot === held.tile.start) return cancel();
  if (!offer) return aim(slot);
  if (!offer.taken && (offer.verdict === "free" || (offer.verdict === "wish" && !byTouch))) return move(offer);
  const choosing = (held.choosing = { slot });
  const actions = { preview, apply: move, back };
  board.classList.add("choosing");
  grid.aim(slot, held.tile.length);
  panel.showWays(times[slot], null, actions);
  const answer = await ask("ways", { pieces: held.tile.pieces, start: slot });
  if (answer && hand?.choosing === choosing) panel.showWays(times[slot], answer, actions);
}

function preview(way) {
  grid.draw(way.tiles);
  grid.mark("moved", way.moves.map(([piece]) => piece));
}

function back() {
  const { slot } = hand.choosing;
  hand.choosing = null;
  board.classList.remove("choosing");
  byId("ways").replaceChildren();
  grid.draw(state.tiles);
  grid.mark("held", hand.block);
  grid.slots.get(slot).focus({ preventScroll: true });
  aim(slot);
}

async function park() {
  const held = hand;
  await held?.asked;
  if (held?.park && hand === held) held.tile.start === null ? cancel() : move({ moves: held.park });
}

// Mouse, touch and keyboard

const slotOf = (element) => (element?.dataset.slot ? Number(element.dataset.slot) : null);

// On a small screen the panel rises over the grid, and must not hide the lesson.
function focusSlot(slot) {
  grid.slots.get(slot).focus({ preventScroll: true });
  if (slot === hand.tile.start) grid.slots.get(slot).scrollIntoView({ block: "nearest" });
}

board.addEventListener("click", ({ target }) => {
  const [tile, slot, day] = [".tile", ".slot", ".day-pin"].map((kind) => target.closest(kind));
  if (day) change({ action: day.ariaPressed === "true" ? "unpin" : "pin", day: Number(day.dataset.day) });
  else if (hand?.choosing) back();
  else if (slot) drop(slotOf(slot));
  else if (tile && hand?.tile === grid.tileOf.get(tile)) cancel();
  else if (tile && pickUp(grid.tileOf.get(tile))) focusSlot(hand.tile.start ?? 0);
  else if (!tile && target.closest(".tray") && !target.closest("a")) park();
});
board.addEventListener("pointerdown", (event) => (byTouch = event.pointerType === "touch"));
board.addEventListener("pointerover", ({ target }) => target.closest(".slot") && aim(slotOf(target.closest(".slot"))));
board.addEventListener("focusin", ({ target }) => target.matches(".slot") && aim(slotOf(target)));

watchDragging(board, {
  lift: (element) => !hand?.choosing && pickUp(grid.tileOf.get(element)),
  over: (element) => slotOf(element) !== hand?.aimed && aim(slotOf(element)),
  drop: (element) => (element?.matches(".tray") ? park() : element ? drop(slotOf(element)) : hand && cancel()),
});

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  // A single letter is a shortcut only here, where speech input cannot type it by mistake.
  const tile = target.closest(".bench") && (hand?.tile ?? grid.tileOf.get(target));
  const letter = key.toLowerCase();
  const kind = ["slot", "tile"].find((name) => target.classList.contains(name));
  const next = kind && !event.altKey && grid.neighbour(target, key, `.board .${kind}`);
  if (next) next.focus();
  else if (key === "Escape" && hand) hand.choosing ? back() : cancel();
  else if (target.matches("select, input") || event.altKey) return;
  else if (event.ctrlKey || event.metaKey) {
    if (letter !== "z" && letter !== "y") return;
    change({ action: letter === "y" || event.shiftKey ? "redo" : "undo" });
  } else if (letter === "p" && tile) togglePin(tile);
  else if ((key === "Delete" || key === "Backspace") && tile) pickUp(tile) && park();
  else return;
  event.preventDefault();
});

byId("undo").onclick = () => change({ action: "undo" });
byId("redo").onclick = () => change({ action: "redo" });
byId("unpin-all").onclick = () => change({ action: "unpin all" });
byId("pin-all").onclick = () => change({ action: allPinned() ? "unpin" : "pin", pieces: placedTiles().flatMap((tile) => tile.pieces) });
byId("pin").onclick = () => togglePin(hand.tile);
byId("park").onclick = park;
byId("cancel").onclick = cancel;

show(setup.state);
document.querySelector(".owners [aria-current]").scrollIntoView({ block: "nearest" });
