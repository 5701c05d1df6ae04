"""What a sheet of any kind of workbook holds."""

from bisect import bisect_right
from dataclasses import dataclass, field
from datetime import date, time, timedelta

from solver import limits
from solver.errors import InputError
from solver.formats.sheets import Sheet
from solver.formats.xml import Element
from solver.language import _, gettext_noop

At = tuple[int, int]  # row and column, from 1

AS_TEXT = gettext_noop("Format the cell as text and type it again.")
NO_VALUE = gettext_noop(
    "the cell holds a formula with no value. Open the file in a spreadsheet program and save it "
    "again, or type the value."
)
ERROR = gettext_noop("the cell's formula gives an error. Mend it, or type the value.")
DAMAGED = gettext_noop("the cell's value is damaged. Type it again.")
SHARED = gettext_noop("a number is merged over several columns. Give each column its own.")


def not_a_workbook(file: str) -> InputError:
    return InputError(
        _(
            "{file} cannot be opened as an xlsx, xls or ods workbook: it is damaged, locked with "
            "a password, or another kind of file."
        ).format(file=file)
    )


def attribute(element: Element, name: str) -> str:
    """Whatever its namespace."""
    return next((str(v) for k, v in element.items() if str(k).rpartition("}")[2] == name), "")


@dataclass
class Contents:
    file: str
    name: str
    values: dict[At, str] = field(default_factory=dict)
    faults: dict[At, str] = field(default_factory=dict)
    merged: list[tuple[At, At]] = field(default_factory=list)  # first and last cell

    @property
    def place(self) -> str:
        return _("{file}, sheet {name}").format(file=self.file, name=self.name)

    @property
    def span(self) -> int:
        """The cells in all rows and columns that hold something."""
        rows, columns = ({at[axis] for at in (*self.values, *self.faults)} for axis in (0, 1))
        return len(rows) * len(columns)

    @property
    def letters(self) -> int:
        """Many cells can share one long text, which the file holds only once."""
        return sum(map(len, self.values.values()))

    def put(self, at: At, value: object) -> None:
        if isinstance(value, bool):
            value = str(value).upper()
        elif isinstance(value, float):
            value = f"{value:.15g}"  # as many digits as a spreadsheet shows
        elif isinstance(value, date):
            value = f"{value:%Y-%m-%d}"
            fault = _("the spreadsheet has turned this into the date {value}.")
            self.faults[at] = f"{fault.format(value=value)} {_(AS_TEXT)}"
        elif isinstance(value, time | timedelta):
            if isinstance(value, timedelta):
                value = time(*divmod(round(value.total_seconds() / 60) % (24 * 60), 60))
            value = f"{value:%H:%M}"
            fault = _("the spreadsheet has turned this into the time {value}.")
            self.faults[at] = f"{fault.format(value=value)} {_(AS_TEXT)}"
        if value != "":
            self.values[at] = str(value)

    def fail(self, at: At, fault: str) -> None:
        self.faults[at] = _(fault)

    def fill_merged(self) -> None:
        """A cell that is merged downwards holds for each of those rows."""
        rows, columns = (sorted({at[axis] for at in self.values}) for axis in (0, 1))
        filled = 0
        for (top, left), (bottom, right) in self.merged:
            if (value := self.values.get((top, left))) is None:
                continue
            below = rows[bisect_right(rows, top) : bisect_right(rows, bottom)]
            beside = columns[bisect_right(columns, left) : bisect_right(columns, right)]
            limits.CELLS.check(filled := filled + len(below) + len(beside), self.place)
            self.values.update({(row, left): value for row in below})
            for column in beside if value[:100].isdecimal() else ():
                self.fail((top, column), SHARED)

    def sheet(self) -> Sheet:
        key = f"{self.file}, sheet {self.name}"
        return Sheet.of(self.name, self.place, self.values, self.faults, key)
