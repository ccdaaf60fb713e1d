"""A delimited file, or one sheet of a workbook, as rows of text that know where they came from."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from mpe_bench.errors import InputError, suggest
from mpe_bench.inputs.reading import workbook
from mpe_bench.inputs.reading.delimited import split_rows
from mpe_bench.inputs.reading.text import decode
from mpe_bench.inputs.tables.headings import meaning_of

_MARKDOWN_RULE = re.compile(r"^\|(?: *+:?-++:? *+\|)++ *$", re.MULTILINE)
_MAX_TURNED = 200  # rows and columns of a table that is written sideways


class Row(NamedTuple):
    line: int
    cells: Sequence[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """Cells are trimmed, and empty rows are left out."""

    file: str
    sheet: str | None
    rows: list[Row]
    turned: bool = False  # its rows are the file's columns

    @property
    def name(self) -> str:
        return self.file if self.sheet is None else f"{self.file}, sheet '{self.sheet}'"

    def place(self, line: int) -> str:
        if self.turned:
            return f"column {letter(line - 1)}"
        return f"line {line}" if self.sheet is None else f"row {line}"

    def where(self, line: int) -> str:
        return f"{self.name}, {self.place(line)}"

    def turn(self) -> "Grid":
        """The same cells with rows and columns swapped, for a list of labels and values."""
        rows = self.rows if len(self.rows) <= _MAX_TURNED else []
        # A title would become a heading without a value.
        columns = zip_longest(
            *(cells for cells in map(_label_and_values, rows) if sum(map(bool, cells)) > 1), fillvalue=""
        )
        turned = [Row(line, list(cells)) for line, cells in enumerate(columns, 1) if any(cells)]
        return Grid(self.file, self.sheet, turned, turned=True)


def open_grids(content: bytes, name: str, sheet: str | None) -> Iterator[Grid]:
    """The named sheet, or else each visible one in turn, loaded when it is asked for."""
    if not workbook.is_workbook(content):
        if sheet is not None:
            raise InputError(f"{name} is text, not a workbook: leave out --sheet")
        yield Grid(name, None, _text_rows(content, name))
        return
    sheets = workbook.open_sheets(content, name)
    for chosen in (
        [each for each in sheets if not each.hidden] if sheet is None else [_named(sheets, sheet, name)]
    ):
        rows = (_row(row.line, row.cells) for row in workbook.read_rows(chosen, name))
        yield Grid(name, chosen.name, [row for row in rows if any(row.cells)])


def letter(index: int) -> str:
    """A column's name in a spreadsheet: 0 is A."""
    more, last = divmod(index, 26)
    return (letter(more - 1) if more else "") + chr(65 + last)


def _text_rows(content: bytes, name: str) -> list[Row]:
    split = split_rows(_without_markdown(decode(content, name)), name)
    # Row by row, and with one string for equal cells, so that a large table is held once.
    seen: dict[str, str] = {}
    rows = []
    while split:
        line, cells = split.pop()
        rows.append(Row(line, tuple(map(seen.setdefault, cells, cells))))
    return rows[::-1]


def _without_markdown(text: str) -> str:
    """A PDF converted to text has its tables between bars. They become tab-separated, line for line."""
    if not _MARKDOWN_RULE.search(text):
        return text
    text = re.sub(r"</?(?:i|b)>|\*\*|\$", "", _MARKDOWN_RULE.sub("", text))
    return re.sub(r"(?m)^\||\|$", "", text).replace("<br>", " ").replace("|", "\t")


def _label_and_values(row: Row) -> Sequence[str]:
    """From "Gain: 2 dBi", or from "Gain | 2 | dBi"."""
    cells = row.cells[:_MAX_TURNED]
    if len(row.filled) == 1:
        return [part.strip() for part in re.split(r"[:=](?=\s*[-−+]?\d)", row.filled[0], maxsplit=1)]
    label, *_, last = row.filled
    if (unit := meaning_of(f"({last})")).units and not unit.stem:
        return [f"{cell} ({last})" if cell is label else "" if cell is last else cell for cell in cells]
    return cells


def _row(line: int, cells: list[str]) -> Row:
    # Trimmed in place, so that a large table is held once. Stripping would turn a Stored into plain text.
    cells[:] = [cell.strip() if type(cell) is str else cell for cell in cells]
    return Row(line, cells)


def _named(sheets: list[workbook.Sheet], wanted: str, name: str) -> workbook.Sheet:
    for sheet in sheets:
        if sheet.name.strip().casefold() == wanted.strip().casefold():
            return sheet
    raise InputError(f"{name} has no sheet '{wanted}'; {suggest(wanted, [sheet.name for sheet in sheets])}")
