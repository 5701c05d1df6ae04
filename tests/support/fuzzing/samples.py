"""Small sound files of each kind, made from a seed, to be damaged."""

import json
import re
from datetime import date
from functools import cache
from pathlib import Path
from random import Random
from typing import NamedTuple

from solver import School
from solver.formats.files import read_upload, render
from solver.formats.sheets import write_csv
from solver.formats.upload import Upload
from solver.formats.workbook.reading import read_workbook
from tests.solver.formats import peer_files as peer
from tests.solver.formats.random_schools import Maker
from tests.solver.formats.tables import saving
from tests.solver.formats.xhstt.random_archives import random_archive
from tests.support import fet, fet_random
from tests.support.fuzzing.damage import unzipped, zipped

TYPED = {
    "Teachers": 'Teacher,Subjects,Min lessons,Max lessons\nT1,"Maths, Art",0,20\nT2,Čeština,,9',
    "Classes": "Class,Grade,Home room,Home-room teacher\n1.A,1,R1,T1\n2.A,2,R2,T2",
    "Rooms": "Room,Capacity\nR1,30\nR2,25",
    "Curriculum": "Subject,1.A,2.A,Total\nMaths,2+1,2,5\nArt,1,-,1\nČeština,2,2,4\nTotal,6,4,10",
    "Settings": 'Setting,Value\nDays,"Mon, Tue"\nPeriods per day,6\nLunch periods,4-5',
}
STORED = Path(__file__).parents[2] / "samples"


class Sample(NamedTuple):
    files: dict[str, bytes]
    # Where the files are a timetable: the school that it is for, and the files of that.
    school: School | None = None
    origin: Upload | None = None


@cache
def _school(seed):
    """One with few courses, to keep each case short."""
    makers = (Maker(seed * 6 + attempt) for attempt in range(6))
    school, maker = min(((m.school(), m) for m in makers), key=lambda made: len(made[0].courses))
    return school, maker.timetable(school)


def _tables(seed):
    """As a person types them, or as Chalkline writes them."""
    if seed % 2 == 0:
        return {name: saving.rows_of(lines) for name, lines in TYPED.items()}
    sheets = read_workbook("", render(".xlsx", *_school(seed))[0])
    return {
        sheet.name: [[cell.raw for cell in row] for row in sheet.rows]
        for sheet in sheets
        if len(sheet.rows) > 1 and sheet.name not in ("Notes", "Kinds of rule")
    }


def csv_tables(seed):
    return Sample({f"{name}.csv": write_csv(rows) for name, rows in _tables(seed).items()})


def zip_of_tables(seed):
    files = (csv_tables, untis, xlsx)[seed % 3](seed).files
    return Sample({"school.zip": zipped({f"school/{name}": d for name, d in files.items()})})


def _workbook(save, seed):
    tables = _tables(seed * 2 if seed % 4 else seed + 1)
    tables = {  # no cell is to become a formula
        name: [[re.sub("^=", " =", cell) for cell in row] for row in rows]
        for name, rows in tables.items()
    }
    tables["Notes"] = [[date(2025, 1, 5), True, "#REF!", "Merged"], ["Text"]]
    [(name, data)] = save(tables, [("Notes", 0, 3, 1, 4)]).items()
    if not data.startswith(b"PK"):
        return name, data
    unread = re.compile("docProps|theme|meta.xml|manifest|Content_Types|^_rels|^styles")
    return name, zipped({k: v for k, v in unzipped(data).items() if not unread.search(k)})


def xlsx(seed):
    name, data = _workbook(saving.as_xlsx, seed)
    return Sample({name: with_shared_texts(data) if seed % 3 else data})


def with_shared_texts(workbook):
    """As Excel saves it."""
    parts, texts = unzipped(workbook), {}

    def share(cell):
        return b't="s"><v>%d</v>' % texts.setdefault(cell[1], len(texts))

    parts = {k: re.sub(rb't="inlineStr"><is>(.*?)</is>', share, v) for k, v in parts.items()}
    if texts:
        items = b"".join(b"<si>%s</si>" % text for text in texts)
        parts["xl/sharedStrings.xml"] = b"<sst>%s</sst>" % items
    return zipped(parts)


def xls(seed):
    return Sample(dict([_workbook(saving.as_xls, seed)]))


def ods(seed):
    return Sample(dict([_workbook(saving.as_ods, seed)]))


def _fet(seed, solved):
    random = Random(seed)
    file, placed = fet_random.random_file(random)
    rules = list(fet_random.random_rules(random, file))
    file.rules = [*file.rules[:2], *random.sample(rules, 12)]
    return file.text(fet.locks(placed) if solved else ()).encode()


def fet_file(seed):
    return Sample({"school.fet": _fet(seed, solved=seed % 4 == 3)})


def xhstt(seed):
    return Sample({"school.xml": random_archive(seed, solutions=1)})


def asc(seed):
    lessons = [
        peer.asc_lesson("l", periodsperweek=3, periodspercard=2, classroomids="r1,r2,r3"),
        peer.asc_lesson("m", groupids="a1,b0", teacherids="t2,t3", daysdefid="every"),
        peer.asc_lesson("n", groupids="a3", weeksdefid="A", termsdefid="first", seminargroup=""),
    ]
    cards = [
        peer.card("l", 1, classroomids="r1,r2", weeks="11", terms="11"),
        peer.card("l", 2, classroomids="r2,r3"),
        peer.card("m", 0, days="11"),
        peer.card("n", 3, days="01", weeks="10", durationperiods=1),
    ]
    weeks = {"all": "11", "A": "10", "any": "10,01"} if seed % 2 else {"all": "1", "A": "1"}
    terms = {"year": "11", "first": "10"} if seed % 3 else {"first": "1"}
    cards = [re.sub(' (weeks|terms)="1."', "", card) if seed % 2 == 0 else card for card in cards]
    cards = [re.sub(' terms="11"', "", card) if seed % 3 == 0 else card for card in cards]
    return Sample({"school.xml": peer.asc_export(lessons, cards, weeks, terms).encode()})


def untis(seed):
    lessons = [
        peer.untis_lesson(1, 3, room="R1", least_doubles=1, most_doubles=1),
        peer.untis_lesson(2, 2, teacher="T2", subject="Čj", group="A"),
        peer.untis_lesson(2, 2, teacher="T3", subject="Fr", group="A", students="Fr"),
        peer.untis_lesson(3, 3, "5B", clash_code="1", block=3, flags="n", home_room="R2"),
    ]
    placements = [
        *(peer.untis_placement(1, 1, period, room="R1") for period in (1, 2, 4)),
        peer.untis_placement(2, 2, 1, teacher="T2", subject="Čj"),
        peer.untis_placement(3, 3, 0, "5B"),
    ]
    tables = {
        1: placements,
        2: lessons,
        3: [["5A", "Class", "", "R1", *[""] * 9, 5]],
        5: [["R1", "Room", *[""] * 5, 30]],
        16: [["L", "T1", 2, 3, -3], ["K", "5A", 1, 6, -1]],
    }
    separator, encoding = ";,\t"[seed % 3], ("utf-8", "cp1250")[seed % 2]
    texts = {f"GPU{kind:03}.TXT": peer.gpu(rows, separator) for kind, rows in tables.items()}
    return Sample({name: text.encode(encoding) for name, text in texts.items()})


def own_json(seed):
    data = json.loads(render(".json", *_school(seed))[0])
    return Sample({"school.json": json.dumps(data).encode()})


def _timetable(ending):
    def sample(seed):
        school, timetable = _school(seed)
        return Sample({f"timetable{ending}": render(ending, school, timetable)[0]}, school)

    return sample


def workbook_timetable(seed):
    return Sample(dict([_workbook(saving.as_xlsx, seed * 4)]), _school(seed * 4 + 1)[0])


def _for_its_origin(school, timetable):
    origin = Upload.of({"school.xml": school})
    return Sample({"timetable.xml": timetable}, read_upload(origin).school, origin)


def fet_timetable(seed):
    return _for_its_origin(_fet(seed, solved=False), _fet(seed, solved=True))


def xhstt_timetable(seed):
    archive = random_archive(seed, solutions=2)
    return _for_its_origin(archive, re.sub(rb"(?s)<Instances>.*</Instances>", b"", archive))


def backup(seed):
    return Sample({"school.backup": max(STORED.glob("*/*.backup")).read_bytes()})


KINDS = {
    "tables": csv_tables,
    "zip": zip_of_tables,
    "xlsx": xlsx,
    "xls": xls,
    "ods": ods,
    "fet": fet_file,
    "xhstt": xhstt,
    "asc": asc,
    "untis": untis,
    "json": own_json,
    "csv timetable": _timetable(".csv"),
    "xlsx timetable": workbook_timetable,
    "json timetable": _timetable(".json"),
    "fet timetable": fet_timetable,
    "xhstt timetable": xhstt_timetable,
    "backup": backup,
}


@cache
def sample(kind, number):
    return KINDS[kind](number)
