"""A run's state and figures in an admin's words, and its costs as charts."""

from collections.abc import Sequence
from math import log1p
from typing import NamedTuple

from django.utils.formats import number_format
from django.utils.translation import gettext_lazy

from school.models.runs import Run, State
from solver.closeness import MOVES
from solver.language import _, ngettext
from solver.model.timetable import Goal, Phase, Result, Status, tidy

PHASES = {
    Phase.COUNTING: gettext_lazy("Checking the sums"),
    Phase.ALLOCATING: gettext_lazy("Choosing teachers"),
    Phase.PLACING: gettext_lazy("Placing lessons"),
    Phase.IMPROVING: gettext_lazy("Improving the timetable"),
}
STEEP = 30  # a fall by more than this factor is drawn on a logarithmic scale


class Verdict(NamedTuple):
    label: str
    tone: str  # "good", "warn", "bad" or none
    text: str


class Chart(NamedTuple):
    """A cost against time, in a box of 100 by 100."""

    line: str  # an SVG path
    area: str
    bound: str  # the height of its line, if it is known
    top: float
    bottom: float
    logarithmic: bool


class Figure(NamedTuple):
    name: str
    cost: float
    remark: str
    tone: str
    chart: Chart | None


def verdict(run: Run) -> Verdict:
    result = run.result
    if run.is_active:
        return _under_way(run)
    if run.state == State.FAILED:
        kept = _("Its best timetable is kept, and you can go on from it.") * run.has_timetable
        return Verdict(_("Failed"), "bad", f"{run.error} {kept}".strip())
    if run.is_draft:
        if result and result.hard:
            text = _("This timetable is edited by hand. It breaks musts.")
            return Verdict(_("Draft"), "warn", text)
        text = _("This timetable is edited by hand. It keeps every must.")
        return Verdict(_("Draft"), "good", text)
    if run.state == State.IMPORTED:
        if result and result.hard:
            text = _("This timetable came from a file. It breaks musts.")
            return Verdict(_("Imported"), "warn", text)
        text = _("This timetable came from a file. It keeps every must.")
        return Verdict(_("Imported"), "good", text)
    if result and result.hard == 0 and run.repaired:
        return Verdict(_("Repaired"), "good", _moves(result))
    if result and result.status is Status.OPTIMAL:
        text = _("This timetable keeps every must, and no timetable can meet your wishes better.")
        return Verdict(_("Proved best"), "good", text)
    if result and result.status is Status.FEASIBLE:
        text = _("It keeps every must. Going on from it may meet your wishes better.")
        return Verdict(_("Timetable found"), "good", text)
    if result and result.status is Status.INFEASIBLE:
        text = _("No timetable can keep all your musts, and more time will not help.")
        return Verdict(_("Impossible"), "bad", text)
    if result is None:
        return Verdict(_("Stopped early"), "warn", _("The run was stopped before it began."))
    unfinished = _("The run was stopped before it found a timetable that keeps every must.")
    label = _("Stopped early") if run.stop_asked else _("Out of time")
    return Verdict(label, "warn", result.reasons[0] if result.reasons else unfinished)


def _under_way(run: Run) -> Verdict:
    result = run.result
    if run.state == State.WAITING and run.interruptions:
        text = _("It goes on by itself as soon as a worker is free. You need do nothing.")
        return Verdict(_("Interrupted"), "", text)
    if run.state == State.WAITING:
        return Verdict(_("Waiting for a worker"), "", _("You can leave this page and come back."))
    label = str(PHASES.get(result.phase, _("Finishing"))) if result else _("Starting")
    text = _("You can leave this page and come back: the search goes on.")
    if result and result.phase is Phase.EXPLAINING:
        label = _("Finding out why")
        text = _("No timetable can keep all your musts. Chalkline is looking for what would help.")
    return Verdict(_("Stopping") if run.stop_asked else label, "", text)


def _moves(repair: Result) -> str:
    moves = next((goal for goal in repair.goals if goal.priority == MOVES), None)
    if moves is None or not moves.cost:
        return _("It keeps every must, and no lesson had to move.")
    text = ngettext(
        "It keeps every must, with {count} lesson at a new time.",
        "It keeps every must, with {count} lessons at a new time.",
        moves.cost,
    ).format(count=_number(moves.cost))
    if is_settled(moves, repair.status):
        return " ".join([text, _("It is proved that no repair moves fewer.")])
    return " ".join([text, _("Going on from it may find a way with fewer.")])


def figures(run: Run) -> list[Figure]:
    """One for each goal, and one for the musts if any were broken on the way."""
    result = run.result
    if result is None or result.hard is None:
        return []
    shown = []
    musts = [(seconds, hard) for seconds, hard, _costs in run.history]
    if result.hard or not result.goals or any(hard for _seconds, hard in musts):
        remark, tone = (_("Must reach 0"), "bad") if result.hard else (_("All kept"), "good")
        drawn = chart(musts, 0, result.seconds)
        shown.append(Figure(_("Cost of broken musts"), result.hard, remark, tone, drawn))
    # What a wish costs says little while musts are broken.
    valid = [(seconds, costs) for seconds, hard, costs in run.history if not hard]
    for number, goal in enumerate(result.goals):
        points = [(seconds, costs[number]) for seconds, costs in valid]
        remark, tone = ("", "") if result.hard else _distance(goal, result.status)
        drawn = chart(points, goal.bound, result.seconds)
        shown.append(Figure(goal.name, goal.cost, remark, tone, drawn))
    return shown


def is_settled(goal: Goal, status: Status) -> bool:
    return status is Status.OPTIMAL or goal.cost <= (goal.bound or 0)


def _distance(goal: Goal, status: Status) -> tuple[str, str]:
    if is_settled(goal, status):
        return _("Cannot be lower"), "good"
    if goal.bound is None:
        return "", ""
    text = _("{distance} above the bound of {bound}")
    return text.format(distance=_number(goal.cost - goal.bound), bound=_number(goal.bound)), ""


def chart(points: Sequence[tuple[float, float]], bound: float | None, until: float) -> Chart | None:
    if not points:
        return None
    costs = [cost for _seconds, cost in points] + ([] if bound is None else [bound])
    top, bottom = max(costs), min(costs)
    until = max(until, points[-1][0], 0.01)
    logarithmic = top - bottom > STEEP * (points[-1][1] - bottom + 1)
    scale = log1p if logarithmic else float

    def height(cost: float) -> str:
        return f"{100 - 100 * scale(cost - bottom) / (scale(top - bottom) or 1):.1f}"

    start = f"M{100 * points[0][0] / until:.1f}"
    steps = "".join(f"H{100 * seconds / until:.1f}V{height(cost)}" for seconds, cost in points[1:])
    line = f"{height(points[0][1])}{steps}H100"
    return Chart(
        f"{start} {line}",
        f"{start} 100V{line}V100Z",
        "" if bound is None else height(bound),
        tidy(top),
        tidy(bottom),
        logarithmic,
    )


def duration(seconds: float) -> str:
    minutes, rest = (0, round(seconds, 1)) if seconds < 9.95 else divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    texts = []
    if hours:
        texts.append(ngettext("{count} hour", "{count} hours", hours).format(count=hours))
    if minutes:
        texts.append(ngettext("{count} minute", "{count} minutes", minutes).format(count=minutes))
    if not hours and (rest or not minutes):
        text = ngettext("{count} second", "{count} seconds", rest)
        texts.append(text.format(count=_number(rest)))
    return " ".join(texts)


def _number(value: float) -> str:
    return number_format(tidy(value), force_grouping=True)
