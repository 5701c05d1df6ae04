"""The backups that are kept in the data folder, and which of them are thinned out."""

import re
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import StrEnum
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from school.backups import schema
from school.backups.writing import save_backup

ENDING = ".backup"
STAMP = "%Y-%m-%d-%H%M%S"  # in UTC, so that the names sort by age

NEWEST_KEPT = 3
# Of each kind, the first of so many of the latest days, weeks and months that have one.
# They are counted, not dated: a long holiday or a wrong clock must not empty the folder.
PERIODS_KEPT = {"%Y %j": 7, "%G %V": 5, "%Y %m": 12}


class Kind(StrEnum):
    DAILY = "daily"
    BEFORE_UPGRADE = "before-upgrade"
    BEFORE_RESTORE = "before-restore"
    UPLOADED = "uploaded"


NAME = re.compile(rf"(\d{{4}}-\d\d-\d\d-\d{{6}})-({'|'.join(Kind)})")


@dataclass(frozen=True, order=True)
class Kept:
    made: datetime
    kind: Kind

    @property
    def name(self) -> str:
        return f"{self.made.strftime(STAMP)}-{self.kind}"

    @property
    def path(self) -> Path:
        return location() / f"{self.name}{ENDING}"

    @property
    def size(self) -> int:
        with suppress(FileNotFoundError):  # thinned a moment ago
            return self.path.stat().st_size
        return 0


def location() -> Path:
    return Path(settings.DATA_DIR, "backups")


def all_kept() -> list[Kept]:
    """The newest first. Other files in the folder are not ours, and are left alone."""
    kept = []
    for path in location().glob(f"*{ENDING}"):
        if found := NAME.fullmatch(path.stem):
            with suppress(ValueError):
                made = datetime.strptime(found[1], STAMP).replace(tzinfo=UTC)
                kept.append(Kept(made, Kind(found[2])))
    return sorted(kept, reverse=True)


def keep(kind: Kind, save: Callable[[Path], None] = save_backup) -> Kept:
    location().mkdir(mode=0o700, exist_ok=True)
    kept = Kept(timezone.now().replace(microsecond=0), kind)
    while kept.path.exists():
        kept = Kept(kept.made + timedelta(seconds=1), kind)
    save(kept.path)
    return kept


def is_worth_keeping() -> bool:
    """A new installation holds nothing yet."""
    tables = schema.tables_at(schema.applied_migrations())
    names = ("auth_user", "school_schoolyear")
    return any(tables[name]._base_manager.exists() for name in names if name in tables)


def to_thin(kept: Iterable[Kept]) -> set[Kept]:
    surplus = set(kept)
    for kind in Kind:
        newest_first = sorted((one for one in surplus if one.kind is kind), reverse=True)
        surplus.difference_update(newest_first[:NEWEST_KEPT])
        if kind is not Kind.UPLOADED:  # whoever uploaded one has it still
            for period, count in PERIODS_KEPT.items():
                first_of = {one.made.strftime(period): one for one in newest_first}
                surplus.difference_update(list(first_of.values())[:count])
    return surplus


def thin() -> None:
    for kept in to_thin(all_kept()):
        with suppress(OSError):  # Windows cannot delete a file that is being downloaded
            kept.path.unlink()
    for draft in location().glob(".chalkline-*.part"):  # left by a process that was killed
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > 3600:
                draft.unlink()


def cause_of(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).strip().partition("\n")[0]


def download_name() -> str:
    return f"chalkline-{timezone.localtime().strftime(STAMP)}{ENDING}"
