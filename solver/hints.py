"""What to say of a name that is not known."""

from collections.abc import Collection
from difflib import get_close_matches

from solver.language import _, gettext_noop

LONGEST_COMPARED = 100
MOST_COMPARISONS = 50_000  # for one file: thousands of unknown names must not take minutes
THERE_IS_NO = {
    "teacher": gettext_noop('there is no teacher "{name}".'),
    "class": gettext_noop('there is no class "{name}".'),
    "class or group": gettext_noop('there is no class or group "{name}".'),
    "group": gettext_noop('there is no group "{name}".'),
    "subject": gettext_noop('there is no subject "{name}".'),
    "room": gettext_noop('there is no room "{name}".'),
    "equipment": gettext_noop('there is no equipment "{name}".'),
    "course": gettext_noop('there is no course "{name}".'),
    "day": gettext_noop('there is no day "{name}".'),
    "setting": gettext_noop('there is no setting "{name}".'),
    "kind of rule": gettext_noop('there is no kind of rule "{name}".'),
}


def there_is_no(noun: str, name: str) -> str:
    return _(THERE_IS_NO[noun]).format(name=name)


def suggestion(name: str | None) -> str:
    """A sentence to append, with its space."""
    return "" if name is None else " " + _('Did you mean "{name}"?').format(name=name)


def did_you_mean(name: str, known: Collection[str]) -> str:
    return suggestion(Speller().closest(name, known))


class Speller:
    """Finds the names that were probably meant, until its budget is spent."""

    def __init__(self, cutoff: float = 0.6) -> None:
        self.cutoff = cutoff
        self._budget = MOST_COMPARISONS

    def closest(self, name: str, known: Collection[str]) -> str | None:
        self._budget -= len(known)
        if self._budget < 0 or len(name) > LONGEST_COMPARED:
            return None
        return next(iter(get_close_matches(name, known, 1, self.cutoff)), None)
