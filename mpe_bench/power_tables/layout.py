"""From files to the tables on each of their sheets. Every row ends up in a table or beside one."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from mpe_bench.core.note import Note
from mpe_bench.errors import InputError
from mpe_bench.power_tables.grid import CellGrid, GridRow, letter, open_grids
from mpe_bench.power_tables.header import ColumnChoices, name_columns
from mpe_bench.power_tables.scan import GridScan, is_numeric
from mpe_bench.power_tables.split_cells import join_split_cells, refuse_unheaded
from mpe_bench.power_tables.table import SheetTable

_A_SUPPLY = re.compile(r"(?!.*(dbm|mw))([ad]c ?)?\d[\d.,~ -]*v ?([ad]c)?\b(?!/m)", re.IGNORECASE)


class SheetLayout(NamedTuple):
    """What one sheet, or one text file, holds."""

    grid: CellGrid
    tables: list[SheetTable]  # of the kind that was asked for; perhaps none
    others: list[SheetTable]  # of any other kind
    loose: list[GridRow]  # in no table: titles, footnotes, labelled values
    notes: list[Note]

    @property
    def outside(self) -> list[GridRow]:
        """Every row of the sheet that is in none of `tables`."""
        upright = [table for table in self.others if not table.grid.turned]
        return sorted([*self.loose, *(row for table in upright for row in table.rows)])

    def report(self) -> list[str]:
        return list(dict.fromkeys(line for table in self.tables for line in table.report()))


def read_layouts(
    files: Sequence[tuple[str, bytes]],
    sheets: Sequence[str],
    choices: ColumnChoices,
    fits: Callable[[SheetTable], bool],
    wanted: str,
) -> list[SheetLayout]:
    """A layout for each sheet of each file, given by name and content. Each file has a table that fits."""
    layouts: list[SheetLayout] = []
    for (name, _), grids in zip(files, open_grids(files, sheets), strict=True):
        seen: list[SheetTable] = []
        of_file = [_layout(grid, choices, fits, seen) for grid in grids]
        if not any(layout.tables for layout in of_file):
            raise InputError(f"{name}: found no table with {wanted}. {_instead(of_file, seen)}")
        layouts += _without_our_further_sheets(of_file)
    tables = [table for layout in layouts for table in (*layout.tables, *layout.others)]
    name_columns([table.columns for table in tables])
    choices.check_used([table.columns for table in tables], ", ".join(name for name, _ in files))
    for table in tables:
        join_split_cells(table)
    for layout in layouts:
        for table in layout.tables:
            refuse_unheaded(table)
            layout.notes.extend(_assume_mhz(table))
    return layouts


def skipped_note(grid: CellGrid, rows: Iterable[GridRow]) -> list[Note]:
    """Text may go without a word; a number may not."""
    numbered = [row for row in rows if any(re.search(r"\d", cell) for cell in row.cells)]
    shown = "; ".join(f"{grid.place(row.line)} ({_excerpt(row)})" for row in numbered[:8])
    more = f"; and {len(numbered) - 8:,} more" if len(numbered) > 8 else ""
    prominent = any(sum(map(is_numeric, row.cells)) > 1 for row in numbered)
    text = f"{grid.name}: not read as part of the table: {shown}{more}."
    return [Note("table-skipped-lines", text, prominent)] if numbered else []


def _layout(
    grid: CellGrid, choices: ColumnChoices, fits: Callable[[SheetTable], bool], seen: list[SheetTable]
) -> SheetLayout:
    scans = []
    for scan in _scans(grid, choices):
        scans.append(scan)
        seen += scan.tables
        for table in scan.tables:
            _set_supplies_aside(table)
        if any(table.rows and fits(table) for table in scan.tables):
            break
    else:
        scan = scans[0]
    tables: list[SheetTable] = []
    others: list[SheetTable] = []
    for table in scan.tables:
        (tables if table.rows and fits(table) else others).append(table)
    notes = list(grid.notes)
    if not scan.grid.turned:
        return SheetLayout(grid=grid, tables=tables, others=others, loose=scan.outside, notes=notes)
    notes += skipped_note(scan.grid, [*scan.outside, *(row for table in others for row in table.rows)])
    titles = [row for row in grid.rows if len(row.filled) == 1]
    return SheetLayout(grid=grid, tables=tables, others=others, loose=titles, notes=notes)


def _set_supplies_aside(table: SheetTable) -> None:
    """Under "Power" or "Power rating", "DC 12 V, 24 W" is what the device draws."""
    for column in table.columns:
        if column.meaning.role in ("power", "target") and not column.meaning.units and not column.chosen:
            cells = set(table.cells(column)) - {""}
            if cells and all(map(_A_SUPPLY.match, cells)):
                table.columns[column.position] = column._replace(
                    meaning=column.meaning._replace(role="ignore")
                )


def _scans(grid: CellGrid, choices: ColumnChoices) -> Iterator[GridScan]:
    """The ways to read a sheet, the likeliest first."""
    yield GridScan(grid, choices, by_letter=False)
    if choices:
        yield GridScan(grid, choices, by_letter=True)
    yield GridScan(grid.turn(), choices, by_letter=False)


def _without_our_further_sheets(layouts: list[SheetLayout]) -> list[SheetLayout]:
    """Our workbook's summary, sums and readings repeat its results. A sheet that a user added stays."""
    if not any(table.is_export for layout in layouts for table in layout.tables):
        return layouts

    def is_further(layout: SheetLayout) -> bool:
        headings = layout.grid.rows[0].filled if layout.grid.rows else []
        is_ours = (
            "simulated" in headings or headings == ["item", "value"] or layout.grid.sheet == "Power limits"
        )
        return is_ours and "origin" not in headings

    return [layout for layout in layouts if not is_further(layout)]


def _instead(layouts: list[SheetLayout], seen: list[SheetTable]) -> str:
    """What a file has in place of the table that is wanted, and what to do about it."""
    if seen:
        table = max(seen, key=_likeness)
        if headings := ", ".join(f"'{column.heading}'" for column in table.columns[:12] if column.heading):
            return (
                f"There are only {headings} in {table.where}. "
                'Say what a column holds with --column "HEADING=ROLE"'
            )
    for row in (row for layout in layouts for row in layout.grid.rows):
        numbers = [letter(index) for index, cell in enumerate(row.cells) if is_numeric(cell)]
        if len(numbers) > 1:
            return (
                "There is no row of headings that we know. Add one, or say by its letter what each column "
                f'holds, as in --column "{numbers[0]}=frequency:MHz" --column "{numbers[1]}=power:dBm"'
            )
    return "There is no row with two numbers in it"


def _likeness(table: SheetTable) -> tuple[int, bool, int]:
    """Any table can be read sideways, but its first row of values then makes poor headings."""
    roles = {column.meaning.role for column in table.columns} - {None}
    return len(roles), not table.grid.turned, len(table.rows)


def _assume_mhz(table: SheetTable) -> Iterator[Note]:
    """Beside channel numbers, a bare 2412 can only be in MHz."""
    for column in table.having("frequency") if table.having("channel") else ():
        cells = [cell for cell in table.cells(column) if cell] if not column.meaning.units else []
        if cells and all(
            re.fullmatch(r"[0-9]{3,4}(\.[0-9]+)?", cell) and 400 <= float(cell) <= 7125 for cell in cells
        ):
            table.columns[column.position] = column._replace(meaning=column.meaning._replace(units=("MHz",)))
            yield Note("table-unit-assumed", f"{table.grid.name}: '{column.title}' was taken to be in MHz.")


def _excerpt(row: GridRow) -> str:
    text = " ".join(" | ".join(row.filled[:12]).split())
    return text if len(text) <= 60 else text[:59] + "…"
