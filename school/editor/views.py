"""The editor's page, and the answers that its script asks for."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial, wraps
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop, ngettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from school.access import in_year
from school.editor import history, offers, requests
from school.editor.board import MOST_FAULTS, Board, Owner, View, items_of
from school.editor.desks import desk_of, lay_out
from school.editor.drafts import draft_from
from school.editor.texts import script_texts
from school.grids import phrases
from school.grids.tiles import in_order
from school.models import Draft, Run, SchoolYear
from school.models.runs import State
from school.runs.forms import GenerateForm
from school.waiting import may_wait
from solver.editing.desk import Desk
from solver.editing.ties import Block
from solver.model.problem import NONE

PLURALS: dict[str, Any] = {view.value: plural for view, plural in phrases.PLURALS.items()}
PLURALS[View.SUBJECT] = gettext_lazy("Subjects")
STALE = gettext_noop(
    "This draft was changed in another tab or by someone else, so your change was not made. "
    "You now see the draft as it is."
)

Answer = dict[str, Any]


@require_POST
@in_year
def new_draft(request: HttpRequest, year: SchoolYear, run_id: int) -> HttpResponse:
    run = get_object_or_404(year.runs.with_timetable(), pk=run_id)
    if run.is_active:
        messages.warning(request, _("Let this run end, or stop it, before you edit its timetable."))
        return redirect(run)
    draft = draft_from(run, todays_data="today" in request.POST, by=request)
    return redirect("editor", year.pk, draft.pk)


@in_year
@may_wait
def first_page(request: HttpRequest, year: SchoolYear, run_id: int) -> HttpResponse:
    lay_out(run := _run(year, run_id))
    with desk_of(run) as (_draft, desk):
        firsts = _first_owners(desk)
    if not firsts:
        messages.warning(request, _("This timetable has no lessons to edit."))
        return redirect("run", year.pk, run_id)
    return redirect("editor_grid", year.pk, run_id, *firsts[0])


@never_cache
@in_year
@may_wait
def page(request: HttpRequest, year: SchoolYear, run_id: int, **grid: Any) -> HttpResponse:
    lay_out(run := _run(year, run_id))
    with _board(run, **grid) as (draft, board):
        times = [board.words.time(slot) for slot in range(board.desk.problem.slot_count)]
        setup = {"weeks": board.weeks(), "times": times, "state": _state(run, draft, board)}
    context = {
        "year": year,
        "run": run,
        "section": "timetable",
        "board": board,
        "tabs": [(PLURALS[first.view], _url(run, first)) for first in _first_owners(board.desk)],
        "tab": PLURALS[board.owner.view],
        "owners": in_order(items_of(board.desk)[board.owner.view]).items(),
        "setup": setup | {"texts": script_texts()},
        "form": GenerateForm(initial={"time_limit": 60}),
    }
    return render(request, "editor/page.html", context)


def answering(answer: Callable[[HttpRequest, Run, Draft, Board], Answer]) -> Callable[..., Any]:
    """For the script's requests. One about an older version gets the draft as it is instead."""

    @never_cache
    @in_year
    @wraps(answer)
    def view(request: HttpRequest, year: SchoolYear, run_id: int, **grid: Any) -> HttpResponse:
        run, sent = _run(year, run_id), request.POST or request.GET
        try:
            with _board(run, **grid) as (draft, board):
                if sent.get("version") == draft.version:
                    return JsonResponse(answer(request, run, draft, board))
        except history.Stale:
            pass  # another process was a moment quicker
        with _board(run, **grid) as (draft, board):
            refusal = {"refusal": _(STALE), "state": _state(run, draft, board)}
            return JsonResponse(refusal, status=409)

    return view


@require_GET
@answering
def slots(request: HttpRequest, run: Run, draft: Draft, board: Board) -> Answer:
    block = _block(request, board)
    links = [_link(run, board, owner) for owner in board.owners_of(next(iter(block)))]
    return offers.slots(board, block) | {"grids": links}


@require_GET
@answering
def picks(request: HttpRequest, run: Run, draft: Draft, board: Board) -> Answer:
    return {"needs": offers.picks(board, requests.pieces_of(request.GET, board.desk)[0])}


@require_GET
@answering
def ways(request: HttpRequest, run: Run, draft: Draft, board: Board) -> Answer:
    start = requests.number_of(request.GET, "start", board.desk.problem.slot_count)
    if found := offers.ways(board, _block(request, board), start):
        return found
    raise BadRequest("The lesson cannot start there")  # in English


@require_POST
@answering
def change(request: HttpRequest, run: Run, draft: Draft, board: Board) -> Answer:
    desk, action = board.desk, request.POST.get("action")
    if action == "undo":
        undone = history.step(draft, desk, forward=False, by=request)
        said = _("Undone: {change}").format(change=undone) if undone else _("Nothing to undo")
    elif action == "redo":
        redone = history.step(draft, desk, forward=True, by=request)
        said = _("Redone: {change}").format(change=redone) if redone else _("Nothing to redo")
    elif action in ("pin", "unpin", "unpin all"):
        summary, pins = _pinning(request, board, action)
        said = summary()
        history.record(draft, desk, summary, desk.timetable, pins, request)
    elif action == "move":
        changes = requests.changes_of(request.POST, desk)
        if pinned := board.pins.intersection(changes):
            refusal = _("{lesson} is pinned. Unpin it first.")
            return {"refusal": refusal.format(lesson=board.words.pieces(sorted(pinned)))}
        summary = partial(board.words.summary, changes)
        said = summary() if changes else _("Nothing has changed")
        history.record(draft, desk, summary, desk.after(changes), draft.pins, request)
    else:
        raise BadRequest("No such action")  # in English
    return {"said": said, "state": _state(run, draft, Board(desk, board.owner, draft.pins))}


def _pinning(
    request: HttpRequest, board: Board, action: str
) -> tuple[Callable[[], str], frozenset[int]]:
    """Lessons that are tied together are pinned together."""
    desk, pin = board.desk, action == "pin"
    if action == "unpin all":
        return lambda: _("Unpin everything"), frozenset()
    if "day" in request.POST:
        day = requests.number_of(request.POST, "day", len(desk.problem.days))
        slots = desk.problem.days[day]
        chosen = [index for index, piece in enumerate(desk.pieces) if piece.start in slots]
        summary = partial(_day_pinned, board, day, pin)
    else:
        chosen = requests.pieces_of(request.POST, desk)
        summary = partial(_pieces_pinned, board, chosen, pin)
    tied = {other for index in chosen for other in desk.ties.block(index)}
    tied = {index for index in tied if desk.pieces[index].start != NONE}
    return summary, board.pins | tied if pin else board.pins - tied


def _day_pinned(board: Board, day: int, pin: bool) -> str:
    text = _("Pin {day} for the whole school") if pin else _("Unpin {day} for the whole school")
    return text.format(day=board.desk.build.wording.day(day))


def _pieces_pinned(board: Board, pieces: list[int], pin: bool) -> str:
    count = sum(not board.desk.is_lunch(index) for index in pieces)
    if count < 2:
        return (_("Pin {name}") if pin else _("Unpin {name}")).format(
            name=board.words.pieces(pieces)
        )
    if pin:
        text = ngettext("Pin {count} lesson of {name}", "Pin {count} lessons of {name}", count)
    else:
        text = ngettext("Unpin {count} lesson of {name}", "Unpin {count} lessons of {name}", count)
    return text.format(count=count, name=board.name)


def _first_owners(desk: Desk) -> list[Owner]:
    """Of each kind that the school has."""
    kinds = ((view, in_order(items)) for view, items in items_of(desk).items() if items)
    return [Owner(view, next(iter(numbers.values()))) for view, numbers in kinds]


def _run(year: SchoolYear, run_id: int) -> Run:
    return get_object_or_404(year.runs.light(), pk=run_id, state=State.DRAFT)


@contextmanager
def _board(run: Run, view: str, number: int) -> Iterator[tuple[Draft, Board]]:
    with desk_of(run) as (draft, desk):
        if view in list(View) and 1 <= number <= len(items_of(desk)[View(view)]):
            yield draft, Board(desk, Owner(View(view), number), draft.pins)
            return
    raise Http404


def _block(request: HttpRequest, board: Board) -> Block:
    """A lunch takes the same sitting of the other week along."""
    desk = board.desk
    first, *others = requests.pieces_of(request.GET, desk)
    return desk.ties.block(first, board.indices() if desk.is_lunch(first) else others)


def _url(run: Run, owner: Owner) -> str:
    return reverse("editor_grid", args=[run.year_id, run.pk, *owner])


def _link(run: Run, board: Board, owner: Owner) -> dict[str, str]:
    return {"name": board.name_of(owner), "url": _url(run, owner)}


def _state(run: Run, draft: Draft, board: Board) -> Answer:
    hard, goals = board.desk.costs()
    near = draft.edits.filter(position__in=(draft.position, draft.position + 1))
    summaries = {edit.position: str(edit) for edit in near.defer("before", "after")}
    faults = list(board.faults())
    at_fault = {index for _text, indices, _owner in faults for index in indices}
    day_of, pieces = board.desk.problem.day_of, enumerate(board.desk.pieces)
    loose = {day_of[p.start] for index, p in pieces if p.start != NONE and index not in board.pins}
    pins = sum(not board.desk.is_lunch(index) for index in board.pins)
    pinned = ngettext("{count} lesson pinned", "{count} lessons pinned", pins)
    return {
        "version": draft.version,
        "tiles": [t | {"broken": not at_fault.isdisjoint(t["pieces"])} for t in board.tiles()],
        "hard": hard,
        "goals": [{"name": goal.name, "cost": goal.cost} for goal in goals],
        "faults": [
            {"text": text, "grid": owner and _link(run, board, owner)}
            for text, _indices, owner in faults[:MOST_FAULTS]
        ],
        "parked": [_link(run, board, o) | {"count": n} for o, n in board.parked_elsewhere()],
        "pinned": pinned.format(count=pins) if pins else _("No lesson pinned"),
        "anyPins": bool(board.pins),
        "looseDays": sorted(loose),
        "undo": summaries.get(draft.position),
        "redo": summaries.get(draft.position + 1),
    }
