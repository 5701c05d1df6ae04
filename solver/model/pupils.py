"""Atoms: the smallest sets of pupils who always sit together."""

from collections import defaultdict
from itertools import product
from typing import NamedTuple

from solver.errors import InputError
from solver.language import _
from solver.model.school import Course, Group, School


class Atom(NamedTuple):
    school_class: str
    groups: tuple[str, ...]  # one from each division of the class

    @property
    def name(self) -> str:
        return " + ".join(self.groups) or self.school_class


class Pupils:
    """Two classes or groups can be taught at once exactly when they share no atom."""

    def __init__(self, school: School) -> None:
        divisions: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        for group in school.groups:
            if group.school_class:
                divisions[group.school_class][group.division].append(group.name)
        self.atoms = [
            Atom(school_class.name, groups)
            for school_class in school.classes
            for groups in product(*divisions[school_class.name].values())
        ]
        members: dict[str, list[int]] = defaultdict(list)
        for index, atom in enumerate(self.atoms):
            for name in (atom.school_class, *atom.groups):
                members[name].append(index)
        self._atoms_of = {name: tuple(atoms) for name, atoms in members.items()}
        self._unions = {group.name: group for group in school.groups if not group.school_class}
        for union in self._unions.values():
            self._resolve(union, ())

    def _resolve(self, union: Group, within: tuple[str, ...]) -> None:
        if union.name in within:
            raise InputError(_("Group {name} contains itself.").format(name=union.name))
        for member in union.members:
            if member not in self._atoms_of:
                self._resolve(self._unions[member], (*within, union.name))
        self._atoms_of[union.name] = self.atoms_of(*union.members)

    def atoms_of(self, *names: str) -> tuple[int, ...]:
        """Indices in `atoms` of the pupils in any of these classes and groups."""
        if len(names) == 1:
            return self._atoms_of[names[0]]
        return tuple(sorted({atom for name in names for atom in self._atoms_of[name]}))

    def classes_of(self, *names: str) -> tuple[str, ...]:
        """The classes that these classes and groups draw pupils from."""
        return tuple(dict.fromkeys(self.atoms[atom].school_class for atom in self.atoms_of(*names)))


class Sizes:
    """How many pupils there are. A union with no size of its own has that of its members."""

    def __init__(self, school: School) -> None:
        self._sizes = {item.name: item.size for item in school.classes}
        self._groups = {group.name: group for group in school.groups}

    def of(self, name: str) -> int:
        if name not in self._sizes:
            group = self._groups[name]
            self._sizes[name] = group.size or sum(map(self.of, group.members))
        return self._sizes[name]

    def of_course(self, course: Course) -> int:
        return sum(map(self.of, course.groups)) if course.size is None else course.size
