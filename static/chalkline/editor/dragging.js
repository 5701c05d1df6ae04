// Dragging by mouse or pen. A finger drags a lesson that it has tapped; else it scrolls the page.

const SLACK = 6; // pixels that a click may wander
const EDGE = 40; // pixels from the window's edge at which a drag scrolls

export function watchDragging(board, { lift, over, drop }) {
  let drag = null;
  let justDropped = false;
  const under = (event) => document.elementFromPoint(event.clientX, event.clientY)?.closest(".slot, .tray");

  board.addEventListener("pointerdown", (event) => {
    const own = event.target.closest(".slot.home");
    const tile = own ? board.querySelector(".tile.held") : event.target.closest(".tile");
    justDropped = false;
    if (tile && event.isPrimary && !event.button) drag = { tile, x: event.clientX, y: event.clientY };
  });

  document.addEventListener("pointermove", (event) => {
    if (!drag || !event.isPrimary) return;
    if (!drag.ghost) {
      if (Math.hypot(event.clientX - drag.x, event.clientY - drag.y) < SLACK) return;
      const scrolling = event.pointerType === "touch" && !drag.tile.classList.contains("held");
      const ghost = drag.tile.cloneNode(true);
      if (scrolling || !lift(drag.tile)) return void (drag = null);
      drag.ghost = ghost;
      ghost.className = ghost.className.replace("held", "") + " ghost";
      ghost.inert = true;
      board.parentElement.append(ghost);
    }
    drag.ghost.style.translate = `${event.clientX + 8}px ${event.clientY + 8}px`;
    if (event.clientY < EDGE) scrollBy({ top: -EDGE / 3, behavior: "instant" });
    if (event.clientY > innerHeight - EDGE) scrollBy({ top: EDGE / 3, behavior: "instant" });
    over(under(event));
  });

  // Chromium takes a quick drag for a fling, and would spend the next tap on stopping that.
  board.addEventListener("touchmove", (event) => drag?.ghost && event.preventDefault(), { passive: false });

  function end(event) {
    const ghost = drag?.ghost;
    drag = null;
    if (!ghost) return;
    ghost.remove();
    justDropped = true;
    setTimeout(() => (justDropped = false));
    if (event.type === "pointerup") drop(under(event));
  }
  document.addEventListener("pointerup", end);
  document.addEventListener("pointercancel", end);
  document.addEventListener("keydown", (event) => event.key === "Escape" && end(event));
  // The browser follows a drag with a click, which would drop a second time.
  board.addEventListener("click", (event) => justDropped && event.stopPropagation(), true);
}
