"""Rules as rows. Their details follow the catalogue, so a new kind of rule needs nothing here."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from solver import limits, sizing
from solver.catalogue import DEFINITIONS
from solver.catalogue.defaults import paper_rules
from solver.catalogue.definition import Definition, Param, Type
from solver.catalogue.sentences import Wording
from solver.formats.names import Names, fold, quote, split, tidy, unquote
from solver.formats.sheets import Cell
from solver.formats.tables import values as forms
from solver.formats.tables.finding import Found, Row
from solver.formats.tables.layout import AVAILABILITY, PRICE, RULES
from solver.formats.tables.records import read_cell, read_row, write_row
from solver.formats.tables.settings import arguments_of
from solver.formats.tables.values import SPECIAL, Form, Words
from solver.language import _
from solver.model.school import Rule, School

Cells = dict[str, Any]
Placed = tuple[Rule, Cell | None]

CONTINUED = "(continued)"  # a row with more details of the rule above, as a cell holds only so much
LONGEST_DETAILS = 30_000
LONGEST_SENTENCE = 1000
ABSENCES = {
    "teachers": "teacher_unavailable",
    "pupils": "pupils_unavailable",
    "rooms": "room_unavailable",
}
FORMS = {
    Type.NUMBER: forms.INTEGER,
    Type.FLAG: forms.FLAG,
    Type.TEXT: Form(forms.TEXT.read, lambda text, _: quote(text, SPECIAL)),
    Type.TAGS: forms.TAGS,
    Type.LESSONS: forms.LESSONS,
    Type.DAYS: forms.DAYS,
    Type.PERIODS: forms.PERIODS,
    Type.TIMES: forms.TIMES,
    Type.TIME_SETS: forms.sets_of(forms.TIMES),
}


def _form(param: Param) -> Form:
    if param.type is Type.CHOICE:
        words = {key: key for key, _ in param.choices}
        return forms.choice(words | {text: key for key, text in param.choices if text not in words})
    return FORMS.get(param.type) or forms.several(param.type)


def rule_titles() -> dict[str, str]:
    """What each kind of rule is called in a cell: its title, where no other has the same."""
    titles = Counter(fold(definition.title) for definition in DEFINITIONS.values())
    return {
        kind: d.title if titles[fold(d.title)] == 1 else kind for kind, d in DEFINITIONS.items()
    }


def param_labels(definition: Definition) -> dict[str, Param]:
    labels = Counter(fold(param.label) for param in definition.params)
    return {
        p.label if labels[fold(p.label)] == 1 and set(p.label).isdisjoint(':;"') else p.name: p
        for p in definition.params
    }


def merged(standard: Sequence[Rule], further: Sequence[Placed]) -> list[Placed]:
    """A rule with no details takes the place of the standard one of its kind."""
    rules: list[Placed] = [(rule, None) for rule in standard]
    free = {rule.kind: index for index, rule in enumerate(standard)}
    for rule, cell in further:
        if not rule.values and rule.kind in free:
            index = free.pop(rule.kind)
            rules[index] = replace(rule, values=standard[index].values), cell
        else:
            rules.append((rule, cell))
    return rules


def read_rules(found: Found, words: Words) -> list[Placed]:
    """Those of the availability, and then the others, unless a position says otherwise."""
    size = 0

    def counted(placed: Placed) -> Placed:
        nonlocal size
        rule, cell = placed
        size += sizing.values_in(rule.values)
        limits.RULE_VALUES.check(size, cell.sheet if cell else "")
        return placed

    rows = found.rows(AVAILABILITY)
    absences = [(at, counted(placed)) for row in rows for at, placed in _absence(row, found, words)]
    rules = [placed for position, placed in absences if not position]
    rules += map(counted, _rules(found, words))
    for position, placed in sorted((x for x in absences if x[0]), key=lambda x: x[0]):
        rules.insert(min(position - 1, len(rules)), placed)
    return rules


def _absence(row: Row, found: Found, words: Words) -> Iterator[tuple[int, Placed]]:
    given = read_row(row, AVAILABILITY.columns, words, found.problems)
    if row["times"].blank:
        return
    if sum(not row[name].blank for name in ABSENCES if name in row) != 1:
        found.problems.add(row["times"], _("fill one of the columns Teacher, Class and Room."))
        return
    for name in ABSENCES.keys() & given.keys() if "times" in given else ():
        values, position = (
            {key: given.pop(key) for key in (name, "times")},
            given.pop("position", 0),
        )
        yield position, (Rule(ABSENCES[name], values, **given), row["times"])


def _rules(found: Found, words: Words) -> Iterator[Placed]:
    kinds = {title: kind for kind, title in rule_titles().items()}
    titles = Names("kind of rule", kinds)
    for title, kind in kinds.items():
        titles.alias(kind, title)
    rows: list[list[Row]] = []
    for row in found.rows(RULES):
        if rows and fold(row["kind"].text) == CONTINUED:
            rows[-1].append(row)
        else:
            rows.append([row])
    for first, *rest in rows:
        price = read_row(first, PRICE, words, found.problems)
        if (name := titles.find(first["kind"].text)) is None:
            found.problems.add(first["kind"], titles.unknown(first["kind"].text))
            continue
        values: dict[str, Any] = {}
        for cell in (row["details"] for row in (first, *rest) if "details" in row):
            _read_details(cell, DEFINITIONS[kinds[name]], values, found, words)
        yield Rule(kinds[name], values, **price), first["kind"]


def _read_details(
    cell: Cell, definition: Definition, values: dict[str, Any], found: Found, words: Words
) -> None:
    params = param_labels(definition)
    labels = Names("detail", params)
    for label, param in params.items():
        labels.alias(param.name, label)
    if cell.fault:
        found.problems.add(cell, cell.fault)
    for detail in split(cell.raw, ";\n"):
        text, colon, value = detail.partition(":")
        if (known := labels.find(tidy(text))) is None or not colon:
            if colon:
                cause = _('there is no detail of "{rule}" named "{name}".').format(
                    rule=definition.title, name=unquote(tidy(text))
                ) + labels.hint(tidy(text))
            else:
                cause = _('"{text}" is not "Detail: value".').format(text=detail)
            choices = ", ".join(f'"{label}: …"' for label in params)
            known_ones = (
                _("It has: {details}.").format(details=choices) if params else _("It has none.")
            )
            found.problems.add(cell, f"{cause} {known_ones}")
            continue
        param = params[known]
        part = cell._replace(text=tidy(value), raw=value)
        given = read_cell(part, _form(param), words, found.problems)
        if param.type.is_list:
            values[param.name] = values.get(param.name, ()) + (given or ())
            limits.RULE_VALUES.check(sizing.values_in(values), cell.sheet)
        elif param.name in values:
            found.problems.add(cell, _('"{name}" is given twice.').format(name=known))
        else:
            values[param.name] = given


def essential(rule: Rule) -> Rule:
    """The rule without the empty values that say nothing."""
    params = (param for param in DEFINITIONS[rule.kind].params if param.name in rule.values)
    held = ((param, param.value_in(rule.values)) for param in params)
    kept = {
        param.name: value
        for param, value in held
        if value != param.value_in({}) or value not in (None, (), "")
    }
    return replace(rule, values=kept)


def split_standard(rules: Sequence[Rule]) -> tuple[dict[str, Any] | None, list[Rule]]:
    """The settings, if the rules begin with the standard ones, and the rules that need a row."""
    rules = [essential(rule) for rule in rules]
    if (arguments := arguments_of(rules)) is not None:
        standard = paper_rules(**arguments)
        pairs = zip(rules, standard, strict=False)
        further = [replace(own, values={}) for own, usual in pairs if own != usual]
        further += rules[len(standard) :]
        if [rule for rule, _ in merged(standard, [(rule, None) for rule in further])] == rules:
            return arguments, further
    return None, rules


def write_rules(
    school: School, rules: Sequence[Rule], words: Words
) -> tuple[list[Cells], list[Cells]]:
    """The rows of the availability, and those of the other rules."""
    absences: list[Cells] = []
    others: list[Cells] = []
    wording, titles = Wording(school), rule_titles()
    standard = {rule.kind: rule for rule in reversed(school.rules)}
    for position, rule in enumerate(rules, 1):
        price = write_row(rule, PRICE, words)
        who = next((name for name, kind in ABSENCES.items() if kind == rule.kind), "")
        details = list(_write_details(rule, words))
        if rule.values.keys() == {who, "times"} and len(details) == 1:
            columns = (column for column in AVAILABILITY.columns if column.field in rule.values)
            cells = {c.field: c.form.write(rule.values[c.field], words) for c in columns}
            absences.append(cells | price | ({"position": position} if others else {}))
            continue
        worded = rule if rule.values or not _needs_values(rule) else standard[rule.kind]
        sentence = tidy(wording.sentence(worded))[:LONGEST_SENTENCE]
        others.append({"kind": titles[rule.kind], "details": details[0], "": sentence} | price)
        others += [{"kind": CONTINUED, "details": text} for text in details[1:]]
    return absences, others


def _needs_values(rule: Rule) -> bool:
    return any(param.required for param in DEFINITIONS[rule.kind].params)


def _write_details(rule: Rule, words: Words) -> Iterator[str]:
    """The text of one cell, or of several where a list is long."""
    cell = ""
    for label, param in param_labels(DEFINITIONS[rule.kind]).items():
        if param.name in rule.values:
            for text in _write_value(rule.values[param.name], param, words):
                if cell and len(cell) + len(text) > LONGEST_DETAILS:
                    yield cell
                    cell = ""
                cell += f"{'; ' if cell else ''}{label}: {text}"
    yield cell


def _write_value(value: Any, param: Param, words: Words) -> list[str]:
    text = "-" if value in (None, ()) else str(_form(param).write(value, words))
    if len(text) <= LONGEST_DETAILS or not param.type.is_list or len(value) == 1:
        return [text]
    half = len(value) // 2
    return _write_value(value[:half], param, words) + _write_value(value[half:], param, words)
