import shutil
import subprocess
from dataclasses import replace
from io import BytesIO

import pytest
from fpdf import FPDF
from openpyxl import load_workbook
from PIL import Image
from pypdf import PdfReader

from school.grids.layout import Layout
from school.grids.tiles import Tiling
from school.publishing.downloads import whole_file
from school.publishing.fitting import Fitter
from school.publishing.lettering import Lettering
from school.publishing.printable import Printable
from solver.model.timetable import Timetable
from tests.school.grids.samples import crowded, divided, with_lunches
from tests.school.publishing.samples import SCRIPTS, named
from tests.support.tools import need

FILES = ("classes.pdf", "teachers.pdf", "rooms.pdf", "wall.pdf", "timetable.xlsx")


def printable(school, timetable):
    return Printable(
        Layout(Tiling(school, timetable)), "2026/27", "Autumn", "Autumn · from 1 September 2026"
    )


def file(sample, name):
    return BytesIO(whole_file(printable(*sample), name).content)


def texts(sample, name):
    return [page.extract_text() for page in PdfReader(file(sample, name)).pages]


def picture(content):
    tool = need(shutil.which("pdftoppm"), "pdftoppm")
    command = [tool, "-png", "-r", "100", "-singlefile", "-"]
    done = subprocess.run(command, input=content, capture_output=True, check=True)
    return Image.open(BytesIO(done.stdout)).convert("RGB")


@pytest.mark.parametrize(
    ("name", "titles"),
    [
        ("classes.pdf", ["7.A", "7.B"]),
        ("teachers.pdf", ["T1", "T2", "T3"]),
        ("rooms.pdf", ["Gym", "R1", "R2"]),
    ],
)
def test_each_has_a_page_and_a_bookmark(name, titles):
    reader = PdfReader(file(divided(), name))
    assert [mark.title for mark in reader.outline] == titles
    for title, page in zip(titles, reader.pages, strict=True):
        text = page.extract_text()
        assert text.startswith(title) and "08:00–08:45" in text and "1 September 2026" in text


def test_a_lesson_is_painted_in_its_colour_on_its_day():
    page = picture(file(divided(), "classes.pdf").read())
    maths = printable(*divided()).swatches[0].fill
    monday, friday = (page.getpixel((page.width * x // 100, page.height // 4)) for x in (20, 90))
    assert (f"#{bytes(monday).hex()}", friday) == (maths, (255, 255, 255))


@pytest.mark.parametrize("script", ["Latin", "Greek", "Cyrillic"])
def test_names_can_be_read_back(script):
    [text] = texts(named(SCRIPTS[script]), "classes.pdf")
    assert [name for name in SCRIPTS[script] if name not in text] == []


def inked_runs(text):
    """The widths of the stretches of ink in a line, from the left."""
    pdf = FPDF(format=(200, 60))
    pdf.add_page()
    with Lettering(pdf) as lettering:
        lettering.write(text, 10, 15, 20)
        page = picture(bytes(pdf.output())).convert("L")
    columns = (page.crop((x, 0, x + 1, page.height)).getextrema()[0] for x in range(page.width))
    return list(map(len, "".join("#" if ink < 128 else " " for ink in columns).split()))


def test_arabic_is_joined_and_runs_from_the_right_around_a_latin_name():
    [word] = inked_runs("صف")
    assert len(inked_runs("ص ف")) == 2
    # Both read the same from the left: the Latin name in its own order, and then the word.
    from_the_left = inked_runs("W1 صف")
    assert from_the_left[-1] == pytest.approx(word, abs=1)
    assert inked_runs("صف W1") == pytest.approx(from_the_left, abs=1)


@pytest.mark.parametrize("bold", [False, True])
def test_no_letter_of_the_four_scripts_is_missing_from_the_font_that_writes_it(bold):
    ranges = ((0xC0, 0x17F), (0x218, 0x21C), (0x3AC, 0x3CF), (0x400, 0x460), (0x621, 0x63B))
    alphabets = ["".join(map(chr, range(*ends))) for ends in (*ranges, (0x641, 0x653))]
    pdf = FPDF()
    with Lettering(pdf) as lettering:
        for text in (*alphabets, "پچژگکی٠١٢", "Toánệ"):
            lettering.width(text, 3, bold)
            assert [letter for letter in text if ord(letter) not in pdf.current_font.cmap] == []


@pytest.mark.parametrize("seed", range(3))
def test_every_word_of_a_tile_is_inside_it(seed):
    layout = printable(*crowded(parallel=4, classes=1, long_names=True, seed=seed)).layout
    with Lettering(FPDF()) as lettering:
        for n, tile in enumerate(layout.tiling.tiles[:30]):
            width, height = (8, 20, 50)[n % 3], (3, 6, 12, 30)[n % 4]
            face = layout.faces.of(tile, None)
            lines, short = Fitter(lettering).tile(face, width, height, 4)
            subject = face.subject.short if short else face.subject.full
            wanted = f"{subject} {face.note} {face.left.full} {face.right.full}"
            assert sorted(" ".join(line.text for line in lines).split()) == sorted(wanted.split())
            for line in lines:
                end = line.x + lettering.width(line.text, line.size, line.bold)
                assert -0.01 <= line.x <= end <= width + 0.01
                assert line.size / 2 - 0.01 <= line.middle <= height - line.size / 2 + 0.01


@pytest.mark.parametrize(("classes", "millimetres"), [(9, 420), (20, 594), (45, 1189)])
def test_the_wall_takes_the_smallest_poster_that_holds_every_lesson(classes, millimetres):
    school, timetable = crowded(classes=classes, days=2, periods=3)
    [page] = PdfReader(file((school, timetable), "wall.pdf")).pages
    assert round(float(page.mediabox.width) / 72 * 25.4) == millimetres
    subjects = {subject.name for subject in school.subjects}
    assert sum(word in subjects for word in page.extract_text().split()) == len(timetable.lessons)


@pytest.mark.parametrize("name", FILES)
def test_lessons_with_no_time_are_named_and_an_empty_timetable_still_gives_a_file(name):
    school, timetable = named(("Maths", "1.A", "T1", "R1"))
    parked = Timetable((replace(timetable.lessons[0], day=None, period=None),))
    if name.endswith(".pdf"):
        assert "Lessons with no time: Maths 1.A (1 period)" in texts((school, parked), name)[0]
        assert len(texts((school, Timetable(())), name)) == 1
    else:
        book = load_workbook(file((school, parked), name))
        assert ("No time: Maths, 1.A, T1, R1", None, None) in list(book["1.A"].values)
        assert load_workbook(file((school, Timetable(())), name))["Lessons"].max_row == 1


def test_the_workbook_has_every_grid_in_colour():
    school, timetable = divided()
    book = load_workbook(file((school, with_lunches(timetable)), "timetable.xlsx"))
    assert book.sheetnames == [
        *("Contents", "Lessons", "Whole school", "7.A", "7.B"),
        *("T1", "T2", "T3", "Gym", "R1", "R2"),
    ]
    grid, maths = book["7.A"], printable(school, timetable).swatches[0].fill
    assert (grid["B3"].value, grid["A4"].value) == ("Monday", "1\n08:00–08:45")
    assert (grid["B4"].value, grid["B4"].fill.fgColor.rgb[2:]) == (
        "Mathematics\nR1 · T1",
        maths[1:],
    )
    assert "B4:C5" in grid.merged_cells
    assert [cell.value.split("\n")[0] for cell in (grid["B6"], grid["C6"], grid["G4"])] == [
        "French",
        "German",
        "Sport (week B)",
    ]
    rows = list(book["Lessons"].values)
    assert len(rows) == 9 and rows[1] == ("Monday", None, 1, 2, "Mathematics", "7.A", "T1", "R1")
    assert book["Contents"]["A5"].hyperlink.location == "'7.A'!A1"


@pytest.mark.parametrize("seed", range(3))
def test_a_crowded_workbook_loses_no_lesson_to_a_merged_cell(seed):
    school, timetable = crowded(parallel=6, seed=seed)
    book = load_workbook(file((school, timetable), "timetable.xlsx"))
    subjects = {subject.name for subject in school.subjects}
    words = " ".join(str(value) for row in book["Whole school"].values for value in row).split()
    assert sum(word in subjects for word in words) == len(timetable.lessons)


def test_names_stay_text_and_make_valid_tabs():
    long = "A name that is far too long for a tab "
    rows = (("=1+1", "7/A", "7:a", "History"), ("@x\x07", f"{long}1", f"{long}2", "'[]'"))
    book = load_workbook(file(named(*rows), "timetable.xlsx"))
    assert not any(cell.data_type == "f" for page in book for row in page.rows for cell in row)
    assert book["Lessons"]["E2"].value == "=1+1"
    assert book.sheetnames[3:] == [
        *("7 A", "A name that is far too lo", "7 a (2)", "A name that is far too lo (2)"),
        *("Timetable", "History (2)"),
    ]
    assert "{nb}" in texts(named(("Maths", "{nb}", "T(1\\", "R1\x07")), "classes.pdf")[0]
