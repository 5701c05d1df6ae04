"""Reads a backup file. Whatever is wrong with it raises InputError."""

import json
import os
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from io import BufferedReader
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from school.backups import cells, schema
from solver import limits
from solver.errors import InputError
from solver.formats.plain import from_plain
from solver.language import _

FORMAT = "chalkline-backup"
VERSION = 1  # of the file's layout; that of the tables in it follows from its migrations
MANIFEST = "backup.json"
LARGEST_ID = 2**62
DAMAGE = (BadZipFile, zlib.error, struct.error, EOFError, RuntimeError, ValueError, OverflowError)


@dataclass(frozen=True)
class Listing:
    table: str
    columns: tuple[str, ...]
    rows: int
    last_id: int


@dataclass(frozen=True)
class Manifest:
    format: str
    version: int
    made: str
    migrations: tuple[tuple[str, str], ...]
    tables: tuple[Listing, ...]


def member_of(table: str) -> str:
    return f"tables/{table}.jsonl"


class Backup:
    """Opening it reads its description alone. The caller closes the file."""

    def __init__(self, file: IO[bytes], name: str) -> None:
        self.file, self.name = file, name
        with self._reading():
            self._archive = self._open_archive()
            manifest = self._read_manifest()
            self.made = datetime.fromisoformat(manifest.made)
        self.migrations: schema.Migrations = frozenset(manifest.migrations)
        self.listings = {listing.table: listing for listing in manifest.tables}
        self._check_description()

    def rows(self, table: str) -> Iterator[list[Any]]:
        """A table's rows. Damage may come to light only after the last of them."""
        listing, count = self.listings[table], 0
        with self._reading(), self._archive.open(member_of(table)) as member:
            lines = BufferedReader(member, 1 << 16)  # type: ignore[type-var]
            while line := lines.readline(limits.BACKUP_ROW.most + 1):
                count += 1
                limits.BACKUP_ROW.check(len(line), self.name)
                if count > listing.rows:
                    break
                try:
                    row = cells.row_in(line, len(listing.columns))
                except ValueError:
                    raise self.bad_row(table, count) from None
                yield row
        if count != listing.rows:
            raise self.bad_table(table)

    def verify(self) -> None:
        """Read all of it, which tests the checksum of each table."""
        for table in self.listings:
            for _row in self.rows(table):
                pass

    def values(self, table: str, column: str) -> list[Any]:
        listing = self.listings.get(table)
        if listing is None or column not in listing.columns:
            return []
        return [row[listing.columns.index(column)] for row in self.rows(table)]

    def bad_row(self, table: str, number: int) -> InputError:
        text = _("{file} is damaged: row {number} of the table {table} cannot be read.")
        return InputError(text.format(file=self.name, table=table, number=number))

    def bad_table(self, table: str) -> InputError:
        text = _("{file} is damaged: the table {table} is not as it should be.")
        return InputError(text.format(file=self.name, table=table[:100]))

    def _damaged(self) -> InputError:
        text = _("{file} is damaged or cut short. Use another copy of it, or another backup.")
        return InputError(text.format(file=self.name))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (*DAMAGE, OSError):
            raise self._damaged() from None

    def _not_a_backup(self) -> InputError:
        text = _("{file} is not a Chalkline backup. To bring in a school's own files, use Import.")
        return InputError(text.format(file=self.name))

    def _open_archive(self) -> ZipFile:
        self.file.seek(0)
        if self.file.read(2) != b"PK":
            raise self._not_a_backup()
        # An archive ends with the size of its list of files, which opening it would read whole.
        self.file.seek(max(0, self.file.seek(0, os.SEEK_END) - (1 << 16) - 22))
        ending = self.file.read().rpartition(b"PK\x05\x06")[2]
        limits.BACKUP_DESCRIPTION.check(struct.unpack_from("<8xI", ending)[0], self.name)
        archive = ZipFile(self.file)
        members = archive.infolist()
        limits.FILES.check(len(members), self.name)
        limits.BACKUP.check(sum(member.file_size for member in members), self.name)
        if MANIFEST not in archive.namelist():
            has_tables = any(member.filename.endswith(".jsonl") for member in members)
            raise self._damaged() if has_tables else self._not_a_backup()
        if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in members):
            raise self._damaged()
        return archive

    def _read_manifest(self) -> Manifest:
        with self._archive.open(MANIFEST) as member:
            text = member.read(limits.BACKUP_DESCRIPTION.most + 1)
        limits.BACKUP_DESCRIPTION.check(len(text), self.name)
        data = json.loads(text)
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            raise self._not_a_backup()
        if isinstance(data.get("version"), int) and data["version"] > VERSION:
            raise self._newer(data["version"], VERSION)
        return from_plain(Manifest, data, f"{self.name}, {MANIFEST}: $")

    def _newer(self, version: int, known: int) -> InputError:
        text = _(
            "{file} was made by a newer Chalkline, in format version {version}. "
            "This one reads up to version {known}: update Chalkline to restore it."
        )
        return InputError(text.format(file=self.name, version=version, known=known))

    def _check_description(self) -> None:
        known = schema.known_migrations()
        version, latest = schema.format_version(self.migrations), schema.format_version(known)
        if version > latest:
            raise self._newer(version, latest)
        if unknown := sorted(self.migrations - known):
            text = _(
                "{file} was made by a newer or a changed Chalkline: this one does not know the "
                "migration {name}. Update Chalkline to restore it."
            )
            raise InputError(text.format(file=self.name, name=".".join(unknown[0])[:100]))
        dated = self.made.tzinfo and 2000 < self.made.year < 9000
        if not (version and dated and schema.is_whole(self.migrations)):
            raise self._damaged()
        tables, members = schema.backed_up(self.migrations), set(self._archive.namelist())
        for name in sorted({*tables, *self.listings}):
            listing = self.listings.get(name)
            if not (listing and name in tables and member_of(name) in members):
                raise self.bad_table(name)
            columns = sorted(field.column for field in schema.fields_of(tables[name]))
            if sorted(listing.columns) != columns or not 0 <= listing.last_id < LARGEST_ID:
                raise self.bad_table(name)
