"""Several people who save at the very same moment, on a real installation."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from tests.support.entry import SMALL

EDITORS = 6


def at_once(site, sendings):
    barrier = Barrier(len(sendings))

    def send(sending):
        form, fields = sending
        barrier.wait()
        return site.admin.send(form, **fields)

    with ThreadPoolExecutor(len(sendings)) as pool:
        return list(pool.map(send, sendings))


def save_at_once(site):
    year = site.admin.import_school(SMALL)
    site.admin.add_teachers(year, *(f"N{number}" for number in range(EDITORS)))
    new = f"FROM school_teacher WHERE year_id={year} AND name LIKE 'N%' ORDER BY id"
    pages = [f"/years/{year}/teachers/{pk}/" for pk in site.column(f"SELECT id {new}")]

    # Each their own teacher: nobody is held up.
    forms = [site.admin.form(page, "seen") for page in pages]
    edits = [(form, {"name": f"N{n}", "max_lessons": n}) for n, form in enumerate(forms)]
    assert [answer.status for answer in at_once(site, edits)] == [302] * EDITORS
    assert site.column(f"SELECT max_lessons {new}") == list(range(EDITORS))

    # All the same teacher: one is saved, and the others are told of that one.
    form = site.admin.form(pages[0], "seen")
    answers = at_once(site, [(form, {"name": "N0", "max_lessons": 20 + n}) for n in range(EDITORS)])
    [first] = [n for n, answer in enumerate(answers) if answer.status == 302]
    assert site.column(f"SELECT max_lessons {new}")[0] == 20 + first
    for n, answer in enumerate(answers):
        assert n == first or f"Yours: {20 + n} Theirs: {20 + first}" in answer.text
    logged = f"SELECT id FROM school_logentry WHERE year_id={year} AND message='Changed {{name}}'"
    assert len(site.column(logged)) == EDITORS + 1
    found = site.admin.get(f"/log/?q=changed+n0&year=id:{year}&first=2020-01-01")
    assert f"Most lessons a week: 0 → {20 + first}" in found.text
