"""Checks of the page that a browser shows against WCAG 2.2 AA."""

from axe_playwright_python.base import AXE_SCRIPT

# All that axe runs by default, and WCAG 2.2's rules, which it runs only when asked.
TAGS = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
MOST_SHOWN = 4  # elements for each rule
NARROWEST = 320  # pixels: a laptop's screen at 400%

RUN_AXE = """async tags => {
  // Half-way through a fade, any text has too little contrast.
  const ending = document.getAnimations().filter(a => a.effect.getTiming().iterations < Infinity);
  ending.forEach(animation => animation.finish());
  return (await axe.run({ runOnly: tags, resultTypes: ["violations"] })).violations;
}"""

STICKING_OUT = """() => {
  const root = document.documentElement;
  if (root.scrollWidth <= root.clientWidth) return [];
  const isBoxed = ({ parentElement: box }) =>
    box && (getComputedStyle(box).overflowX !== "visible" || isBoxed(box));
  const wide = [...document.body.querySelectorAll("*")].filter(
    one => one.getBoundingClientRect().right > root.clientWidth && !isBoxed(one),
  );
  return [document.body, ...wide].map(one => one.outerHTML.slice(0, 120));
}"""

# Focusing scrolls as the Tab key does. Some part of what has the focus must then be uppermost.
COVERED = """() => {
  const places = [0.5, 0.1, 0.9];
  const isSeen = one => [...one.getClientRects()].some(box => {
    const [left, top] = [Math.max(box.left, 0), Math.max(box.top, 0)];
    const width = Math.min(box.right, innerWidth) - left;
    const height = Math.min(box.bottom, innerHeight) - top;
    return places.some(x => places.some(y =>
      one.contains(document.elementFromPoint(left + x * width, top + y * height))));
  });
  const stops = [...document.querySelectorAll("a[href], button, input, select, textarea, summary")];
  return [...stops, ...stops.toReversed()].filter(one => {
    if (one.tabIndex < 0) return false;
    one.focus();
    // A field that is hidden behind its label is seen through that.
    const shown = [one, ...one.labels ?? []];
    return document.activeElement === one && !shown.some(isSeen);
  }).map(one => one.outerHTML.slice(0, 120));
}"""


def violations(page):
    """What axe-core finds in the page as it is now, a line for each element."""
    if not page.evaluate("'axe' in window"):
        # Evaluated and not added as a tag, which the content security policy would refuse.
        page.evaluate(f"() => {{ {AXE_SCRIPT} }}")
    return [
        f"{rule['id']}: {node['html'][:200]}: {' '.join(node['failureSummary'].split())}"
        for rule in page.evaluate(RUN_AXE, TAGS)
        for node in rule["nodes"][:MOST_SHOWN]
    ]


def assert_accessible(page):
    found = violations(page)
    assert not found, "\n".join([page.url, *found])


def faults_when_zoomed(page, *, keyboard=True):
    """In a narrow window the page may not scroll sideways, though a grid may within its own box,
    and no bar may cover what has the focus. Moving the focus closes menus: then skip `keyboard`."""
    size = page.viewport_size
    covered = page.evaluate(COVERED) if keyboard else []
    page.set_viewport_size({"width": NARROWEST, "height": 640})
    wide = page.evaluate(STICKING_OUT)
    covered += page.evaluate(COVERED) if keyboard else []
    page.set_viewport_size(size)
    return [
        *(f"wider than {NARROWEST} px: {html}" for html in wide[-MOST_SHOWN:]),
        *(f"covered when focused: {html}" for html in covered[:MOST_SHOWN]),
    ]
