"""Total rows, checked against the rows that they add up."""

import math
import re
from dataclasses import dataclass, field, replace

from mpe_bench.audit import sums
from mpe_bench.audit.cells import HeadedCell, cell_at
from mpe_bench.audit.checks import CheckedRow, check_figure, row_found
from mpe_bench.audit.columns import SOURCES, SUM_WORDS, source_columns
from mpe_bench.audit.figures import PrintedFigure
from mpe_bench.audit.loose import loose_figure, verdict_in_words
from mpe_bench.audit.results import AuditRow, FigureCheck
from mpe_bench.audit.statement import figures_of, verdict_in
from mpe_bench.audit.sums import Addends
from mpe_bench.errors import InputError
from mpe_bench.power_tables.grid import GridRow
from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.headings import words_of
from mpe_bench.power_tables.scan import is_numeric
from mpe_bench.power_tables.table import SheetTable
from mpe_bench.power_tables.values import is_empty

_ADDED = (*SOURCES, "density", "ratio", "exemption")
_WORST = re.compile(r"(max(imum)?|worst|highest)\b")


@dataclass
class SumFindings:
    """What has been found so far on one total."""

    checks: list[FigureCheck] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    printed: bool | None = None
    complies: bool | None = None

    def add(self, column: str, figure: PrintedFigure, choices: list[Addends]) -> None:
        """Checks the figure against the choice of rows that gives it, or else the first."""
        chosen = next((choice for choice in choices if sums.gives(figure, choice)), choices[0])
        inputs = chosen[0].row.inputs or chosen[0].row.claims[0].inputs
        self.checks.append(check_figure(column, figure, sums.sums_of(chosen), inputs.rules))
        ratios = [each.ratio for each in chosen if each.ratio is not None]
        if figure.quantity in ("ratio", "density") and len(ratios) == len(chosen):
            self.complies = self.complies is not False and math.fsum(ratios) <= 1
        if figure.quantity == "ratio":
            self.printed = self.printed is not False and figure.linear <= 1

    def as_row(self, where: str, label: str, said: bool | None) -> AuditRow:
        if said is not None and self.complies is None and not self.unchecked:
            self.unchecked.append("the verdict needs each added row's share of its limit")
        printed = self.printed if said is None else said
        return row_found(where, label, self.checks, self.unchecked, printed=printed, complies=self.complies)


def total_label(table: SheetTable, row: GridRow) -> str | None:
    """The words that make a row a total, or the worst of the rows above it."""
    label = " ".join(cell for cell in row.filled[:8] if not is_numeric(cell))[:300]
    words = words_of(label)
    if table.is_export or table.grid.turned:
        return None
    if not (SUM_WORDS.search(words) or _WORST.match(words) or " + " in words):
        return None
    if has_power(table, row):
        return label if re.match(r"(total|sum)\b", words) else None
    return label


def has_power(table: SheetTable, row: GridRow) -> bool:
    return (
        any(not is_empty(row.cell(column.position)) for column in source_columns(table))
        and len(row.filled) > 2
    )


def check_total(
    table: SheetTable, columns: list[TableColumn], row: GridRow, blocks: list[list[CheckedRow]]
) -> AuditRow | None:
    """`blocks` holds the runs of rows that it may add up, the likeliest first. None if it has no figure.

    `columns` is empty for a line that does not stand under the table's headings.
    """
    label = total_label(table, row) or ""
    cells = [cell for column in columns if (cell := cell_at(table, row, column))]
    added = [cell for cell in cells if cell.meaning.role in _ADDED and is_numeric(cell.text)]
    if not added or (
        len(row.filled) == 2 and added[0].meaning.role in SOURCES and "power" not in label.lower()
    ):
        cells = added = loose_figure(table, row, label, bool(columns))
    if not added:
        return None
    findings, where = SumFindings(), table.grid.where(row.line)
    try:
        for cell in cells:
            if cell in added:
                add_down(findings, cell, label, blocks)
            elif cell.meaning.role not in ("distance", "gain", "frequency", "band", "duty", "loss"):
                _add_other(findings, cell, blocks[0])
        said = verdict_in([cell for cell in cells if cell.meaning.role == "verdict"])
    except InputError as error:
        return row_found(where, label[:60], findings.checks, [str(error)])
    if said is None and added[0].column is None:
        said = verdict_in_words(row)
    return findings.as_row(where, label[:60], said)


def merged(row: AuditRow, total: AuditRow) -> AuditRow:
    """A row together with a sum that stands on it."""
    worse = total if total.verdict_changes or (total.verdict == "fail" and not row.verdict_changes) else row
    statuses = (row.status, total.status)
    return replace(
        row,
        status="disagrees"
        if "disagrees" in statuses
        else "unchecked"
        if "unchecked" in statuses
        else "agrees",
        checks=(*row.checks, *total.checks),
        unchecked=(*row.unchecked, *total.unchecked),
        printed_verdict=worse.printed_verdict,
        verdict=worse.verdict,
        verdict_changes=worse.verdict_changes,
    )


def add_down(findings: SumFindings, cell: HeadedCell, label: str, blocks: list[list[CheckedRow]]) -> None:
    for figure in figures_of(cell):
        _add_figure(findings, cell, figure, label, blocks)


def _add_figure(
    findings: SumFindings, cell: HeadedCell, figure: PrintedFigure, label: str, blocks: list[list[CheckedRow]]
) -> None:
    by_block = [[_addend(row, cell, figure) for row in block] for block in blocks]
    if not by_block[0] or not all(by_block[0]):
        findings.unchecked.append(f"{cell.name}: the total needs rows above it that can be recomputed")
        return
    lists = [[each for found in block for each in found] for block in by_block if all(block)]
    words = words_of(label)
    if figure.quantity == "threshold" or (_WORST.match(words) and not SUM_WORDS.search(words)):
        choices = [sums.worst_of_each(addends, lambda _: "") for addends in lists]
    elif named := sums.named_choice(label, lists[-1]):
        choices = [named]
    else:
        choices = [choice for addends in lists for choice in sums.usual_choices(addends)]
        if not any(sums.gives(figure, each) for each in choices) and (
            some := sums.some_choice(figure, lists[0])
        ):
            findings.unchecked.append(_which_rows(cell, figure, some))
            return
    findings.add(cell.name, figure, choices)


def _addend(row: CheckedRow, cell: HeadedCell, figure: PrintedFigure) -> Addends:
    """The row's figure in the total's own column, or else its largest of that kind."""
    is_own = any(claim.column == cell.name for claim in row.claims)
    found = sums.addends_of(row, figure.quantity, cell.name if is_own else None)
    return sorted(found, key=lambda each: each.right)[-1:]


def _which_rows(cell: HeadedCell, figure: PrintedFigure, some: Addends) -> str:
    names = " + ".join(each.row.source.label or each.row.source.where for each in some)
    return (
        f"{cell.name}: {figure.text} adds up only some of the rows. If no others transmit with them, "
        f"put the sum on a row of its own with the label 'Total {names}'"
    )


def _add_other(findings: SumFindings, cell: HeadedCell, rows: list[CheckedRow]) -> None:
    """A total row's limit is 1 or that of its rows. Its safe distance and margin follow from their sum."""
    if cell.meaning.role not in ("limit", "safe-distance", "margin") or not is_numeric(cell.text):
        return
    for figure in figures_of(cell):
        if cell.meaning.role == "limit":
            values = [each.right for row in rows for each in sums.addends_of(row, figure.quantity)]
            values.append(figure._replace(number=1).linear)
        else:
            values = _from_sum(figure.quantity, rows)
        if values and rows and rows[0].inputs:
            findings.checks.append(check_figure(cell.name, figure, values, rows[0].inputs.rules))
        elif cell.meaning.role != "limit":
            findings.unchecked.append(f"{cell.name}: the total needs rows above it that can be recomputed")


def _from_sum(quantity: str, rows: list[CheckedRow]) -> list[float]:
    found = [sums.addends_of(row, "ratio" if quantity == "margin" else quantity)[:1] for row in rows]
    if not found or not all(found):
        return []
    choices = sums.usual_choices([each[0] for each in found])
    if quantity == "margin":
        return [1 / sums.sums_of(choice)[0] for choice in choices]
    return [math.hypot(*(each.right for each in choice)) for choice in choices]
