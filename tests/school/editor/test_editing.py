import json
from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from school.bridge import editing, replace_contents, to_school
from school.editor import desks, history
from school.editor.drafts import draft_from
from school.models import Draft, Run
from school.runs.actions import report_of, start_run, store_timetable
from school.runs.working import work_on
from solver import check
from solver.model.school import Rule
from solver.model.timetable import Lunch
from tests.school.runs.schools import year_of
from tests.solver.formats.random_schools import Maker
from tests.support.editing import MONDAY, TUESDAY, places, small_school, small_timetable

pytestmark = pytest.mark.django_db


class Tab:
    """Does what the page's script does."""

    def __init__(self, client, run, grid=("class", 1)):
        self.client, self.run = client, run
        self.url = reverse("editor_grid", args=[run.year_id, run.pk, *grid])
        self.state = client.get(self.url).context["setup"]["state"]

    def send(self, method, path, **values):
        sent = {name: v if name == "action" else json.dumps(v) for name, v in values.items()}
        return method(f"{self.url}{path}/", {"version": self.state["version"]} | sent)

    def ask(self, path, **values):
        return self.send(self.client.get, path, **values).json()

    def change(self, action, **values):
        answer = self.send(self.client.post, "change", action=action, **values).json()
        self.state = answer.get("state", self.state)
        return answer

    def pieces(self, subject):
        return next(tile["pieces"] for tile in self.state["tiles"] if tile["subject"] == subject)

    def move(self, subject, start):
        offer = self.ask("slots", pieces=self.pieces(subject))["slots"][str(start)]
        return self.change("move", moves=offer["moves"])

    @property
    def timetable(self):
        return Run.objects.get(pk=self.run.pk).timetable


def stored(school=None, timetable=None):
    school = school or small_school()
    return store_timetable(year_of(school), school, timetable or small_timetable())


@pytest.fixture
def tab(admin_client):
    return Tab(admin_client, draft_from(stored()))


def test_editing_changes_a_copy_that_other_pages_show_like_any_timetable(admin_client):
    run = stored()
    url = reverse("edit_run", args=[run.year_id, run.pk])
    admin_client.post(url)
    admin_client.post(url)  # a double click
    tab = Tab(admin_client, Draft.objects.get().run)
    assert report_of(tab.run).valid
    tab.move("Music", MONDAY + 3)
    assert Run.objects.get(pk=run.pk).timetable == small_timetable()
    draft, ids = Run.objects.get(pk=tab.run.pk), [run.year_id, tab.run.pk]
    assert report_of(draft) == check(draft.school, draft.timetable)
    assert (draft.result.hard, draft.result.goals) == (1, report_of(draft).goals)
    assert "It breaks musts" in admin_client.get(draft.get_absolute_url()).text
    page = admin_client.get(reverse("grids", args=ids), follow=True)
    assert "Monday, period 4: Music, 1.A" in page.text
    assert "1.A,Monday,4,Music" in admin_client.get(reverse("timetable_csv", args=ids)).text
    admin_client.post(url)
    assert Draft.objects.count() == 2


def test_only_a_draft_can_be_changed_and_only_after_login(tab, client):
    run = Run.objects.get(number=1)
    url = reverse("editor_grid", args=[run.year_id, run.pk, "class", 1])
    assert tab.client.post(f"{url}change/", {"action": "undo"}).status_code == 404
    assert tab.client.get(tab.url.replace("class/1", "class/3")).status_code == 404
    assert tab.client.get(tab.url.replace("class/1", "canteen/1")).status_code == 404
    assert tab.send(client.post, "change", action="pin", day=0).url.startswith(reverse("login"))
    active = start_run(run.year, 10)
    Run.objects.filter(pk=active.pk).update(best=run.best)
    tab.client.post(reverse("edit_run", args=[run.year_id, active.pk]))
    assert Draft.objects.count() == 1


def test_slots_have_their_colours(tab):
    slots = tab.ask("slots", pieces=tab.pieces("Music"))["slots"]
    assert {int(start): (slot["verdict"], slot["swap"]) for start, slot in slots.items()} == {
        MONDAY: ("free", True),
        MONDAY + 1: ("free", True),
        MONDAY + 2: ("wish", False),
        MONDAY + 3: ("must", False),
        TUESDAY: ("wish", True),  # both classes' lessons give way
        TUESDAY + 2: ("wish", False),
        TUESDAY + 3: ("wish", False),
    }
    assert tab.ask("slots", pieces=tab.pieces("Maths"))["slots"]["4"]["verdict"] == "alike"


def test_undo_and_redo_walk_the_history_and_need_no_cache(admin_client):
    lunches = (Lunch("1.A", 0, 2), Lunch("1.A", 1, 2))
    school = small_school(Rule("lunch", {"pupils": ("1.A",), "periods": (2, 3)}))
    run = stored(school, replace(small_timetable(), lunches=lunches))
    tab, seen = Tab(admin_client, draft_from(run)), []

    def now():
        return tab.timetable.lessons, set(tab.timetable.lunches), tab.state["tiles"]

    for edit in (
        lambda: tab.move("Lunch", MONDAY + 3),
        lambda: tab.move("Art", MONDAY + 2),
        lambda: tab.change("pin", pieces=tab.pieces("Art")),
        lambda: tab.change("move", moves=tab.ask("slots", pieces=tab.pieces("Music"))["park"]),
    ):
        seen.append(now())
        edit()
        assert now() != seen[-1]
    last = now()
    for earlier in reversed(seen):
        desks._shelf.cache_clear()
        tab = Tab(admin_client, tab.run)
        tab.change("undo")
        assert now() == earlier
    assert tab.change("undo")["said"] == "Nothing to undo"
    for _ in seen:
        said = tab.change("redo")["said"]
    assert (now(), said) == (last, "Redone: Park 1.A Music")
    tab.change("undo")
    tab.move("Music", TUESDAY + 3)
    assert tab.state["redo"] is None


def test_an_edit_from_a_stale_tab_is_refused(tab):
    other = Tab(tab.client, tab.run)
    moves = other.ask("slots", pieces=other.pieces("Music"))["slots"]["2"]["moves"]
    tab.move("Art", MONDAY + 2)
    before = tab.timetable
    assert "changed in another tab" in other.change("move", moves=moves)["refusal"]
    assert tab.timetable == before
    assert other.state == tab.state


def test_an_edit_that_another_process_overtakes_is_refused(tab, monkeypatch):
    record = history.record

    def overtaken(*arguments):
        Draft.objects.update(version="theirs")
        record(*arguments)

    monkeypatch.setattr(history, "record", overtaken)
    before = tab.timetable
    assert "changed in another tab" in tab.move("Art", MONDAY + 2)["refusal"]
    assert tab.timetable == before
    assert not Draft.objects.get().edits.exists()


def test_pins_for_a_day_and_a_teacher_keep_lessons_from_moving(tab):
    moves = tab.ask("slots", pieces=tab.pieces("Art"))["slots"]["2"]["moves"]
    assert tab.change("pin", day=0)["said"] == "Pin Monday for the whole school"
    assert (tab.state["pinned"], tab.state["looseDays"]) == ("4 lessons pinned", [1])
    assert tab.change("move", moves=moves) == {"refusal": "1.A Art is pinned. Unpin it first."}
    ways = tab.ask("ways", pieces=tab.pieces("Music"), start=MONDAY + 1)["ways"]
    assert [way["title"] for way in ways] == ["Move anyway"]
    tab.change("unpin all")
    teacher = Tab(tab.client, tab.run, ("teacher", 1))
    pieces = [piece for tile in teacher.state["tiles"] for piece in tile["pieces"]]
    assert teacher.change("pin", pieces=pieces)["said"] == "Pin 3 lessons of T1"


def generated_from(client, run):
    client.post(reverse("go_on", args=[run.year_id, run.pk]), {"time_limit": 60})
    work_on(Run.objects.first().pk)
    return Run.objects.first()


@pytest.mark.django_db(transaction=True)
def test_pins_pass_to_the_new_run_its_draft_and_through_a_rename(tab):
    tab.move("Art", TUESDAY + 3)
    tab.move("Music", TUESDAY + 2)
    tab.change("pin", pieces=tab.pieces("Art"))
    with editing(tab.run.year) as contents:
        contents.teachers[1].name = "Teacher B"
    run = generated_from(tab.client, tab.run)
    assert run.result.hard == 0
    assert places(run.timetable, "1.A Art") == [(1, 3, "Teacher B", "R1")]
    assert places(run.timetable, "1.A Music")[0][1] < 2
    assert to_school(run.year).rules == small_school().rules
    further = generated_from(tab.client, run)
    assert places(further.timetable, "1.A Art") == places(run.timetable, "1.A Art")
    again = Tab(tab.client, draft_from(further))
    assert [tile["subject"] for tile in again.state["tiles"] if tile["pinned"]] == ["Art"]
    assert len(again.run.school.rules) == len(small_school().rules)


@pytest.mark.django_db(transaction=True)
def test_a_pin_that_cannot_be_kept_is_named_as_the_reason(tab):
    tab.move("Music", MONDAY + 3)
    tab.change("pin", pieces=tab.pieces("Music"))
    page = tab.client.get(generated_from(tab.client, tab.run).get_absolute_url())
    assert "Impossible" in page.text
    assert "1.A Music is pinned to Monday (4) with T3 in R1" in page.text


def test_a_draft_keeps_its_data_until_a_copy_with_todays_is_asked_for(tab):
    tab.change("pin", day=1)
    school = small_school()
    replace_contents(tab.run.year, replace(school, courses=school.courses[:-1]))
    assert "The school has changed" in tab.client.get(tab.url).text
    ids = [tab.run.year_id, tab.run.pk]
    tab.client.post(reverse("edit_run", args=ids), {"today": ""})
    copy = Run.objects.first()
    assert not copy.is_outdated
    assert (len(copy.timetable.lessons), len(copy.draft.pins)) == (6, 2)
    page = tab.client.post(reverse("go_on", args=ids), {"time_limit": 10}, follow=True)
    assert "Pins that no longer fit the school were left out: 1." in page.text


@pytest.mark.parametrize(
    "moves",
    [None, [], [1], [[99, 0, []]], [[-1, 0, []]], [[0, 8, [2, 6]]], [[0, 2.0, [2, 6]]],
     [[0, 2, []]], [[0, 2, [6, 2]]], [[0, [], [2, 6]]], [[True, 2, [2, 6]]], {"0": 1}],
)  # fmt: skip
def test_a_malformed_move_changes_nothing(tab, moves):
    before = tab.timetable
    assert tab.send(tab.client.post, "change", action="move", moves=moves).status_code == 400
    assert tab.timetable == before
    assert "said" in tab.change("move", moves=[[0, 2, [2, 6]]])


def test_picking_up_reads_neither_the_school_nor_the_timetable(tab):
    with CaptureQueriesContext(connection) as queries:
        tab.ask("slots", pieces=tab.pieces("Art"))
    assert not [
        query for query in queries if '"snapshot"' in query["sql"] or '"best"' in query["sql"]
    ]


@pytest.mark.parametrize("seed", range(4))
def test_every_kind_of_grid_of_any_school_can_be_edited(admin_client, seed):
    maker = Maker(seed)
    school = maker.school()
    run = draft_from(stored(school, maker.timetable(school)))
    page = admin_client.get(reverse("editor", args=[run.year_id, run.pk]), follow=True)
    for _, url in page.context["tabs"]:
        tab = Tab(admin_client, run, url.split("/")[-3:-1])
        for tile in tab.state["tiles"][-1:]:
            offers = list(tab.ask("slots", pieces=tile["pieces"])["slots"].values())
            offers += (
                o for n in tab.ask("picks", pieces=tile["pieces"])["needs"] for o in n["options"]
            )
            for offer in offers[-1:]:
                assert tab.change("move", moves=offer["moves"])["said"]
        assert tab.state["hard"] == check(school, tab.timetable).hard


def test_the_history_and_the_log_are_read_in_each_editors_language(tab, admin_client):
    tab.change("pin", pieces=tab.pieces("Music"))
    english = tab.state
    admin_client.defaults["HTTP_ACCEPT_LANGUAGE"] = "cs"
    czech = Tab(admin_client, tab.run)
    assert (english["undo"], czech.state["undo"]) == ("Pin 1.A Music", "Připnout: 1.A Music")
    assert all(
        a["name"] != b["name"] for a, b in zip(english["goals"], czech.state["goals"], strict=True)
    )
    assert czech.change("undo")["said"] == "Vráceno: Připnout: 1.A Music"
    admin_client.defaults.clear()
    assert "Undid in run 2: Pin 1.A Music" in admin_client.get(reverse("log")).text
