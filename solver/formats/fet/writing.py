"""A school, and its timetable if there is one, as a FET file."""

from collections import Counter
from collections.abc import Iterable, Iterator

from lxml import etree

from solver.catalogue import DEFINITIONS
from solver.catalogue.definition import Type
from solver.formats import xml
from solver.formats.export import Export
from solver.formats.fet import rewording
from solver.formats.fet import vocabulary as words
from solver.formats.fet.elements import Constraint, Fields, Phrases, add, listing
from solver.formats.fet.layout import Entry, Layout
from solver.formats.fet.locks import ROOM_LOCK, TIME_LOCK, Locks
from solver.formats.fet.reading import ANY_CAPACITY
from solver.formats.fet.records import Record
from solver.formats.fet.saying import Speaker, Unsayable
from solver.language import _, ngettext
from solver.model.school import Room, Rule

VERSION = "6.8.5"
HEAVIEST_WISH = 95  # per cent, where the school's weights are not fractions already


def write(export: Export) -> tuple[bytes, list[str]]:
    layout = Layout(export.school, export.timetable)
    phrases = Phrases(layout.days, layout.hours)
    notes: list[str] = []
    if export.upload and export.source and export.source.format == "fet":
        # The file itself keeps what the school has no place for, such as comments and long names.
        file, data = export.upload.only
        root = xml.parse(data, file)
        if root.get("version", "").partition(".")[0] not in ("", "5", "6"):
            phrases.prefix = ""
    else:
        root = etree.Element("fet", version=VERSION)
        add(root, _data(layout))
        for constraint in _merged(_constraints(layout, notes)):
            constraint.add_to(root)
        notes[:0] = layout.notes
    for lock in _locks(layout, phrases, root):
        lock.add_to(root)
    etree.indent(root, "\t")
    declaration = b'<?xml version="1.0" encoding="UTF-8"?>\n'
    return declaration + etree.tostring(root, encoding="utf-8") + b"\n", notes


def _locks(layout: Layout, phrases: Phrases, root: xml.Element) -> Iterator[Constraint]:
    """The timetable as FET saves one: a lock for each time and room that has none yet."""
    held = Locks(*({n: at for at, n in enumerate(names)} for names in (layout.days, layout.hours)))
    for element in root.iter(TIME_LOCK, ROOM_LOCK):
        held.notice(Record(element, ""))
    for entry in (*layout.lessons, *layout.lunches):
        if entry.start and entry.start != held.starts.get(entry.id):
            yield phrases.pin(entry.id, entry.start, False)
        if entry.rooms and set(entry.rooms) != set(held.rooms.get(entry.id, ())):
            yield phrases.room_lock(entry.id, layout.rooms[entry.rooms[0]], entry.rooms[1:], False)


def _constraints(layout: Layout, notes: list[str]) -> Iterator[Constraint]:
    speaker = Speaker(layout)
    yield from (Constraint(tag, []) for tag in words.BASICS)
    yield from rewording.facts(speaker)
    said: list[tuple[Rule, list[Constraint]]] = []
    left_out: Counter[tuple[str, str]] = Counter()
    for rule in layout.school.rules:
        try:
            said.append((rule, list(rewording.say(speaker, rule))))
        except Unsayable as why:
            left_out[DEFINITIONS[rule.kind].title, str(why)] += 1
    for (title, reason), total in left_out.items():
        notes.append(
            ngettext(
                'Left out {count} rule "{title}": {reason}',
                'Left out {count} rules "{title}": {reason}',
                total,
            ).format(count=total, title=_(title), reason=reason)
        )
    wishes = [rule for rule, _said in said if not rule.must]
    notes += _notes_on_wishes(wishes)
    heaviest = max((rule.weight for rule in wishes), default=0)
    scale = 100 if heaviest < 1 else HEAVIEST_WISH / heaviest
    for rule, constraints in said:
        percent = 100 if rule.must else rule.weight * scale
        comment = "" if rule.note == words.LOCK_NOTE else rule.note
        for constraint in constraints:
            active = rule.active and constraint.active
            yield constraint._replace(percent=percent, active=active, comment=comment)


def _merged(constraints: Iterable[Constraint]) -> list[Constraint]:
    """FET would pass over a second list of breaks or of someone's absences, and over whatever
    repeats an inactive constraint. So such lists are joined, and inactive constraints come last."""
    kept: dict[object, Constraint] = {}
    for number, constraint in enumerate(constraints):
        shape = words.ONE_EACH.get(constraint.tag)
        if not shape or not constraint.active:
            kept[number] = constraint
            continue
        whose = [field for field in constraint.fields if field[0] not in (shape.total, shape.item)]
        first = kept.setdefault(key := (constraint.tag, *whose), constraint)
        both = (*first.fields, *constraint.fields)
        times = dict.fromkeys(tuple(value) for tag, value in both if tag == shape.item)
        joined = listing(shape.total, shape.item, map(list, times))
        kept[key] = first._replace(fields=[*whose, *joined])
    return sorted(kept.values(), key=lambda constraint: not constraint.active)


def _notes_on_wishes(wishes: list[Rule]) -> Iterator[str]:
    if any(rule.weight >= 1 for rule in wishes):
        yield _("FET's weights are percentages, so the heaviest wish became {percent}%.").format(
            percent=HEAVIEST_WISH
        )
    if len({rule.priority for rule in wishes}) > 1:
        yield _("FET has no priorities: all wishes count together, by their weights.")
    if total := sum(rule.shape != words.shape_of(rule.kind) for rule in wishes):
        yield ngettext(
            "FET prices {count} wish with another cost shape.",
            "FET prices {count} wishes with another cost shape.",
            total,
        ).format(count=total)
    days_apart = (rule.values for rule in wishes if rule.kind == "min_days_apart")
    if total := sum(not (v.get("two_at_most") or v.get("adjacent")) for v in days_apart):
        yield ngettext(
            'FET adds "never three on a day" to {count} wish "Days apart".',
            'FET adds "never three on a day" to {count} wishes "Days apart".',
            total,
        ).format(count=total)


def _named(tag: str, name: str, *more: tuple[str, object]) -> tuple[str, Fields]:
    return tag, [("Name", name), *more, ("Comments", "")]


def _data(layout: Layout) -> Fields:
    school = layout.school
    subjects = [subject.name for subject in school.subjects]
    subjects += [layout.lunch_subject] if layout.lunches else []
    tags = [tag for course in school.courses for tag in course.tags]
    for rule in school.rules:
        for param in DEFINITIONS[rule.kind].params:
            if param.type is Type.TAGS and param.name not in ("teacher_tags", "class_tags"):
                tags += param.value_in(rule.values)
    teachers = [
        _named(
            "Teacher",
            teacher.name,
            ("Target_Number_of_Hours", teacher.max_lessons or 0),
            ("Qualified_Subjects", [("Qualified_Subject", name) for name in teacher.subjects]),
        )
        for teacher in school.teachers
    ]
    buildings = dict.fromkeys(room.building for room in school.rooms if room.building)
    printable = ("Printable", True)
    return [
        ("Mode", "Official"),
        ("Institution_Name", school.name),
        ("Comments", ""),
        ("Days_List", listing("Number_of_Days", "Day", ([("Name", n)] for n in layout.days))),
        ("Hours_List", listing("Number_of_Hours", "Hour", ([("Name", n)] for n in layout.hours))),
        ("Subjects_List", [_named("Subject", name) for name in subjects]),
        ("Activity_Tags_List", [_named("Activity_Tag", n, printable) for n in dict.fromkeys(tags)]),
        ("Teachers_List", teachers),
        ("Students_List", list(_years(layout))),
        ("Activities_List", [_activity(layout, e) for e in (*layout.lessons, *layout.lunches)]),
        ("Buildings_List", [_named("Building", name) for name in buildings]),
        ("Rooms_List", [_room(room) for room in layout.rooms.values()]),
        ("Time_Constraints_List", []),
        ("Space_Constraints_List", []),
    ]


def _years(layout: Layout) -> Iterator[tuple[str, Fields]]:
    known = {*layout.build.classes, *(group.name for group in layout.school.groups)}

    def students(tag: str, name: str, below: Fields) -> tuple[str, Fields]:
        size = layout.sizes.of(name) if name in known else 0
        return tag, [("Name", name), ("Number_of_Students", size), ("Comments", ""), *below]

    def group(name: str) -> tuple[str, Fields]:
        leaves = layout.subgroups.get(name, ())
        return students("Group", name, [students("Subgroup", leaf, []) for leaf in leaves])

    return (students("Year", name, [*map(group, held)]) for name, held in layout.years.items())


def _activity(layout: Layout, entry: Entry) -> tuple[str, Fields]:
    course = entry.course
    parts = [entry] if entry.starts else layout.by_course[course.key]
    fields: Fields = [
        *(("Teacher", name) for name in entry.teachers),
        ("Subject", course.subject),
        *(("Activity_Tag", name) for name in dict.fromkeys(course.tags)),
        *(("Students", name) for name in entry.students),
        ("Duration", entry.length),
        ("Total_Duration", sum(part.length for part in parts)),
        ("Id", entry.id),
        ("Activity_Group_Id", parts[0].id if len(parts) > 1 else 0),
    ]
    size = layout.sizes.of_course(course)
    if entry.fixed_room:  # a room that the admin has fixed is never too small
        capacity = layout.rooms[entry.fixed_room].capacity
        size = size if capacity is None else min(size, capacity)
    if not entry.starts and size != sum(map(layout.sizes.of, entry.students)):
        fields.append(("Number_Of_Students", size))
    return "Activity", [*fields, ("Active", course.active), ("Comments", course.name)]


def _room(room: Room) -> tuple[str, Fields]:
    fields: Fields = [
        ("Building", room.building),
        ("Capacity", ANY_CAPACITY if room.capacity is None else room.capacity),
        ("Virtual", bool(room.sets)),
    ]
    if room.sets:
        sets = (listing("Number_of_Real_Rooms", "Real_Room", names) for names in room.sets)
        fields += listing("Number_of_Sets_of_Real_Rooms", "Set_of_Real_Rooms", sets)
    return _named("Room", room.name, *fields)
