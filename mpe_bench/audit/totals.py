"""Total rows and columns of sums, checked against the rows that they add up."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby

from mpe_bench.audit import sums
from mpe_bench.audit.cells import HeadedCell, cell_at
from mpe_bench.audit.checks import CheckedRow, check_figure, row_found
from mpe_bench.audit.columns import SOURCES, SUM_WORDS, sum_columns
from mpe_bench.audit.figures import PrintedFigure
from mpe_bench.audit.results import AuditRow, FigureCheck
from mpe_bench.audit.statement import figures_of, verdict_in
from mpe_bench.audit.sums import Addends
from mpe_bench.errors import InputError
from mpe_bench.inputs.tables.grid import Row
from mpe_bench.inputs.tables.header import Column
from mpe_bench.inputs.tables.headings import Meaning, meaning_of, words_of
from mpe_bench.inputs.tables.layout import Table, is_numeric

_ADDED = (*SOURCES, "density", "ratio", "exemption")
_WORST = re.compile(r"(max(imum)?|worst|highest)\b")
_ABOUT_EXPOSURE = re.compile(r"\b(ratios?|mpe|exposure|density|simultaneous\w*|co ?locat\w+)\b")
# The end of a sentence such as "0.3 + 0.4 = 0.7 < 1".
_STATED_SUM = re.compile(
    r"(?<![<>])(?:[=:]|\bis)\s*(\d+(?:[.,]\d+)?\s*(?:%|m?W/c?m\^?[2²])?)\s*(?:[<>≤≥(,;]|\.?$|\.\s)"
)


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


def total_label(table: Table, row: Row) -> str | None:
    """The words that make a row a total, or the worst of the rows above it."""
    label = " ".join(cell for cell in row.filled[:8] if not is_numeric(cell))[:300]
    words = words_of(label)
    if table.is_export or table.grid.turned:
        return None
    if has_power(table, row):
        return label if re.match(r"(total|sum)\b", words) else None
    return label if SUM_WORDS.search(words) or _WORST.match(words) or " + " in words else None


def has_power(table: Table, row: Row) -> bool:
    columns = [column for column in table.having(*SOURCES) if column.meaning.units]
    return any(row.cell(column.position) for column in columns) and len(row.filled) > 2


def check_total(
    table: Table, columns: list[Column], row: Row, blocks: list[list[CheckedRow]]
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
        cells = added = _loose_figure(table, row, label, bool(columns))
    if not added:
        return None
    findings, where = SumFindings(), table.grid.where(row.line)
    try:
        for cell in cells:
            if cell in added:
                _add_down(findings, cell, label, blocks)
            elif cell.meaning.role not in ("distance", "gain", "frequency", "band", "duty", "loss"):
                _add_other(findings, cell, blocks[0])
        said = verdict_in([cell for cell in cells if cell.meaning.role == "verdict"])
    except InputError as error:
        return row_found(where, label[:60], findings.checks, [str(error)])
    if said is None and added[0].column is None:
        said = _verdict_in_words(row)
    return findings.as_row(where, label[:60], said)


def with_sum_columns(table: Table, rows: list[CheckedRow]) -> list[CheckedRow]:
    """The rows, with what their cells under "Sum of ratios" and the like come to."""
    columns = sum_columns(table)
    verdicts = [column for column in columns if column.meaning.role == "verdict"]
    lines = {line.line: line for line in table.rows}
    rows = list(rows)
    for column in (column for column in columns if column not in verdicts):
        table.use(column, "sum")
        cells = [cell_at(table, lines[row.source.line], _as_added(table, column)) for row in rows]
        done: dict[tuple[str, ...], SumFindings] = {}
        for index, block in _blocks(cells):
            row, cell = rows[index], cells[index]
            assert cell is not None
            findings, said = SumFindings(), None
            try:
                if table.is_export:
                    key = (sums.radio_of(row), row.inputs.rules if row.inputs else "", cell.text)
                    findings = done[key] = done.get(key) or _of_export(cell, row, rows)
                elif not _add_across(findings, cell, row):
                    key = (cell.text, str(block.start), str(block.stop))
                    if key not in done:
                        _add_down(findings, cell, "", [rows[block], rows] if rows[block][1:] else [rows])
                    findings = done.setdefault(key, findings)
                line = lines[row.source.line]
                said = verdict_in([each for verdict in verdicts if (each := cell_at(table, line, verdict))])
            except InputError as error:
                findings.unchecked.append(str(error))
            rows[index] = row._replace(sums=(*row.sums, findings.as_row(row.found.where, "", said)))
    return rows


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


def _as_added(table: Table, column: Column) -> Column:
    """A bare "Sum" adds the shares of the limit, or if there are none, the densities."""
    if column.meaning.role in ("ratio", "density"):
        return column
    beside = (table.having("ratio") or table.having("density"))[0].meaning
    if column.meaning.units:
        return column._replace(meaning=column.meaning._replace(role="ratio"))
    return column._replace(meaning=column.meaning._replace(role=beside.role, units=beside.units))


def _blocks(cells: list[HeadedCell | None]) -> Iterator[tuple[int, slice]]:
    """Each filled cell's row, and the rows that it covers, as a merged cell does."""
    filled = [(index, cell.text) for index, cell in enumerate(cells) if cell]
    runs = [[index for index, _ in run] for _, run in groupby(filled, key=lambda each: each[1])]
    starts = [run[0] for run in runs]
    stands_below = bool(runs) and starts[0] > 0 and runs[-1][-1] == len(cells) - 1
    for number, run in enumerate(runs):
        if stands_below:
            block = slice(runs[number - 1][-1] + 1 if number else 0, run[-1] + 1)
        else:
            block = slice(run[0], [*starts, len(cells)][number + 1])
        yield from ((index, block) for index in run)


def _add_across(findings: SumFindings, cell: HeadedCell, row: CheckedRow) -> bool:
    """Whether the sum is one of the row's own figures, such as one for each antenna."""
    figure = figures_of(cell)[0]
    across = sums.addends_of(row, figure.quantity)
    printed = [claim for claim in row.claims if claim.figure.quantity == figure.quantity]
    choices = [across]
    if row.inputs and len(row.inputs.chains_dbm) > 1:
        choices.append(
            sums.addends_of(row._replace(claims=(), found=replace(row.found, checks=())), figure.quantity)
        )
    are_parts = (
        len({claim.inputs for claim in printed}) > 1 and len({each.inputs.rules for each in printed}) == 1
    )
    if not are_parts and (len(printed) == 1 or not sums.gives(figure, across)):
        return False
    findings.add(cell.name, figure, [choice for choice in choices if choice])
    return True


def _add_down(findings: SumFindings, cell: HeadedCell, label: str, blocks: list[list[CheckedRow]]) -> None:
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


def _of_export(cell: HeadedCell, row: CheckedRow, rows: list[CheckedRow]) -> SumFindings:
    findings = SumFindings()
    alike = [each for each in rows if each.inputs and row.inputs and each.inputs.rules == row.inputs.rules]
    addends = [addend for each in alike for addend in sums.addends_of(each, "ratio")[:1]]
    if groups := list(sums.groups_with(sums.radio_of(row), addends)):
        findings.add(cell.name, figures_of(cell)[0], groups)
    else:
        findings.unchecked.append(f"{cell.name}: the sum needs the rows of the other radios")
    return findings


def _loose_figure(table: Table, row: Row, label: str, is_under_table: bool) -> list[HeadedCell]:
    """The sum in a line such as "Total ratio | 0.7" or "Simultaneous: 0.3 + 0.4 = 0.7"."""
    words = words_of(label)
    if not SUM_WORDS.search(words) or not (is_under_table or _ABOUT_EXPOSURE.search(words)):
        return []
    numbers = [cell for cell in row.filled if is_numeric(cell)]
    texts = numbers[:1] if 0 < len(numbers) <= 2 else _STATED_SUM.findall(label)[-1:]
    said = meaning_of(label)
    if not texts or (said.role in SOURCES and (said.units or "power" in words) and "density" not in words):
        return []
    if "W/" in texts[0] or (numbers and said.role == "density" and said.units):
        meaning = Meaning(role="density", units=said.units[:1], stem="total")
    else:
        meaning = Meaning(role="ratio", units=("%",) if numbers and "%" in label else (), stem="total")
    return [HeadedCell(text=texts[0], meaning=meaning, decimal=table.decimal_mark, column=None)]


def _verdict_in_words(row: Row) -> bool | None:
    last = HeadedCell(text=row.filled[-1], meaning=Meaning(role="verdict"), decimal=None, column=None)
    try:
        return verdict_in([last])
    except InputError:
        return None
