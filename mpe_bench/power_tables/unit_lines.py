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
    r"(?P<subject>[^.;]*\b(units?|(values|powers?|levels|results|readings)( \w+){0,2} in))\b"
    r"( is| are| in)?\W*(?P<unit>[a-z]+)\b(?!/)",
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
        unit = _unit_named(text)
        if unit is None:
            continue
        table = _nearest_table(layout, row)
        is_a_headings_unit = any(unit in column.meaning.units for column in table.columns)
        if is_a_headings_unit or table not in layout.tables:
            continue
        if any(_is_higher_in(unit, table, column) for column in table.having("power", *TUNE_UP_ROLES)):
            yield StatedFigure(quantity="unclear", value=0.0, where=layout.grid.where(row.line), text=text)


def _unit_named(text: str) -> str | None:
    found = _NAMES_A_UNIT.search(text)
    if not found or is_irrelevant(meaning_of(found["subject"])):
        return None
    unit = meaning_of(f"({found['unit']})").unit
    return unit if unit in POWER_UNITS else None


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
