"""Rows of cells from text separated by commas, semicolons or tabs."""

import csv
import re
from typing import NamedTuple

from mpe_bench.errors import InputError
from mpe_bench.formats.limits import MAX_CELL_CHARS, MAX_CELLS, MAX_COLUMNS, MAX_LINE_CHARS, MAX_ROWS

_SEP_LINE = re.compile(r'"?sep=([^\w"])"?[,;\t ]*', re.IGNORECASE)
# One number, with either decimal mark or with thousands marks, and perhaps a unit.
_NUMERIC = re.compile(r"[-+−~]?(?:\d{1,3}(?:[,.]\d{3})+|\d+)(?:[.,]\d+)?(?:[^\d,;\t][^,;\t]*)?")
_SAMPLE_LINES = 300


class DelimitedRow(NamedTuple):
    """The cells of one record, and the line that it starts on."""

    line: int
    cells: tuple[str, ...]


def split_rows(text: str, name: str) -> list[DelimitedRow]:
    """The rows that hold anything, each with the number of its first line. `text` comes from `decode`."""
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"{name}: more than the limit of {MAX_ROWS:,} rows")
    lines = text.split("\n")
    check_line_lengths(lines, name)
    if declared := _SEP_LINE.fullmatch(lines[0]):
        delimiter, lines[0] = declared[1], ""
    else:
        sample = [line[:2000] for line in lines[:_SAMPLE_LINES] + lines[_SAMPLE_LINES:][-_SAMPLE_LINES:]]
        delimiter = max("\t;,", key=lambda candidate: _fit(sample, candidate))
    if text.count(delimiter) > MAX_CELLS:
        raise InputError(f"{name}: more than the limit of {MAX_CELLS:,} cells")
    return _read(lines, delimiter, name)


def check_line_lengths(lines: list[str], name: str) -> None:
    if max(map(len, lines)) > MAX_LINE_CHARS:
        number = next(number for number, line in enumerate(lines, 1) if len(line) > MAX_LINE_CHARS)
        raise InputError(f"{name}, line {number}: longer than the limit of {MAX_LINE_CHARS:,} characters")


def _fit(lines: list[str], delimiter: str) -> tuple[int, int]:
    """The right delimiter leaves numbers whole. Prose has none, so titles and footnotes don't sway it."""
    digits = rows = 0
    for line in lines:
        cells = next(csv.reader([line.replace("\r", " ")], delimiter=delimiter, skipinitialspace=True), [])
        if len(cells) > 1:
            rows += 1
            digits += sum(sum(map(str.isdigit, cell)) for cell in cells if _NUMERIC.fullmatch(cell.strip()))
    return digits, rows


def _read(lines: list[str], delimiter: str, name: str) -> list[DelimitedRow]:
    lines.append("")  # so that a quote left open on the last line spans lines too
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows, first = [], 1
    try:
        for cells in reader:
            spans_lines = reader.line_num > first
            if spans_lines:
                _check_quotes(lines[first - 1 : reader.line_num], cells, delimiter)
            if len(cells) > MAX_COLUMNS and any(cells[MAX_COLUMNS:]):
                raise InputError(f"{name}, line {first}: more than the limit of {MAX_COLUMNS:,} columns")
            if max(map(len, cells), default=0) > MAX_CELL_CHARS:
                raise InputError(
                    f"{name}, line {first}: a cell is longer than the limit of {MAX_CELL_CHARS:,} characters"
                )
            if any(stripped := tuple(map(str.strip, cells[:MAX_COLUMNS]))):
                rows.append(DelimitedRow(first, stripped))
            first = reader.line_num + 1
    except csv.Error:
        raise InputError(f'{name}, line {first}: a quote (") opens a cell and is not closed') from None
    return rows


def _check_quotes(lines: list[str], cells: list[str], delimiter: str) -> None:
    """A cell may span lines, but a stray quote or a pair of ditto marks would swallow whole rows."""
    list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    if len(cells) > 1 and any(
        "\n" in cell and len(re.findall(rf"{re.escape(delimiter)}(?! [^\W\d])", cell)) >= len(cells) - 1
        for cell in cells
    ):
        raise csv.Error
