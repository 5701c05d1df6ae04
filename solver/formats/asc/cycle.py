"""Days, weeks and terms. aSc writes them as masks: "01000" is Tuesday, "10,01" is either week."""

import re

from solver import limits
from solver.formats.asc.document import Document, items, text
from solver.formats.peers import Slot, day_name
from solver.formats.xml import Element
from solver.language import _
from solver.model.school import Day, Period, Week

Options = list[tuple[int, ...]]  # any one of these sets of days, weeks or terms


class Cycle:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.definitions = {
            unit: document.by_id(f"{unit}defs") for unit in ("days", "weeks", "terms")
        }
        self.sizes = {
            unit: max((len(mask) for r in records.values() for mask in items(r, unit)), default=1)
            for unit, records in self.definitions.items()
        }
        limits.DAYS.check(self.sizes["days"], document.file)
        limits.TERMS.check(max(self.sizes["weeks"], self.sizes["terms"]), document.file)
        self._defined: dict[Element, Options] = {}
        # The 2008 format lists its days, and its cards name them by number.
        listed_days = self._numbered("days", "day")
        self.day_index = {number: index for index, number in enumerate(listed_days)}
        if not self.definitions["days"]:
            self.sizes["days"] = len(listed_days) or 5
        names = [text(record, "name") for record in listed_days.values()] or self.names("days")
        periods = self._numbered("periods", "period")
        self.period_index = {number: index for index, number in enumerate(periods)}
        if not periods:
            document.refuse(document.root, _("the export lists no periods"))
        limits.TIMES.check(len(names) * len(periods), document.file)
        self.week = Week(
            tuple(
                Day(
                    name if name and names.count(name) == 1 else day_name(day, len(names)),
                    len(periods),
                )
                for day, name in enumerate(names)
            ),
            tuple(
                Period(text(r, "name"), _clock(text(r, "starttime")), _clock(text(r, "endtime")))
                for r in periods.values()
            ),
            min(self.sizes["weeks"], 2),
        )

    def _numbered(self, table: str, field: str) -> dict[int | None, Element]:
        records = {self.document.whole(r, field): r for r in self.document.table(table)}
        return dict(sorted(records.items(), key=lambda item: item[0] or 0))

    def names(self, unit: str) -> list[str]:
        """The name of each day, week or term; "" where the export gives none."""
        names = [""] * self.sizes[unit]
        for record in self.definitions[unit].values():
            options = self.options(record, unit)
            if len(options) == len(options[0]) == 1:
                names[options[0][0]] = names[options[0][0]] or text(record, "name")
        return names

    def options(self, record: Element, unit: str) -> Options:
        """The masks in a record's own field. With none, it is in every week or term."""
        options = []
        masks = items(record, unit)
        (limits.DAYS if unit == "days" else limits.TERMS).check(len(masks), self.document.file)
        for mask in masks:
            if not re.fullmatch("[01]+", mask):
                cause = _('{field} is "{mask}", but must be made of 0 and 1')
                self.document.refuse(record, cause.format(field=unit, mask=mask))
            elif "1" in mask[self.sizes[unit] :] and self.definitions[unit]:
                cause = _('{field} is "{mask}": more {field} than the file has')
                self.document.refuse(record, cause.format(field=unit, mask=mask))
            elif "1" in mask[: self.sizes[unit]]:
                options.append(
                    tuple(n for n, bit in enumerate(mask[: self.sizes[unit]]) if bit == "1")
                )
        return options or [tuple(range(self.sizes[unit]))]

    def allowed(self, lesson: Element, unit: str) -> Options:
        """When a lesson may be taught. With no definition: on any day, in every week and term."""
        for definition in self.document.linked(lesson, f"{unit}defid", self.definitions[unit]):
            if definition not in self._defined:
                self._defined[definition] = self.options(definition, unit)
            return self._defined[definition]
        if unit == "days":
            return [(day,) for day in range(self.sizes[unit])]
        return [tuple(range(self.sizes[unit]))]

    def slots(self, card: Element) -> list[Slot]:
        """The periods that a card takes in the first week in which it is taught."""
        document = self.document
        if card.get("days") is not None:
            days = self.options(card, "days")[0] if text(card, "days").strip("0") else ()
        else:
            days = tuple(self._look_up(card, "day", self.day_index))
        week = self.options(card, "weeks")[0][0]
        if not days or week >= self.week.cycle:
            return []
        return [
            Slot(week * len(self.week.days) + day, first + step)
            for first in self._look_up(card, "period", self.period_index)
            for day in days
            for step in range(document.whole(card, "durationperiods", 100) or 1)
        ]

    def _look_up(self, card: Element, field: str, index: dict[int | None, int]) -> list[int]:
        number = self.document.whole(card, field)
        if number is not None and number not in index:
            cause = _("the export has no {field} {number}")
            self.document.refuse(card, cause.format(field=field, number=number))
        return [index[number]] if number is not None and number in index else []


def _clock(time: str) -> str:
    found = re.match(r"([01]?\d|2[0-3])[:.]([0-5]\d)", time)
    return f"{int(found[1]):02}:{found[2]}" if found else ""
