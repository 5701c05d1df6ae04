"""Ways to damage a file: blindly, byte by byte, or knowing its structure, which reaches deeper."""

import csv
import json
import re
import struct
import zipfile
from copy import deepcopy
from io import BytesIO, StringIO

from lxml import etree

from solver.formats.zipped import DAMAGE

NUMBERS = (0, 1, 2, -1, 7, 60, 64, 200, 300, 999, 65536, 10**9, 2**31 - 1, 2**31, 2**63, 10**30)
WORDS = (
    *map(str, NUMBERS),
    *("", " ", "-", "1.5", "1,5", "1e9", "1e999", "nan", "inf", "-0", "0x10", "1_0", "²", "٣", "½"),
    *("9" * 5000, "x" * 1500, "true", "no", "*", "?", "{", "{0}", "%s", "\\", '"', "'", "\n", "\t"),
    *("a, b", "a; b", "a | b", "a: b", "()", "#2", "#REF!", "=1+1", "1-999", "5-2", "999x999"),
    *("2+0", "0x1", "10", "01", "11", "000", "10,01", "XFD1048576", "A0", "A1:ZZ999", "25:61"),
    *(
        "2025-01-05",
        "PT99999999999H0M",
        '"\\ud800"',
        '"\\u0000"',
        "Lunch",
        "İ",
        "ß",
        "🙂",
        "\u202e",
    ),
)
VALUES = (
    *NUMBERS, None, True, False, 0.5, -1.5, 1e308, float("nan"), float("inf"), "", "x", "\0",
    "\ud800", [], [[]], [None], [0], [-1], [0.5], [[0, 0]], [["x", 0]], [[0, 0, 0]], ["xy"], {},
    {"name": "x"},
)  # fmt: skip
ENCODINGS = ("utf-16", "utf-16-be", "utf-32", "utf-8-sig", "cp1250", "cp1251", "utf-7")


def damage(random, name, data):
    """One fault, of a kind that suits the file."""
    if random.random() < 0.15:
        return in_bytes(random, data)
    if data.startswith(b"PK"):
        return in_zip(random, data)
    if data.startswith(b"\xd0\xcf"):
        return in_records(random, data)
    if random.random() < 0.15:
        return in_text(random, data)
    if data.startswith(b"<"):
        return in_xml(random, data)
    if name.endswith(".jsonl"):
        lines = data.splitlines() or [b"[]"]
        at = random.randrange(len(lines))
        lines[at] = in_json(random, lines[at])
        return b"\n".join(lines) + b"\n"
    return in_json(random, data) if data.startswith(b"{") else in_table(random, data)


def in_bytes(random, data):
    at = random.randrange(len(data) + 1)
    end = at + random.choice((1, 1, 2, 4, 20, 200))
    match random.randrange(7):
        case 0:
            return data[:at]
        case 1:
            return data[:at] + data[end:]
        case 2:
            return data[:end] + data[at:]
        case 3:
            return data[:at] + random.randbytes(end - at) + data[at:]
        case 4:
            return data[:at] + random.choice((b"\0", b"\xff")) * (end - at) + data[end:]
        case 5:
            return _with_number(random, data, at)
    return data[:at] + random.randbytes(end - at) + data[end:]


def _with_number(random, data, at):
    size = random.choice((1, 2, 4))
    number = (random.choice((*NUMBERS, random.randrange(20))) % 256**size).to_bytes(size, "little")
    return data[:at] + number + data[at + size :]


def in_text(random, data):
    """A word, a line or the encoding."""
    text = data.decode(errors="replace")
    if random.random() < 0.1:
        return text.encode(random.choice(ENCODINGS), "replace")
    parts = text.splitlines(keepends=True) if random.random() < 0.3 else re.split(r"(\w+)", text)
    _change_list(random, parts, lambda: random.choice(random.choice((WORDS, parts or WORDS))))
    return "".join(parts).encode()


def _change_list(random, items, other):
    at = random.randrange(len(items) or 1)
    match random.randrange(6) if items else 0:
        case 0:
            items.insert(at, other())
        case 1:
            del items[at]
        case 2:
            items.insert(at, deepcopy(items[at]))
        case 3:
            items.insert(random.randrange(len(items)), items.pop(at))
        case _:
            items[at] = other()


def _word(random, old, others):
    """An odd word, one from elsewhere in the file, or the old one with a part changed."""
    word = random.choice(random.choice((WORDS, others or WORDS)))
    if parts := random.random() < 0.3 and list(re.finditer(r"\w+", old)):
        part = random.choice(parts)
        return old[: part.start()] + word + old[part.end() :]
    return word


def in_table(random, data):
    text = data.decode(errors="replace")
    delimiter = max(",;\t", key=text[:200].count)
    try:
        rows = list(csv.reader(StringIO(text, newline=""), delimiter=delimiter)) or [[]]
    except csv.Error:
        return in_bytes(random, data)
    row = random.choice(rows)
    column = random.choice([at for at, cell in enumerate(row) if cell] or [0])
    column = random.randrange(len(row) or 1) if random.random() < 0.3 else column
    others = [cell for line in rows for cell in line if cell]
    match random.randrange(9):
        case 0:
            _change_list(random, rows, lambda: random.choices(WORDS, k=len(row)))
        case 1:
            _change_list(random, row, lambda: _word(random, "", others))
        case 2:
            rows = [line[:column] + line[column + 1 :] for line in rows]
        case 3:
            rows = random.choice((zip(*rows, strict=False), rows[:1], rows[1:], rows * 2))
        case _:
            row[column : column + 1] = [_word(random, "".join(row[column : column + 1]), others)]
    csv.writer(file := StringIO(), delimiter=delimiter).writerows(rows)
    return file.getvalue().encode()


def in_xml(random, data):
    try:
        root = etree.fromstring(data, etree.XMLParser(resolve_entities=False))
    except etree.XMLSyntaxError:
        return in_bytes(random, data)
    # Each kind of element is as likely as any other, however few there are of it.
    kinds = {}
    for element in root.iterdescendants("*"):
        kinds.setdefault((element.getparent().tag, element.tag), []).append(element)
    if not kinds:
        return in_bytes(random, data)
    alike, strangers = (random.choice(list(kinds.values())) for _ in range(2))
    element, stranger = random.choice(alike), random.choice(strangers)
    keys = element.keys()
    match random.randrange(10):
        case 0:
            element.getparent().remove(element)
        case 1:
            element.addnext(deepcopy(random.choice((element, element, stranger))))
        case 2:
            element[:] = random.choice(([], [deepcopy(element)], list(element)[::-1]))
        case 3:
            element.tag = stranger.tag
        case 4 if keys:
            del element.attrib[random.choice(keys)]
        case _ if keys and (not element.text or random.random() < 0.7):
            key = random.choice(keys)
            others = [value for item in (*alike, stranger) for value in item.values()]
            element.set(key, _word(random, element.get(key), others))
        case _:
            leaf = random.choice([item for item in element.iter("*") if not len(item)] or [element])
            others = [item.text for item in (*root.iter(leaf.tag), stranger) if item.text]
            leaf.text = _word(random, leaf.text or "", others)
    return etree.tostring(root)


def in_json(random, data):
    try:
        root = json.loads(data)
    except ValueError:
        return in_bytes(random, data)
    places = {}

    def collect(holder, path):
        for key, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
            inner = (*path, key if isinstance(holder, dict) else 0)
            places.setdefault(inner, []).append((holder, key))
            if isinstance(value, dict | list):
                collect(value, inner)

    collect(root if isinstance(root, dict | list) else [], ())
    if not places:
        return in_bytes(random, data)
    alike, strangers = (random.choice(list(places.values())) for _ in range(2))
    holder, key = random.choice(alike)
    other, other_key = random.choice(random.choice((alike, alike, strangers)))
    match random.randrange(8):
        case 0:
            del holder[key]
        case 1 if isinstance(holder, list):
            holder.insert(key, deepcopy(holder[key]))
        case 1:
            holder[str(other_key)] = deepcopy(other[other_key])
        case 2 | 3:
            holder[key] = deepcopy(other[other_key])
        case 4 | 5 if isinstance(holder[key], int | str):
            holder[key] = random.choice(WORDS if isinstance(holder[key], str) else NUMBERS)
        case _:
            holder[key] = random.choice(VALUES)
    return json.dumps(root).encode()


def zipped(files, method=zipfile.ZIP_STORED):
    """The same bytes at any time of day."""
    with zipfile.ZipFile(file := BytesIO(), "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return file.getvalue()


def unzipped(data):
    with zipfile.ZipFile(BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def in_zip(random, data):
    """A field of the archive's own headers, or what it holds."""
    if random.random() < 0.15:
        headers = [found.start() for found in re.finditer(rb"PK[\1\3\5]", data)] or [0]
        return _with_number(random, data, random.choice(headers) + random.randrange(4, 46, 2))
    try:
        files = unzipped(data)
    except (*DAMAGE, OverflowError):
        return in_bytes(random, data)
    method = random.choice((zipfile.ZIP_STORED,) * 3 + (zipfile.ZIP_DEFLATED,))
    return zipped(in_files(random, files), method)


def in_records(random, data):
    """A field of an xls file: of its container, or of one of the workbook's records."""
    at, starts = data.find(b"\x09\x08\x10\x00"), {}
    while 0 <= at < len(data) - 4 and (header := struct.unpack_from("<HH", data, at))[0]:
        starts.setdefault(header[0], []).append((at, header[1]))
        at += 4 + header[1]
    if not starts or random.random() < 0.2:
        # The header is at the start; the tables of sectors and the directory are at the end.
        at = random.choice((random.randrange(24, 84, 2), len(data) - random.randrange(4, 1028, 4)))
        return _with_number(random, data, max(at, 0))
    at, length = random.choice(random.choice(list(starts.values())))
    return _with_number(random, data, at + random.randrange(4 + min(length, 24)))


def in_files(random, files):
    """One of the files is damaged, lost, renamed or given another's content."""
    if not files:
        return files
    [name] = random.choices(list(files), [len(data) ** 0.5 + 1 for data in files.values()])
    others = {key: data for key, data in files.items() if key != name}
    match random.randrange(25) if others else None:
        case 0:
            return others
        case 1:
            return others | {random.choice((name.upper(), f"../{name}", "a.txt")): files[name]}
        case 2:
            return files | {name: random.choice([b"", *others.values()])}
    return files | {name: damage(random, name, files[name])}
