"""Cells that are written once and hold for several rows."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise

from mpe_bench.inputs.tables.header import Column
from mpe_bench.inputs.tables.layout import Table
from mpe_bench.inputs.tables.values import cell_error

_DITTO = ('"', "''", "〃", "″", "”", "ditto")


def continued(
    table: Table, column: Column, order: Sequence[float | None] = (), under: Sequence[str] = ()
) -> list[str]:
    """The column, with each blank filled from the label that covers it.

    `order` is a number that rises within a label's rows, such as the frequency: it places labels that stand
    on their middle row. No label continues past a change in `under`.
    """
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


def section_labels(table: Table) -> list[str]:
    """For each row, the label that last stood on a line of its own."""
    return _from_above([table.sections.get(row, "") for row in range(len(table.rows))])


def _from_above(cells: list[str]) -> list[str]:
    last = ""
    return [last := cell or last for cell in cells]


def _from_middle(
    table: Table, column: Column, cells: list[str], order: Sequence[float | None], rows: range
) -> list[str]:
    """A merged cell, copied from a PDF, lands in the middle of its rows."""
    filled: list[str] = []
    labelled = [row for row in rows if cells[row]]
    restarts = [row for row in rows[1:] if order and (order[row] or 0) < (order[row - 1] or 0)]
    start = rows.start
    for row, following in pairwise([*labelled, None]):
        if following is None:
            end = rows.stop
        else:
            # As many rows below the label as above it, give or take one.
            ends = [end for end in range(2 * row - start, 2 * row - start + 3) if row < end <= following]
            restarted = [end for end in ends if _holds(restarts, end)]
            end = (restarted or [2 * row - start + 1])[0]
            if end not in ends or _any_between(restarts, start, end):
                end = start
        if abs((row - start) - (end - 1 - row)) > 1 or end <= row:
            cause = "empty, and it is not clear which label holds here: write one on every row"
            raise cell_error(table, table.rows[start].line, column, cause)
        filled += [cells[row]] * (end - start)
        start = end
    return filled


def _holds(ordered: list[int], row: int) -> bool:
    return _any_between(ordered, row - 1, row + 1)


def _any_between(ordered: list[int], low: int, high: int) -> bool:
    return bisect_right(ordered, low) < bisect_left(ordered, high)
