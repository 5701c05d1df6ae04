"""The files that a school comes in, with the admin's answers to what they leave open."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path, PurePosixPath

from solver import limits
from solver.errors import InputError
from solver.formats.sheets import position
from solver.formats.text import ENCODINGS, decode, likely_code_pages, unicode_encoding
from solver.formats.zipped import ZIP_MARK as ZIP_MARK
from solver.formats.zipped import Zipped
from solver.language import _

MOST_SAMPLES = 1000
XLS_MARK = b"\xd0\xcf\x11\xe0"
WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "xl/styles.xml", "content.xml", "mimetype"}
XML_ROOT = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->|<![^>]*>|\]>)*+(<([\w:.-]+)[^>]*>)", re.DOTALL)


@dataclass(frozen=True)
class UnknownColumn:
    key: str  # under which `Upload.columns` takes the answer
    place: str
    header: str
    choices: tuple[str, ...]
    samples: tuple[str, ...]


@dataclass(frozen=True)
class Guess:
    """A file that does not say what its encoding is."""

    file: str
    encoding: str
    sample: str  # a cell that depends on it
    others: tuple[tuple[str, str], ...]  # (encoding, the sample in it) where that differs
    place: str  # of the sample

    @property
    def note(self) -> str:
        first = _(
            "{place}: the file does not say what its encoding is. Read as {encoding}, this is "
            '"{sample}".'
        ).format(place=self.place, encoding=_(ENCODINGS[self.encoding]), sample=self.sample)
        others = (
            _('In {encoding} it is "{sample}".').format(encoding=_(ENCODINGS[page]), sample=text)
            for page, text in self.others
        )
        last = _("If that is wrong, choose the encoding or save the file as UTF-8.")
        return " ".join([first, *others, last])


@dataclass
class Upload:
    files: dict[str, bytes]
    encoding: str = ""  # of the files that are not Unicode; empty guesses it
    columns: Mapping[str, str] = field(default_factory=dict)  # an empty answer ignores the column
    instance: str = ""  # which school, where a file holds several
    # Readers fill these in, also when they go on to refuse the files.
    unknown_columns: list[UnknownColumn] = field(default_factory=list)
    guesses: list[Guess] = field(default_factory=list)
    instances: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        files: Mapping[str, bytes],
        encoding: str = "",
        columns: Mapping[str, str] | None = None,
        instance: str = "",
    ) -> "Upload":
        """These files, with each zip archive replaced by what it holds."""
        unpacked: dict[str, bytes] = {}
        size = 0
        for name, data in files.items():
            for inner, content in _unpacked(name, data).items():
                unpacked[f"{name}/{inner}" if inner in unpacked else inner] = content
                size += _unpacked_size(inner, content)
                limits.UNPACKED.check(size, name)
            limits.FILES.check(len(unpacked), name)
        if files and not unpacked:
            raise InputError(_("{file}: the archive holds no files.").format(file=", ".join(files)))
        return cls(unpacked, encoding, columns or {}, instance)

    @classmethod
    def at(cls, path: str | Path, encoding: str = "", instance: str = "") -> "Upload":
        """A file, a zip archive, or the files directly in a folder."""
        path = Path(path)
        try:
            paths = [path]
            if path.is_dir():
                paths = sorted(p for p in path.iterdir() if p.is_file() and not _is_litter(p.name))
            limits.FILES.check(len(paths), str(path))
            limits.UPLOAD.check(sum(p.stat().st_size for p in paths), str(path))
            files = {p.name: _content(p) for p in paths}
        except OSError as error:
            sentence = _("{file} cannot be read: {cause}.")
            raise InputError(sentence.format(file=error.filename, cause=error.strerror)) from None
        if not files:
            raise InputError(_("{folder}: the folder holds no files.").format(folder=path))
        return cls.of(files, encoding, instance=instance)

    @property
    def only(self) -> tuple[str, bytes]:
        """The name and content of the one file."""
        [file] = self.files.items()
        return file

    @cached_property
    def opening(self) -> str:
        """Roughly how a lone file begins, to tell its format by."""
        return opening(self.only[1]) if len(self.files) == 1 else ""

    @property
    def xml_root(self) -> str:
        """The opening tag of a lone XML file, with its attributes."""
        return match[1] if (match := XML_ROOT.match(self.opening)) else ""

    @property
    def xml_tag(self) -> str:
        return match[2] if (match := XML_ROOT.match(self.opening)) else ""

    def text(self, name: str) -> str:
        data = self.files[name]
        if encoding := unicode_encoding(data) or self.encoding:
            return decode(name, data, encoding)
        guess = self._guess(name, data)
        if guess not in self.guesses:
            self.guesses.append(guess)
        return decode(name, data, guess.encoding)

    def _guess(self, name: str, data: bytes) -> Guess:
        """It shows a cell on which the two likeliest code pages disagree, if there is one."""
        pages = self._code_pages
        cells = (cell for cell in re.finditer(rb'[^,;\t"\r\n]+', data) if not cell[0].isascii())
        cell = max(
            islice(cells, MOST_SAMPLES),
            key=lambda cell: len({cell[0].decode(page, "replace") for page in pages[:2]}),
        )
        lines = (data[: cell.start()] + b".").splitlines()
        column = len(re.findall(rb"[,;\t]", re.sub(rb'"[^"]*("|$)', b"", lines[-1]))) + 1
        place = f"{name}, {position(len(lines), column)}"
        if not pages:
            raise InputError(
                _(
                    "{place}: the file's encoding cannot be told. Choose the encoding, or save "
                    "the file as UTF-8."
                ).format(place=place)
            )
        readings: dict[str, str] = {}
        for page in pages:
            readings.setdefault(cell[0].strip()[:60].decode(page, "replace"), page)
        (encoding, sample), *others = ((page, text) for text, page in readings.items())
        return Guess(name, encoding, sample, tuple(others), place)

    @cached_property
    def _code_pages(self) -> list[str]:
        """Files that come together were saved on one computer, so they are judged together."""
        texts = (data for data in self.files.values() if not is_binary(data))
        return likely_code_pages(data for data in texts if not unicode_encoding(data))


def opening(data: bytes) -> str:
    head = data[:65536]
    return head.decode(unicode_encoding(head) or "latin-1", "replace").lstrip("\ufeff \t\r\n")


def is_binary(data: bytes) -> bool:
    return data.startswith((ZIP_MARK, XLS_MARK, b"%PDF")) or "\0" in opening(data[:2000])


def _is_litter(name: str) -> bool:
    """What operating systems and office programs leave beside people's files."""
    parts = PurePosixPath(name.lower()).parts
    return any(
        part.startswith((".", "~$", "__macosx", "thumbs.db", "desktop.ini")) for part in parts
    )


def _content(path: Path) -> bytes:
    """A pipe or a device does not tell its size beforehand."""
    with path.open("rb") as file:
        data = file.read(limits.UPLOAD.most + 1)
    limits.UPLOAD.check(len(data), str(path))
    return data


def _unpacked(name: str, data: bytes) -> dict[str, bytes]:
    if not data.startswith(ZIP_MARK):
        return {name: data}
    archive = Zipped(name, data)
    if WORKBOOK_PARTS.intersection(archive.names):
        return {name: data}
    members = [member for member in archive.names if not _is_litter(member)]
    limits.FILES.check(len(members), name)
    for member in members:
        if member.lower().endswith(".zip"):
            raise InputError(
                _(
                    "{file} holds another zip archive, {inner}, and the limit is one level. "
                    "Unpack it first."
                ).format(file=name, inner=member)
            )
    return {member: archive.read(member) for member in members}


def _unpacked_size(name: str, data: bytes) -> int:
    """A workbook is itself a zip archive."""
    return Zipped(name, data).size if data.startswith(ZIP_MARK) else len(data)
