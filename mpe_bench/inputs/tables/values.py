"""A column's cells as numbers."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeVar

from mpe_bench import units
from mpe_bench.errors import InputError
from mpe_bench.inputs.reading.workbook import Stored
from mpe_bench.inputs.tables.header import Column
from mpe_bench.inputs.tables.layout import Table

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
    table: Table, column: Column, parse: Callable[..., T], cells: list[str] | None = None
) -> list[T | None]:
    """Each cell through one of the parsers of `units`, with the heading's unit and the column's decimal mark."""
    cells = table.cells(column) if cells is None else cells
    mark = _mark(cells)
    # A comma elsewhere in the table does not turn 2,412 MHz into shortwave.
    is_frequency = column.meaning.role in ("frequency", "frequency-high", "band")
    known: dict[tuple[type, str], T | None] = {}
    values: list[T | None] = []
    for row, cell in zip(table.rows, cells, strict=True):
        if (key := (type(cell), cell)) not in known:
            decimal = "." if isinstance(cell, Stored) else mark
            if not decimal and not (is_frequency and "," in cell):
                decimal = table.decimal_mark
            try:
                known[key] = (
                    None if is_empty(cell) else parse(cell, unit=column.meaning.unit, decimal=decimal)
                )
            except InputError as error:
                raise cell_error(table, row.line, column, str(error)) from None
        values.append(known[key])
    return values


def read_powers_dbm(table: Table, column: Column) -> list[float | None]:
    cells = table.cells(column)
    return _plain(table, column, cells, "dBm", units.parse_power_dbm) or read_cells(
        table, column, units.parse_power_dbm, cells
    )


def read_spans_mhz(table: Table, column: Column, cells: list[str]) -> list[Span | None]:
    if plain := _plain(table, column, cells, "MHz", units.parse_frequency_mhz):
        return [None if value is None else (value, value) for value in plain]
    return read_cells(table, column, units.parse_frequency_range_mhz, cells)


def cell_error(table: Table, line: int, column: Column, cause: str) -> InputError:
    if "has no unit" in cause and column.meaning.usual_unit:
        role = f"{column.meaning.role}:{column.meaning.usual_unit}"
        cause += f", or give the unit in the heading or with {column.option(role)}"
    return InputError(f"{table.grid.where(line)}, {column.name}: {cause}")


def _mark(cells: Iterable[str]) -> str | None:
    return units.decimal_mark({cell for cell in cells if not isinstance(cell, Stored)})


def _plain(
    table: Table, column: Column, cells: list[str], unit: str, parse: Callable[..., float]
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
