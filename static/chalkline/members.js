// Copies a new invitation or password link.
"use strict";

document.getElementById("copy-link")?.addEventListener("click", async ({ target }) => {
  const field = document.getElementById("new-link");
  field.select();
  // Browsers give no clipboard to a page without HTTPS.
  if (navigator.clipboard) await navigator.clipboard.writeText(field.value);
  else if (!document.execCommand("copy")) return;
  document.getElementById("copied").textContent = target.dataset.done;
});
