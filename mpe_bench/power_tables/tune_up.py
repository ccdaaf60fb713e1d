"""Tune-up powers and tolerances in a power table, and what stands in where it has no measured power."""

import re

from mpe_bench.core.note import Note
from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.headings import POWER_UNITS
from mpe_bench.power_tables.table import SheetTable

TUNE_UP_ROLES = ("tune-up", "target")
_WITH_TOLERANCE = re.compile(r"[^\d±+]*\+?\d[^±+/]*(?<!e)[±+]", re.IGNORECASE)
_UPPER_LIMIT = re.compile(r"(upper|high|max\w*) (spec )?limit|usl")
_LOWER_LIMIT = re.compile(r"(lower|low|min\w*) (spec )?limit|lsl")


def has_tolerance(cell: str) -> bool:
    """As in "15±1"."""
    return _WITH_TOLERANCE.match(cell) is not None


def role_by_cells(table: SheetTable, column: TableColumn) -> str | None:
    """ "Tune-up tolerance" stands over "±1" as often as over "15±1", whatever its unit."""
    role, stem = column.meaning.role, column.meaning.stem
    if role not in ("target", "tolerance"):
        return role
    cells = set(table.cells(column))
    if any(has_tolerance(cell) and not cell.startswith("-") for cell in cells):
        return "target"
    if stem == "tolerance" or any(cell.startswith(("±", "+/-", "+-")) for cell in cells):
        return "tolerance"
    return role


def stand_ins(table: SheetTable) -> list[TableColumn]:
    """The columns that are read as the power when no column is plainly headed so."""
    if table.having("power"):
        return []
    results = [each for each in table.having("total") if each.meaning.weak and "result" in each.meaning.stem]
    targets = [each for each in table.having("target") if role_by_cells(table, each) == "target"]
    return results or table.having("tune-up") or targets


def use_stand_ins(table: SheetTable) -> bool:
    """Says whether the table's powers are now tune-up powers."""
    columns = stand_ins(table)
    for column in columns:
        table.columns[column.position] = column._replace(
            meaning=column.meaning._replace(role="power", weak=False)
        )
        text = f"{table.grid.name}: '{column.title}' was read as the conducted power of its table."
        table.notes.append(Note("table-power-assumed", text, prominent=True))
    return any(column.meaning.role in TUNE_UP_ROLES for column in columns)


def is_top_of_tolerance(table: SheetTable, column: TableColumn) -> bool:
    """An upper limit with a lower one beside it is the factory's, not the law's."""
    if column.chosen or column.meaning.unit not in POWER_UNITS:
        return False
    return _UPPER_LIMIT.fullmatch(column.meaning.stem) is not None and any(
        _LOWER_LIMIT.fullmatch(other.meaning.stem) for other in table.columns
    )
