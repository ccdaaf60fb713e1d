"""Finds the tables in a grid, among titles, footnotes and repeated headers."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from mpe_bench.errors import InputError
from mpe_bench.exposure.emission import Note
from mpe_bench.inputs.reading.workbook import Stored
from mpe_bench.inputs.tables.grid import Grid, Row, open_grids
from mpe_bench.inputs.tables.header import Choices, Column, columns_of
from mpe_bench.inputs.tables.headings import CHAIN_WORD, ROLES, meaning_of, words_of
from mpe_bench.units import decimal_mark

_MAX_HEADER_ROWS = 5
_MAX_COLUMNS = 256
_MAX_TABLES = 1000
_NUMERIC = re.compile(
    r"[^\w]*+\d(?:[\d\W]|db[a-zµμ]{0,2}|[kmg]?hz|[mukµμ]?w|[cm]?m|to|[exv㎒㎓㎽㏈])*+", re.IGNORECASE
)
_FOOTNOTE = re.compile(r"[*#†‡]|(notes?|remarks?|comments?)\b|.*:$", re.IGNORECASE)
_SUMMARY = re.compile(r"(max(imum)?|min(imum)?|average|mean|total|sum|worst|limit)\b", re.IGNORECASE)
# What a label and a value beside the table can say of all its rows.
COMMON_ROLES = ("distance", "gain", "population", "duty", "loss", "tolerance", "limit")
_KEY_ROLES = ("frequency", "band", "channel")


@dataclass
class Table:
    grid: Grid
    header: list[Row]
    columns: list[Column]
    rows: list[Row] = field(default_factory=list)
    sections: dict[int, str] = field(default_factory=dict)  # a label on its own line, by the row below it
    notes: list[Note] = field(default_factory=list)  # on how its cells were read
    _read_as: dict[int, str] = field(default_factory=dict)

    @cached_property
    def is_export(self) -> bool:
        """Whether we wrote it."""
        return bool(self.having("origin") and self.having("simulated"))

    @cached_property
    def decimal_mark(self) -> str | None:
        """The one that its typed quantities show beyond doubt."""
        columns = [column for column in self.columns if column.meaning.usual_unit]
        cells = (cell for column in columns for cell in self.cells(column) if not isinstance(cell, Stored))
        return decimal_mark(cells)

    def having(self, *roles: str) -> list[Column]:
        """The columns of these roles: the ones chosen or plainly headed, or else the fallbacks."""
        found = [column for column in self.columns if column.meaning.role in roles]
        return [column for column in found if not column.meaning.weak] or found

    def only(self, role: str) -> Column | None:
        found = self.having(role)
        found = [column for column in found if column.chosen] or found
        if len(found) > 1:
            raise self.ambiguous(found[0], found[1], f"the {role}")
        return found[0] if found else None

    def ambiguous(self, first: Column, second: Column, what: str) -> InputError:
        return self.error(
            f"{first.name} and {second.name} could both be {what}; "
            f"leave one out with {first.option('ignore')} or {second.option('ignore')}"
        )

    def error(self, message: str) -> InputError:
        return InputError(f"{self.grid.where((self.header or self.rows)[0].line)}: {message}")

    def cells(self, column: Column) -> list[str]:
        position = column.position
        return [cells[position] if position < len(cells) else "" for _, cells in self.rows]

    def use(self, column: Column, read_as: str) -> None:
        self._read_as[column.position] = read_as

    def use_quantity(self, column: Column, read_as: str) -> None:
        self.use(column, f"{read_as} ({column.meaning.unit})" if column.meaning.unit else read_as)

    def unused(self) -> list[Column]:
        return [column for column in self.columns if column.position not in self._read_as]

    def report(self) -> list[str]:
        """Each heading, and what its column was read as."""
        return [
            f"{column.name}: {self._read_as.get(column.position, 'ignored')}"
            for column in self.columns
            if column.heading or any(self.cells(column))
        ]


class Layout(NamedTuple):
    grid: Grid
    tables: list[Table]
    outside: list[Row]  # every row that is in none of them
    notes: list[Note]

    def report(self) -> list[str]:
        return list(dict.fromkeys(line for table in self.tables for line in table.report()))


def read_layout(
    content: bytes, name: str, sheet: str | None, choices: Choices, fits: Callable[[Table], bool], wanted: str
) -> Layout:
    """The tables that fit, on the first sheet that has any."""
    grids = open_grids(content, name, sheet)
    seen: list[Table] = []
    for grid in grids:
        layout = _layout(grid, choices, fits, seen)
        if layout:
            break
    else:
        found = "no row of headings above a row of numbers"
        if seen:
            table = max(seen, key=_likeness)
            headings = ", ".join(f"'{column.heading}'" for column in table.columns[:12] if column.heading)
            found = f"{headings} in {table.grid.where((table.header or table.rows)[0].line)}"
        raise InputError(
            f"{name}: found no table with {wanted}, only {found}. "
            'Say what a column holds with --column "HEADING=ROLE"'
        )
    layout.notes.extend(note for table in layout.tables for note in _assume_mhz(table))
    choices.check_used([column for table in layout.tables for column in table.columns], layout.grid.name)
    try:
        for other in () if layout.tables[0].is_export else grids:
            if _layout(other, choices, fits, []):
                text = f"{other.name} holds such a table too, and was not read. Choose it with --sheet."
                layout.notes.append(Note("table-other-sheet", text, prominent=True))
    except InputError as error:
        layout.notes.append(Note("table-other-sheet", f"Not read: {error}."))
    return layout


def skipped_note(grid: Grid, rows: Iterable[Row]) -> list[Note]:
    """Text may go without a word; a number may not."""
    numbered = [row for row in rows if any(re.search(r"\d", cell) for cell in row.cells)]
    shown = "; ".join(f"{grid.place(row.line)} ({_excerpt(row)})" for row in numbered[:8])
    more = f"; and {len(numbered) - 8:,} more" if len(numbered) > 8 else ""
    prominent = any(sum(map(is_numeric, row.cells)) > 1 for row in numbered)
    text = f"{grid.name}: not read as part of the table: {shown}{more}."
    return [Note("table-skipped-lines", text, prominent)] if numbered else []


def is_numeric(cell: str) -> bool:
    return _NUMERIC.fullmatch(cell) is not None


def is_common_value(row: Row) -> bool:
    """Such as "Separation distance (cm) | 20"."""
    if not 2 <= len(row.cells) - row.cells.count("") <= 3:
        return False
    label, value, *unit = row.filled
    if meaning_of(label).role not in COMMON_ROLES or any(meaning_of(f"({cell})").stem for cell in unit):
        return False
    return is_numeric(value) or meaning_of(value).population is not None


def _likeness(table: Table) -> tuple[int, bool, int]:
    """Any table can be read sideways, but its first row of values then makes poor headings."""
    roles = {column.meaning.role for column in table.columns} - {None}
    return len(roles), not table.grid.turned, len(table.rows)


def _assume_mhz(table: Table) -> Iterator[Note]:
    """Beside channel numbers, a bare 2412 can only be in MHz."""
    for column in table.having("frequency") if table.having("channel") else ():
        cells = [cell for cell in table.cells(column) if cell] if not column.meaning.units else []
        if cells and all(
            re.fullmatch(r"[0-9]{3,4}(\.[0-9]+)?", cell) and 400 <= float(cell) <= 7125 for cell in cells
        ):
            table.columns[column.position] = column._replace(meaning=column.meaning._replace(units=("MHz",)))
            yield Note("table-unit-assumed", f"{table.grid.name}: '{column.title}' was taken to be in MHz.")


def _numbers_chains(row: Row, upper: Row) -> bool:
    """A second line of headings: 0, 1, 2 under "Chain"."""
    filled = row.filled
    if row.cells[0] or len(filled) < 2 or filled[0] not in ("0", "1"):
        return False
    above = words_of(upper.cell(row.cells.index(filled[0])))
    counts = filled == [str(int(filled[0]) + step) for step in range(len(filled))]
    return counts and re.search(rf"\b{CHAIN_WORD}\b", above) is not None


def _excerpt(row: Row) -> str:
    text = " ".join(" | ".join(row.filled[:12]).split())
    return text if len(text) <= 60 else text[:59] + "…"


def _layout(grid: Grid, choices: Choices, fits: Callable[[Table], bool], seen: list[Table]) -> Layout | None:
    attempts = [(grid, False), *([(grid, True)] if choices else []), (grid.turn(), False)]
    for attempt, by_letter in attempts:
        scan = _Scan(attempt, choices, by_letter)
        seen += scan.tables
        if tables := [table for table in scan.tables if table.rows and fits(table)]:
            others = [row for table in scan.tables if not fits(table) for row in table.rows]
            outside = [row for row in grid.rows if len(row.filled) == 1] if attempt.turned else []
            if attempt.turned:
                return Layout(grid, tables, outside, skipped_note(attempt, scan.outside + others))
            return Layout(grid, tables, sorted(scan.outside + others), [])
    return None


class _Scan:
    """One pass down a grid. Rows of text wait until a row of numbers shows whether they were a header."""

    def __init__(self, grid: Grid, choices: Choices, by_letter: bool) -> None:
        self.grid, self.choices, self.by_letter = grid, choices, by_letter
        self.tables: list[Table] = []
        self.outside: list[Row] = []
        self._width = max((len(row.cells) for row in grid.rows), default=0)
        self._keys: list[int] = []  # the positions of the current table's frequency and channel
        self._values: list[int] = []  # and of its other numbers
        self._section = self._title = ""
        waiting: list[Row] = []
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

    def _holds_numbers(self, row: Row) -> bool:
        if len(row.cells) - row.cells.count("") == 1:
            return any(re.fullmatch(r"[-+]?[\d.,]+", row.cell(index)) for index in self._keys + self._values)
        return any(map(_NUMERIC.fullmatch, row.cells))

    def _settle(self, waiting: list[Row], before: Row) -> None:
        start, end = self._header_in(waiting)
        columns = self._columns(waiting[start:end]) if end or self.by_letter else []
        known = sum(column.meaning.role is not None for column in columns)
        if known < 2 or (not end and (self.tables or sum(map(is_numeric, before.cells)) < 2)):
            start = end = 0
            columns = []
        for row in waiting[:start]:
            self._place(row, numbers=False)
        if columns and not (self.tables and columns == self.tables[-1].columns):
            self._start(Table(self.grid, waiting[start:end], columns))
        for row in waiting[end:]:
            self._place(row, numbers=False)

    def _header_in(self, rows: list[Row]) -> tuple[int, int]:
        end = next((index + 1 for index in reversed(range(len(rows))) if self._is_heading(rows[index])), 0)
        start = max(end - 1, 0)
        while (
            start > 0
            and end - start < _MAX_HEADER_ROWS
            and self._is_upper_heading(*rows[start - 1 : start + 1])
        ):
            start -= 1
        return start, end

    def _is_heading(self, row: Row) -> bool:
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

    def _is_upper_heading(self, row: Row, lower: Row) -> bool:
        """A title starts over the first column, alone; a line of the header does not."""
        first = next(index for index, cell in enumerate(lower.cells) if cell)
        if len(row.filled) == 1 and row.cell(first) and meaning_of(lower.cells[first]).role != "power":
            return False
        if len(row.filled) == 1 and row.cells[0]:
            return False
        # "Peak" and "Average" say nothing on their own, but must not be lost.
        return self._is_heading(row) or not row.cell(first)

    def _columns(self, header: list[Row]) -> list[Column]:
        return self.choices.apply(columns_of(header, min(self._width, _MAX_COLUMNS)))

    def _start(self, table: Table) -> None:
        if len(self.tables) >= _MAX_TABLES:
            raise InputError(f"{self.grid.name}: more than {_MAX_TABLES:,} tables")
        self.tables.append(table)
        roles = {column.position: column.meaning.role or "ignore" for column in table.columns}
        self._keys = [position for position, role in roles.items() if role in _KEY_ROLES]
        self._values = [
            position for position, role in roles.items() if ROLES[role] and role not in (*_KEY_ROLES, "chain")
        ]

    def _place(self, row: Row, numbers: bool) -> None:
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

    def _is_data(self, row: Row, numbers: bool) -> bool:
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

    def _states_exposure(self, row: Row) -> bool:
        """A "Worst case" line with its own power and result is a row like any other."""
        table = self.tables[-1]
        return all(
            any(row.cell(column.position) for column in table.having(*roles))
            for roles in (("power", "target", "tune-up", "eirp", "erp"), ("density", "safe-distance"))
        )
