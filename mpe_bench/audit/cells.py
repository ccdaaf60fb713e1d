"""An exposure table's rows, each as its filled cells by role."""

import re
from bisect import bisect
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple, TypeVar

from mpe_bench.errors import InputError
from mpe_bench.inputs.tables.grid import Row
from mpe_bench.inputs.tables.header import Column
from mpe_bench.inputs.tables.headings import ROLES, Meaning, meaning_of
from mpe_bench.inputs.tables.labels import continued
from mpe_bench.inputs.tables.layout import Layout, Table, is_common_value
from mpe_bench.inputs.tables.values import decimal_marks, is_empty, with_advice

T = TypeVar("T")

SOURCES = ("power", "total", "target", "tune-up", "eirp", "erp")
_RESULTS = ("density", "limit", "ratio", "margin", "safe-distance", "max-gain", "exemption", "eirp", "erp")
_NOT_READ = ("ignore", "origin", "simulated", "uncertainty")
# Where a blank means "as above". A blank duty cycle, loss or tolerance more often means none.
_CONTINUED = ("radio", "mode", "band", "gain", "distance", "limit", "population", "rules")


class HeadedCell(NamedTuple):
    """A filled cell, with what its heading says of it."""

    text: str
    meaning: Meaning
    decimal: str | None
    column: Column | None  # None for a value that stands beside the table

    @property
    def name(self) -> str:
        return self.column.name if self.column else f"'{self.meaning.stem}' beside the table"

    def read(self, parse: Callable[..., T]) -> T:
        try:
            return parse(self.text, unit=self.meaning.unit, decimal=self.decimal)
        except InputError as error:
            raise self.error(str(error)) from None

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.name}: {with_advice(self.column, cause) if self.column else cause}")


class ExposureRow(NamedTuple):
    """One row of an exposure table: its own cells, and the values beside the table, by role."""

    where: str
    own: dict[str, list[HeadedCell]]
    beside: dict[str, HeadedCell]
    has_frequencies: bool  # its table has, even if this row has none


def fits(table: Table) -> bool:
    """Whether it has inputs and results, unlike a reprint of the limits or a list of powers."""
    if table.having("frequency", "band") and table.having("limit"):
        return True
    sources = table.having(*SOURCES)
    if table.having("field-distance") or any(column.meaning.distance for column in table.having("field")):
        sources += table.having("field")
    results = [*table.having(*_RESULTS, "field", "total", "tune-up"), *table.having("gain")[1:]]
    results += [
        column for column in table.having("power")[1:] if column.meaning.unit != sources[0].meaning.unit
    ]
    return bool(sources and results) and len({*sources, *results}) > 1


def table_rows(layout: Layout, has_distance: bool) -> Iterator[ExposureRow]:
    beside: dict[str, list[tuple[int, HeadedCell]]] = {}
    for row in layout.outside:
        if cell := common_value(row):
            beside.setdefault(cell.meaning.role or "", []).append((row.line, cell))
    for table in layout.tables:
        columns = [_cells(table, column) for column in _columns(table, has_distance or "distance" in beside)]
        has_frequencies = bool(table.having("frequency", "band"))
        for index, row in enumerate(table.rows):
            own: dict[str, list[HeadedCell]] = {}
            for cells in columns:
                if cell := cells[index]:
                    own.setdefault(cell.meaning.role or "", []).append(cell)
            # The last one above the row, or else the first one below.
            nearest = {
                role: found[max(bisect(found, row.line, key=lambda each: each[0]) - 1, 0)][1]
                for role, found in beside.items()
            }
            yield ExposureRow(table.grid.where(row.line), own, nearest, has_frequencies)


def common_value(row: Row) -> HeadedCell | None:
    """Such as "Distance (cm) | 20" or "Distance: 20 cm"."""
    if len(row.filled) == 1:
        row = Row(row.line, [part.strip() for part in re.split("[:=]", row.filled[0], maxsplit=1)])
    if not is_common_value(row):
        return None
    label, value, *unit = row.filled
    return HeadedCell(value, meaning_of(" ".join([label, *(f"({each})" for each in unit)])), None, None)


def _columns(table: Table, has_distance: bool) -> list[Column]:
    columns = []
    for role in ROLES:
        found = [] if role in _NOT_READ else table.having(role)
        if role not in (*_RESULTS, *SOURCES, "gain"):
            found = [column for column in found if column.chosen] or found
        columns += found
    has_distance |= any(column.meaning.role == "distance" or column.meaning.distance for column in columns)
    settled = [_settled(table, column, has_distance) for column in columns]
    columns = [column for column in settled if column.meaning.role != "ignore"]
    for column in columns:
        table.use_quantity(column, column.meaning.role or "")
    return columns


def _settled(table: Table, column: Column, has_distance: bool) -> Column:
    """What a heading means among these others."""
    meaning = column.meaning
    role, stem = meaning.role, meaning.stem
    if column.chosen:
        return column
    if not has_distance and role == "safe-distance" and meaning.weak and table.having("density", "exemption"):
        meaning = meaning._replace(role="distance")
    elif not has_distance and stem == "s" and _solves_for_distance(table):
        meaning = meaning._replace(role="limit")
    elif role == "limit" and not meaning.units and len(densities := table.having("density")) == 1:
        meaning = meaning._replace(units=densities[0].meaning.units)
    elif role == "duty" and not meaning.units and (table.is_export or "factor" in stem):
        meaning = meaning._replace(units=("fraction",))
    elif table.is_export and stem == "max gain":
        meaning = meaning._replace(role="max-gain")
    elif _is_not_of_the_row(meaning):
        meaning = meaning._replace(role="ignore")
    return column._replace(meaning=meaning)


def _solves_for_distance(table: Table) -> bool:
    return not table.having("limit") and any(not each.meaning.weak for each in table.having("safe-distance"))


def _is_not_of_the_row(meaning: Meaning) -> bool:
    sums = r"\b(simultaneous|run|group)\b" + (r"|\b(sum|total)\b" if meaning.role == "ratio" else "")
    return meaning.role in (*_RESULTS, "verdict") and re.search(sums, meaning.stem) is not None


def _cells(table: Table, column: Column) -> list[HeadedCell | None]:
    texts = table.cells(column)
    if column.meaning.role in _CONTINUED or (column.meaning.role == "frequency" and table.having("chain")):
        with suppress(InputError):  # the blanks stay, and their rows are reported
            texts = continued(table, column)
    mark = decimal_marks(table, column, texts)
    return [
        None if is_empty(text) else HeadedCell(text, column.meaning, mark(text), column) for text in texts
    ]
