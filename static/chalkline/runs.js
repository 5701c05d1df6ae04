// Beside the live progress: says when the server is silent, and reads new phases aloud.
"use strict";

function say(id, text) {
  const element = document.getElementById(id);
  if (element.textContent !== text) element.textContent = text;
}

// The server's own page for a full disk or a lost database says more than we can.
function troubleIn(xhr) {
  const page = new DOMParser().parseFromString(xhr.responseText, "text/html");
  const advice = page.getElementById("advice");
  if (!advice) return document.getElementById("trouble").dataset.silent;
  return `${page.querySelector("h1").textContent}. ${advice.textContent}`;
}

document.getElementById("progress")?.addEventListener("htmx:afterRequest", ({ detail, target }) => {
  if (!detail.successful) say("trouble", troubleIn(detail.xhr));
  document.getElementById("no-answer").hidden = Boolean(detail.successful);
  say("phase", (target.querySelector(".hold-up") ?? target.querySelector("h2")).textContent);
});

// The run was deleted, or the login has ended: the page itself then says which.
document.getElementById("progress")?.addEventListener("htmx:beforeSwap", (event) => {
  const { status, responseURL } = event.detail.xhr;
  if (status === 404 || new URL(responseURL).pathname !== location.pathname) {
    event.preventDefault();
    location.reload();
  }
});
