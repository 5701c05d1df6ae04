"""FET's years, groups and subgroups as classes, divisions and groups.

In FET, two sets of students clash when they share a leaf: a subgroup, or a group or year with
nothing under it. Any set may stand under several others. Whatever is made a class here, exactly
the same sets clash.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from math import prod

from solver.formats.fet.records import Record
from solver.language import _, gettext_noop
from solver.model.school import Group, SchoolClass

Leaves = frozenset[str]

NAME_TAKEN = {
    "Year": gettext_noop('"{name}" is already the name of a year.'),
    "Group": gettext_noop('"{name}" is already the name of a group.'),
    "Subgroup": gettext_noop('"{name}" is already the name of a subgroup.'),
}


class Students:
    def __init__(self, years: Iterable[Record]) -> None:
        self.sizes: dict[str, int] = {}
        self.children: dict[str, dict[str, None]] = {}
        self.leaves: dict[str, Leaves] = {}
        self._levels: dict[str, str] = {}
        self.years = list(dict.fromkeys(self._add(year) for year in years))
        for name in self.sizes:
            self._find_leaves(name)

    def _add(self, record: Record) -> str:
        name = record.required("Name")
        if self._levels.setdefault(name, record.tag) != record.tag:
            raise record.error(_(NAME_TAKEN[self._levels[name]]).format(name=name))
        if name not in self.sizes:
            self.sizes[name] = record.number("Number_of_Students", 0)
            self.children[name] = {}
        below = {"Year": "Group", "Group": "Subgroup"}.get(record.tag)
        if below and below in record.fields:
            self.children[name].update(dict.fromkeys(map(self._add, record.records(below))))
        return name

    def _find_leaves(self, name: str) -> Leaves:
        if name not in self.leaves:
            below = frozenset().union(*map(self._find_leaves, self.children[name]))
            self.leaves[name] = below or frozenset([name])
        return self.leaves[name]


class Arrangement:
    """`taught` gives the periods of each set's own activities; `named` the sets in any use."""

    def __init__(self, students: Students, taught: Mapping[str, int], named: Collection[str]):
        self.students, self.named = students, named
        self.classes: dict[str, SchoolClass] = {}
        self.groups: dict[str, Group] = {}
        self._class_of: dict[str, str] = {}  # by leaf
        self._parts: dict[str, list[str]] = {}  # by class: the groups of its divisions
        self._holders: dict[str, list[str]] = defaultdict(list)  # by leaf: the sets above it
        for name, children in students.children.items():
            for leaf in students.leaves[name] if children else ():
                self._holders[leaf].append(name)
        for year in students.years:
            if self._is_free(year) and (divisions := self._product(year)):
                self._add_class(year, divisions)
        for name in self._likeliest_classes(taught):
            if self._is_free(name):
                leaves = students.leaves[name]
                self._add_class(name, [sorted(leaves)] if len(leaves) > 1 else [])
        for name in students.sizes:
            if name not in self.classes and name not in self.groups:
                self._add_union(name)

    def result(self) -> tuple[tuple[SchoolClass, ...], tuple[Group, ...]]:
        """In the file's order."""
        names = self.students.sizes
        return (
            tuple(self.classes[name] for name in names if name in self.classes),
            tuple(self.groups[name] for name in names if name in self.groups),
        )

    def _is_free(self, name: str) -> bool:
        return self._class_of.keys().isdisjoint(self.students.leaves[name])

    def _likeliest_classes(self, taught: Mapping[str, int]) -> list[str]:
        """Years and groups, those that are taught most as a whole first; then what is left."""
        students = self.students
        periods: Counter[Leaves] = Counter()
        for name, count in taught.items():
            periods[students.leaves[name]] += count
        groups = [group for year in students.years for group in students.children[year]]
        ranked = sorted(
            dict.fromkeys([*groups, *students.years]),
            key=lambda name: (-periods[students.leaves[name]], -taught.get(name, 0)),
        )
        return [*ranked, *(name for name, below in students.children.items() if not below)]

    def _product(self, year: str) -> list[list[str]]:
        """The year's groups as independent divisions, if its subgroups are just their crossings."""
        leaves_of, whole = self.students.leaves, self.students.leaves[year]
        divisions: list[tuple[list[str], set[str]]] = []
        for group in self.students.children[year]:
            leaves = leaves_of[group]
            if leaves != whole:
                fitting = next((d for d in divisions if d[1].isdisjoint(leaves)), None)
                if fitting is None:
                    divisions.append(fitting := ([], set()))
                fitting[0].append(group)
                fitting[1].update(leaves)
        found = [groups for groups, covered in divisions if covered == whole]
        if len(found) < 2 or prod(map(len, found)) != len(whole):
            return []
        parts = [group for groups in found for group in groups]
        crossings = {frozenset(parts).intersection(self._holders[leaf]) for leaf in whole}
        if len(crossings) < len(whole) or any(leaf in self.named for leaf in whole):
            return []
        # Every other set with some of these pupils has to be made of whole parts.
        for other in {name for leaf in whole for name in self._holders[leaf]}:
            shared = leaves_of[other] & whole
            inside = (leaves_of[part] for part in parts if leaves_of[part] <= shared)
            if frozenset().union(*inside) != shared:
                return []
        return found

    def _add_class(self, name: str, divisions: list[list[str]]) -> None:
        sizes = self.students.sizes
        self.classes[name] = SchoolClass(name, size=sizes[name])
        self._class_of.update(dict.fromkeys(self.students.leaves[name], name))
        self._parts[name] = [part for parts in divisions for part in parts]
        for number, parts in enumerate(divisions, 1):
            division = f"Division {number}" if len(divisions) > 1 else "Groups"  # in English
            self.groups.update({p: Group(p, name, division, size=sizes[p]) for p in parts})

    def _add_union(self, name: str) -> None:
        leaves_of, members = self.students.leaves, []
        leaves = leaves_of[name]
        for school_class in sorted({self._class_of[leaf] for leaf in leaves}):
            if leaves_of[school_class] <= leaves:
                members.append(school_class)
            else:
                members += [p for p in self._parts[school_class] if leaves_of[p] <= leaves]
        if members:  # a mere crossing of divisions has none, and needs no name
            self.groups[name] = Group(name, members=tuple(members), size=self.students.sizes[name])
