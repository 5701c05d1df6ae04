"""Sums over days: afternoons, limits on a day, days a week, and a course's spread."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_

from solver.catalogue import amounts
from solver.catalogue.sentences import listed
from solver.language import _, ngettext
from solver.model.explanation import Reason
from solver.model.problem import Slots, Term
from solver.rules.day_shape import After
from solver.rules.relation import Pairs, Relation
from solver.rules.window_count import Counting, WindowCount, WindowsInUse
from solver.search.counting.ledger import Ledger
from solver.search.structure import bits_of, slots_of


def _has_room_left(ledger: Ledger, resource: int | None) -> bool:
    """Whether it has one lesson at a time, and no sum has failed for it yet."""
    return (
        resource is not None
        and ledger.structure.capacity.get(resource) == 1
        and resource not in ledger.overbooked
    )


def _are_days(ledger: Ledger, windows: Sequence[Slots]) -> bool:
    """Whether each window lies within a day of its own."""
    days = [{ledger.problem.day_of[slot] for slot in window} for window in windows if window]
    return all(len(day) == 1 for day in days) and len(set().union(*days)) == len(days)


def afternoons(ledger: Ledger) -> Iterator[Reason]:
    build, limits = ledger.build, defaultdict(list)
    for term, limit in ledger.musts(After):
        atom = limit.track.resource
        if not _has_room_left(ledger, atom) or limit.anchor != build.lunch_track(atom):
            continue
        if limit.track == build.taught(atom):
            limits[atom].append((term, limit))
    for atom, own in limits.items():
        lessons = [e for e in ledger.structure.always_on(build.taught(atom)) if e in ledger.reach]
        lunches = [e for e in sorted(own[0][1].anchor.events) if ledger.reach.get(e)]
        slots = ledger.open_to(lessons, atom)
        room, extra = slots.bit_count(), {}  # by day: the periods that an afternoon adds
        for lunch in lunches:
            last = ledger.reach[lunch].bit_length() - 1
            day = ledger.problem.days[ledger.problem.day_of[last]]
            whole = (slots & bits_of(day)).bit_count()
            with_lunch = whole - (not ledger.reach[lunch] & ~slots)
            morning = min(with_lunch, (slots & bits_of(range(day[0], last))).bit_count())
            room -= whole - morning
            extra[day] = with_lunch - morning
        terms, allowed = [], 0
        for term, limit in sorted(own, key=lambda pair: pair[1].most):
            gains = sorted(filter(None, (extra.pop(day, 0) for day in limit.windows)), reverse=True)
            room, allowed = room + sum(gains[: limit.most]), allowed + len(gains[: limit.most])
            terms += [term] * (len(gains) > limit.most)
        room, allowed = room + sum(extra.values()), allowed + sum(map(bool, extra.values()))
        if ledger.periods(lessons) > room:
            ledger.overbooked.add(atom)
            text = _(
                "{name} has {teaching} {span}, but with {afternoons} there is room for only {room}."
            ).format(
                name=ledger.name(atom),
                teaching=ledger.teaching(lessons, whole=True),
                span=ledger.span,
                afternoons=amounts.afternoons(allowed) if allowed else _("no afternoon"),
                room=room,
            )
            terms = terms[::-1] + ledger.closing(lessons, [atom], slots)
            yield ledger.reason(text, [atom], lessons, terms + ledger.closing(lunches, (), 0))


def daily_limits(ledger: Ledger) -> Iterator[Reason]:
    """The most periods a day, times the most days a week."""
    limits = defaultdict(list)
    for term, limit in (*ledger.musts(WindowCount), *ledger.musts(WindowsInUse)):
        if _has_room_left(ledger, limit.track.resource):
            limits[limit.track].append((term, limit))
    for (resource, only), own in limits.items():
        if resource in ledger.overbooked:
            continue
        events = [
            event
            for event in ledger.booked(resource)
            if ledger.reach.get(event) and (only is None or event in only)
        ]
        slots = ledger.open_to(events, resource)
        room, terms = _room_by_day(ledger, slots, own)
        if ledger.periods(events) > sum(room):
            ledger.overbooked.add(resource)
            days = sum(map(bool, room))
            whole = len(ledger.lessons(events)) == len(ledger.lessons(ledger.booked(resource)))
            text = _(
                "{name} has {teaching} {span}, but with at most {most} a day on {days} "
                "there is room for only {room}."
            ).format(
                name=ledger.name(resource),
                teaching=ledger.teaching(events, whole),
                span=ledger.span,
                most=max(room),
                days=amounts.days(days),
                room=sum(room),
            )
            terms += ledger.closing(events, [resource], slots)
            yield ledger.reason(text, [resource], events, terms)


def _room_by_day(
    ledger: Ledger, slots: int, limits: list[tuple[Term, WindowCount | WindowsInUse]]
) -> tuple[list[int], list[Term]]:
    """The periods that the best choice of days holds, and the limits that lower them."""
    days = [slots & bits_of(day) for day in ledger.problem.days]
    room, terms = [day.bit_count() for day in days], []
    for term, limit in limits:
        if isinstance(limit, WindowCount) and limit.counting is not Counting.STARTS:
            for window in limit.windows:
                if window.most and window.slots:
                    day = ledger.problem.day_of[window.slots[0]]
                    most = window.most + (days[day] & ~bits_of(window.slots)).bit_count()
                    if most < room[day]:
                        room[day] = most
                        terms.append(term)
    settled: set[int] = set()  # a day that one limit has ranked is not ranked by another
    in_use = [(term, limit) for term, limit in limits if isinstance(limit, WindowsInUse)]
    for term, limit in sorted(in_use, key=lambda pair: pair[1].most or 0):
        if limit.most is not None and _are_days(ledger, limit.windows):
            held = [(ledger.problem.day_of[w[0]], bits_of(w)) for w in limit.windows if w]
            covered = [day for day, bits in held if not days[day] & ~bits and day not in settled]
            settled.update(covered)
            for day in sorted(covered, key=lambda day: -room[day])[limit.most :]:
                terms += [term] * bool(room[day])
                room[day] = 0
    return room, terms[::-1]


def least_days(ledger: Ledger) -> Iterator[Reason]:
    for term, limit in ledger.musts(WindowsInUse):
        resource = limit.track.resource
        if not limit.least or resource is None or resource in ledger.overbooked:
            continue
        if not _are_days(ledger, limit.windows):
            continue
        events = ledger.structure.events_on(limit.track)
        slots = reduce(or_, map(ledger.structure.reach, events), 0)
        slots &= ~ledger.structure.closed[resource]
        open_days = sum(bool(slots & bits_of(window)) for window in limit.windows)
        lessons = sum(
            sum(event.lengths) if event.crosses_days or event.free_cut else len(event.lengths)
            for event in map(ledger.problem.events.__getitem__, events)
        )
        name, days = ledger.name(resource), amounts.days(limit.least)
        if lessons < limit.least:
            text = _("{name} must have lessons on {days}, but has only {lessons}.")
            text = text.format(name=name, days=days, lessons=amounts.lessons(lessons))
            yield ledger.reason(text, [resource], events, [term])
        elif open_days < limit.least:
            text = _("{name} must have lessons on {days}, but can have them on only {count}.")
            text = text.format(name=name, days=days, count=open_days)
            terms = [term, *ledger.closing(events, [resource], slots)]
            yield ledger.reason(text, [resource], events, terms)


def spread(ledger: Ledger) -> Iterator[Reason]:
    """Lessons that must be on different days, against the days on which they can be."""
    for term, limit in ledger.musts(WindowCount):
        of_lessons = limit.counting is Counting.STARTS and limit.track.resource is None
        if of_lessons and _are_days(ledger, [window.slots for window in limit.windows]):
            yield from _spread(ledger, term, limit, sorted(limit.track.events or ()))
    for term, pairs in ledger.musts(Pairs):
        if pairs.relation is Relation.MIN_DAYS and pairs.second is None and pairs.amount:
            yield from _apart(ledger, term, pairs.amount, sorted(set(pairs.first)))


def _spread(ledger: Ledger, term: Term, limit: WindowCount, events: list[int]) -> Iterator[Reason]:
    if not _are_plain(ledger, events):
        return
    starts, lessons = _starts(ledger, events), _lesson_count(ledger, events)
    shut = [w for w in limit.windows if w.slots and not starts & bits_of(w.slots)]
    used = [w for w in limit.windows if starts & bits_of(w.slots)]
    missed = [ledger.problem.day_of[w.slots[0]] for w in shut if w.least and not limit.skip_empty]
    limited = [w.most for w in used if w.most is not None]
    elsewhere = starts & ~bits_of(slot for w in used if w.most is not None for slot in w.slots)
    if not elsewhere and lessons > sum(limited):
        text = ngettext(
            "{names} has {lessons}, at most {most} a day, but can be taught on only {days}: "
            "room for {room}.",
            "{names} have {lessons}, at most {most} a day, but can be taught on only {days}: "
            "room for {room}.",
            len(_names(ledger, events)),
        )
        figures = {"most": max(limited), "days": amounts.days(len(used)), "room": sum(limited)}
        yield _about_spread(ledger, term, events, text, **figures)
    elif missed:
        text = ngettext(
            "{names} has {lessons}, of which one must be on {days}, but it cannot be taught then.",
            "{names} have {lessons}, of which one must be on {days}, but it cannot be taught then.",
            len(_names(ledger, events)),
        )
        days = listed([ledger.build.wording.day(day) for day in missed])
        yield _about_spread(ledger, term, events, text, days=days)


def _apart(ledger: Ledger, term: Term, apart: int, events: list[int]) -> Iterator[Reason]:
    if not _are_plain(ledger, events):
        return
    days = sorted({ledger.problem.day_of[slot] for slot in slots_of(_starts(ledger, events))})
    taken = days[:1]
    for day in days:
        taken += [day] * (day - taken[-1] >= apart)
    if _lesson_count(ledger, events) > len(taken):
        text = ngettext(
            "{names} has {lessons}, at least {apart} apart, but can be taught on only {days}: "
            "room for {room}.",
            "{names} have {lessons}, at least {apart} apart, but can be taught on only {days}: "
            "room for {room}.",
            len(_names(ledger, events)),
        )
        figures = {"apart": amounts.days(apart), "days": amounts.days(len(days))}
        yield _about_spread(ledger, term, events, text, room=len(taken), **figures)


def _are_plain(ledger: Ledger, events: list[int]) -> bool:
    """Whether they are a known number of lessons that all need a time, and no sum has them yet."""
    return (
        bool(events)
        and ledger.lessons(events) == events
        and all(ledger.reach.get(e) and not ledger.problem.events[e].free_cut for e in events)
        and all(ledger.overbooked.isdisjoint(_sure_to_book(ledger, e)) for e in events)
        and _starts(ledger, events) != 0
    )


def _sure_to_book(ledger: Ledger, index: int) -> list[int]:
    event = ledger.problem.events[index]
    return [*event.resources, *(pool[0] for pool in _pools(ledger, index) if len(pool) == 1)]


def _pools(ledger: Ledger, index: int) -> list[tuple[int, ...]]:
    needs = enumerate(ledger.problem.events[index].needs)
    filled = ledger.structure.must_fill
    return [need.candidates for n, need in needs if (index, n) in filled and need.candidates]


def _starts(ledger: Ledger, events: list[int]) -> int:
    """Where they can start, with some teacher and some room that is available then."""
    structure, starts = ledger.structure, 0
    for event in events:
        own = reduce(or_, (structure.starts(event, n) for n in structure.lengths(event)), 0)
        for pool in _pools(ledger, event):
            own &= reduce(or_, (~structure.closed[pick] for pick in pool))
        starts |= own
    return starts


def _lesson_count(ledger: Ledger, events: list[int]) -> int:
    return sum(len(ledger.problem.events[event].lengths) for event in events)


def _names(ledger: Ledger, events: list[int]) -> list[str]:
    return list(dict.fromkeys(ledger.problem.events[event].name for event in events))


def _about_spread(
    ledger: Ledger, term: Term, events: list[int], text: str, **figures: object
) -> Reason:
    lessons = amounts.lessons(_lesson_count(ledger, events))
    text = text.format(names=listed(_names(ledger, events), 3), lessons=lessons, **figures)
    resources = {r for event in events for r in ledger.problem.events[event].resources}
    resources.update(pick for event in events for pool in _pools(ledger, event) for pick in pool)
    away = sorted(resource for resource in resources if ledger.structure.closed[resource])
    terms = [term, *ledger.closing(events, away, _starts(ledger, events))]
    return ledger.reason(text, away, events, terms)
