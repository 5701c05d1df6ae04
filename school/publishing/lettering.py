"""Text in a PDF file, in whichever script it is written. Lengths are in millimetres."""

import re
import unicodedata
from contextlib import ExitStack
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

import pymupdf_fonts
from fpdf import FPDF

POINT = 25.4 / 72
SPACE = 0.27  # em, in the wider of the two fonts
USUAL, WIDE_RANGING = "usual", "wide-ranging"  # the pages' own font, and one with more scripts
# Latin, Greek and Cyrillic letters stand one after another. Other text needs slow shaping.
UNSHAPED = re.compile("[ -\u02ff\u0370-\u0482\u048a-\u052f\u1e00-\u1fff\u2010-\u2027]*")


class Lettering(ExitStack):
    """Keep it open until the file is written: fonts are read as they are needed."""

    def __init__(self, pdf: FPDF) -> None:
        super().__init__()
        self._pdf = pdf
        self._widths: dict[tuple[str, bool], float] = {}
        self._fonts: set[tuple[str, bool]] = set()
        self._use(USUAL, False, 1)
        self._usual_letters = frozenset(map(chr, pdf.current_font.cmap))  # type: ignore[union-attr]

    def width(self, text: str, size: float, bold: bool = False) -> float:
        if (text, bold) not in self._widths:
            ready = self._prepare(text, 1, bold, None)
            self._widths[text, bold] = self._pdf.get_string_width(ready)
        return self._widths[text, bold] * size

    def wrap(self, text: str, width: float, size: float, bold: bool = False) -> list[str]:
        """Breaks only between words, so a line may still be too long."""
        lines: list[str] = []
        taken = 0.0
        for word in text.split():
            # Words recur and lines do not, and measuring a new text in Arabic is slow.
            own = self.width(word, size, bold)
            taken += SPACE * size + own
            if lines and taken <= width:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
                taken = own
        return lines

    def write(
        self, text: str, x: float, middle: float, size: float, bold: bool = False, whole: str = ""
    ) -> None:
        """One line from its left end. It runs in the direction of the `whole` that it is from."""
        ready = self._prepare(text, size, bold, "rtl" if is_right_to_left(whole or text) else "ltr")
        if self._pdf.text_shaping:
            self._pdf.set_xy(x, middle - size / 2)
            self._pdf.cell(h=size, text=ready)
        else:
            self._pdf.text(x, middle + 0.3 * size, ready)

    def _prepare(self, text: str, size: float, bold: bool, direction: str | None) -> str:
        text = unicodedata.normalize("NFC", " ".join(text.split()))
        text = "".join(letter for letter in text if unicodedata.category(letter) != "Cc")
        self._use(USUAL if self._usual_letters.issuperset(text) else WIDE_RANGING, bold, size)
        self._pdf.set_text_shaping(not UNSHAPED.fullmatch(text), direction=direction)
        return text

    def _use(self, family: str, bold: bool, size: float) -> None:
        style = "B" if bold else ""
        if (family, bold) not in self._fonts:
            self._fonts.add((family, bold))
            self._pdf.add_font(family, style, self._font_file(family, bold))
        self._pdf.set_font(family, style, size / POINT)

    def _font_file(self, family: str, bold: bool) -> Path:
        if family == USUAL:
            name = f"SourceSansPro-{'Bold' if bold else 'Regular'}.ttf"
            return Path(str(files("font_source_sans_pro") / "files" / name))
        # This package holds its fonts as bytes, and fpdf2 reads only files.
        folder = self.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))
        path = Path(folder, "FiraGO.ttf")
        path.write_bytes(pymupdf_fonts.myfont("figbo" if bold else "figo"))
        return path


def is_right_to_left(text: str) -> bool:
    kinds = (unicodedata.bidirectional(letter) for letter in text)
    return next((kind for kind in kinds if kind in ("L", "R", "AL")), "L") != "L"
