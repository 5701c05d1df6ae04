"""Pieces, times and the effects of a move, in the school's own words."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from solver.catalogue import amounts
from solver.catalogue.sentences import listed
from solver.checking import not_so_for, rule_words, with_remark
from solver.editing.desk import Desk
from solver.editing.live import Changes
from solver.editing.moves import Move
from solver.language import _, gettext_noop, ngettext, pgettext
from solver.model.costs import HARD
from solver.model.problem import NONE, Piece
from solver.model.school import Kind
from solver.model.timetable import tidy
from solver.rules.base import covered
from solver.rules.window_count import Capacity

MOST_NAMED = 4
WITHOUT = {
    Kind.TEACHER: gettext_noop("no teacher"),
    Kind.PUPILS: gettext_noop("no pupils"),
    Kind.ROOM: gettext_noop("no room"),
    Kind.EQUIPMENT: gettext_noop("no equipment"),
}


class Reason(NamedTuple):
    must: bool
    text: str


class Words:
    def __init__(self, desk: Desk) -> None:
        self._desk, self._build, self._problem = desk, desk.build, desk.problem
        self._sentences: dict[int | None, str] = {}

    def pieces(self, indices: Iterable[int]) -> str:
        return listed(list(dict.fromkeys(map(self._piece, indices))), MOST_NAMED)

    def time(self, slot: int) -> str:
        day = self._build.wording.day(self._problem.day_of[slot])
        number, periods = self._problem.period_of[slot] + 1, self._build.school.week.periods
        name = periods[number - 1].name if number <= len(periods) else ""
        text = _("{day}, period {number}").format(day=day, number=number)
        return text + f" ({name})" * (name not in ("", str(number)))

    def pick(self, pick: int) -> str:
        if pick == NONE:
            return pgettext("no teacher or room", "none")
        resource = self._problem.resources[pick]
        parts = [self._problem.resources[part].name for part in resource.parts[1:]]
        return f"{resource.name} ({', '.join(parts)})" if parts else resource.name

    def step(self, indices: Sequence[int], changes: Changes) -> str:
        """What happens to one block, such as "1.A Maths from Monday, period 1 to ..."."""
        old, new = self._desk.pieces[indices[0]], changes[indices[0]]
        what = self.pieces(indices)
        if new.start == NONE != old.start:
            return _("Park {what}").format(what=what)
        news = dict.fromkeys(
            _(WITHOUT[self._problem.resources[was].kind]) if now == NONE else self.pick(now)
            for index in indices
            for was, now in zip(self._desk.pieces[index].picks, changes[index].picks, strict=True)
            if was != now
        )
        picks = listed(list(news))
        if old.start == new.start:
            return _("Change {what} to {picks}").format(what=what, picks=picks)
        if old.start == NONE:
            text = _("Move {what} to {new}, into {picks}") if news else _("Move {what} to {new}")
        elif news:
            text = _("Move {what} from {old} to {new}, into {picks}")
        else:
            text = _("Move {what} from {old} to {new}")
        source = "" if old.start == NONE else self.time(old.start)
        return text.format(what=what, old=source, new=self.time(new.start), picks=picks)

    def reasons(self, move: Move) -> list[Reason]:
        """One for each rule: the musts that the move breaks, then the wishes that cost more."""
        musts, wishes = self._by_rule(move.effect.broken), self._by_rule(move.effect.dearer)
        reasons = [Reason(True, self._broken(numbers, move.changes)) for numbers in musts]
        for numbers in sorted(wishes, key=lambda held: self._problem.terms[held[0]].level):
            more = tidy(sum(move.effect.dearer[number] for number in numbers))
            who = self._resources(numbers)
            text = _("costs {cost} more for {who}") if who else _("costs {cost} more")
            remark = text.format(cost=amounts.number(more), who=who)
            reasons.append(Reason(False, with_remark(self._rule(numbers[0]), remark)))
        return reasons

    def faults(self) -> list[tuple[str, list[int]]]:
        """The musts that the timetable breaks as it stands, each with its pieces."""
        terms, faults = self._problem.terms, []
        broken = (n for n, deviation in enumerate(self._desk.scales.deviations) if deviation)
        for numbers in self._by_rule(n for n in broken if terms[n].level == HARD):
            found = {i: None for n in numbers for i in terms[n].primitive.culprits(self._desk.view)}
            who = self._resources(numbers) or self.pieces(found)
            faults.append((with_remark(self._rule(numbers[0]), not_so_for(who)), list(found)))
        return faults

    def summary(self, changes: Changes) -> str:
        """For the history: the first piece's move, and how many other lessons go with it."""
        first = next(iter(changes))
        block = [index for index in self._desk.ties.block(first, changes) if index in changes]
        rest = len(changes) - len(block)
        step = self.step(block, changes)
        text = ngettext("{step}, with {count} other", "{step}, with {count} others", rest)
        return text.format(step=step, count=rest) if rest else step

    def _piece(self, index: int) -> str:
        if self._desk.is_lunch(index):
            return _("{name} lunch").format(name=self._desk.lunch(index).school_class)
        return self._problem.events[self._desk.pieces[index].event].name.strip()

    def _by_rule(self, numbers: Iterable[int]) -> list[list[int]]:
        groups = defaultdict(list)
        for number in numbers:
            groups[self._problem.terms[number].origin].append(number)
        return list(groups.values())

    def _rule(self, number: int) -> str:
        term = self._problem.terms[number]
        if term.origin not in self._sentences:
            self._sentences[term.origin] = rule_words(self._build, term)
        return self._sentences[term.origin]

    def _resources(self, numbers: list[int]) -> str:
        tracks = (t for number in numbers for t in self._problem.terms[number].primitive.tracks())
        names = (self._owner(track.resource) for track in tracks if track.resource is not None)
        return listed(list(dict.fromkeys(names)), MOST_NAMED)

    def _owner(self, resource: int) -> str:
        if self._problem.resources[resource].kind is Kind.PUPILS:
            return self._build.pupils.atoms[resource].school_class
        return self._problem.resources[resource].name

    def _broken(self, numbers: list[int], changes: Changes) -> str:
        who, sentence = self._resources(numbers), self._rule(numbers[0])
        if others := self.pieces(self._clashing(numbers, changes)):
            clash = _("{who} would clash with {others}").format(who=who, others=others)
            return with_remark(sentence, clash)
        return with_remark(sentence, not_so_for(who or self._seen(numbers, changes)))

    def _seen(self, numbers: list[int], changes: Changes) -> str:
        terms_on = self._desk.scales.terms_on
        return self.pieces(n for n in changes if not terms_on(changes[n]).isdisjoint(numbers))

    def _clashing(self, numbers: list[int], changes: Changes) -> list[int]:
        """The pieces that stay where they are and hold what the moved ones need."""
        view, primitives = self._desk.view, (self._problem.terms[n].primitive for n in numbers)
        full = {p.track.resource for p in primitives if isinstance(p, Capacity) and p.limit == 1}

        def beside(piece: Piece) -> Iterable[int]:
            held = (resource for resource in view.booked(piece) if resource in full)
            return (n for resource in held for s in covered(piece) for n in view.at(resource, s))

        return [n for piece in changes.values() for n in beside(piece) if n not in changes]
