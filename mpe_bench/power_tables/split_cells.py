"""Cells with no heading of their own. Each continues the cell to its left, can't matter, or is refused."""

import re

from mpe_bench import units
from mpe_bench.errors import InputError
from mpe_bench.formats.workbook.cells import UNCALCULATED
from mpe_bench.power_tables.grid import GridRow
from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.headings import meaning_of
from mpe_bench.power_tables.scan import is_numeric
from mpe_bench.power_tables.table import SheetTable
from mpe_bench.power_tables.values import is_empty

_TAKE_A_TOLERANCE = ("power", "total", "target", "tune-up", "eirp", "erp", "gain", "tolerance")
_TOLERANCE = re.compile(r"\(?(?:±|\+|- ?[\d.,]+ ?(?:db)? ?[/~]? ?\+)", re.IGNORECASE)
_RANGE = re.compile(r"(?:[kmg]?hz )?(?:-+|~|to\b|\.\.)", re.IGNORECASE)
_WIDEST_BAND = 1.25  # top over bottom, of two frequencies with nothing between them
_NO_HEADING = re.compile(r"|unnamed: \d+|units?", re.IGNORECASE)
_WITH_UNIT = re.compile(r"± ?\d|\d ?(?:db|[mkuµ]?w\b|watt|%|[cm]m\b|[mu]?v/m)", re.IGNORECASE)
_DATE_OR_TIME = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{2,4}(?:[ T][\d:.]+)?|\d{1,2}:\d\d:\d\d")


def join_split_cells(table: SheetTable) -> None:
    """ "15 | ±1", "15 | dBm" and "2402 | ~ | 2480" each become one cell, in the first of their columns."""
    for first, *rest in _spans(table):
        if not rest or not any(any(table.cells(column)) for column in rest):
            continue
        start, end = first.position, rest[-1].position + 1
        used: set[int] = set()
        for index, row in enumerate(table.rows):
            if joined := _joined_row(first, row, end):
                used.update(each for each in range(start + 1, end) if row.cell(each) != joined.cell(each))
                table.rows[index] = joined
        for column in (column for column in rest if column.position in used):
            table.use(column, f"part of {first.name}")
            if not any(table.cells(column)):
                table.columns[column.position] = column._replace(meaning=meaning_of(""))


def refuse_unheaded(table: SheetTable) -> None:
    """A number with no heading could be anything: another chain, a tolerance, an EIRP."""
    strays = [column for column in table.columns if not column.chosen and _has_stray_numbers(table, column)]
    if strays:
        line, cell = next(
            (row.line, cell) for row in table.rows if _could_matter(cell := row.cell(strays[0].position))
        )
        options = " ".join(column.option("ignore") for column in strays)
        raise InputError(
            f"{table.grid.where(line)}: {strays[0].name} has numbers but no heading, such as {cell[:40]!r}. "
            f"Give each such column a heading, or leave it out with {options}"
        )


def _spans(table: SheetTable) -> list[list[TableColumn]]:
    """Each column, with those to its right that have no heading or repeat its own, as merged ones do."""
    spans: list[list[TableColumn]] = []
    for column in table.columns:
        continues = spans and (_NO_HEADING.fullmatch(column.heading) or column.parts == spans[-1][0].parts)
        if continues and not column.chosen:
            spans[-1].append(column)
        else:
            spans.append([column])
    return spans


def _joined_row(first: TableColumn, row: GridRow, end: int) -> GridRow | None:
    """With as many cells joined as belong together. A remark may follow them."""
    start = first.position
    filled = [position for position in range(start + 1, end) if row.cell(position)]
    for last in reversed(filled if row.cell(start) else []):
        rest = [row.cells[position] for position in filled if position <= last]
        if not is_empty(rest[-1]) and (text := _joined(first, row.cells[start], rest)):
            return GridRow(
                row.line, [*row.cells[:start], text, *[""] * (last - start), *row.cells[last + 1 :]]
            )
    return None


def _joined(column: TableColumn, cell: str, pieces: list[str]) -> str | None:
    role = column.heading_role if column.meaning.role == "ignore" else column.meaning.role
    rest = units.normalise(" ".join(pieces))
    if (unit := meaning_of(f"({rest})")).units and not unit.stem and not re.match(r"\d", rest):
        return f"{cell} {rest.strip('()[]')}" if is_numeric(cell) and cell[-1].isdigit() else None
    if role in ("frequency", "band"):
        return _range(column, cell, rest)
    if not is_numeric(rest):
        return None
    if role in _TAKE_A_TOLERANCE and (_TOLERANCE.match(rest) or cell.endswith(("±", "+/-"))):
        return f"{cell} {rest}"
    if role == "tolerance" and cell.startswith("+") and rest.startswith(("-", "/")):
        return f"{cell} {rest}"
    return None


def _range(column: TableColumn, cell: str, rest: str) -> str | None:
    is_marked = bool(_RANGE.match(rest)) or cell.endswith(("-", "~"))
    text = f"{cell} {rest}" if is_marked else f"{cell} ~ {rest}"
    try:
        low_mhz, high_mhz = units.parse_frequency_range_mhz(text, unit=column.meaning.unit or "MHz")
    except InputError:
        return None
    return text if is_marked or high_mhz <= _WIDEST_BAND * low_mhz else None


def _has_stray_numbers(table: SheetTable, column: TableColumn) -> bool:
    if column.heading and not column.heading.lower().startswith("unnamed: "):
        return False
    cells = table.cells(column)
    counts_rows = column.position == 0 and cells[0] in ("0", "1") and all(map(str.isdecimal, cells))
    if counts_rows and all(int(cell[:9]) <= len(cells) for cell in cells):
        return False
    return any(map(_could_matter, set(cells)))


def _could_matter(cell: str) -> bool:
    if _DATE_OR_TIME.fullmatch(cell):
        return False
    return cell == UNCALCULATED or is_numeric(cell) or bool(_WITH_UNIT.search(units.normalise(cell)))
