"""What FET has no type for, but can say with others: some rules, and the school's own facts."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from solver.catalogue import DEFINITIONS
from solver.catalogue.definition import Values
from solver.formats.fet import vocabulary as words
from solver.formats.fet.elements import Constraint
from solver.formats.fet.layout import Entry
from solver.formats.fet.saying import Said, Speaker, Unsayable, only_as_must
from solver.language import _
from solver.model.school import Rule, Time, Weeks

Rewording = Callable[[Speaker, Rule, Values], Said]


def say(speaker: Speaker, rule: Rule) -> Said:
    reword = REWORDINGS.get(rule.kind) or (None if rule.must else WISHES.get(rule.kind))
    if reword:
        return reword(speaker, rule, DEFINITIONS[rule.kind].read(rule.values))
    return speaker.say(rule)


def _as(kind: str, **more: object) -> Rewording:
    return lambda speaker, rule, _: speaker.say(
        replace(rule, kind=kind, values={**rule.values, **more})
    )


def _all_times(speaker: Speaker) -> list[Time]:
    days = speaker.layout.school.week.days
    return [Time(number, p) for number, day in enumerate(days) for p in range(day.periods)]


def _start_in_first_period(speaker: Speaker, rule: Rule, values: Values) -> Said:
    yield from _as("pupils_early_start", most=0)(speaker, rule, values)
    yield from _as("pupils_min_daily", least=1, every_day=True)(speaker, rule, values)


def _teacher_lunch(speaker: Speaker, rule: Rule, values: Values) -> Said:
    most = max(0, len(set(values.periods)) - values.least)
    return _as("teacher_max_daily", most=most)(speaker, rule, values)


def _no_double_across(speaker: Speaker, rule: Rule, values: Values) -> Said:
    for length in sorted({entry.length for entry in speaker.layout.select(values)} - {1}):
        times = [
            time
            for time in _all_times(speaker)
            if not any(0 <= period - time.period < length - 1 for period in values.periods)
        ]
        yield from _as("start_times", length=length, times=times)(speaker, rule, values)


def _rather_not(speaker: Speaker, rule: Rule, values: Values) -> Said:
    """FET takes breaks and absences only as musts, but a wish can prefer the other times."""
    others = {"times": [time for time in _all_times(speaker) if time not in values.times]}
    filters: list[dict[str, list[str]]] = [{}]
    if rule.kind == "teacher_unavailable":
        filters = [{"of_teachers": [name]} for name in speaker.teachers(values)]
    elif rule.kind == "pupils_unavailable":
        filters = [{"of_pupils": [name]} for name in values.pupils or _tagged(speaker, values)]
    for chosen in filters:
        yield from speaker.say(replace(rule, kind="lesson_times", values={**chosen, **others}))


def _tagged(speaker: Speaker, values: Values) -> list[str]:
    atoms = speaker.build.pupils.atoms
    return list(dict.fromkeys(atoms[atom].school_class for atom in speaker.build.atoms(values)))


def _spread_evenly(speaker: Speaker, rule: Rule, values: Values) -> Said:
    build, sets = speaker.build, defaultdict(list)
    for entry in speaker.layout.select(values):
        sets[entry.course.key, entry.week].append(entry)
    for (key, week), entries in sets.items():
        either = entries[0].course.weeks is Weeks.EITHER
        away = build.breaks.union(*(build.blocked[atom] for atom in build.by_course[key][0].atoms))
        days = build.calendar.days if either else build.calendar.weeks[week]
        days = tuple(day for day in days if not away.issuperset(day))
        ids = [entry.id for entry in entries]
        if 1 < len(ids) <= len(days):
            yield _days_apart(speaker, "Min", ids, 1)
        elif len(ids) > len(days) > 0:
            only_as_must(rule)
            if any(entry.length > 1 for entry in entries):
                raise Unsayable(_("FET cannot spread more doubles than there are days."))
            for day in days:
                yield speaker.counting("occupy_at_least", ids, day, len(ids) // len(days))
                yield speaker.counting("occupy_at_most", ids, day, -(-len(ids) // len(days)))


def _days_apart(speaker: Speaker, limit: str, ids: list[int], days: int) -> Constraint:
    fields = [*speaker.phrases.ids(ids), (f"{limit}Days", days)]
    if limit == "Min":
        fields.insert(0, ("Consecutive_If_Same_Day", False))
    return Constraint(f"{limit}DaysBetweenActivities", fields)


def _choosing(speaker: Speaker) -> list[Entry]:
    entries = speaker.layout.lessons if speaker.layout.school.rooms else []
    return [entry for entry in entries if entry.course.choose_room and not entry.fixed_room]


def _subject_rooms(speaker: Speaker, rule: Rule, _: Values) -> Said:
    school = speaker.layout.school
    special = {room for subject in school.subjects for room in subject.rooms}
    ordinary = [room.name for room in school.rooms if room.name not in special]
    for entry in _choosing(speaker):
        if rooms := speaker.build.subjects[entry.course.subject].rooms or ordinary:
            yield speaker.room_for(entry, rooms)


def _stay_in_home_room(speaker: Speaker, rule: Rule, values: Values) -> Said:
    build, chosen = speaker.build, set(speaker.build.atoms(values))
    for entry in _choosing(speaker):
        draft = build.by_course[entry.course.key][0]
        school_class, subject = build.only_class(draft), build.subjects[entry.course.subject]
        home = school_class.home_room if school_class else ""
        if home and not subject.rooms and not chosen.isdisjoint(draft.atoms):
            yield speaker.room_for(entry, [home])


def _canteen(speaker: Speaker, rule: Rule, values: Values) -> Said:
    only_as_must(rule)
    if speaker.build.seats_a_class > 1:
        raise Unsayable(_("FET cannot count parts of classes."))
    if lunches := speaker.layout.lunches:
        slots = sorted({slot for entry in lunches for slot in entry.starts})
        yield speaker.counting("max_at_once", (e.id for e in lunches), slots, values.classes)


def _pin_times(speaker: Speaker, values: Values) -> list[Time]:
    times = speaker.layout.in_every_week(values.times)
    return [times["AB".index(values.week)]] if values.week and len(times) > 1 else times


def _pinned_lesson(speaker: Speaker, rule: Rule, values: Values) -> Said:
    layout, [(key, number)] = speaker.layout, values.lessons
    if not number and len(layout.build.courses[key].lessons) > 1:
        raise Unsayable(_("FET cannot pin a lesson that has no number."))
    size = len(layout.school.week.days)
    for entry in layout.by_course[key]:
        either = entry.course.weeks is Weeks.EITHER
        times = [t for t in _pin_times(speaker, values) if either or t.day // size == entry.week]
        if number in (0, entry.number) and times:
            yield speaker.phrases.starting(entry.id, times)
            if values.rooms and entry.course.choose_room and not entry.fixed_room:
                suite = bool(layout.rooms[values.rooms[0]].sets)
                first, others = values.rooms[:1], values.rooms[1:]
                yield speaker.room_for(entry, *((first, others) if suite else (values.rooms,)))


def _pinned_lunch(speaker: Speaker, rule: Rule, values: Values) -> Said:
    build = speaker.build
    atoms = set.intersection(*(set(build.pupils.atoms_of(name)) for name in values.pupils))
    for time in _pin_times(speaker, values):
        for entry, draft in zip(speaker.layout.lunches, build.lunches, strict=True):
            if draft.day == time.day and not atoms.isdisjoint(draft.atoms):
                yield speaker.phrases.starting(entry.id, [time])


def _given(speaker: Speaker, rule: Rule, _values: Values) -> Said:
    """FET always holds this, or the activities as they are written do."""
    if not rule.active:
        raise Unsayable(_("FET cannot switch it off."))
    only_as_must(rule)
    return iter(())


def _lunch(speaker: Speaker, rule: Rule, values: Values) -> Said:
    return _given(speaker, rule, values) if rule.active else iter(())


REWORDINGS: dict[str, Rewording] = {
    **{kind: _given for kinds in words.BASICS.values() for kind in kinds},
    "one_teacher_a_course": _given,
    "lunch": _lunch,
    "pinned_lesson": _pinned_lesson,
    "pinned_lunch": _pinned_lunch,
    "canteen_capacity": _canteen,
    "start_in_first_period": _start_in_first_period,
    "no_pupil_gaps": _as("pupils_max_gaps_weekly", most=0),
    "no_teacher_gaps": _as("teacher_max_gaps_weekly", most=0),
    "teacher_lunch": _teacher_lunch,
    "no_double_across": _no_double_across,
    "spread_evenly": _spread_evenly,
    "subject_rooms": _subject_rooms,
    "stay_in_home_room": _stay_in_home_room,
}
WISHES = dict.fromkeys(("breaks", "teacher_unavailable", "pupils_unavailable"), _rather_not)


def facts(speaker: Speaker) -> Said:
    """What the week and the courses themselves ask for."""
    layout, phrases, calendar = speaker.layout, speaker.phrases, speaker.build.calendar
    school = layout.school

    def starting(entry: Entry, slots: tuple[int, ...]) -> Constraint:
        return phrases.starting(entry.id, [layout.time_of(slot) for slot in slots])

    lengths, longest = calendar.day_lengths, school.week.longest_day
    if closed := [Time(day, p) for day, size in enumerate(lengths) for p in range(size, longest)]:
        yield Constraint("BreakTimes", phrases.times(words.BREAK_TIMES, closed))
    yield from (starting(entry, entry.starts) for entry in layout.lunches)
    size, equipment = len(school.week.days), defaultdict(list)
    for entry in layout.lessons:
        course = entry.course
        if course.start:
            time = Time(course.start.day + entry.week * size, course.start.period)
            yield phrases.pin(entry.id, time, True)
        if entry.fixed_room:
            yield speaker.room_for(entry, [entry.fixed_room])
        for name in entry.equipment:
            equipment[name].append(entry.id)
        if speaker.fortnight and course.weeks in (Weeks.A, Weeks.B):
            yield starting(entry, sum(calendar.weeks[entry.week], ()))
        elif speaker.fortnight and course.weeks is Weeks.EVERY and entry.week:
            twins = [entry.id - 1, entry.id]
            yield starting(entry, sum(calendar.weeks[1], ()))
            yield Constraint("ActivitiesSameStartingHour", phrases.ids(twins))
            yield from (_days_apart(speaker, limit, twins, size) for limit in ("Min", "Max"))
            if course.choose_room:
                most = (words.SETS["ActivitiesOccupyMaxDifferentRooms"].field, 1)
                yield Constraint("ActivitiesOccupyMaxDifferentRooms", [*phrases.ids(twins), most])
    for name, ids in equipment.items():
        if len(ids) > 1:
            yield Constraint("ActivitiesNotOverlapping", phrases.ids(ids), comment=name)
    if not any(r.kind == "subject_rooms" and r.must and r.active for r in school.rules):
        yield from (speaker.room_for(e, (r.name for r in school.rooms)) for e in _choosing(speaker))
