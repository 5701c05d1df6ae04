"""Finds English on a page that should be Czech.

It needs no list of English words, which could miss some: every word must be in a Czech
translation, or in what the test has entered.
"""

import re
from functools import cache
from pathlib import Path

import django
import polib

from tests.support.tools import ROOT

DJANGO = Path(django.__file__).parent
CATALOGUES = [
    folder / "locale/cs/LC_MESSAGES/django.mo"
    for folder in (DJANGO / "conf", DJANGO / "contrib/auth", DJANGO / "contrib/humanize")
] + [ROOT / "solver/locale/cs/LC_MESSAGES/django.mo"]
NAMES = "Chalkline PDF CSV FET XHSTT aSc Untis Excel JSON kB MB"
NOT_WORDS = re.compile(r"\{[^}]*\}|%\(\w+\)\w|</?\w[^>]*>|\S*(://|\w\.[a-z]{3})\S*|\w*\d\w*")

# All that is read or heard, shown or not, but for commands and what is marked as another language.
TEXTS = """() => {
  const skipped = "script, style, code, kbd, [translate=no], [lang]:not(html)";
  const named = ["title", "aria-label", "aria-description", "placeholder", "alt", "label"];
  const texts = [];
  for (const one of document.querySelectorAll("*")) {
    if (one.closest(skipped)) continue;
    const own = [...one.childNodes].filter(node => node.nodeType === Node.TEXT_NODE);
    if (!one.matches("noscript")) texts.push(...own.map(node => node.data));
    texts.push(...named.map(name => one.getAttribute(name)));
    if (one.matches("input:is([type=text], [type=submit], [type=button])")) texts.push(one.value);
    for (const side of ["::before", "::after"]) {
      texts.push(getComputedStyle(one, side).content.match(/^"(.*)"/)?.[1]);
    }
  }
  return [...new Set(texts.filter(Boolean).map(text => text.trim().replace(/\\s+/g, " ")))];
}"""


def words_of(text):
    return {word.casefold() for word in re.findall(r"[^\W\d_]{2,}", NOT_WORDS.sub(" ", text))}


@cache
def _czech():
    """The words of all translations, and the English texts that have been given other words."""
    words, english = words_of(NAMES), set()
    for path in CATALOGUES:
        for entry in polib.mofile(str(path)):
            for text in (entry.msgstr, *entry.msgstr_plural.values()):
                words |= words_of(text)
                english |= {entry.msgid} if text and text != entry.msgid else set()
    return words, english


def english_among(texts, entered=""):
    """Czech may quote an English word, such as a column's name, but never as a whole text."""
    czech, english = _czech()
    known = czech | words_of(entered)
    return [
        f"English ({', '.join(sorted(unknown)) or 'all of it'}): {text[:160]}"
        for text in texts
        if (unknown := words_of(text) - known) or (text in english and words_of(text))
    ]


def english_on(page, entered=""):
    language = page.locator("html").get_attribute("lang")
    return [f"The page's language is {language}"] * (language != "cs") + english_among(
        page.evaluate(TEXTS), entered
    )
