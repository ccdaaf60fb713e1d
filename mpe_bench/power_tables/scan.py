"""Finds the tables in a grid, among titles, footnotes and repeated headers."""

import re

from mpe_bench.errors import InputError
from mpe_bench.power_tables.grid import CellGrid, GridRow
from mpe_bench.power_tables.header import ColumnChoices, TableColumn, columns_of
from mpe_bench.power_tables.headings import CHAIN_WORD, ROLES, meaning_of, words_of
from mpe_bench.power_tables.table import SheetTable

_MAX_HEADER_ROWS = 5
_MAX_COLUMNS = 256
_MAX_TABLES = 1000
_NUMERIC = re.compile(
    r"[^\w]*+\d(?:[\d\W]|db[a-zµμ]{0,2}|[kmg]?hz|[mukµμ]?w|[cm]?m|to|[exv㎒㎓㎽㏈])*+", re.IGNORECASE
)
_FOOTNOTE = re.compile(r"[*#†‡]|(notes?|remarks?|comments?|[a-z]+ed by)\b|.*:$", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(max(imum)?|min(imum)?|average|mean|median|total|sum|worst|limit|margin"
    r"|(std\.?|st|standard) ?dev\w*|tune[- ]?up)\b",
    re.IGNORECASE,
)
# What a label and a value beside the table can say of all its rows.
COMMON_ROLES = ("distance", "gain", "population", "duty", "loss", "tolerance", "limit")
_KEY_ROLES = ("frequency", "band", "channel")


def is_numeric(cell: str) -> bool:
    return _NUMERIC.fullmatch(cell) is not None


def is_common_value(row: GridRow) -> bool:
    """Such as "Separation distance (cm) | 20"."""
    if not 2 <= len(row.cells) - row.cells.count("") <= 3:
        return False
    label, value, *unit = row.filled
    if meaning_of(label).role not in COMMON_ROLES or any(meaning_of(f"({cell})").stem for cell in unit):
        return False
    return is_numeric(value) or meaning_of(value).population is not None


def _numbers_chains(row: GridRow, upper: GridRow) -> bool:
    """A second line of headings: 0, 1, 2 under "Chain"."""
    filled = row.filled
    if row.cells[0] or len(filled) < 2 or filled[0] not in ("0", "1"):
        return False
    above = words_of(upper.cell(row.cells.index(filled[0])))
    counts = filled == [str(int(filled[0]) + step) for step in range(len(filled))]
    return counts and re.search(rf"\b{CHAIN_WORD}\b", above) is not None


class GridScan:
    """One pass down a grid. Rows of text wait until a row of numbers shows whether they were a header."""

    def __init__(self, grid: CellGrid, choices: ColumnChoices, by_letter: bool) -> None:
        self.grid, self.choices, self.by_letter = grid, choices, by_letter
        self.tables: list[SheetTable] = []
        self.outside: list[GridRow] = []
        self._width = max((len(row.cells) for row in grid.rows), default=0)
        self._keys: list[int] = []  # the positions of the current table's frequency and channel
        self._values: list[int] = []  # and of its other numbers
        self._section = self._title = ""
        waiting: list[GridRow] = []
        for row in grid.rows:
            if is_common_value(row):
                self.outside.append(row)
            elif not self._holds_numbers(row) or (waiting and _numbers_chains(row, waiting[-1])):
                waiting.append(row)
            else:
                if waiting or not self.tables:
                    self._settle(waiting, before=row)
                    waiting = []
                self._place(row, numbers=True)
        for row in waiting:
            self._place(row, numbers=False)
        # Where later rows stand under labels, the line above the first header is a label too.
        if self._title and any(table.sections for table in self.tables):
            self.tables[0].sections.setdefault(0, self._title)

    def _holds_numbers(self, row: GridRow) -> bool:
        if len(row.cells) - row.cells.count("") == 1:
            return any(re.fullmatch(r"[-+]?[\d.,]+", row.cell(index)) for index in self._keys + self._values)
        return any(map(_NUMERIC.fullmatch, row.cells))

    def _settle(self, waiting: list[GridRow], before: GridRow) -> None:
        start, end = self._header_in(waiting)
        columns = self._columns(waiting[start:end], before) if end or self.by_letter else []
        known = sum(column.meaning.role is not None for column in columns)
        if known < 2 or (not end and (self.tables or sum(map(is_numeric, before.cells)) < 2)):
            start = end = 0
            columns = []
        for row in waiting[:start]:
            self._place(row, numbers=False)
        if columns and not self._repeats_header(columns):
            self._start(
                SheetTable(
                    grid=self.grid,
                    header=waiting[start:end],
                    columns=columns,
                    title=self._section if self.tables else self._title,
                )
            )
        for row in waiting[end:]:
            self._place(row, numbers=False)

    def _header_in(self, rows: list[GridRow]) -> tuple[int, int]:
        end = next((index + 1 for index in reversed(range(len(rows))) if self._is_heading(rows[index])), 0)
        start = max(end - 1, 0)
        while (
            start > 0
            and end - start < _MAX_HEADER_ROWS
            and self._is_upper_heading(*rows[start - 1 : start + 1])
        ):
            start -= 1
        return start, end

    def _is_heading(self, row: GridRow) -> bool:
        filled = row.filled
        if _FOOTNOTE.match(filled[0]) and len(filled) <= 2:
            return False
        if len(filled) == 1 and row.cells[0]:
            return False
        if all(map(str.isdecimal, filled)):  # the chains' numbers; no other numbers wait
            return len(filled) > 1
        if self.by_letter and not self.tables:
            return len(filled) > 1
        meanings = map(meaning_of, filled[:_MAX_COLUMNS])
        return any(meaning.role or meaning.units for meaning in meanings) or any(
            map(self.choices.names, filled)
        )

    def _is_upper_heading(self, row: GridRow, lower: GridRow) -> bool:
        """A title starts over the first column, alone; a line of the header does not."""
        first = next(index for index, cell in enumerate(lower.cells) if cell)
        if len(row.filled) == 1 and row.cell(first) and meaning_of(lower.cells[first]).role != "power":
            return False
        if len(row.filled) == 1 and row.cells[0]:
            return False
        # "Peak" and "Average" say nothing on their own, but must not be lost.
        return self._is_heading(row) or not row.cell(first)

    def _columns(self, header: list[GridRow], first: GridRow) -> list[TableColumn]:
        line = (header[0] if header else first).line
        columns = columns_of(header, min(self._width, _MAX_COLUMNS))
        return self.choices.apply(
            [column._replace(address=self.grid.address(line, column.position)) for column in columns]
        )

    def _repeats_header(self, columns: list[TableColumn]) -> bool:
        above = self.tables[-1].columns if self.tables else []
        return [column.parts for column in columns] == [column.parts for column in above]

    def _start(self, table: SheetTable) -> None:
        if len(self.tables) >= _MAX_TABLES:
            raise InputError(f"{self.grid.name}: more than {_MAX_TABLES:,} tables")
        self.tables.append(table)
        roles = {column.position: column.meaning.role or "ignore" for column in table.columns}
        self._keys = [position for position, role in roles.items() if role in _KEY_ROLES]
        self._values = [
            position for position, role in roles.items() if ROLES[role] and role not in (*_KEY_ROLES, "chain")
        ]

    def _place(self, row: GridRow, numbers: bool) -> None:
        if not self.tables or not self._is_data(row, numbers):
            self.outside.append(row)
            if len(label := row.filled) == 1 and len(label[0]) <= 40 and not _FOOTNOTE.match(label[0]):
                self._section, self._title = (label[0], self._title) if self.tables else ("", label[0])
            return
        table = self.tables[-1]
        if any(row.cells[_MAX_COLUMNS:]):
            raise InputError(f"{self.grid.where(row.line)}: more than {_MAX_COLUMNS} columns")
        if self._section:
            table.sections[len(table.rows)], self._section = self._section, ""
        table.rows.append(row)

    def _is_data(self, row: GridRow, numbers: bool) -> bool:
        """When in doubt it is, so that a mistyped row is refused rather than skipped."""
        keys = [row.cell(index) for index in self._keys]
        has_value = any(map(row.cell, self._values))
        if numbers and has_value and any(map(_NUMERIC.fullmatch, keys)):
            table, label = self.tables[-1], row.cells[0].lower()
            is_sum = label in ("total", "sum") and table.columns[0].meaning.role != "chain"
            return (
                not (is_sum or label.startswith("# "))
                or table.is_export
                or (is_sum and self._states_exposure(row))
            )
        first, *others = row.filled
        has_key = any(key and key is not first for key in keys)
        if _FOOTNOTE.match(first) and not first.startswith("#") and not (has_key and has_value and numbers):
            return False
        if _SUMMARY.match(first) and self._keys and not has_key:
            return self._states_exposure(row)
        if numbers:
            return has_value or any(keys)
        return has_value and any(key.strip("-–—/") for key in keys) and bool(others)

    def _states_exposure(self, row: GridRow) -> bool:
        """A "Worst case" line with its own power and result is a row like any other."""
        table = self.tables[-1]
        return all(
            any(row.cell(column.position) for column in table.having(*roles))
            for roles in (("power", "target", "tune-up", "eirp", "erp"), ("density", "safe-distance"))
        )
