"""Files are the same in every language. What is said about them is in the user's."""

from io import BytesIO

import openpyxl
import pytest

from school.demo import LESNI
from solver import InputError
from solver.formats.files import read, read_timetables, read_upload, render, template
from solver.formats.upload import Upload
from solver.language import ENGLISH, speaking
from tests.solver.formats.random_schools import Maker
from tests.solver.formats.tables.saving import saved, small
from tests.solver.formats.xhstt import archives
from tests.support.fet import FetFile, activity, rule

CZECH = "cs"


def in_both(make):
    with speaking(ENGLISH):
        english = make()
    with speaking(CZECH):
        return english, make()


def made(seed):
    maker = Maker(seed)
    school = maker.school()
    return school, maker.timetable(school)


def problems_in_czech(files):
    with speaking(CZECH), pytest.raises(InputError) as raised:
        read_upload(Upload.of(files))
    return raised.value.problems


@pytest.mark.parametrize("ending", [".fet", ".xml", ".json", ".csv"])
@pytest.mark.parametrize("seed", range(5))
def test_a_file_is_the_same_whoever_writes_it_and_only_its_notes_differ(ending, seed):
    english, czech = in_both(lambda: render(ending, *made(seed)))
    assert czech[0] == english[0]
    assert len(czech[1]) == len(english[1])
    assert set(czech[1]).isdisjoint(english[1])


@pytest.mark.parametrize("ending", [".fet", ".xml", ".json"])
def test_a_file_is_the_same_school_whoever_reads_it(ending):
    with speaking(CZECH):
        content, _ = render(ending, read(LESNI).school)
    english, czech = in_both(lambda: read_upload(Upload({"file": content})))
    assert czech.school == english.school


@pytest.mark.parametrize(("writer", "reader"), [(CZECH, ENGLISH), (ENGLISH, CZECH)])
@pytest.mark.parametrize("seed", range(2))
def test_a_workbook_and_a_timetable_are_read_back_in_the_other_language(
    writer, reader, seed, tmp_path
):
    school, timetable = made(seed)
    with speaking(writer):
        for ending in (".xlsx", ".csv"):
            (tmp_path / f"a{ending}").write_bytes(render(ending, school, timetable)[0])
    with speaking(reader):
        source = read(tmp_path / "a.xlsx")
        timetables = (*source.timetables, *read_timetables(tmp_path / "a.csv", school))
    assert source.school == school
    assert [{*t.lessons, *t.lunches} for t in timetables] == [
        {*timetable.lessons, *timetable.lunches}
    ] * 2


def test_the_defaults_of_bare_tables_are_the_same_school_in_both_languages():
    files = small(curriculum="Subject,5A\nMaths,4\nArt,2")
    english, czech = in_both(lambda: read_upload(Upload.of(files)))
    assert czech.school == english.school
    assert set(czech.notes).isdisjoint(english.notes)


def test_the_czech_template_explains_in_czech_and_is_read_in_english():
    with speaking(CZECH):
        workbook = openpyxl.load_workbook(BytesIO(template()))
    header = workbook["Teachers"]["B1"]
    assert (header.value, header.comment.text[:9]) == ("Subjects", "Předměty.")
    workbook["Teachers"].append(["T1", "Dějepis"])
    workbook["Curriculum"]["B1"] = "5.A"
    workbook["Curriculum"].append(["Dějepis", 2])
    workbook["Availability"].append(["T1", None, None, "Pondělí, Pátek 6-9"])
    with speaking(ENGLISH):
        school = read_upload(Upload({"a.xlsx": saved(workbook)})).school
    assert (school.week.days[0].name, school.courses[0].lessons) == ("Pondělí", (1, 1))
    assert len(school.rules[-1].values["times"]) == 9 + 4


def test_answers_hold_after_a_change_of_language():
    workbook = openpyxl.Workbook()
    workbook.active.title = "Teachers"
    for row in (["Teacher", "Aprobace", None], ["T1", "Maths", "x"]):
        workbook.active.append(row)
    workbook.create_sheet("Jiný").append(["?"])

    def keys():
        upload = Upload({"a.xlsx": saved(workbook)})
        with pytest.raises(InputError):
            read_upload(upload)
        return [column.key for column in upload.unknown_columns]

    english, czech = in_both(keys)
    assert czech == english and len(english) == 3


def test_what_the_school_contradicts_is_traced_to_its_cell_in_czech():
    files = small(
        teachers="Teacher,Subjects,Min lessons,Max lessons\nT1,Maths,9,2",
        classes="Class\n5A\n5B",
        courses='Subject,Class,Periods a week,Weeks\nMaths,"5A, 5B",2,A',
        rules="Rule,Priority\nTeachers' gaps,0",
    )
    places = [problem.partition(":")[0] for problem in problems_in_czech(files)]
    assert places == [
        f"{name}.csv, řádek 2, sloupec A" for name in ("courses", "rules", "teachers")
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (FetFile([activity(1, ["T9"])]).text().encode(), "<Activity>: vyučující „T9“ neexistuje."),
        (
            archives.archive(archives.instance([archives.event("E", groups="Q")])),
            "<EventGroup>: skupina událostí „Q“ neexistuje.",
        ),
    ],
    ids=["FET", "XHSTT"],
)
def test_a_fault_in_xml_is_named_in_czech(content, cause):
    [problem] = problems_in_czech({"a.xml": content})
    assert problem.startswith("a.xml, řádek ") and cause in problem


@pytest.mark.parametrize(("count", "words"), [(1, "pravidlo"), (2, "pravidla"), (5, "pravidel")])
def test_czech_counts_in_three_forms(count, words):
    with speaking(CZECH):
        [text] = FetFile([activity(1)], [rule("Unheard")] * count).read().unsupported
    assert text == f"Typ ConstraintUnheard není podporován ({count} {words})."
