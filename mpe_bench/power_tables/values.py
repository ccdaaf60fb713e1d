"""A column's cells as numbers."""

import re
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from mpe_bench import units
from mpe_bench.core.note import Note
from mpe_bench.errors import InputError
from mpe_bench.formats.workbook import StoredNumber
from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.table import SheetTable

T = TypeVar("T")
Span = tuple[float, float]

_EMPTY = re.compile(
    r"[-–—−―‐/\\_.\s]*|#?n\.?[/ ]?[amt]\.?|nan|none|null|not (measured|tested|applicable)", re.I
)
_PLAIN = re.compile(r"-?[0-9]{1,9}(?:\.[0-9]{1,20})?")


def is_empty(cell: str) -> bool:
    """Whether it says "not measured"."""
    return _EMPTY.fullmatch(cell) is not None


def read_cells(
    table: SheetTable, column: TableColumn, parse: Callable[..., T], cells: list[str] | None = None
) -> list[T | None]:
    """Each cell through a parser of `units`, with the heading's unit and the column's decimal mark."""
    cells = table.cells(column) if cells is None else cells
    mark = decimal_marks(table, column, cells)
    known: dict[tuple[type, str], T | None] = {}
    values: list[T | None] = []
    for row, cell in zip(table.rows, cells, strict=True):
        if (key := (type(cell), cell)) not in known:
            decimal = mark(cell)
            try:
                known[key] = (
                    None if is_empty(cell) else parse(cell, unit=column.meaning.unit, decimal=decimal)
                )
            except InputError as error:
                raise cell_error(table, row.line, column, str(error)) from None
        values.append(known[key])
    return values


def read_powers_dbm(table: SheetTable, column: TableColumn) -> list[float | None]:
    """A power with a tolerance is read at its upper end."""
    cells = table.cells(column)
    if plain := _plain(table, column, cells, "dBm", units.parse_power_dbm):
        return plain
    examples: list[str] = []

    def upper_dbm(text: str, *, unit: str | None, decimal: str | None) -> float:
        if "±" not in text and "+" not in text and "(" not in text:
            return units.parse_power_dbm(text, unit=unit, decimal=decimal)
        target_dbm, tolerance_db = units.parse_tune_up(text, unit=unit, decimal=decimal)
        if tolerance_db is not None and not examples:
            examples.append(f"{text!r} as {target_dbm + tolerance_db:.2f} dBm")
        return target_dbm + (tolerance_db or 0.0)

    powers_dbm = read_cells(table, column, upper_dbm, cells)
    if examples:
        text = f"{table.grid.name}: powers in '{column.title}' were read at their upper end, {examples[0]}."
        table.notes.append(Note("table-upper-end", text, prominent=True))
    return powers_dbm


def read_spans_mhz(table: SheetTable, column: TableColumn, cells: list[str]) -> list[Span | None]:
    if plain := _plain(table, column, cells, "MHz", units.parse_frequency_mhz):
        return [None if value is None else (value, value) for value in plain]
    return read_cells(table, column, units.parse_frequency_range_mhz, cells)


def decimal_marks(table: SheetTable, column: TableColumn, cells: list[str]) -> Callable[[str], str | None]:
    """Gives a cell's decimal mark: the one that its column shows, or else its table."""
    of_column = units.decimal_mark({cell for cell in cells if not isinstance(cell, StoredNumber)})
    # A comma elsewhere in the table does not turn 2,412 MHz into shortwave.
    is_frequency = column.meaning.role in ("frequency", "frequency-high", "band")

    def mark(cell: str) -> str | None:
        if isinstance(cell, StoredNumber):
            return "."
        return of_column or (None if is_frequency and "," in cell else table.decimal_mark)

    return mark


def cell_error(table: SheetTable, line: int, column: TableColumn, cause: str) -> InputError:
    return InputError(f"{table.grid.where(line)}, {column.name}: {with_advice(column, cause)}")


def with_advice(column: TableColumn, cause: str) -> str:
    meaning = column.meaning
    if "has no unit" not in cause or not meaning.usual_unit:
        return cause
    unit = "mW" if "MW" in column.heading else meaning.usual_unit
    option = column.option(f"{meaning.role}:{unit}")
    return f"{cause}. The unit may also stand in the heading, or be given with {option}"


def _plain(
    table: SheetTable, column: TableColumn, cells: list[str], unit: str, parse: Callable[..., float]
) -> list[float | None] | None:
    """The quick way through a clean column: its two extremes show that all of it is in range."""
    filled = list(filter(None, cells))
    if column.meaning.unit != unit or not filled or not all(map(_PLAIN.fullmatch, filled)):
        return None
    if unit == "MHz" and table.decimal_mark == ",":  # 2.412 may be 2412
        return None
    check = partial(parse, unit=unit, decimal=".")
    try:
        check(min(filled, key=float))
        check(max(filled, key=float))
    except InputError:
        return None
    return [float(cell) if cell else None for cell in cells]
