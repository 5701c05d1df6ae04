"""Knowing a file by its content, and writing one without losing another."""

import json
import zipfile
from dataclasses import replace
from io import BytesIO

import pytest

from school.demo import LESNI
from solver import InputError, Timetable
from solver.formats.files import WRITERS, read, read_upload, render, write
from solver.formats.source import Source
from solver.formats.upload import Upload
from solver.model.timetable import Lesson

SCHOOL = read(LESNI).school


def zipped(files):
    with zipfile.ZipFile(file := BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return file.getvalue()


def read_json(change):
    data = json.loads(render(".json", SCHOOL)[0])
    change(data)
    return read_upload(Upload.of({"s.json": json.dumps(data).encode()}))


@pytest.mark.parametrize("ending", [".json", ".xlsx"])
def test_the_content_decides_and_not_the_name(ending):
    assert read_upload(Upload.of({"school.fet": render(ending, SCHOOL)[0]})).school == SCHOOL


def test_a_zip_of_a_folder_with_its_litter():
    files = {f"school/{path.name}": path.read_bytes() for path in LESNI.iterdir()}
    files |= {"__MACOSX/school/._rooms.csv": b"\0\5", "school/README.md": b"# Ours"}

    source = read_upload(Upload.of({"school.zip": zipped(files)}))

    assert source.school == SCHOOL
    assert source.notes == ("school/README.md: not used, as it is not a table.",)


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (b" \n", "a is empty"),
        (zipped({"__MACOSX/._a": "litter"}), "a: the archive holds no files"),
        (b"<html></html>", "does not read XML that begins <html>"),
        (b"%PDF-1.7", "there is no curriculum"),
        (b'{"a": 1,\n]', "a, line 2, column 1: this is not valid JSON"),
        (b'{"a":' + b"[" * 100_000, "nesting is deeper than the limit"),
        (b"{}", "is not a Chalkline file"),
    ],
    ids=range(7),
)
def test_what_is_no_school_is_refused(content, problem):
    with pytest.raises(InputError, match=problem):
        read_upload(Upload.of({"a": content}))


def test_text_before_the_start_of_a_file_is_named_as_the_cause():
    with pytest.raises(InputError, match="s.json does not begin as XML or JSON does"):
        read_upload(Upload.of({"s.json": b"// ours\n" + render(".json", SCHOOL)[0]}))


def test_a_newer_json_is_refused():
    with pytest.raises(InputError, match="newer Chalkline, in format version 2"):
        read_json(lambda data: data.update(version=2, future=True))


def test_every_fault_in_json_is_named_by_its_path():
    def damage(data):
        data["school"]["teachers"][1].update(max_lessons="22", subject=[])
        del data["school"]["courses"][0]["key"]

    with pytest.raises(InputError) as caught:
        read_json(damage)

    assert caught.value.problems == (
        's.json: $.school.teachers[1] has no field "subject". Did you mean "subjects"?',
        "s.json: $.school.teachers[1].max_lessons must be a whole number, not '22'.",
        's.json: $.school.courses[0] lacks "key".',
    )


def test_json_keeps_what_was_unsupported_and_all_timetables(tmp_path):
    timetables = (Timetable((), name="first"), Timetable((), name="second"))
    source = Source(SCHOOL, timetables, "fet", ("A rule (2)",))
    write(tmp_path / "s.json", SCHOOL, source=source)

    assert read(tmp_path / "s.json") == replace(source, format="json")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "s.json").write_text("old")
    monkeypatch.setattr("os.fsync", full_disk)

    with pytest.raises(InputError, match="s.json cannot be written: No space left"):
        write(path, SCHOOL)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("s.json", "old")]


@pytest.mark.parametrize(
    "change",
    [
        {"period": 40},
        {"period": -1},
        {"day": 40},
        {"day": -1},
        {"rooms": ("R?",)},
        {"teachers": ("T?",)},
    ],
)
def test_a_lesson_that_does_not_fit_its_school_stops_no_writer(change):
    fitting = Lesson(SCHOOL.courses[0].key, 1, day=0, period=0)
    timetable = Timetable((replace(fitting, **change),))
    written = {ending: render(ending, SCHOOL, timetable) for ending in WRITERS}

    content, notes = written[".fet"]
    assert "1 lesson was left unplaced: the school lacks its time, teacher or room." in notes
    assert content == render(".fet", SCHOOL)[0] != render(".fet", SCHOOL, Timetable((fitting,)))[0]
