"""Periods asked of a teacher, pupils, a room or the canteen, against the periods that are open."""

from collections import defaultdict
from collections.abc import Iterator

from solver.catalogue import amounts
from solver.catalogue.sentences import listed
from solver.language import _, ngettext
from solver.model.explanation import Reason
from solver.rules.window_count import Capacity
from solver.search.counting.ledger import Ledger
from solver.search.structure import slots_of


def no_time_allowed(ledger: Ledger) -> Iterator[Reason]:
    for index in sorted(ledger.structure.must_place):
        event = ledger.problem.events[index]
        for length in () if event.free_cut else sorted(set(event.lengths)):
            if not ledger.structure.starts(index, length):
                if not ledger.lessons([index]):
                    text = _("{name} has no time at which it is allowed.")
                elif length == 1:
                    text = _("A lesson of {name} has no time at which it is allowed.")
                else:
                    text = _("A lesson of {periods} of {name} has no time at which it is allowed.")
                text = text.format(name=event.name, periods=amounts.periods(length))
                yield ledger.reason(text, (), [index], ledger.closing([index], (), 0))


def open_periods(ledger: Ledger) -> Iterator[Reason]:
    """Lessons that fit only within some slots cannot outnumber them."""
    failed = []
    for resource, limit in ledger.structure.capacity.items():
        by_reach = defaultdict(list)
        for event in ledger.booked(resource):
            if ledger.reach.get(event):
                by_reach[ledger.open_to([event], resource)].append(event)
        demand = {reach: ledger.periods(events) for reach, events in by_reach.items()}
        everywhere = ledger.open_to(ledger.booked(resource), resource)
        is_canteen = resource == ledger.build.canteen
        for slots in [*demand, everywhere] if is_canteen else [everywhere, *demand]:
            within = [reach for reach in demand if not reach & ~slots]
            if sum(demand[reach] for reach in within) > limit * slots.bit_count():
                events = [event for reach in within for event in by_reach[reach]]
                ledger.overbooked.add(resource)
                if is_canteen:
                    yield _full_canteen(ledger, events, slots, limit)
                else:
                    failed.append((set(events), slots, resource, len(within) == len(demand)))
                break
    for held, slots, resource, whole in failed:
        # A teacher who is away also overbooks each of their classes, which is nothing new.
        if not any(held < more and slots == same for more, same, *_ in failed):
            events = [event for event in ledger.booked(resource) if event in held]
            yield _overbooked(ledger, resource, events, slots, whole)


def _full_canteen(ledger: Ledger, events: list[int], slots: int, limit: int) -> Reason:
    build, canteen = ledger.build, ledger.build.canteen
    holds, periods = limit // build.seats_a_class, slots.bit_count()
    days = sorted({ledger.problem.day_of[slot] for slot in slots_of(slots)})
    eating = len(events) / build.seats_a_class
    text = _(
        "{classes} must have lunch on {days}, but the canteen holds {holds} at once and has "
        "{periods} for them: room for {room}."
    ).format(
        classes=amounts.classes(round(eating, 1)),
        days=listed([build.wording.day(day) for day in days]),
        holds=holds,
        periods=amounts.lunch_periods(periods),
        room=holds * periods,
    )
    limits = [term for term, must in ledger.musts(Capacity) if must.track.resource == canteen]
    return ledger.reason(text, (), (), [*limits, *ledger.closing(events, (), slots)])


def _overbooked(
    ledger: Ledger, resource: int, events: list[int], slots: int, whole: bool
) -> Reason:
    name, has, lessons = ledger.name(resource), slots.bit_count(), ledger.lessons(events)
    if ledger.is_room(resource):
        if has == ledger.problem.slot_count:
            source = ngettext("in {rooms}, which has {count}", "in {rooms}, which have {count}", 1)
        else:
            source = _("in {rooms}, which has {count} open for them")
        text = ledger.they_need(lessons, source.format(rooms=name, count=has))
    else:
        parts = [ledger.teaching(lessons, whole)] if lessons else []
        if lunches := len(events) - len(lessons):
            parts.append(amounts.lunches(lunches))
        text = _("{name} has {teaching} {span}, but only {periods} open for them.").format(
            name=name, teaching=listed(parts), span=ledger.span, periods=amounts.periods(has)
        )
    picked = set(events).difference(ledger.structure.fixed_on.get(resource, ()))
    terms = ledger.closing(events, [resource], slots)
    terms += ledger.narrowing(sorted(picked), ledger.problem.resources[resource].kind)
    return ledger.reason(text, [resource], events, terms)
