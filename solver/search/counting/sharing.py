"""Who can take the lessons: nobody at all, one teacher's load, and teachers or rooms together."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator

from solver.catalogue import amounts
from solver.catalogue.sentences import listed
from solver.drafts import ROOM, TEACHER
from solver.language import _, ngettext
from solver.model.explanation import Reason
from solver.model.problem import Term
from solver.model.school import Kind
from solver.rules.workload import Workload
from solver.search.counting.ledger import Ledger

Pool = frozenset[int]


def nobody_allowed(ledger: Ledger) -> Iterator[Reason]:
    lacking = defaultdict(list)
    for event, need in sorted(ledger.structure.must_fill) if ledger.problem.exhaustive else ():
        if not ledger.problem.events[event].needs[need].candidates:
            draft = ledger.build.lessons[event]
            lacking[list(draft.needs)[need], draft.course.subject].append(event)
    for (role, subject), events in lacking.items():
        groups = [name for event in events for name in ledger.build.lessons[event].course.groups]
        what, whom = subject, listed(list(dict.fromkeys(groups)))
        if groups:
            what = _("{subject} for {groups}").format(subject=subject, groups=whom)
        text, kind = {
            TEACHER: (_("No teacher may teach {what}."), Kind.TEACHER),
            ROOM: (_("No room is allowed for {what}."), Kind.ROOM),
        }.get(role, (_("Nobody may be {role} in {what}."), None))
        text = text.format(what=what, role=role)
        yield ledger.reason(text, (), events, ledger.narrowing(events, kind))


def _workloads(ledger: Ledger) -> list[tuple[Term, Workload]]:
    """The limits on loads, where a period's work is always 1."""
    events = ledger.problem.events
    if any(event.workloads or any(need.workload != 1 for need in event.needs) for event in events):
        return []
    return list(ledger.musts(Workload))


def loads(ledger: Ledger) -> Iterator[Reason]:
    structure = ledger.structure
    for term, limit in _workloads(ledger):
        teacher, span = limit.resource, ledger.span
        name, given = ledger.name(teacher), ledger.booked(teacher)
        open_to = [event for event, _need in structure.pickable_on.get(teacher, ())]
        possible = [*structure.fixed_on.get(teacher, ()), *open_to]
        slots = ledger.open_to(possible, teacher)
        timed = structure.capacity.get(teacher) == 1 and all(e in ledger.reach for e in possible)
        periods = limit.least
        if limit.most is not None and ledger.periods(given) > limit.most:
            text = _(
                "{name} must teach {periods} {span} ({subjects}), but may teach at most {count}."
            )
            periods, count = ledger.periods(given), limit.most
            events, terms = given, ledger.narrowing(given, Kind.TEACHER)
        elif ledger.periods(possible) < limit.least:
            text = _("{name} must teach at least {periods} {span}, but can be given only {count}.")
            count = ledger.periods(possible)
            events, terms = possible, ledger.narrowing(possible, Kind.TEACHER)
        elif timed and slots.bit_count() < limit.least and teacher not in ledger.overbooked:
            text = _("{name} must teach at least {periods} {span}, but has only {count} open.")
            count = slots.bit_count()
            events, terms = [], ledger.closing(possible, [teacher], slots)
        else:
            continue
        ledger.overbooked.add(teacher)
        subjects, load = listed(ledger.subjects(given)), amounts.periods(periods)
        text = text.format(name=name, periods=load, span=span, subjects=subjects, count=count)
        yield ledger.reason(text, [teacher], events, [term, *terms])


def shared_work(ledger: Ledger) -> Iterator[Reason]:
    """Teachers who share subjects, and sets of rooms: what only they can take must fit them."""
    structure = ledger.structure
    events_of = {
        pool: [event for event in events if event in ledger.reach]
        for pool, events in ledger.pooled.items()
        if pool and ledger.problem.exhaustive and ledger.overbooked.isdisjoint(pool)
        if all(pick in structure.capacity for pick in pool)
    }
    members = sorted(frozenset[int]().union(*events_of))
    for pick in members:
        fixed = [event for event in structure.fixed_on.get(pick, ()) if event in ledger.reach]
        events_of.setdefault(frozenset([pick]), []).extend(fixed)
    slots = dict.fromkeys(members, 0)
    for pool, events in events_of.items():
        reach = 0
        for event in events:
            reach |= ledger.reach[event]
        for pick in pool:
            slots[pick] |= reach & ~structure.closed[pick]
    supply = {pick: structure.capacity[pick] * slots[pick].bit_count() for pick in members}
    limits = {}
    for term, limit in _workloads(ledger):
        if limit.most is not None and limit.most < supply.get(limit.resource, 0):
            supply[limit.resource], limits[limit.resource] = limit.most, term
    demand = {pool: ledger.periods(events) for pool, events in events_of.items()}
    for short in _short_sets(demand, supply):
        picks = sorted(short)
        events = sorted(e for pool, held in events_of.items() if pool <= short for e in held)
        names, has = (
            listed([ledger.name(pick) for pick in picks]),
            sum(map(supply.__getitem__, picks)),
        )
        if ledger.is_room(picks[0]):
            source = ngettext(
                "in {rooms}, which has {count}", "in {rooms}, which have {count}", len(picks)
            ).format(rooms=names, count=has)
        else:
            source = _("from {teachers}, who can teach at most {count}")
            source = source.format(teachers=names, count=has)
        text = ledger.they_need(events, source)
        terms = [limits[pick] for pick in picks if pick in limits]
        for pick in picks:
            terms += [] if pick in limits else ledger.closing(events, [pick], slots[pick])
        terms += ledger.narrowing(events, ledger.problem.resources[picks[0]].kind)
        yield ledger.reason(text, picks, events, terms)


def _short_sets(demand: dict[Pool, int], supply: dict[int, int]) -> Iterator[Pool]:
    """Sets that are asked for more than they have (Hall's condition), found by sharing out."""
    left = dict(supply)
    given: dict[int, Counter[Pool]] = defaultdict(Counter)
    reported: set[int] = set()
    for pool in sorted(demand, key=len):
        due = demand[pool]
        while due:
            # From each one reached: the full one who hands work over, and whose work that is.
            came_from: dict[int, tuple[int, Pool] | None] = dict.fromkeys(pool)
            queue, seen = deque(sorted(pool)), {pool}
            while queue and not left[queue[0]]:
                full = queue.popleft()
                for other in (+given[full]).keys() - seen:
                    seen.add(other)
                    for pick in other - came_from.keys():
                        came_from[pick] = full, other
                        queue.append(pick)
            if not queue:
                if reported.isdisjoint(came_from):
                    yield frozenset(came_from)
                reported.update(came_from)
                break
            path, taker = [], queue[0]
            while step := came_from[taker]:
                path.append((*step, taker))
                taker = step[0]
            amount = min(due, left[queue[0]], *(given[giver][work] for giver, work, _to in path))
            for giver, work, receiver in path:
                given[giver][work] -= amount
                given[receiver][work] += amount
            given[taker][pool] += amount
            left[queue[0]] -= amount
            due -= amount
