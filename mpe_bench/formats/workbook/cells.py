"""What the three workbook formats share: a cell's text, and a sheet that can't outgrow its limits."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from mpe_bench.errors import InputError
from mpe_bench.formats import limits

# Stand-ins that no quantity parses, so that a message shows them.
DATE = "#DATE"
UNCALCULATED = "#FORMULA-NOT-CALCULATED"
_UNIT_IN_FORMAT = re.compile(r"(?:[#0.,]*0|General) ?(dB[mWid]|[mk]?W)")  # 0.0" W"


class StoredNumber(str):
    """A number that the workbook holds as one: its point is a decimal point in any locale."""

    __slots__ = ()


class SheetRow(NamedTuple):
    """One row of a sheet, as text."""

    line: int  # from 1, as the spreadsheet shows it
    cells: list[str]


class CellComment(NamedTuple):
    """A note that is attached to a cell."""

    line: int  # from 1
    position: int  # of its column, from 0
    text: str


class SheetCells:
    """A sheet being filled. Rows and columns count from 0; empty rows cost nothing."""

    def __init__(self) -> None:
        self._rows: dict[int, list[str]] = {}
        self._merges: list[tuple[int, int, int]] = []
        self.comments: list[CellComment] = []
        self.size = 0

    def comment(self, row: int, column: int, text: str) -> None:
        self._grow(1)
        self.comments.append(CellComment(line=row + 1, position=column, text=text[: limits.MAX_CELL_CHARS]))

    def put(self, row: int, column: int, text: str) -> None:
        if not text:
            return
        cells = self._rows.get(row)
        if cells is None:
            if len(self._rows) >= limits.MAX_ROWS:
                raise InputError(f"more than {limits.MAX_ROWS:,} rows")
            cells = self._rows[row] = []
        gap = column - len(cells)
        if gap < 0:
            cells[column] = text
            return
        self._grow(gap + 1)
        if gap:
            cells += [""] * gap
        cells.append(text)

    def merge_down(self, row: int, last_row: int, column: int) -> None:
        if last_row > row:
            self._grow(last_row - row)
            self._merges.append((row, last_row, column))

    def rows(self) -> list[SheetRow]:
        for first, last, column in self._merges:
            top = self._rows.get(first, [])
            for row in range(first + 1, last + 1):
                if row in self._rows and column < len(top):
                    self.put(row, column, top[column])
        return [SheetRow(row + 1, cells) for row, cells in sorted(self._rows.items())]

    def _grow(self, count: int) -> None:
        self.size += count
        check_size(self.size)


class Sheet(NamedTuple):
    """A sheet of a workbook, whose cells are loaded on demand."""

    name: str
    hidden: bool
    load: Callable[[], SheetCells]


def check_size(cells: int) -> None:
    if cells > limits.MAX_CELLS:
        raise InputError(f"more than {limits.MAX_CELLS:,} cells; copy the table into a workbook of its own")


@lru_cache(maxsize=16384)
def shown(number: float, number_format: str = "General") -> str:
    """Every stored digit, with the trailing zeros and the percent sign or the unit that the format adds."""
    pattern = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general', "", number_format.lower()).partition(";")[0]
    if re.search("[ymdhs]", pattern) and not re.search("[#?]|^0", pattern):
        return DATE
    percent = "%" in pattern
    text = f"{number * 100:.15g}" if percent else repr(number).removesuffix(".0")
    zeros = re.search(r"\.(0{1,15})(?!0*e)", pattern)
    if zeros and "e" not in text:
        whole, _, decimals = text.partition(".")
        text = f"{whole}.{decimals.ljust(len(zeros[1]), '0')}"
    if unit := _UNIT_IN_FORMAT.fullmatch(re.sub(r'["\\]', "", number_format).partition(";")[0]):
        return StoredNumber(f"{text} {unit[1]}")
    return StoredNumber(f"{text} %" if percent else text)
