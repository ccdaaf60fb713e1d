"""What stands around the power tables: titles, footnotes, summary lines, other tables and other sheets."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from mpe_bench import units
from mpe_bench.errors import InputError
from mpe_bench.power_tables.grid import GridRow, letter
from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.headings import HeadingMeaning, meaning_of
from mpe_bench.power_tables.layout import SheetLayout
from mpe_bench.power_tables.prose import figures_in, is_label
from mpe_bench.power_tables.quantities import is_irrelevant, subject_of
from mpe_bench.power_tables.scan import is_numeric
from mpe_bench.power_tables.spectral import spectral_statements
from mpe_bench.power_tables.statements import StatedFigure, column_statements, stated_distances_cm, statement
from mpe_bench.power_tables.table import SheetTable
from mpe_bench.power_tables.unit_lines import unit_statements
from mpe_bench.power_tables.values import Span

_NO_LABEL = HeadingMeaning()
_NAMING_ROLES = ("radio", "mode", "channel", "frequency", "frequency-high", "band", "chain")
_REPRINTS_LIMITS = re.compile(r"\blimits?\b|averaging time|reference levels", re.IGNORECASE)
_FREQUENCY_ALONE = re.compile(r"(?:[3-9]\d\d|\d{4,5})(?:[.,]\d+)?|[\d.,]+ ?[mg]hz", re.IGNORECASE)
_A_STEP = re.compile(r"±|\+/-|[\d.,]+ ?(db|%)$", re.IGNORECASE)
_LEVEL_ALONE = re.compile(r"\d\d?(?:[.,]\d+)?")


class OutsideFigure(NamedTuple):
    """A statement outside the power tables, with what hints at the channels that it is about."""

    statement: StatedFigure
    sheet: str  # its grid's name
    names: tuple[str, ...] = ()  # the other cells of its row, which may name a radio or a mode
    span_mhz: Span | None = None


def remarks_of(layout: SheetLayout, chain_columns: Mapping[TableColumn, int]) -> Iterator[OutsideFigure]:
    """`chain_columns` has the columns that hold one of several chains, with that chain."""
    for table in layout.others:
        yield from _other_table(table, layout.grid.name)
    for table in (*layout.tables, *layout.others):
        yield from _headings(table, layout.grid.name)
    for figure in figures_in(layout.grid.sheet or "", _NO_LABEL):
        yield OutsideFigure(
            statement=statement(figure, layout.grid.name, layout.grid.sheet or ""), sheet=layout.grid.name
        )
    for stated in unit_statements(layout):
        yield OutsideFigure(statement=stated, sheet=layout.grid.name)
    yield from _loose_rows(layout, chain_columns)
    yield from _comments(layout, chain_columns)


def _comments(layout: SheetLayout, chain_columns: Mapping[TableColumn, int]) -> Iterator[OutsideFigure]:
    """A comment is about the radio and the mode of its row, and a power in it about its cell's chain."""
    grid = layout.grid
    if not grid.comments:
        return
    rows = {row.line: row for row in grid.rows}
    tables = {row.line: table for table in layout.tables if not table.grid.turned for row in table.rows}
    for line, position, text in grid.comments:
        columns = tables[line].columns[position : position + 1] if line in tables else []
        chains = tuple(chain_columns[column] for column in columns if column in chain_columns)
        for figure in figures_in(text, _NO_LABEL):
            stated = statement(figure, f"{grid.name}, the comment on {letter(position)}{line}", text)
            yield OutsideFigure(
                statement=stated._replace(chains=chains) if stated.quantity == "power" else stated,
                sheet=grid.name,
                names=tuple(rows[line].filled) if line in rows else (),
            )


def _headings(table: SheetTable, sheet: str) -> Iterator[OutsideFigure]:
    """Such as "Power with the 12 dBi antenna"."""
    for column in table.columns:
        if not is_irrelevant(column.meaning):
            for figure in figures_in(column.heading, _NO_LABEL):
                yield OutsideFigure(statement=statement(figure, table.where, column.heading), sheet=sheet)


def _other_table(table: SheetTable, sheet: str) -> Iterator[OutsideFigure]:
    distances_cm = stated_distances_cm(table)
    words = " ".join([table.title, table.grid.sheet or "", *(column.heading for column in table.columns)])
    # Losses by frequency are the bench's, and densities by frequency may be the rule's.
    passed_over = ["correction"]
    if _REPRINTS_LIMITS.search(words) and not table.having("limit"):
        passed_over.append("density")
    spans_mhz = _spans_mhz(table)
    yield from (OutsideFigure(statement=each, sheet=sheet) for each in _unknown_levels(table))
    for column in table.columns:
        of_exposure = column_statements(table, column, distances_cm)
        for index, found in (*enumerate(of_exposure), *enumerate(spectral_statements(table, column))):
            for each in found:
                if each.quantity not in passed_over:
                    yield OutsideFigure(
                        statement=each,
                        sheet=sheet,
                        names=tuple(table.rows[index].filled),
                        span_mhz=spans_mhz[index],
                    )


def _spans_mhz(table: SheetTable) -> list[Span | None]:
    spans_mhz: list[Span | None] = [None] * len(table.rows)
    for column in (*table.having("band"), *table.having("frequency")):
        for index, cell in enumerate(table.cells(column)):
            with suppress(InputError):  # then it may be about any channel
                spans_mhz[index] = units.parse_frequency_range_mhz(cell, unit=column.meaning.unit)
    return spans_mhz


def _loose_rows(layout: SheetLayout, chain_columns: Mapping[TableColumn, int]) -> Iterator[OutsideFigure]:
    """A figure is what the label to its left says, or else the nearest heading above it."""
    grid = layout.grid
    tables = [table for table in (*layout.tables, *layout.others) if table.rows and not table.grid.turned]
    starts = {table.rows[0].line: table for table in tables}
    above: dict[int, HeadingMeaning] = {}
    chains: dict[int, tuple[int, ...]] = {}  # by position
    table = None
    for row in sorted([*layout.loose, *(table.rows[0] for table in tables)], key=lambda row: row.line):
        if row.line in starts:
            table = starts[row.line]
            above = {column.position: column.meaning for column in table.columns}
            chains = {
                each.position: (chain_columns[each],) for each in table.columns if each in chain_columns
            }
            continue
        cells = _with_units_joined(row)
        is_commented_out = row.filled[0].startswith("#") and table is not None and len(cells) > 2
        labels = {position: subject_of(cell) for position, cell in cells.items() if not is_numeric(cell)}
        sums = [
            position
            for position, cell in cells.items()
            if table and is_numeric(cell) and _is_column_sum(table, position, cell)
        ]
        left = None
        for position, cell in cells.items():
            if position in sums or (is_commented_out and is_numeric(cell)):
                continue
            heading = above.get(position, _NO_LABEL) if is_numeric(cell) else _NO_LABEL
            if _A_STEP.match(cell) and "uncertaint" in f"{heading.stem} {(grid.sheet or '').lower()}":
                continue
            for figure in figures_in(cell, left or heading):
                stated = statement(figure, grid.where(row.line), cell)
                if stated.quantity in ("power", "target") and _has_a_figure_per_chain(cells, chains):
                    stated = stated._replace(chains=chains.get(position, ()))
                yield OutsideFigure(statement=stated, sheet=grid.name, names=tuple(row.filled))
            if position in labels and _labels_its_row(labels[position], cell):
                left = labels[position]
        if (
            not is_commented_out
            and not left
            and not sums
            and _could_be_a_reading(cells, above, in_a_table=table is not None)
        ):
            text = " | ".join(row.filled)
            yield OutsideFigure(
                statement=StatedFigure(quantity="unclear", value=0.0, where=grid.where(row.line), text=text),
                sheet=grid.name,
            )
        if len(labels) == len(cells):
            above |= {position: label for position, label in labels.items() if is_label(label)}


def _has_a_figure_per_chain(cells: dict[int, str], chains: dict[int, tuple[int, ...]]) -> bool:
    """As a "Max" line has. A total that is merged across the chains fills their cells too."""
    is_total = re.search(r"\b(total|sum|combined|mimo)\b", cells[min(cells)], re.IGNORECASE)
    return not is_total and all(is_numeric(cells.get(position, "")) for position in chains)


def _labels_its_row(label: HeadingMeaning, cell: str) -> bool:
    """ "Max" and "Total" only say how the figures under the headings were found."""
    is_summary = label.role in (None, "total") and not label.units and not is_irrelevant(label)
    return is_label(label) and not is_summary and not any(figures_in(cell, _NO_LABEL))


def _with_units_joined(row: GridRow) -> dict[int, str]:
    """The filled cells by position, with "39 | dBm" and "30 | ±2" as one."""
    cells: dict[int, str] = {}
    last = None
    for position, cell in enumerate(row.cells):
        if not cell:
            continue
        unit = meaning_of(f"({cell})")
        continues = (unit.units and not unit.stem and not is_numeric(cell)) or cell.startswith(("±", "+/-"))
        if last is not None and continues and is_numeric(cells[last]):
            cells[last] += f" {cell.strip('()[]')}"
        else:
            cells[last := position] = cell
    return cells


def _is_column_sum(table: SheetTable, position: int, cell: str) -> bool:
    """A spreadsheet adds up a column of dBm as readily as any other."""
    if position >= len(table.columns) or len(table.rows) < 2:
        return False
    total, *terms = map(_number, (cell, *table.cells(table.columns[position])))
    return _is_in_db(table.columns[position]) and abs(total - sum(terms)) < 0.051 < total - max(terms)


def _is_in_db(column: TableColumn) -> bool:
    return (column.meaning.unit or "").startswith("dB")


def _number(cell: str) -> float:
    try:
        return units.parse_number(cell)
    except InputError:
        return 0.0


def _could_be_a_reading(cells: dict[int, str], above: dict[int, HeadingMeaning], in_a_table: bool) -> bool:
    """A level under no heading that we know: alone below a table, or with its frequency."""
    unheaded = [cell for position, cell in cells.items() if not is_label(above.get(position, _NO_LABEL))]
    if in_a_table and all(not above.get(position, _NO_LABEL).stem for position in cells) and min(cells) > 0:
        return all(map(_LEVEL_ALONE.fullmatch, unheaded)) and bool(unheaded)
    return any(map(_FREQUENCY_ALONE.fullmatch, unheaded)) and any(map(_LEVEL_ALONE.fullmatch, unheaded))


def _unknown_levels(table: SheetTable) -> Iterator[StatedFigure]:
    """Where a table by frequency has nothing else that we know, its numbers may be powers."""
    meanings = [column.meaning for column in table.columns if column.meaning.role not in _NAMING_ROLES]
    has_a_subject = any(each.role or each.units for each in meanings)
    for column in table.columns if table.having("frequency") else ():
        is_unknown = not has_a_subject and not column.meaning.role and not is_irrelevant(column.meaning)
        if column.position and not column.chosen and (is_unknown or not column.heading):
            for row, cell in zip(table.rows, table.cells(column), strict=True):
                if _LEVEL_ALONE.fullmatch(cell):
                    where = table.grid.where(row.line)
                    yield StatedFigure(quantity="unclear", value=0.0, where=where, text=cell, column=column)
                    break
