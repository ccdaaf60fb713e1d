"""A delimited file, or one sheet of a workbook, as rows of text that know where they came from."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from mpe_bench.core.note import Note
from mpe_bench.errors import InputError, require_kind, suggest
from mpe_bench.formats import workbook
from mpe_bench.formats.delimited import split_rows
from mpe_bench.formats.text import decode, encoding_note
from mpe_bench.power_tables.headings import meaning_of

_MARKDOWN_RULE = re.compile(r"^\|(?: *+:?-++:? *+\|)++ *$", re.MULTILINE)
_MAX_TURNED = 200  # rows and columns of a table that is written sideways


class GridRow(NamedTuple):
    """The cells of one line of a file, or one row of a sheet."""

    line: int
    cells: Sequence[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class CellGrid:
    """A text file or a sheet as rows of trimmed cells, without the empty rows."""

    file: str
    sheet: str | None
    rows: list[GridRow]
    turned: bool = False  # its rows are the file's columns
    notes: tuple[Note, ...] = ()  # on how the file was read
    comments: tuple[workbook.CellComment, ...] = ()

    @property
    def name(self) -> str:
        return self.file if self.sheet is None else f"{self.file}, sheet '{self.sheet}'"

    def place(self, line: int) -> str:
        if self.turned:
            return f"column {letter(line - 1)}"
        return f"line {line}" if self.sheet is None else f"row {line}"

    def where(self, line: int) -> str:
        return f"{self.name}, {self.place(line)}"

    def address(self, line: int, position: int) -> str:
        """A cell's full name, such as "book.xlsx!5 GHz!D7"."""
        return "!".join(filter(None, (self.file, self.sheet, f"{letter(position)}{line}")))

    def turn(self) -> "CellGrid":
        """The same cells with rows and columns swapped, for a list of labels and values."""
        is_small = len(self.rows) <= _MAX_TURNED and not any(
            any(row.cells[_MAX_TURNED:]) for row in self.rows
        )
        rows = self.rows if is_small else []
        # A title would become a heading without a value.
        columns = zip_longest(
            *(cells for cells in map(_label_and_values, rows) if sum(map(bool, cells)) > 1), fillvalue=""
        )
        turned = [GridRow(line, list(cells)) for line, cells in enumerate(columns, 1) if any(cells)]
        return CellGrid(file=self.file, sheet=self.sheet, rows=turned, turned=True)


def open_grids(files: Sequence[tuple[str, bytes]], sheets: Sequence[str]) -> Iterator[list[CellGrid]]:
    """For each file, given by name and content: the named sheets, or else all of them, hidden ones too."""
    for sheet in sheets if isinstance(sheets, Sequence) else [sheets]:
        require_kind(sheet, str, "a sheet as its name")
    books = [
        workbook.open_sheets(content, name) if workbook.is_workbook(content) else None
        for name, content in files
    ]
    _check_sheet_names(sheets, books, ", ".join(name for name, _ in files))
    for (name, content), book in zip(files, books, strict=True):
        if book is None:
            yield [_text_grid(content, name)]
            continue
        chosen = [sheet for sheet in book if not sheets or _is_among(sheet.name, sheets)]
        if book and not chosen:
            raise InputError(
                f'{name}: --sheet names none of its sheets. Add one, as in --sheet "{book[0].name}"'
            )
        yield [_sheet_grid(sheet, name) for sheet in chosen]


def letter(index: int) -> str:
    """A column's name in a spreadsheet: 0 is A."""
    more, last = divmod(index, 26)
    return (letter(more - 1) if more else "") + chr(65 + last)


def _sheet_grid(sheet: workbook.Sheet, name: str) -> CellGrid:
    sheet_rows, comments = workbook.read_sheet(sheet, name)
    rows = (_row(row.line, row.cells) for row in sheet_rows)
    notes = []
    if sheet.hidden:
        notes.append(Note("table-hidden-sheet", f"{name}: the hidden sheet '{sheet.name}' was read too."))
    return CellGrid(
        file=name,
        sheet=sheet.name,
        rows=[row for row in rows if any(row.cells)],
        notes=tuple(notes),
        comments=tuple(comments),
    )


def _text_grid(content: bytes, name: str) -> CellGrid:
    split = split_rows(_without_markdown(decode(content, name)), name)
    # Row by row, and with one string for equal cells, so that a large table is held once.
    seen: dict[str, str] = {}
    rows = []
    while split:
        line, cells = split.pop()
        rows.append(GridRow(line, tuple(map(seen.setdefault, cells, cells))))
    guess = encoding_note(content, name)
    notes = (Note("encoding-guessed", guess),) if guess else ()
    return CellGrid(file=name, sheet=None, rows=rows[::-1], notes=notes)


def _without_markdown(text: str) -> str:
    """A PDF converted to text has its tables between bars. They become tab-separated, line for line."""
    if "|" not in text or not _MARKDOWN_RULE.search(text):
        return text
    text = re.sub(r"</?(?:i|b)>|\*\*|\$", "", _MARKDOWN_RULE.sub("", text))
    return re.sub(r"(?m)^\||\|$", "", text).replace("<br>", " ").replace("|", "\t")


def _label_and_values(row: GridRow) -> Sequence[str]:
    """From "Gain: 2 dBi", or from "Gain | 2 | dBi"."""
    cells = row.cells[:_MAX_TURNED]
    if len(row.filled) == 1:
        return [part.strip() for part in re.split(r"[:=](?=\s*[-−+]?\d)", row.filled[0], maxsplit=1)]
    label, *_, last = row.filled
    if len(row.filled) == 3 and last.startswith(("±", "+/-")):
        return [f"{cell} {last}" if cell is row.filled[1] else "" if cell is last else cell for cell in cells]
    if (unit := meaning_of(f"({last})")).units and not unit.stem:
        return [f"{cell} ({last})" if cell is label else "" if cell is last else cell for cell in cells]
    return cells


def _row(line: int, cells: list[str]) -> GridRow:
    # Trimmed in place, so that a large table is held once. Stripping would turn a Stored into plain text.
    cells[:] = [cell.strip() if type(cell) is str else cell for cell in cells]
    return GridRow(line, cells)


def _check_sheet_names(wanted: Sequence[str], books: list[list[workbook.Sheet] | None], files: str) -> None:
    if wanted and all(book is None for book in books):
        raise InputError(f"{files} is text, not a workbook: leave out --sheet")
    names = [sheet.name for book in books for sheet in book or ()]
    for name in wanted:
        if not _is_among(name, names):
            raise InputError(f"{files} has no sheet '{name}'; {suggest(name, names)}")


def _is_among(name: str, names: Sequence[str]) -> bool:
    return name.strip().casefold() in (each.strip().casefold() for each in names)
