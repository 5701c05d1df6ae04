// Printing: each sheet is shrunk until it fits on its page.
"use strict";

(() => {
  const [LETTER, A4] = ["263.4mm", "281mm"]; // within the margins
  const STEP = 0.95;
  const SMALLEST = 0.05;

  // How many times too large the sheet's grid is for its place.
  function excess(sheet) {
    const box = sheet.querySelector(".sheet-scroll");
    const body = sheet.firstElementChild;
    return Math.max(
      box.scrollWidth / box.clientWidth,
      (body.scrollHeight + box.scrollHeight - box.clientHeight) / body.clientHeight,
    );
  }

  // Shrinks the sheets that are too large at this width, and says whether there were any.
  function shrink(fits, width) {
    document.body.style.setProperty("--paper-width", width);
    let left = [...fits.keys()];
    let rounds = 0;
    for (; left.length; rounds += 1) {
      // All writes and then all reads, so that each round lays the page out once.
      for (const sheet of left) sheet.style.setProperty("--fit", fits.get(sheet));
      left = left.filter((sheet) => {
        const over = excess(sheet);
        // A hidden sheet has no size, and so no number.
        if (!(over > 1) || fits.get(sheet) < SMALLEST) return false;
        return fits.set(sheet, fits.get(sheet) * Math.min(STEP, 1 / Math.cbrt(over)));
      });
    }
    return rounds > 1;
  }

  function fitSheets() {
    const paper = document.getElementById("paper");
    const fits = new Map([...document.querySelectorAll(".sheet")].map((sheet) => [sheet, 1]));
    paper.media = "all";
    // Wider is not always shorter: a wider tile shows full names in place of short ones.
    shrink(fits, LETTER);
    while (shrink(fits, A4) && shrink(fits, LETTER));
    paper.media = "print";
  }

  addEventListener("beforeprint", fitSheets);
  document.querySelector("[data-print]").addEventListener("click", () => print());
  addEventListener("load", async () => {
    if (location.hash !== "#print") return;
    history.replaceState(null, "", location.pathname + location.search);
    await document.fonts.ready;
    print();
  });

  const chosen = document.querySelector(".owners [aria-current]");
  if (chosen) chosen.parentElement.scrollTop = chosen.offsetTop - chosen.offsetHeight * 1.3;
})();
