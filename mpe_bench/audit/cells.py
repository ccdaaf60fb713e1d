"""An exposure table's rows, each as its filled cells by role."""

import re
from bisect import bisect
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple, TypeVar

from mpe_bench.errors import InputError
from mpe_bench.power_tables.grid import GridRow
from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.headings import HeadingMeaning, meaning_of
from mpe_bench.power_tables.labels import continued, section_labels
from mpe_bench.power_tables.scan import is_common_value
from mpe_bench.power_tables.table import SheetTable
from mpe_bench.power_tables.values import decimal_marks, is_empty, with_advice

T = TypeVar("T")

# Where a blank means "as above". A blank duty cycle, loss or tolerance more often means none.
_CONTINUED = ("radio", "mode", "band", "gain", "distance", "limit", "population", "rules")


class HeadedCell(NamedTuple):
    """A filled cell, with what its heading says of it."""

    text: str
    meaning: HeadingMeaning
    decimal: str | None
    column: TableColumn | None  # None for a value that stands beside the table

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


ValuesBeside = dict[str, list[tuple[int, HeadedCell]]]
"""By role: each value that stands outside the tables, with its line."""


class ExposureRow(NamedTuple):
    """One row of an exposure table: its own cells, and the values beside the table, by role."""

    line: int
    where: str
    section: str
    own: dict[str, list[HeadedCell]]
    beside: dict[str, HeadedCell]
    has_frequencies: bool  # its table has, even if this row has none

    @property
    def label(self) -> str:
        roles = ("radio", "mode", "chain", "channel", "frequency" if "frequency" in self.own else "band")
        cells = [cell for role in roles for cell in self.own.get(role, ())[:1]]
        texts = [
            f"{cell.text} {cell.meaning.unit}" if cell.meaning.unit and cell.text[-1].isdigit() else cell.text
            for cell in cells
        ]
        return " ".join(", ".join(texts).split())


def exposure_rows(
    table: SheetTable, columns: list[TableColumn], beside: ValuesBeside
) -> Iterator[ExposureRow]:
    by_column = [_cells(table, column) for column in columns]
    has_frequencies = bool(table.having("frequency", "band"))
    for index, (row, section) in enumerate(zip(table.rows, section_labels(table), strict=True)):
        own: dict[str, list[HeadedCell]] = {}
        for cells in by_column:
            if cell := cells[index]:
                own.setdefault(cell.meaning.role or "", []).append(cell)
        # The last one above the row, or else the first one below.
        nearest = {
            role: found[max(bisect(found, row.line, key=lambda each: each[0]) - 1, 0)][1]
            for role, found in beside.items()
        }
        yield ExposureRow(
            line=row.line,
            where=table.grid.where(row.line),
            section=section,
            own=own,
            beside=nearest,
            has_frequencies=has_frequencies,
        )


def cell_at(table: SheetTable, row: GridRow, column: TableColumn) -> HeadedCell | None:
    """One cell as it stands, with nothing continued from above."""
    text = row.cell(column.position)
    if is_empty(text):
        return None
    decimal = decimal_marks(table, column, [text])(text)
    return HeadedCell(text=text, meaning=column.meaning, decimal=decimal, column=column)


def values_beside(outside: Iterable[GridRow]) -> ValuesBeside:
    beside: ValuesBeside = {}
    for row in outside:
        if cell := common_value(row):
            beside.setdefault(cell.meaning.role or "", []).append((row.line, cell))
    return beside


def common_value(row: GridRow) -> HeadedCell | None:
    """Such as "Distance (cm) | 20" or "Distance: 20 cm"."""
    if len(row.filled) == 1:
        row = GridRow(row.line, [part.strip() for part in re.split("[:=]", row.filled[0], maxsplit=1)])
    if not is_common_value(row):
        return None
    label, value, *unit = row.filled
    meaning = meaning_of(" ".join([label, *(f"({each})" for each in unit)]))
    return HeadedCell(text=value, meaning=meaning, decimal=None, column=None)


def _cells(table: SheetTable, column: TableColumn) -> list[HeadedCell | None]:
    texts = table.cells(column)
    if column.meaning.role in _CONTINUED or (column.meaning.role == "frequency" and table.having("chain")):
        with suppress(InputError):  # the blanks stay, and their rows are reported
            texts = continued(table, column)
    mark = decimal_marks(table, column, texts)
    return [
        None
        if is_empty(text)
        else HeadedCell(text=text, meaning=column.meaning, decimal=mark(text), column=column)
        for text in texts
    ]
