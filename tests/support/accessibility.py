"""Checks of the page that a browser shows against WCAG 2.2 AA."""

from axe_playwright_python.base import AXE_SCRIPT

# All that axe runs by default, and WCAG 2.2's rules, which it runs only when asked.
TAGS = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
MOST_SHOWN = 4  # elements for each rule

RUN_AXE = """async tags => {
  // Half-way through a fade, any text has too little contrast.
  const ending = document.getAnimations().filter(a => a.effect.getTiming().iterations < Infinity);
  ending.forEach(animation => animation.finish());
  return (await axe.run({ runOnly: tags, resultTypes: ["violations"] })).violations;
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
