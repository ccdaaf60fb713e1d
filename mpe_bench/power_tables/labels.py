"""Cells that are written once and hold for several rows."""

from collections.abc import Sequence
from itertools import pairwise

from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.table import SheetTable
from mpe_bench.power_tables.values import cell_error

_DITTO = ('"', "''", "〃", "″", "”", "ditto")


def continued(
    table: SheetTable, column: TableColumn, order: Sequence[float | None] = (), under: Sequence[str] = ()
) -> list[str]:
    """The column, with each blank filled from the label that covers it.

    `order` is a number that rises within a label's rows, such as the frequency: it places labels that stand
    on their middle row. No label continues past a change in `under`.
    """
    if table.is_export:
        return table.cells(column)
    cells = ["" if cell in _DITTO else cell for cell in table.cells(column)]
    if all(cells) or not any(cells):
        return cells
    starts = {0, *table.sections, *(row for row in range(1, len(under)) if under[row] != under[row - 1])}
    filled: list[str] = []
    for start, end in pairwise([*sorted(starts), len(cells)]):
        if cells[start] or not any(cells[start:end]):
            filled += _from_above(cells[start:end])
        else:
            filled += _from_middle(table, column, cells, order, range(start, end))
    return filled


def section_labels(table: SheetTable) -> list[str]:
    """For each row, the label that last stood on a line of its own."""
    return _from_above([table.sections.get(row, "") for row in range(len(table.rows))])


def _from_above(cells: list[str]) -> list[str]:
    last = ""
    return [last := cell or last for cell in cells]


def _from_middle(
    table: SheetTable, column: TableColumn, cells: list[str], order: Sequence[float | None], rows: range
) -> list[str]:
    """A merged cell, copied from a PDF, lands in the middle of its rows."""
    filled: list[str] = []
    labelled = [row for row in rows if cells[row]]
    restarts = {row for row in rows[1:] if order and (order[row] or 0) < (order[row - 1] or 0)}
    start = rows.start
    for row, following in pairwise([*labelled, rows.stop]):
        # As many rows below the label as above it, give or take one.
        centred = 2 * row - start + 1
        ends = [end for end in (centred, centred + 1, centred - 1) if row < end <= following]
        if following == rows.stop:
            ends = [end for end in ends if end == following]
        elif len(ends) > 1:
            ends = [end for end in ends if end in restarts]
        if len(ends) != 1 or not restarts.isdisjoint(range(start + 1, ends[0])):
            cause = "empty, and it is not clear which label applies here: write one on every row"
            raise cell_error(table, table.rows[start].line, column, cause)
        filled += [cells[row]] * (ends[0] - start)
        start = ends[0]
    return filled
