"""Each limit holds, to the unit."""

import re
import zipfile
from dataclasses import replace

import pytest

from solver import InputError, limits, read, sizing
from solver.building import Builder
from solver.formats.files import read_upload
from solver.formats.upload import Upload
from solver.formats.workbook.reading import read_workbook
from solver.formats.zipped import Zipped
from solver.hints import Speller
from solver.language import speaking
from solver.limits import Limit
from solver.model.school import Course, Room, Teacher
from solver.validation import problems_of, validate
from tests.solver.formats.random_schools import Maker
from tests.support import oversize
from tests.support.fuzzing.damage import zipped
from tests.support.oversize import FIELDS, PLAIN, name_of, school_of
from tests.support.tools import ROOT

LIMITS = [value for value in vars(limits).values() if isinstance(value, Limit)]


@pytest.mark.parametrize("limit", FIELDS, ids=name_of)
def test_a_school_may_reach_a_limit_but_not_pass_it(limit):
    validate(school_of(limit, limit.most))
    with pytest.raises(InputError, match=re.escape(limit.refusal)):
        validate(school_of(limit, limit.most + 1))


@pytest.mark.parametrize("case", [case for case in oversize.FILES if not case.heavy], ids=str)
def test_files_just_past_a_limit_are_refused_by_its_name(case, tmp_path):
    for name, data in case.just_past().items():
        (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=re.escape(case.limit.refusal)):
        read(tmp_path)


@pytest.mark.parametrize(
    "case",
    [
        case
        for case in oversize.FILES
        if case.limit.most <= 1000 and case.way not in ("XML, far past", "xls")
    ],
    ids=str,
)
def test_files_at_a_limit_are_not_refused_for_it(case):
    try:
        read_upload(Upload.of(case.files(case.limit.most)))
    except InputError as error:  # some are no school
        assert "limit" not in str(error)


def test_every_limit_is_tested_and_is_in_the_manual():
    # These are tested with the server, the runs and the backups.
    elsewhere = {"REQUEST", "WAITING_RUNS", "BACKUP", "BACKUP_ROW", "BACKUP_DESCRIPTION"}
    tested = {*FIELDS, *(case.limit for case in oversize.FILES if not case.heavy)}
    assert {name_of(limit) for limit in LIMITS if limit not in tested} == elsewhere
    manual = (ROOT / "docs" / "limits.md").read_text("utf-8")
    rows = re.findall(r"^\|[^|]*\| ([\d,]+)[^|]*\|.*`(\w+)` \|$", manual, re.MULTILINE)
    stated = {name: most for most, name in rows}
    assert stated == {name_of(limit): f"{limit.most // limit.unit:,}" for limit in LIMITS}


def test_the_one_thing_that_is_past_a_limit_is_named():
    rooms = (*oversize.named(Room, 6), Room("Hall", 10**10), *oversize.named(Room, 4, "R"))
    assert problems_of(replace(PLAIN, rooms=rooms)) == [
        (("rooms", "Hall"), "Room Hall: A number is larger than the limit of 1,000,000,000.")
    ]


def test_a_refusal_is_in_the_users_language():
    with speaking("cs"):
        assert limits.LESSONS.refusal == "Počet hodin překračuje limit 30\xa0000."


@pytest.mark.parametrize("seed", range(40))
def test_the_counts_bound_what_building_makes(seed):
    school = Maker(seed).school()
    build, bounds = Builder(school), sizing.counts(school) | sizing.products(school)
    assert bounds[limits.ATOMS] == len(build.pupils.atoms)
    assert bounds[limits.BOOKINGS] >= sum(len(draft.resources) for draft in build.lessons)
    needs = (need for event in build.problem.events for need in event.needs)
    assert bounds[limits.CHOICES] >= sum(len(need.candidates) for need in needs)


def test_a_zip_that_understates_its_size_is_not_unpacked_further():
    data = zipped({"a.csv": bytes(1_000_000)}, zipfile.ZIP_DEFLATED)
    lying = data.replace((1_000_000).to_bytes(4, "little"), (10).to_bytes(4, "little"))
    with pytest.raises(InputError, match="a.zip is damaged"):
        Zipped("a.zip", lying).read("a.csv")


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        (zipped({"a.csv": b"x"}, zipfile.ZIP_BZIP2), "packed by a method"),
        (zipped({"b.zip": zipped({"a.csv": b"x"})}), "holds another zip archive, b.zip"),
    ],
    ids=["bzip2", "nested"],
)
def test_a_zip_whose_size_cannot_be_told_is_refused(data, problem):
    with pytest.raises(InputError, match=problem):
        Upload.of({"a.zip": data})


def test_one_far_off_cell_is_read_without_the_cells_before_it():
    files = oversize.xlsx_of('<row><c r="A1"><v>1</v></c><c r="XFD1048576"><v>2</v></c></row>')
    [sheet] = read_workbook(*next(iter(files.items())))
    assert [[cell.text for cell in row] for row in sheet.rows] == [["1", ""], ["", "2"]]


def test_thousands_of_faults_give_only_the_first_and_few_hints():
    courses = tuple(Course(str(n), "M", teachers=(f"N{n}x",)) for n in range(5000))
    with pytest.raises(InputError) as error:
        validate(replace(PLAIN, teachers=oversize.named(Teacher, 9000), courses=courses))
    assert len(error.value.problems) == 200
    assert sum("Did you mean" in problem for problem in error.value.problems) == 5
    assert Speller().closest("x" * 101, ["x" * 100]) is None
