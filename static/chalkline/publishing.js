// Copying an address, finding today, and the rows of terms and holidays.
"use strict";

(() => {
  async function copy(button) {
    const status = document.getElementById("copied");
    try {
      await navigator.clipboard.writeText(button.dataset.copy);
    } catch {
      // Browsers give no clipboard to a page without HTTPS.
      prompt(status.dataset.prompt, button.dataset.copy);
      return;
    }
    button.dataset.label ??= button.textContent;
    button.textContent = status.textContent = status.dataset.done;
    setTimeout(() => {
      button.textContent = button.dataset.label;
      status.textContent = "";
    }, 2000);
  }

  function addRow(list) {
    const total = list.querySelector("[name$=TOTAL_FORMS]");
    const template = list.querySelector("template");
    template.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll("__prefix__", total.value));
    total.value = Number(total.value) + 1;
    template.previousElementSibling.querySelector("input").focus();
  }

  // A row that sends nothing counts as removed.
  function removeRow(row) {
    row.parentElement.querySelector("[data-add]").focus();
    row.remove();
  }

  // On a phone the page opens at today's lessons, unless they come first anyway.
  const today = document.querySelector(".day-list + .day-list:has(.tag)");
  if (today && !location.hash) today.scrollIntoView({ behavior: "instant" });

  document.addEventListener("click", ({ target }) => {
    if (target.matches("[data-copy]")) copy(target);
    if (target.matches("[data-add]")) addRow(target.parentElement);
    if (target.matches("[data-clear]")) removeRow(target.parentElement);
  });
})();
