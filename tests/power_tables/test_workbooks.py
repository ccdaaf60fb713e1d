import datetime
import io

import pytest
import xlsxwriter

from mpe_bench.errors import InputError
from mpe_bench.formats import limits
from mpe_bench.power_tables.powers import read_power_table
from tests.power_tables import books

HEAD = ["Mode", "Frequency (MHz)", "Ant 1 (dBm)", "Ant 2 (dBm)"]
ROWS = [["Conducted power"], [], HEAD, [802.11, 2412, 16.125, "16,4"], [None, 2437, 0, "N/A"]]
OTHER = [HEAD, ["a", 5180, 1, 2]]
SHEET = "xl/worksheets/sheet1.xml"
each_format = pytest.mark.parametrize("write", [books.xlsx, books.xls, books.ods])


def read(content, **options):
    return read_power_table(content, "book", **options)


@each_format
def test_cells_and_merges(write):
    rows = read(write({"Powers": ROWS}, merges=[(3, 4, 0)])).rows
    assert [(row.where, row.mode, row.frequency_mhz, row.chains_dbm) for row in rows] == [
        ("book, sheet 'Powers', row 4", "802.11", 2412, {0: 16.125, 1: 16.4}),
        ("book, sheet 'Powers', row 5", "802.11", 2437, {0: 0, 1: None}),
    ]


@each_format
def test_a_merged_power_holds_for_each_of_its_rows(write):
    rows = read(write({"S": [HEAD, ["b", 2412, 1, 2], ["b", 2437, 3, None]]}, merges=[(1, 2, 3)])).rows
    assert rows[1].chains_dbm == {0: 3, 1: 2}


@each_format
def test_choice_of_sheet(write):
    old = [HEAD, ["a", 5825, 1, 2]]
    content = write({"Cover": [["Report", 7]], "Old": old, "2.4 GHz": ROWS, "5 GHz": OTHER}, hidden=["Old"])
    table = read(content)
    assert [row.frequency_mhz for row in table.rows] == [5825, 2412, 2437, 5180]
    assert [note.text for note in table.notes] == ["book: the hidden sheet 'Old' was read too."]
    assert read(content, sheet="5 ghz").rows[0].frequency_mhz == 5180
    with pytest.raises(InputError, match=r"no sheet 'Covr'; did you mean 'Cover'"):
        read(content, sheet="Covr")


def test_text_has_no_sheets():
    with pytest.raises(InputError, match="leave out --sheet"):
        read(b"frequency_mhz,chain0_dbm\n2412,1\n", sheet="S")


def test_a_stored_number_has_a_decimal_point_among_typed_commas():
    rows = read(books.xlsx({"S": [["f (MHz)", "Power (mW)"], [2412, 1.259], [2437, "10,5"]]})).rows
    assert rows[0].chains_dbm[0] == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("value", ["#DIV/0!", "=1+2", datetime.date(2026, 2, 16), True])
def test_a_cell_that_is_no_power_is_refused(value):
    with pytest.raises(InputError, match="row 2, column C"):
        read(books.xlsx({"S": [HEAD, ["b", 2412, value, 1]]}))


def test_a_formula_that_was_never_calculated_is_not_0_dbm():
    def written(*result):
        with xlsxwriter.Workbook(out := io.BytesIO()) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, HEAD)
            sheet.write_row(1, 0, ["b", 2412, 1])
            sheet.write_formula(1, 3, "=10+20", None, *result)
        return out.getvalue()

    assert read(written(30)).rows[0].chains_dbm == {0: 1, 1: 30}
    with pytest.raises(InputError, match="NOT-CALCULATED"):
        read(written())


def test_a_far_corner_costs_nothing():
    corner = b'<row r="1048576"><c r="XFD1048576" t="inlineStr"><is><t>x</t></is></c></row></sheetData>'
    content = books.edited(books.xlsx({"S": OTHER}), SHEET, lambda xml: xml.replace(b"</sheetData>", corner))
    assert read(content).rows[0].chains_dbm == {0: 1, 1: 2}


def test_expansion_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "MAX_WORKBOOK_BYTES", 2**20)
    with pytest.raises(InputError, match="expands to more than 1 MB"):
        read(books.edited(books.xlsx({"S": OTHER}), SHEET, lambda xml: xml + b" " * 2**21))


@each_format
def test_rows_are_limited(write, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 200)
    with pytest.raises(InputError, match="more than 200 rows"):
        read(write({"S": [["x"]] * 201}))


def test_repeated_cells_are_limited():
    repeated = b'<table:table-row table:number-rows-repeated="1000000000">'
    content = books.edited(
        books.ods({"S": OTHER}), "content.xml", lambda xml: xml.replace(b"<table:table-row>", repeated)
    )
    with pytest.raises(InputError, match="more than 20,000,000 cells"):
        read(content)


def test_entities_are_refused():
    content = books.edited(
        books.xlsx({"S": OTHER}), SHEET, lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml
    )
    with pytest.raises(InputError, match="XML entities"):
        read(content)


@each_format
def test_a_cut_off_file_is_refused(write):
    with pytest.raises(InputError, match="book: this workbook is damaged"):
        read(write({"S": ROWS})[:900])
