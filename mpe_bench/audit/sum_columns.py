"""Columns such as "Sum of ratios", checked against the figures that they add up."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, groupby, islice

from mpe_bench.audit import sums
from mpe_bench.audit.cells import HeadedCell, cell_at
from mpe_bench.audit.checks import CheckedRow, check_figure
from mpe_bench.audit.columns import sum_columns
from mpe_bench.audit.recompute import RowInputs, group_ratio
from mpe_bench.audit.statement import figures_of, verdict_in
from mpe_bench.audit.totals import SumFindings, add_down
from mpe_bench.errors import InputError
from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.table import SheetTable

_MAX_SETS = 1024  # of radios, tried for one sum


def with_sum_columns(table: SheetTable, rows: list[CheckedRow]) -> list[CheckedRow]:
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
                    key = (sums.radio_of(row), *_tier(row), cell.text)
                    findings = done[key] = done.get(key) or _of_export(cell, row, rows)
                elif not _add_across(findings, cell, row):
                    key = (cell.text, str(block.start), str(block.stop))
                    if key not in done:
                        add_down(findings, cell, "", [rows[block], rows] if rows[block][1:] else [rows])
                    findings = done.setdefault(key, findings)
                line = lines[row.source.line]
                said = verdict_in([each for verdict in verdicts if (each := cell_at(table, line, verdict))])
            except InputError as error:
                findings.unchecked.append(str(error))
            rows[index] = row._replace(sums=(*row.sums, findings.as_row(row.found.where, "", said)))
    return rows


def _as_added(table: SheetTable, column: TableColumn) -> TableColumn:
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
    if not across:
        return False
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


def _tier(row: CheckedRow) -> tuple[str, ...]:
    return (row.inputs.rules, row.inputs.population) if row.inputs else ()


def _of_export(cell: HeadedCell, row: CheckedRow, rows: list[CheckedRow]) -> SumFindings:
    """Our exports do not name the radios of a sum, so any set that includes the row's own may give it."""
    radios: dict[str, list[RowInputs]] = {}
    for each in rows:
        if each.inputs and _tier(each) == _tier(row):
            radios.setdefault(sums.radio_of(each), []).append(each.inputs)
    own = radios.pop(sums.radio_of(row), [])
    others = [*radios.values()]
    sets = (some for count in range(len(others), 0, -1) for some in combinations(others, count))
    figure, ratios = figures_of(cell)[0], []
    for some in islice(sets, _MAX_SETS if own else 0):
        if ratio := group_ratio([own, *some]):
            ratios.append(ratio)
            if figure.matches(ratio):
                break
    if not ratios:
        return SumFindings(unchecked=[f"{cell.name}: the sum needs the rows of the other radios"])
    check = check_figure(cell.name, figure, ratios, own[0].rules)
    return SumFindings(checks=[check], printed=figure.linear <= 1, complies=check.recomputed <= 1)
