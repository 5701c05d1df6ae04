// Dropping files on the upload page, the limits on them, and a word on slow forms while the server works.
"use strict";

// The browser then refuses to send the form, and says why beside the field.
function checkLimits(input) {
  const { mostBytes, tooLarge, mostFiles, tooMany } = input.dataset;
  const bytes = [...input.files].reduce((sum, file) => sum + file.size, 0);
  const many = input.files.length > Number(mostFiles);
  input.setCustomValidity(bytes > Number(mostBytes) ? tooLarge : many ? tooMany : "");
  if (input.files.length) input.reportValidity();
}

for (const input of document.querySelectorAll("[data-most-bytes]")) {
  input.addEventListener("change", () => checkLimits(input));
}

const zone = document.querySelector(".drop-zone");
if (zone) {
  // The whole page takes the drop: a near miss would make the browser open the file.
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  document.addEventListener("dragleave", () => zone.classList.remove("over"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    if (!event.dataTransfer.files.length) return;
    const input = zone.querySelector("input");
    input.files = event.dataTransfer.files;
    checkLimits(input);
    input.form.requestSubmit();
  });
}

for (const form of document.querySelectorAll("[data-busy]")) {
  const status = form.querySelector("[role=status]");
  form.addEventListener("submit", () => (status.textContent = form.dataset.busy));
  window.addEventListener("pageshow", () => (status.textContent = ""));
}

// An answer that was chosen but not sent would be missing from the import.
document.querySelector("#questions")?.addEventListener("change", () => {
  const confirm = document.querySelector(".confirm");
  if (!confirm) return;
  confirm.querySelector("button").disabled = true;
  confirm.querySelector("[role=status]").textContent = confirm.dataset.unanswered;
});
