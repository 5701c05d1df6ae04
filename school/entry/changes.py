"""Changes that reach beyond one row. Each keeps the school whole and notes what else it did."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from school import models
from school.bridge import Contents, item_of, set_week
from school.entry.references import ROLE_KINDS, added_to, lists_of, types_naming
from solver.catalogue import DEFINITIONS
from solver.catalogue.definition import Param, Type
from solver.catalogue.sentences import Wording, course_name
from solver.model.school import Time, Week, Weeks

Revise = Callable[[Param, tuple[Any, ...]], Sequence[Any]]


def name_of(row: Any) -> str:
    return course_name(item_of(row)) if isinstance(row, models.Course) else str(row)


class Change:
    """One change to a year, made inside `bridge.editing`."""

    def __init__(self, contents: Contents) -> None:
        self.contents = contents
        self._effects: dict[str, list[str]] = defaultdict(list)
        self.at_stake: list[Any] = []  # what is deleted, as it is now: a confirmation is for that
        self._revised: set[int] = set()
        self._old_rules = {
            row.pk: rule for row, rule in zip(contents.rules, contents.before.rules, strict=True)
        }

    def effects(self) -> dict[str, list[str]]:
        """What the admin did not ask for in so many words: lists under their headings."""
        effects = dict(self._effects)
        if self._revised:
            kept = {row.pk: row for row in self.contents.rules if row.pk in self._revised}
            old, new = Wording(self.contents.before), self._wording_for(kept.values())
            for pk in sorted(self._revised):
                sentence = old.sentence(self._old_rules[pk])
                if pk in kept:
                    heading = _("Rules that change")
                    sentence += f" → {new.sentence(item_of(kept[pk]))}"
                else:
                    heading = _("Rules that are deleted, since too little of them is left")
                effects.setdefault(heading, []).append(sentence)
        return effects

    def _wording_for(self, rules: Iterable[models.Rule]) -> Wording:
        """It knows only the courses that these rules name: a school may have thousands."""
        lists = (refs for rule in rules for _param, refs in lists_of(rule, {Type.LESSONS}))
        named = {ref.course for refs in lists for ref in refs}
        courses = tuple(item_of(row) for row in self.contents.courses if row.key in named)
        return Wording(replace(self.contents.school("subjects"), courses=courses))

    def note(self, heading: str, row: Any) -> None:
        self._effects[heading].append(name_of(row))

    def remove(self, table: str, rows: Iterable[Any]) -> None:
        """Delete these rows, with all that cannot stand without them."""
        ids = {row.pk for row in rows}
        held = getattr(self.contents, table)
        names = {str(row) for row in held if row.pk in ids}
        if not names:
            return
        self.at_stake += [item_of(row) for row in held if row.pk in ids]
        setattr(self.contents, table, [row for row in held if row.pk not in ids])
        if table == "courses":
            self._revise({Type.LESSONS}, lambda _, refs: [r for r in refs if r.course not in names])
        elif table != "rules":
            self._revise(types_naming(table), lambda _, named: _without(named, names))
            self._drop_roles(table, names)
            forget = {
                "subjects": self._forget_subjects,
                "teachers": self._forget_teachers,
                "classes": self._forget_pupils,
                "groups": self._forget_pupils,
                "rooms": self._forget_rooms,
            }
            if table in forget:
                forget[table](names)

    def set_lessons(self, cuts: Sequence[tuple[models.Course, Sequence[int]]]) -> None:
        """Give courses new lessons. Rules forget the lessons that are no longer there."""
        counts = {course.key: len(cut) for course, cut in cuts if len(cut) < len(course.lessons)}
        for course, cut in cuts:
            course.lessons = list(cut)
        if counts:
            self._revise(
                {Type.LESSONS},
                lambda _, refs: [r for r in refs if r.number <= counts.get(r.course, r.number)],
            )

    def set_week(self, week: Week, moved: Mapping[int, int]) -> None:
        """`moved` gives the new place of each day that stays. Rules' times follow their days."""
        old = self.contents.before.week
        set_week(self.contents.year, week)

        def follow(times: Sequence[Time]) -> list[Time]:
            kept, held = [], set(times)
            for day, period in times:
                if day in moved:
                    was, now = old.days[day].periods, week.days[moved[day]].periods
                    if period < (week.longest_day if was == now else min(was, now)):
                        kept.append(Time(moved[day], period))
                    # A whole day stays a whole day when it grows.
                    if period == was - 1 and all((day, p) in held for p in range(was)):
                        kept += [Time(moved[day], p) for p in range(was, now)]
            return kept

        def revise(param: Param, value: tuple[Any, ...]) -> Sequence[Any]:
            if param.type is Type.DAYS:
                return [moved[day] for day in value if day in moved]
            if param.type is Type.PERIODS:
                return [period for period in value if period < week.longest_day]
            if param.type is Type.TIMES:
                return follow(value)
            # An emptied set keeps its place, since a rule may give limits set by set.
            sets = [tuple(follow(times)) for times in value]
            return sets if any(sets) or not any(value) else []

        self._revise({Type.DAYS, Type.PERIODS, Type.TIMES, Type.TIME_SETS}, revise)
        for course in self.contents.courses:
            if course.start:
                day, period = course.start
                stays = day in moved and period < week.days[moved[day]].periods
                course.start = [moved[day], period] if stays else None
                if not stays:
                    self.note(_("Courses that lose their fixed time"), course)
            if week.cycle == 1 and course.weeks != Weeks.EVERY:
                course.weeks = Weeks.EVERY
                self.note(_("Courses that are now taught every week"), course)

    def _revise(self, types: set[Type], revise: Revise) -> None:
        """An empty list would mean "all", so a rule that loses a whole list is deleted."""
        kept = []
        for rule in self.contents.rules:
            changed = []
            for param, old in list(lists_of(rule, types)):
                if (new := tuple(revise(param, old))) != old:
                    rule.values[param.name] = new
                    changed.append(param)
                    if _size(new) != _size(old):
                        self._revised.add(rule.pk)
            if all(_is_enough(rule, param) for param in changed):
                kept.append(rule)
        self.contents.rules = kept

    def _remove_too(self, table: str, rows: Sequence[Any]) -> None:
        heading = (
            _("Courses that are deleted") if table == "courses" else _("Groups that are deleted")
        )
        for row in rows:
            self.note(heading, row)
        self.remove(table, rows)

    def _strike(self, table: str, field: str, names: set[str], heading: str) -> list[Any]:
        """Take the names out of a field. Returns the rows in which that leaves it empty."""
        emptied = []
        for row in getattr(self.contents, table):
            old = getattr(row, field)
            if not names.isdisjoint([old] if isinstance(old, str) else old):
                self.note(heading, row)
                setattr(row, field, "" if isinstance(old, str) else _without(old, names))
                if not getattr(row, field):
                    emptied.append(row)
        return emptied

    def _drop_roles(self, table: str, names: set[str]) -> None:
        kind = ROLE_KINDS.get(table)
        for course in self.contents.courses:
            kept = [role for role in course.roles if role[1] != kind or role[2] not in names]
            if len(kept) < len(course.roles):
                course.roles = kept
                self.note(_("Courses that no longer book it"), course)

    def _forget_subjects(self, names: set[str]) -> None:
        self._strike("teachers", "subjects", names, _("Teachers who lose a qualification"))
        self._remove_too("courses", [c for c in self.contents.courses if c.subject in names])

    def _forget_teachers(self, names: set[str]) -> None:
        self._strike("classes", "home_room_teacher", names, _("Classes with no home-room teacher"))
        for course in self._strike("courses", "teachers", names, _("Courses that lose a teacher")):
            course.choose_teacher = True
            self.note(_("Courses whose teacher Chalkline will now choose"), course)

    def _forget_rooms(self, names: set[str]) -> None:
        self._strike("classes", "home_room", names, _("Classes with no home room"))
        for subject in self._strike("subjects", "rooms", names, _("Subjects that lose a room")):
            self.note(_("Subjects that can now be taught in any ordinary room"), subject)
        for course in self._strike("courses", "rooms", names, _("Courses that lose a room")):
            course.choose_room = True
            self.note(_("Courses whose room Chalkline will now choose"), course)
        for suite in self.contents.rooms:
            if any(names.intersection(rooms) for rooms in suite.sets):
                suite.sets = [kept for rooms in suite.sets if (kept := _without(rooms, names))]
                self.note(_("Suites that lose a room"), suite)

    def _forget_pupils(self, names: set[str]) -> None:
        def only_them(pupils: list[str]) -> bool:
            return bool(pupils) and names.issuperset(pupils)

        divided = {
            (g.school_class, g.division) for g in self.contents.before.groups if g.name in names
        }
        for group in self.contents.groups:
            if group.school_class and (group.school_class, group.division) in divided:
                self.note(
                    _("Groups that take over its pupils, as a division covers its class"), group
                )
        # First all the groups that go too, so that a course of several of them is seen to be empty.
        groups: list[models.Group] = []
        while more := [
            group
            for group in self.contents.groups
            if group.name not in names and (group.school_class in names or only_them(group.members))
        ]:
            groups += more
            names = names | {group.name for group in more}
        # With no pupils left, a course would turn into a meeting.
        self._remove_too("courses", [c for c in self.contents.courses if only_them(c.groups)])
        self._strike("courses", "groups", names, _("Courses that lose pupils"))
        self._remove_too("groups", groups)
        self._strike("groups", "members", names, _("Joined groups that lose pupils"))


def _without(items: Iterable[str], gone: Collection[str]) -> list[str]:
    return [item for item in items if item not in gone]


def _size(value: tuple[Any, ...]) -> int:
    """How many things a list names, counting into the sets of a list of sets."""
    return sum(len(item) if type(item) is tuple else 1 for item in value)


def _is_enough(rule: models.Rule, param: Param) -> bool:
    if value := rule.values[param.name]:
        return len(value) >= param.least
    return any(other.value_in(rule.values) for other in added_to(DEFINITIONS[rule.kind], param))
