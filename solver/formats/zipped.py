"""A zip archive that cannot unpack to more than it says, and says no more than the limit."""

import struct
import zipfile
import zlib
from io import BytesIO

from solver import limits
from solver.errors import InputError
from solver.language import _
from solver.limits import Limit

ZIP_MARK = b"PK\x03\x04"
ENTRY_MARK = b"PK\x01\x02"
MOST_ENTRIES = 40 * limits.FILES.most  # with folders, litter and the parts of workbooks
# The other methods unpack all that they are given at once, whatever size the archive states.
BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, RuntimeError, ValueError, OSError)


class Zipped:
    def __init__(self, name: str, data: bytes, limit: Limit = limits.UNPACKED) -> None:
        self.name = name
        if data.count(ENTRY_MARK) > MOST_ENTRIES:  # listing them would take seconds
            raise limits.FILES.error(name)
        try:
            self._archive = zipfile.ZipFile(BytesIO(data))
        except DAMAGE:
            raise self._damaged() from None
        members = (m for m in self._archive.infolist() if not m.filename.endswith("/"))
        self._members = {member.filename: member for member in members}
        self.names = list(self._members)
        self.size = sum(member.file_size for member in self._members.values())
        limit.check(self.size, name)

    def read(self, name: str) -> bytes:
        if (member := self._members.get(name)) is None:
            raise self._damaged()
        if member.compress_type not in BOUNDED_METHODS:
            raise InputError(
                _(
                    "{file} is packed by a method that Chalkline does not read. Unpack it, or "
                    "pack it as an ordinary zip."
                ).format(file=self.name)
            )
        try:
            with self._archive.open(member) as file:
                return file.read(member.file_size + 1)
        except (*DAMAGE, OverflowError):
            raise self._damaged() from None

    def _damaged(self) -> InputError:
        sentence = _("{file} is damaged, cut short or locked with a password.")
        return InputError(sentence.format(file=self.name))
