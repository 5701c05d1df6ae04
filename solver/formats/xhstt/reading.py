"""Reads an archive: one instance as a school, and its stored solutions as timetables."""

from collections.abc import Iterator

from solver import limits
from solver.errors import InputError
from solver.formats.source import Source
from solver.formats.upload import Upload
from solver.formats.xhstt.elements import Elements
from solver.formats.xhstt.instance import Instance
from solver.formats.xhstt.school import Imported
from solver.formats.xhstt.solutions import read_solution
from solver.formats.xml import parse
from solver.language import _, ngettext
from solver.model.timetable import Timetable

FORMAT = "xhstt"
ROOT = "HighSchoolTimetableArchive"


def read(upload: Upload) -> Source:
    archive = Archive(upload)
    imported = archive.imported()
    timetables = tuple(archive.timetables(imported))
    return Source(imported.school, timetables, FORMAT, notes=tuple(imported.notes()))


def read_solutions(upload: Upload, school: Upload) -> tuple[Timetable, ...]:
    """An archive's solutions for the instance of another. It need hold no instance itself."""
    return tuple(Archive(upload).timetables(Archive(school).imported()))


class Archive:
    def __init__(self, upload: Upload) -> None:
        file, data = upload.only
        self.upload = upload
        self.elements = elements = Elements(file)
        self.root = parse(data, file)
        elements.only(self.root, ("MetaData", "Instances", "SolutionGroups"))
        self.instances = elements.by_id(elements.items(self.root, "Instances", "Instance"))
        upload.instances = list(self.instances)

    def imported(self) -> Imported:
        file, chosen, keys = self.elements.file, self.upload.instance, list(self.instances)
        if not keys:
            raise self.elements.error(self.root, _("the archive holds no instance."))
        if not chosen and len(keys) > 1:
            raise InputError(
                ngettext(
                    "{file} holds {count} instance. Choose one: {names}.",
                    "{file} holds {count} instances. Choose one: {names}.",
                    len(keys),
                ).format(file=file, count=len(keys), names=", ".join(keys))
            )
        if chosen and chosen not in keys:
            raise InputError(
                _('{file} has no instance "{name}". It holds {names}.').format(
                    file=file, name=chosen, names=", ".join(keys)
                )
            )
        return Imported(Instance(self.elements, self.instances[chosen or keys[0]]))

    def timetables(self, imported: Imported) -> Iterator[Timetable]:
        """The solutions of this instance, which may come from another archive."""
        elements, known = self.elements, {*self.instances, imported.instance.id}
        solutions = []
        for group in elements.items(self.root, "SolutionGroups", "SolutionGroup"):
            name = " ".join(elements.attribute(group, "Id").split())
            for solution in group.iterfind("Solution"):
                if elements.reference(solution, known, "Instance") == imported.instance.id:
                    solutions.append((solution, name))
        limits.TIMETABLES.check(len(solutions), elements.file)
        # Even an empty solution has a lesson for each event.
        lessons = len(solutions) * len(imported.instance.events)
        limits.TIMETABLE_LESSONS.check(lessons, elements.file)
        return (read_solution(imported, solution, name) for solution, name in solutions)
