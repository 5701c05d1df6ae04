// Builds elements. Text is only ever added as text.

export const byId = (id) => document.getElementById(id);

export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children.filter(Boolean));
  return element;
}

export function button(className, ...children) {
  return Object.assign(make("button", className, ...children), { type: "button" });
}

export function links(grids, label = (grid) => grid.name) {
  return grids.flatMap((grid, n) => [n ? ", " : "", Object.assign(make("a", "", label(grid)), { href: grid.url })]);
}

export const setup = JSON.parse(byId("setup").textContent);

// One of the server's texts, with its {placeholders} filled in.
export const words = (key, values = {}) => setup.texts[key].replace(/{(\w+)}/g, (_, name) => values[name]);

export const number = (value) => value.toLocaleString(document.documentElement.lang);
