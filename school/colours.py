"""Subjects' colours: one for each category, unless a subject has its own."""

import colorsys
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple, Protocol

Rgb = tuple[int, ...]

BLACK, WHITE, INK = (0, 0, 0), (255, 255, 255), (22, 28, 38)
LEAST_CONTRAST = 5  # a little over what WCAG AA asks of small text
MOST_CHROMA = 135  # of 255
GOLDEN_ANGLE = 0.381966  # of a turn: each new hue falls in the widest gap so far

# Neighbours differ in hue and in lightness, so that they also differ in grey.
PALETTE = (
    "#ffc9bd",  # coral
    "#b3d4fb",  # sky
    "#ffe89e",  # straw
    "#b9e4b6",  # leaf
    "#d9c8f5",  # lavender
    "#fdd9ec",  # rose
    "#9fdfdc",  # lagoon
    "#e6dac6",  # sand
    "#ffc98f",  # apricot
    "#e2f0a4",  # lime
    "#bcc3f2",  # periwinkle
    "#d3f1fb",  # ice
)


class Coloured(Protocol):
    """A subject, as the solver's value or as a row."""

    @property
    def name(self) -> str: ...
    @property
    def category(self) -> str: ...
    @property
    def colour(self) -> str: ...


class Swatch(NamedTuple):
    """Each is "#rrggbb"."""

    fill: str
    ink: str
    edge: str


def subject_colours(subjects: Iterable[Coloured]) -> dict[str, Swatch]:
    """Swatches by subject name. Categories take colours in the order in which they appear, so a
    new subject changes no other. A subject with no category is a category of its own."""
    categories: dict[str, int] = {}
    swatches = {}
    for subject in subjects:
        category = (subject.category or subject.name).casefold()
        number = categories.setdefault(category, len(categories))
        own = re.fullmatch(r"#[0-9a-fA-F]{6}", subject.colour)
        swatches[subject.name] = swatch(subject.colour if own else _category_colour(number))
    return swatches


@lru_cache(1024)
def swatch(colour: str) -> Swatch:
    """A glaring colour is made paler, as is one on which neither dark nor white text reads well."""
    fill = chosen = tuple(bytes.fromhex(colour[1:]))
    if _readable(fill, WHITE):
        return Swatch(_hex(fill), _hex(WHITE), _hex(_mix(fill, BLACK, 0.4)))
    while not _readable(fill, INK) or max(fill) - min(fill) > MOST_CHROMA:
        fill = _mix(fill, WHITE, 0.1)
    hue, lightness, saturation = colorsys.rgb_to_hls(*(part / 255 for part in chosen))
    edge = _from_hls(hue, min(lightness, 0.52), min(saturation, 0.58))
    return Swatch(_hex(fill), _hex(INK), _hex(edge))


def _category_colour(number: int) -> str:
    if number < len(PALETTE):
        return PALETTE[number]
    return _hex(_from_hls(number * GOLDEN_ANGLE % 1, (0.78, 0.84, 0.9)[number % 3], 0.7))


def _readable(fill: Rgb, ink: Rgb) -> bool:
    return min(_contrast(fill, ink), _contrast(_grey(fill), _grey(ink))) >= LEAST_CONTRAST


def _contrast(one: Rgb, other: Rgb) -> float:
    darker, lighter = sorted(map(_luminance, (one, other)))
    return (lighter + 0.05) / (darker + 0.05)


def _luminance(colour: Rgb) -> float:
    red, green, blue = (
        part / 255 / 12.92 if part <= 10 else ((part / 255 + 0.055) / 1.055) ** 2.4
        for part in colour
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def _grey(colour: Rgb) -> Rgb:
    """As printers make it, which is not by luminance: pure red comes out far darker."""
    red, green, blue = colour
    return (round(0.3 * red + 0.59 * green + 0.11 * blue),) * 3


def _mix(colour: Rgb, other: Rgb, share: float) -> Rgb:
    return tuple(round(a + (b - a) * share) for a, b in zip(colour, other, strict=True))


def _from_hls(hue: float, lightness: float, saturation: float) -> Rgb:
    return tuple(round(part * 255) for part in colorsys.hls_to_rgb(hue, lightness, saturation))


def _hex(colour: Rgb) -> str:
    return f"#{bytes(colour).hex()}"
