"""One sheet's tables, row by row and then total by total."""

import math
from dataclasses import replace
from functools import partial

from mpe_bench.audit import totals
from mpe_bench.audit.causes import with_causes
from mpe_bench.audit.cells import ExposureRow, common_value, exposure_rows, values_beside
from mpe_bench.audit.checks import CheckedRow, check_row, row_found
from mpe_bench.audit.columns import EXPOSURES, SOURCES, columns_by_heading, restates_results, unread_columns
from mpe_bench.audit.loose import check_stated_maximum
from mpe_bench.audit.options import AuditOptions
from mpe_bench.audit.restated import check_restated
from mpe_bench.audit.results import AuditRow
from mpe_bench.audit.rivals import decide
from mpe_bench.audit.statement import read_statement
from mpe_bench.audit.sum_columns import with_sum_columns
from mpe_bench.audit.titles import Titles, named_at, titles_of
from mpe_bench.errors import InputError
from mpe_bench.power_tables.grid import GridRow
from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.layout import SheetLayout
from mpe_bench.power_tables.scan import is_numeric
from mpe_bench.power_tables.table import SheetTable

_NUMBERS_OF_A_ROW = 4  # fewer may be dates or version numbers
_SAMPLE_ROWS = 50  # that decide between a column's roles


class SheetAudit:
    """The audit of one sheet, or of a text file."""

    def __init__(self, layout: SheetLayout, options: AuditOptions) -> None:
        self.layout = layout
        self.checked: list[CheckedRow] = []
        self._options = options
        self._outside = layout.outside
        self._beside = values_beside(self._outside)
        self._found: dict[int, AuditRow] = {}  # by line

    @property
    def rows(self) -> list[AuditRow]:
        return [self._found[line] for line in sorted(self._found)]

    @property
    def skipped(self) -> list[GridRow]:
        """The lines that were neither checked nor used."""
        is_turned = any(table.grid.turned for table in self.layout.tables)  # its lines are columns
        return [
            row
            for row in self._outside
            if (is_turned or row.line not in self._found) and not common_value(row)
        ]

    def check_tables(self) -> None:
        """Those that have powers."""
        for table in self.layout.tables:
            if restates_results(table):
                continue
            titles = titles_of(self.layout, table)
            decision = decide(table, self._columns(table), partial(self._check_sample, table, titles))
            rows = [self._check(row, titles) for row in exposure_rows(table, decision.columns, self._beside)]
            rows = [_with_questions(row, decision.questions) for row in rows]
            self._finish(table, decision.columns, rows)
            for row in exposure_rows(self._strays(table, decision.columns), decision.columns, self._beside):
                self._found[row.line] = self._check(row, titles).found

    def check_summaries(self, known: list[CheckedRow]) -> None:
        """The tables that only repeat results, which may be those of another sheet."""
        for table in filter(restates_results, self.layout.tables):
            columns = self._columns(table)
            rows = [check_restated(row, known) for row in exposure_rows(table, columns, self._beside)]
            self._finish(table, columns, rows)
        if not self.layout.tables:
            self._check_loose_rows(known)
        for row in self.skipped:
            if found := check_stated_maximum(self.layout.grid.where(row.line), row, known):
                self._found.setdefault(row.line, found)

    def _check_loose_rows(self, known: list[CheckedRow]) -> None:
        """A sheet with no table may still state a total, or go on with a table without its headings."""
        grid = self.layout.grid
        no_table = SheetTable(grid=grid, header=[], columns=[])
        for row in self.layout.outside:
            if totals.total_label(no_table, row) and (
                total := totals.check_total(no_table, [], row, [known])
            ):
                self._found[row.line] = total
        for row in self.layout.loose:
            if row.line not in self._found and sum(map(is_numeric, row.cells)) >= _NUMBERS_OF_A_ROW:
                reason = (
                    "these numbers have no headings. Add headings, or choose the other sheets with --sheet"
                )
                self._found[row.line] = row_found(grid.where(row.line), "", [], [reason])

    def _columns(self, table: SheetTable) -> list[TableColumn]:
        has_distance = self._options.distance_cm is not None or "distance" in self._beside
        return columns_by_heading(table, has_distance)

    def _check_sample(
        self, table: SheetTable, titles: Titles, columns: list[TableColumn]
    ) -> list[CheckedRow]:
        lines = [line for line in table.rows[:_SAMPLE_ROWS] if not totals.total_label(table, line)]
        sample = SheetTable(grid=table.grid, header=table.header, columns=table.columns, rows=lines)
        return [self._check(row, titles) for row in exposure_rows(sample, columns, self._beside)]

    def _check(self, row: ExposureRow, titles: Titles) -> CheckedRow:
        try:
            return check_row(row, read_statement(row, self._options, named_at(titles, row.line)))
        except InputError as error:
            return CheckedRow(source=row, found=row_found(row.where, row.label, [], [str(error)]))

    def _finish(self, table: SheetTable, columns: list[TableColumn], rows: list[CheckedRow]) -> None:
        for column in columns:
            table.use_quantity(column, column.meaning.role or "")
        unread = unread_columns(table, columns)
        labelled = {row.line: row for row in table.rows if totals.total_label(table, row)}
        plain = [row for row in rows if row.source.line not in labelled]
        plain = with_sum_columns(table, with_causes(plain))
        self.checked += plain
        for row in (*plain, *with_causes([row for row in rows if row.source.line in labelled])):
            found = row.found
            for total in row.sums:
                found = totals.merged(found, total)
            self._found[row.source.line] = found
        self._check_totals(table, columns, plain, labelled)
        for line in table.rows if unread else ():
            if reasons := [_not_understood(column) for column in unread if line.cell(column.position)]:
                self._found[line.line] = totals.merged(self._found[line.line], row_found("", "", [], reasons))

    def _check_totals(
        self,
        table: SheetTable,
        columns: list[TableColumn],
        rows: list[CheckedRow],
        labelled: dict[int, GridRow],
    ) -> None:
        loose = [each for each in self._lines_after(table) if totals.total_label(table, each[0])]
        previous = 0
        block: list[CheckedRow] = []
        for line, is_under_table in sorted([*((row, True) for row in labelled.values()), *loose]):
            above = [row for row in rows if row.source.line < line.line]
            block = [row for row in above if row.source.line > previous] or block
            own = self._found.get(line.line)
            under = columns if is_under_table else []
            if own and totals.has_power(table, line) and (own.agrees or not above):
                # It has its own inputs, as the sum of a radio's chains has. Only its power is a sum.
                powers = [column for column in columns if column.meaning.role in SOURCES][:1]
                if above and (total := totals.check_total(table, powers, line, _last_few(block))):
                    self._found[line.line] = totals.merged(own, total)
            elif total := totals.check_total(
                table, under, line, [block or rows, above or rows, self.checked]
            ):
                self._found[line.line] = total
            else:
                continue
            previous = line.line

    def _strays(self, table: SheetTable, columns: list[TableColumn]) -> SheetTable:
        """Lines that look like a footnote or a summary, but have a power and a result in their columns."""

        def has(row: GridRow, roles: tuple[str, ...]) -> bool:
            return any(is_numeric(row.cell(each.position)) for each in columns if each.meaning.role in roles)

        rows = [
            row
            for row, is_under_table in self._lines_after(table)
            if is_under_table and row.line not in self._found and not row.cells[0].startswith("# ")
            if has(row, SOURCES) and has(row, EXPOSURES)
        ]
        return SheetTable(grid=table.grid, header=table.header, columns=table.columns, rows=rows)

    def _lines_after(self, table: SheetTable) -> list[tuple[GridRow, bool]]:
        """The loose lines up to the next table, and whether each is under this one's headings."""
        if table.grid.turned:
            return []
        starts = [each.rows[0].line for each in self.layout.tables]
        start = table.rows[0].line
        end = min((line for line in starts if line > start), default=math.inf)
        others = [each.rows[0].line for each in self.layout.others if each.rows and each.rows[0].line > start]
        other_start = min(others, default=math.inf)
        top = (table.header or table.rows)[0].line
        first = 0 if start == starts[0] else top
        return [(row, top < row.line < other_start) for row in self._outside if first <= row.line < end]


def _last_few(block: list[CheckedRow]) -> list[list[CheckedRow]]:
    """The rows that may be the chains of a total: all since the last total, or the last few."""
    return [block, *(block[-count:] for count in range(2, min(len(block), 9)))]


def _with_questions(row: CheckedRow, questions: dict[str, str]) -> CheckedRow:
    """A figure whose role is open is neither right nor wrong, and neither is the verdict."""
    if not questions:
        return row
    kept = [
        pair for pair in zip(row.claims, row.found.checks, strict=True) if pair[0].column not in questions
    ]
    checks = [check for _, check in kept]
    found = row_found(row.found.where, row.found.label, checks, [*row.found.unchecked, *questions.values()])
    return row._replace(found=replace(found, notes=row.found.notes), claims=tuple(claim for claim, _ in kept))


def _not_understood(column: TableColumn) -> str:
    return (
        f"{column.name} was not understood, and could change the result. Give it a heading or a unit "
        f"that the manual lists, or leave it out with {column.option('ignore')}"
    )
