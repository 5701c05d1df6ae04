"""A small set of the admin's rules that cannot hold together, and the lessons it is about."""

from collections.abc import Sequence
from contextlib import suppress

from solver.catalogue.sentences import course_name, listed
from solver.language import _, ngettext, npgettext
from solver.model.explanation import Explanation, Item, Reason
from solver.model.problem import Piece
from solver.search.board import Board, Stopped
from solver.search.diagnosis import trials
from solver.search.diagnosis.probing import Prober, Proof
from solver.search.diagnosis.relaxing import Owner
from solver.search.diagnosis.shrinking import shrink
from solver.search.diagnosis.telling import rule_as_met
from solver.search.naming import items_of, name_of
from solver.sorting import name_key

MOST_RULES = 20
MOST_NARROWED = 6
# What makes a timetable a timetable is taken for granted.
GIVEN = {
    "all_lessons_placed",
    "pupils_never_clash",
    "teachers_never_clash",
    "rooms_never_clash",
    "assign_time",
    "avoid_clashes",
}


class Conflict:
    """At every step, the lessons of `owners` are proved to have no timetable under `rules`."""

    def __init__(self, prober: Prober, board: Board) -> None:
        self._prober, self._board = prober, board
        self._relaxer, self._build = prober.relaxer, prober.relaxer.build
        self._suspects = {
            term.origin
            for term in self._relaxer.musts
            if term.origin is not None and self._build.rules[term.origin].kind not in GIVEN
        }
        self._patience = 1.0
        self.owners, self.rules = self._relaxer.everyone(), sorted(self._suspects)
        self.method: trials.Method | None = None
        self.smallest = False

    @property
    def proof(self) -> Proof | None:
        return Proof(tuple(self.owners), self.method) if self.method else None

    def find(self, attempt: list[Piece] | None) -> None:
        """Shrink by the cheapest method that works, and then show that each rule is needed."""
        with suppress(Stopped):
            while not self.method:
                self._find_method(attempt)
            self._drop_idle_rules()
            shrink(self.owners, lambda owners: self._is_proved(owners, self.rules))
            self._narrow()
            self._drop_idle_rules()
            shrink(self.rules, lambda rules: self._is_proved(self.owners, rules))
            self._confirm()

    def _find_method(self, attempt: list[Piece] | None) -> None:
        def works(method: trials.Method) -> bool:
            return trials.attempt(method, whole, self._board, self._patience).impossible

        if not self._prober.proof:
            whole = self._relaxer.part(self.owners)
            self.method = next(filter(works, (trials.by_day_shapes, trials.by_staffing)), None)
            if self.method is trials.by_staffing:
                self.owners.reverse()
            if not self.method:
                self._prober.probe(attempt, self._board, 2 * self._patience)
        if proof := self._prober.proof:
            self.owners, self.method = list(proof.owners), proof.method
        elif not self.method:
            self._patience *= 2
            methods = trials.by_times, trials.by_two_phases, trials.by_whole_model
            self.method = next(filter(works, methods), None)

    def _narrow(self) -> None:
        """One teacher or class among these lessons may be enough, and is then the one to name."""
        events_of, events = self._relaxer.events_of, self._relaxer.events_of(*self.owners)
        within = (o for o in self._relaxer.everyone() if events_of(o) and events_of(o) < events)
        for owner in sorted(within, key=lambda owner: len(events_of(owner)))[:MOST_NARROWED]:
            if self._is_proved([owner], self.rules):
                self.owners = [owner]
                return

    def _drop_idle_rules(self) -> None:
        """Keep those that reach these lessons, or keep other lessons from their teachers or rooms.
        The second kind go last, since without them the model is far larger."""
        in_use = {term.origin for term in self._relaxer.part(self.owners).terms}
        withholding = {origin for origin, _ in self._relaxer.withheld}
        rules = sorted(self.rules, key=lambda rule: rule in withholding)
        reaching = [rule for rule in rules if rule in in_use]
        both = [rule for rule in rules if rule in in_use or rule in withholding]
        enough = reaching == both or self._is_proved(self.owners, reaching)
        self.rules[:] = reaching if enough else both

    def _is_proved(self, owners: Sequence[Owner], rules: Sequence[int]) -> bool:
        if not owners or not self.method:
            return False
        part = self._relaxer.part(owners, self._suspects.difference(rules))
        slow = self.method not in (trials.by_day_shapes, trials.by_staffing)
        if slow and trials.attempt(trials.by_local_search, part, self._board, 0.05).valid:
            return False
        return trials.attempt(self.method, part, self._board, self._patience).impossible

    def _confirm(self) -> None:
        """A rule is needed once these lessons have been given a timetable without it."""
        doubtful = list(self.rules)
        for seconds in (self._patience, 4 * self._patience):
            for rule in list(doubtful):
                off = self._suspects.difference(self.rules) | {rule}
                trial = trials.decide(self._relaxer.part(self.owners, off), self._board, seconds)
                if trial.impossible:
                    self.rules.remove(rule)
                if trial.impossible or trial.valid:
                    doubtful.remove(rule)
        self.smallest = not doubtful

    def explanation(self) -> Explanation:
        build, count = self._build, len(self.rules)
        names, about = self._whom()
        whom = _(" for {names}").format(names=listed(names)) if names else ""
        if count > MOST_RULES and not self.smallest:
            text = _("The musts{whom} cannot all be kept. Time ran out before the cause was found.")
            return Explanation(finding=Reason(text.format(whom=whom), about))
        if not count:
            text = _(
                "The lessons{whom} cannot all be placed without a clash, whatever the rules say."
            )
        elif self.smallest:
            text = ngettext(
                "No timetable{whom} keeps this rule:",
                "No timetable{whom} keeps these {count} rules together. None can be left out:",
                count,
            )
        else:
            text = npgettext(
                "out of time",
                "No timetable{whom} keeps this rule:",
                "No timetable{whom} keeps these {count} rules together. "
                "Time ran out, so some may play no part:",
                count,
            )
        text = text.format(whom=whom, count=count)
        own = len(build.school.rules)
        rules = tuple(
            Reason(f"{rule_as_met(build.wording, build.rules[n], about)}.", rules=(n,) * (n < own))
            for n in sorted(self.rules)
        )
        return Explanation(finding=Reason(text, about), rules=rules, smallest=self.smallest)

    def _whom(self) -> tuple[list[str], tuple[Item, ...]]:
        build, names, about = self._build, [], []
        whole = len(self._relaxer.events_of(*self.owners)) == len(build.problem.events)
        for owner in [] if whole and len(self.owners) > 3 else self.owners:
            if isinstance(owner, str):
                names.append(course_name(build.courses[owner]))
                about.append(Item("courses", owner))
            else:
                names.append(name_of(build, owner))
                about += items_of(build, owner)
        return sorted(set(names), key=name_key), tuple(dict.fromkeys(about))
