"""Stored solutions as timetables. An invalid one is refused."""

from collections import defaultdict

from solver.formats.xhstt.school import Imported
from solver.formats.xml import Element
from solver.language import _
from solver.model.timetable import Lesson, Timetable


def read_solution(imported: Imported, solution: Element, name: str) -> Timetable:
    return Timetable(_Reader(imported).lessons(solution), name=name)


class _Reader:
    def __init__(self, imported: Imported) -> None:
        self.imported = imported
        self.instance = imported.instance
        self.elements = imported.instance.elements

    def lessons(self, solution: Element) -> tuple[Lesson, ...]:
        elements = self.elements
        elements.only(solution, ("Description", "RunningTime", "Events", "Report"))
        pieces = defaultdict(list)
        for piece in elements.items(solution, "Events", "Event"):
            pieces[elements.reference(piece, self.instance.events, "Event")].append(piece)
        lessons = []
        for key, event in self.instance.events.items():
            own = [self._piece(key, n, piece) for n, piece in enumerate(pieces[key], 1)]
            if own and (total := sum(lesson.length for lesson in own)) != event.duration:
                raise elements.error(
                    pieces[key][-1],
                    _('the durations of "{event}" add up to {total}, not {duration}.').format(
                        event=key, total=total, duration=event.duration
                    ),
                )
            lessons += own or [self._lesson(key, 1, event.duration, event.time, {})]
        return tuple(lessons)

    def _piece(self, key: str, number: int, piece: Element) -> Lesson:
        event = self.instance.events[key]
        self.elements.only(piece, ("Duration", "Time", "Resources"))
        length = self.elements.optional(piece, "Duration", 1) or event.duration
        time = event.time
        if (given := piece.find("Time")) is not None:
            time = self.instance.start(given, length)
            if event.time not in ("", time):
                raise self.elements.error(
                    given,
                    _('"{event}" is fixed at "{fixed}", not "{time}".').format(
                        event=key, fixed=event.time, time=time
                    ),
                )
        return self._lesson(key, number, length, time, self._picks(key, piece))

    def _picks(self, key: str, piece: Element) -> dict[str, str]:
        elements, instance = self.elements, self.instance
        picks, seen = {}, set()
        for item in elements.items(piece, "Resources", "Resource"):
            resource = elements.reference(item, instance.resources, "Resource")
            role = elements.text(item, "Role")
            slot = next((slot for slot in instance.events[key].slots if slot.role == role), None)
            if slot is None:
                raise elements.error(
                    item,
                    _('the event "{event}" has no role "{role}".').format(event=key, role=role),
                )
            if role in seen:
                raise elements.error(item, _('the role "{role}" is given twice.').format(role=role))
            seen.add(role)
            instance.check_type(item, resource, slot.type)
            if slot.resource not in ("", resource):
                cause = _('the role "{role}" is fixed to "{fixed}", not "{resource}".').format(
                    role=role, fixed=slot.resource, resource=resource
                )
                raise elements.error(item, cause)
            if not slot.resource:
                picks[role] = self.imported.names.resources[resource]
        return picks

    def _lesson(
        self, key: str, number: int, length: int, time: str, picks: dict[str, str]
    ) -> Lesson:
        course = self.imported.courses[key]
        day, period = self.imported.names.times[time] if time else (None, None)
        roles = tuple(picks.items())
        return Lesson(key, number, length, day, period, course.teachers, course.rooms, roles)
