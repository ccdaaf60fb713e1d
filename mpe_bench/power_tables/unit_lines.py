"""Lines such as "Unit: dBW" that contradict the heading of a column of powers."""

import re
from collections.abc import Iterator

from mpe_bench.power_tables.grid import GridRow
from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.headings import POWER_UNITS, meaning_of
from mpe_bench.power_tables.layout import SheetLayout
from mpe_bench.power_tables.quantities import is_irrelevant, value_of
from mpe_bench.power_tables.statements import StatedFigure
from mpe_bench.power_tables.table import SheetTable
from mpe_bench.power_tables.tune_up import TUNE_UP_ROLES

_NAMES_A_UNIT = re.compile(
    r"\b(units?|(values|powers?|levels|results|readings)( \w+){0,2} in)\b"
    r"(?=( is| are| in)?\W*(?P<unit>[a-z]+)\b(?!/))",  # a lookahead, as that word may begin the next match
    re.IGNORECASE,
)


def unit_statements(layout: SheetLayout) -> Iterator[StatedFigure]:
    """A line is about the table nearest to it. It matters if its unit would make a power higher."""
    if not layout.tables:
        return
    # A line close above the headings can be taken for a part of them.
    header_rows = [row for table in layout.tables for row in table.header]
    for row in (*layout.loose, *header_rows):
        text = " ".join(row.filled)
        if any(_raises_a_power(unit, layout, row) for unit in _units_named(text)):
            yield StatedFigure(quantity="unclear", value=0.0, where=layout.grid.where(row.line), text=text)


def _units_named(text: str) -> set[str]:
    named = set()
    for sentence in re.split(r"[.;]", text):
        start = 0
        for found in _NAMES_A_UNIT.finditer(sentence):
            subject, start = sentence[start : found.end()], found.end()
            unit = meaning_of(f"({found['unit']})").unit
            if unit in POWER_UNITS and not is_irrelevant(meaning_of(subject)):
                named.add(unit)
    return named


def _raises_a_power(unit: str, layout: SheetLayout, line: GridRow) -> bool:
    table = _nearest_table(layout, line)
    is_a_headings_unit = any(unit in column.meaning.units for column in table.columns)
    if is_a_headings_unit or table not in layout.tables:
        return False
    return any(_is_higher_in(unit, table, column) for column in table.having("power", *TUNE_UP_ROLES))


def _nearest_table(layout: SheetLayout, line: GridRow) -> SheetTable:
    def distance(table: SheetTable) -> int:
        return min(abs(row.line - line.line) for row in (*table.header, *table.rows))

    return min((*layout.tables, *layout.others), key=distance)


def _is_higher_in(unit: str, table: SheetTable, column: TableColumn) -> bool:
    for cell in set(table.cells(column)):
        as_read = value_of("power", column.meaning, cell, None)
        as_stated = value_of("power", column.meaning._replace(units=(unit,)), cell, None)
        if as_read is not None and as_stated is not None and as_stated > as_read:
            return True
    return False
