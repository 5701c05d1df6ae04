"""Writes an archive: one instance, and timetables as its solutions."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from lxml import etree

from solver.building import Builder
from solver.formats.export import Export
from solver.formats.xhstt.describing import Description
from solver.formats.xhstt.elements import Elements
from solver.formats.xhstt.instance import Instance
from solver.formats.xhstt.names import unique_names
from solver.formats.xhstt.reading import FORMAT, ROOT, Archive
from solver.formats.xhstt.report import add_report
from solver.formats.xhstt.school import Imported
from solver.formats.xhstt.solutions import read_solution
from solver.formats.xhstt.tree import add, add_listed, put_in_order
from solver.formats.xml import Element
from solver.language import ENGLISH, _, speaking
from solver.model.problem import NONE, Piece
from solver.translation import Reading


class Ids(NamedTuple):
    """The instance's ids, in the numbering of the school's problem."""

    times: Sequence[str]
    events: Sequence[str]
    resources: Sequence[str]
    roles: Sequence[Sequence[str]]  # by event and need


def write(export: Export) -> tuple[bytes, list[str]]:
    root = etree.Element(ROOT)
    with speaking(ENGLISH):  # the names that are made up here are the file's content
        build = Builder(export.school)
    if export.upload and export.source and export.source.format == FORMAT:
        # The file's own instance, so that any other program can judge the solution against it.
        archive = Archive(export.upload)
        imported, notes = archive.imported(), []
        if export.timetables is export.source.timetables:
            _keep_solutions(root, archive, imported.instance.id)
        else:
            notes += _add_solutions(root, export, build, _own_ids(imported, build), imported)
    else:
        with speaking(ENGLISH):
            made = Description(build)
        imported = Imported(Instance(Elements(_("The XHSTT file")), made.element))
        notes = list(made.notes())
        ids = Ids(made.times, made.events, made.resources, made.roles)
        notes += _add_solutions(root, export, build, ids, imported)
    root.insert(0, etree.Element("Instances"))
    root[0].append(imported.instance.element)
    put_in_order(root[0])
    etree.indent(root, "\t")
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n", notes


def _own_ids(imported: Imported, build: Builder) -> Ids:
    resources = [""] * len(build.resources)
    for key, name in imported.names.resources.items():
        resources[build.resource(imported.names.kinds[key], name)] = key
    return Ids(
        list(imported.instance.times),
        [draft.course.key for draft in build.lessons],
        resources,
        [list(draft.needs) for draft in build.lessons],
    )


def _keep_solutions(root: Element, archive: Archive, instance: str) -> None:
    """The stored solutions as they are, under their contributors' names."""
    groups = etree.Element("SolutionGroups")
    for group in archive.root.findall("SolutionGroups/SolutionGroup"):
        group[:] = [child for child in group if child.get("Reference", instance) == instance]
        if group.find("Solution") is not None:
            groups.append(group)
    if len(groups):
        root.append(groups)


def _add_solutions(
    root: Element, export: Export, build: Builder, ids: Ids, imported: Imported
) -> list[str]:
    if not export.timetables:
        return []
    judge = build if imported.school == export.school else Builder(imported.school)
    wanted = {str(n): item.name or "Chalkline" for n, item in enumerate(export.timetables, 1)}
    notes: list[str] = []
    for name, timetable in zip(unique_names(wanted).values(), export.timetables, strict=True):
        group = add_listed(root, "SolutionGroup", Id=name)
        meta = add(group, "MetaData")
        add(meta, "Contributor", "Chalkline")
        add(meta, "Date", date.today().isoformat())
        add(meta, "Description", "Written by Chalkline.")
        solution = add(group, "Solution", Reference=imported.instance.id)
        reading = Reading(build).read(timetable)
        notes += (
            _("{fault}, so the solution may differ there.").format(fault=fault.text)
            for fault in reading.faults
        )
        for piece in sorted(reading.pieces, key=lambda piece: (piece.event, piece.start)):
            _add_piece(solution, piece, ids, imported.instance)
        # The Report is of what was written, read back as any other program would read it.
        add_report(solution, imported, judge, read_solution(imported, solution, name))
    return notes


def _add_piece(solution: Element, piece: Piece, ids: Ids, instance: Instance) -> None:
    key = ids.events[piece.event]
    element = add_listed(solution, "Event", Reference=key)
    add(element, "Duration", piece.length)
    if time := instance.events[key].time or (piece.start != NONE and ids.times[piece.start]):
        add(element, "Time", Reference=time)
    for role, pick in zip(ids.roles[piece.event], piece.picks, strict=True):
        if pick != NONE:
            add(add_listed(element, "Resource", Reference=ids.resources[pick]), "Role", role)
