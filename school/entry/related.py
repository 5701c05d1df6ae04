"""What touches a row: its courses, and the rules that name it or hold for all of its kind."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from school import models
from school.bridge import TABLES, Contents, item_of
from school.entry.changes import name_of
from school.entry.fields import token
from school.entry.references import ROLE_KINDS, added_to, lists_of, types_naming
from solver.catalogue import DEFINITIONS
from solver.catalogue.definition import Definition, Param, Type
from solver.catalogue.sentences import Wording
from solver.model.pupils import Pupils

# The parameters by which a rule picks teachers or classes: by name, and by tag.
SELECTORS = {"teachers": ("teachers", "teacher_tags"), "classes": ("pupils", "class_tags")}


class Worded:
    """A rule with its sentence, which is put together only if it is shown or searched."""

    def __init__(self, rule: models.Rule, wording: Wording) -> None:
        self.rule, self.definition, self._wording = rule, DEFINITIONS[rule.kind], wording

    @cached_property
    def sentence(self) -> str:
        return self._wording.sentence(item_of(self.rule))


def worded(contents: Contents, rules: Iterable[models.Rule]) -> list[Worded]:
    wording = Wording(contents.stored("courses"))
    return [Worded(rule, wording) for rule in rules]


def about(contents: Contents, row_token: str) -> "Related | None":
    """For the row that a page's address names."""
    for table, (model, _) in TABLES.items():
        if table != "rules" and row_token.startswith(f"{model._meta.model_name}:"):
            rows = (row for row in getattr(contents, table) if token(row) == row_token)
            return next((Related(contents, table, row) for row in rows), None)
    return None


class Related:
    def __init__(self, contents: Contents, table: str, row: Any) -> None:
        self.contents, self.table, self.row = contents, table, row
        self.token = token(row)
        self.name = name_of(row)

    @cached_property
    def _names(self) -> set[str]:
        """A class is also meant wherever a group with some of its pupils is."""
        if self.table != "classes":
            return {str(self.row)}
        pupils = Pupils(self.contents.school("classes", "groups"))
        own = set(pupils.atoms_of(self.name))
        groups = (group.name for group in self.contents.groups)
        return {self.name, *(name for name in groups if not own.isdisjoint(pupils.atoms_of(name)))}

    def courses(self) -> list[models.Course]:
        if self.table == "subjects":
            return [course for course in self.contents.courses if course.subject == self.name]
        field, kind = self.table.replace("classes", "groups"), ROLE_KINDS.get(self.table)
        return [
            course
            for course in self.contents.courses
            if not self._names.isdisjoint(getattr(course, field, ()))
            or any(role[1] == kind and role[2] in self._names for role in course.roles)
        ]

    def own_rules(self) -> list[models.Rule]:
        """Those that name it, or one of its tags."""
        return [rule for rule in self.contents.rules if self._is_named_by(rule)]

    def common_rules(self) -> list[models.Rule]:
        """Those for all teachers, all classes or all lessons."""
        selectors: tuple[str, ...] = SELECTORS.get(self.table, ())
        if self.table == "courses":
            selectors = ("lessons", "subjects", "of_pupils", "of_teachers", "tags")
        return [
            rule
            for rule in self.contents.rules
            if selectors
            and {param.name for param in DEFINITIONS[rule.kind].params}.issuperset(selectors)
            and not any(rule.values.get(name) for name in selectors)
        ]

    def _is_named_by(self, rule: models.Rule) -> bool:
        for _, value in lists_of(rule, types_naming(self.table)):
            names = (ref.course for ref in value) if self.table == "courses" else value
            if not self._names.isdisjoint(names):
                return True
        if self.table == "courses" and self._passes_filters(rule):
            return True
        tags = getattr(self.row, "tags", None)
        return bool(tags) and any(
            not set(value).isdisjoint(tags or ()) and self._reads_own_tags(rule, param)
            for param, value in lists_of(rule, {Type.TAGS})
        )

    def _reads_own_tags(self, rule: models.Rule, param: Param) -> bool:
        """A teacher's tag and a course's may be spelt alike."""
        for table, (by_name, by_tag) in SELECTORS.items():
            if param.name == by_tag:
                return table == self.table and not rule.values.get(by_name)
        beside = {other.type for other in added_to(DEFINITIONS[rule.kind], param)}
        return not (beside or {Type.LESSONS}).isdisjoint(types_naming(self.table))

    def _passes_filters(self, rule: models.Rule) -> bool:
        course = self.row
        held = {
            "subjects": [course.subject],
            "of_pupils": course.groups,
            "of_teachers": course.teachers,
        }
        given = {name: rule.values[name] for name in held if rule.values.get(name)}
        if not given or rule.values.get("lessons") or rule.values.get("tags"):
            return False
        return all(not set(names).isdisjoint(held[name]) for name, names in given.items())

    def as_value(self, definition: Definition) -> dict[str, Any]:
        """The values that make a new rule of this kind be about the row; none if it cannot be."""
        item = [self.row.key, 0] if self.table == "courses" else self.name
        types = types_naming(self.table)
        return next(({p.name: [item]} for p in definition.params if p.type in types), {})
