"""Cells as spreadsheet programs store them."""

import struct
from datetime import date, time

import pytest

from solver import InputError
from solver.formats.upload import Upload
from solver.formats.workbook.reading import read_workbook
from tests.solver.formats.tables.saving import as_xls, as_xlsx
from tests.support.fuzzing.damage import unzipped, zipped
from tests.support.oversize import xlsx_of

TEXTS = (
    "<sst><si><t>plain</t></si>"
    "<si><r><t>two </t></r><r><rPr/><t>fonts</t></r><rPh><t>guide</t></rPh></si>"
    "<si><t>a_x000D_b_x005F_x000D_</t></si></sst>"
)


def first_row(files):
    [(name, data)] = files.items()
    return read_workbook(name, data)[-1].rows[0]


@pytest.mark.parametrize(
    ("cell", "raw", "fault"),
    [
        ('<c t="s"><v>0</v></c>', "plain", ""),
        ('<c t="s"><v>1</v></c>', "two fonts", ""),
        ('<c t="s"><v>2</v></c>', "a\rb_x000D_", ""),
        ('<c t="str"><f>A2</f><v>result</v></c>', "result", ""),
        ("<c><f>A2</f><v>4.0</v></c>", "4", ""),
        ('<c t="b"><v>0</v></c>', "FALSE", ""),
        ("<c><f>A2</f></c>", "", "a formula with no value"),
        ('<c t="e"><v>#REF!</v></c>', "", "gives an error"),
        ('<c t="s"><v>3</v></c>', "", "is damaged"),
        ('<c t="s"><v>-1</v></c>', "", "is damaged"),
        ("<c><v>x</v></c>", "", "is damaged"),
    ],
)
def test_an_xlsx_cell(cell, raw, fault):
    [(name, data)] = xlsx_of(f"<row>{cell}</row>").items()
    [found] = first_row({name: zipped(unzipped(data) | {"xl/sharedStrings.xml": TEXTS})})

    assert found.raw == raw
    assert fault in found.fault and bool(fault) == bool(found.fault)


def test_dates_and_times_are_told_by_their_format():
    row = first_row(as_xlsx({"S": [[date(2025, 1, 5), date(1900, 1, 2), time(8, 30), 45662]]}))

    assert [cell.raw for cell in row] == ["2025-01-05", "1900-01-02", "08:30", "45662"]
    assert [bool(cell.fault) for cell in row] == [True, True, True, False]


def test_a_reference_with_no_column_is_damage():
    with pytest.raises(InputError, match="school.xlsx cannot be opened"):
        first_row(xlsx_of('<row><c r="7"><v>1</v></c></row>'))


def test_a_workbook_that_has_lost_its_main_part_is_not_taken_for_a_folder():
    data = zipped({"mimetype": b"application/vnd.oasis.opendocument.spreadsheet"})
    with pytest.raises(InputError, match="a.ods cannot be opened"):
        first_row(Upload.of({"a.ods": data}).files)


def test_an_xls_whose_short_sectors_form_a_ring_is_refused():
    data = bytearray(as_xls({"S": [["x"]]})["school.xls"])
    sectors, (table,) = len(data) // 512 - 1, struct.unpack_from("<i", data, 76)
    directory = 512 * (1 + struct.unpack_from("<i", data, 48)[0])
    # Two more sectors: the short sectors themselves, and their table, in which 0 follows 0.
    data += bytes(1024)
    struct.pack_into("<ii", data, 512 * (1 + table) + 4 * sectors, -2, -2)
    struct.pack_into("<ii", data, 60, sectors + 1, 1)
    struct.pack_into("<ii", data, directory + 116, sectors, 512)
    struct.pack_into("<ii", data, directory + 128 + 116, 0, 512)

    with pytest.raises(InputError, match="a.xls cannot be opened") as error:
        read_workbook("a.xls", bytes(data))
    assert error.value.__cause__ is None  # the ring, and no other damage
