// The panel beside the grid: the draft's state, why a slot has its colour, and what can be done.

import { button, byId, links, make, number, words } from "./elements.js";

const TONES = { free: "good", wish: "warn", must: "bad", alike: "" };

export function verdictOf(offer) {
  if (offer.verdict === "free") return words(offer.better ? "better" : offer.swap ? "freeSwap" : "free");
  return words(offer.verdict);
}

const tag = (offer) => make("span", `tag ${TONES[offer.verdict]}`, verdictOf(offer));

// Beside a broken must, what the wishes cost is of no interest.
export const reasonsOf = (offer) => offer.reasons.filter((reason) => reason.must === (offer.verdict === "must"));

const reasons = (offer) => make("ul", "reasons", ...reasonsOf(offer).map(({ text }) => make("li", "", `${text}.`)));

export function showState(state, earlier) {
  byId("verdict").className = `tag ${state.hard ? "bad" : "good"}`;
  byId("verdict").textContent = words(state.hard ? "breaksMusts" : "keepsMusts");
  for (const id of ["undo", "redo"]) {
    byId(id).disabled = !state[id];
    byId(id).title = state[id] ? words(id, { change: state[id] }) : "";
  }
  const faults = state.faults.map(({ text, grid }) => make("li", "", `${text}. `, ...links(grid ? [grid] : [], (g) => words("see", g))));
  byId("faults").replaceChildren(...(faults.length ? [make("h3", "", words("brokenMusts")), make("ul", "reasons faults", ...faults)] : []));
  byId("goals").replaceChildren(
    ...state.goals.flatMap(({ name, cost }, n) => {
      const change = Number((cost - (earlier?.goals[n].cost ?? cost)).toFixed(2));
      const note = change && make("span", `tag ${change > 0 ? "warn" : "good"}`, `${change > 0 ? "+" : "−"}${number(Math.abs(change))}`);
      return [make("dt", "", name), make("dd", "", note, " ", number(cost))];
    }),
  );
  const elsewhere = links(state.parked, (grid) => `${grid.name} (${grid.count})`);
  byId("parked-elsewhere").replaceChildren(...(elsewhere.length ? [words("parkedElsewhere"), " ", ...elsewhere] : []));
  byId("pin-count").textContent = state.pinned;
  byId("unpin-all").hidden = !state.anyPins;
}

export function showHand(tile, time) {
  byId("hand").hidden = !tile;
  byId("rest").classList.toggle("behind", Boolean(tile));
  for (const id of ["hand-facts", "why", "ways", "picks"]) byId(id).replaceChildren();
  if (!tile) return;
  byId("hand-name").textContent = tile.name;
  byId("hand-facts").append(`${time ?? words("parked")}. `, tile.pinned ? words("isPinned") : "");
  byId("pin").textContent = words(tile.pinned ? "unpin" : "pin");
  byId("pin").hidden = tile.start === null;
  byId("park").hidden = tile.start === null || tile.pinned;
}

export function showFacts({ tied, grids }) {
  byId("hand-facts").append(tied ? `${words("tied", { lessons: tied })} ` : "", words("grids"), " ", ...links(grids), ".");
}

export function showWhy(time, offer, otherwise) {
  const lead = offer?.swap && make("p", "", `${words("ifSwapped", { lessons: offer.taken })}${reasonsOf(offer).length ? ":" : "."}`);
  const hint = offer?.verdict === "must" && make("p", "aside mt-1", words("dropForChain"));
  const body = offer ? [lead, reasons(offer), hint] : [make("p", "aside", otherwise)];
  byId("why").replaceChildren(make("div", "why", time && make("h3", "", time, " ", offer && tag(offer)), ...body));
}

export function showWays(time, answer, { preview, apply, back }) {
  const heading = make("h3", "", words("ways", { time }));
  const leave = button("btn btn-link btn-sm p-0", words("otherTime"));
  leave.onclick = back;
  const cards = (answer?.ways ?? []).map((way) => {
    const go = button(`btn btn-sm ${way.verdict === "must" ? "btn-outline-danger" : "btn-primary"}`, words("apply"));
    go.setAttribute("aria-label", `${words("apply")}: ${way.title}. ${way.steps.join(". ")}. ${verdictOf(way)}`);
    go.onclick = () => apply(way);
    const steps = make("ol", "", ...way.steps.map((step) => make("li", "", step)));
    const card = make("li", "way", make("div", "way-head", make("strong", "", way.title), tag(way), go), steps, reasons(way));
    card.onpointerenter = go.onfocus = card.onclick = () => {
      for (const other of cards) other.classList.toggle("shown", other === card);
      preview(way);
    };
    return card;
  });
  const remark = answer ? answer.remark : words("looking");
  byId("why").replaceChildren();
  byId("ways").replaceChildren(heading, make("p", "aside", remark), make("ul", "ways", ...cards), leave);
  // Enter must not break a must by being pressed once too often.
  (answer?.ways[0]?.verdict === "must" || !cards.length ? leave : cards[0].querySelector("button")).focus();
}

export function showPicks(needs, apply) {
  const fields = needs.map((need, n) => {
    const select = Object.assign(make("select", "form-select form-select-sm"), { id: `pick-${n}` });
    const label = Object.assign(make("label", "form-label", need.label), { htmlFor: select.id });
    select.append(new Option(words("now", { name: need.now }), ""));
    need.options.forEach((offer, at) => select.append(new Option(`${offer.label}: ${verdictOf(offer).toLowerCase()}`, at)));
    select.disabled = !need.options.length;
    const go = Object.assign(button("btn btn-outline-primary btn-sm", words("change")), { disabled: true });
    go.setAttribute("aria-label", need.action);
    const why = make("div", "");
    select.onchange = () => {
      const offer = need.options[select.value];
      go.disabled = !offer;
      why.replaceChildren(offer ? reasons(offer) : "");
    };
    go.onclick = () => apply(need.options[select.value]);
    return make("div", "pick", label, make("div", "pick-row", select, go), make("p", "aside", need.shared), why);
  });
  byId("picks").replaceChildren(...fields);
}

export function say(text) {
  byId("said").textContent = text ? `${text}.` : "";
}

export function refuse(text) {
  byId("refusal").hidden = !text;
  byId("refusal").textContent = text;
}
