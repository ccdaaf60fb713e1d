"""Columns whose heading allows two roles, such as "S" for a density or its limit. The numbers decide."""

import re
from collections.abc import Callable, Iterator
from itertools import combinations
from typing import NamedTuple

from mpe_bench.audit.checks import CheckedRow
from mpe_bench.audit.columns import ADVISED, is_calculated, is_power_limit
from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.table import SheetTable

CheckSample = Callable[[list[TableColumn]], list[CheckedRow]]
_MAX_RIVALS = 6


class ColumnRoles(NamedTuple):
    """The columns in the roles that fit best, and a question for each that the numbers leave open."""

    columns: list[TableColumn]
    questions: dict[str, str]  # by the column's name


def decide(table: SheetTable, columns: list[TableColumn], check: CheckSample) -> ColumnRoles:
    """A column leaves the role of its heading only for one in which its figures are right."""
    rivals = [] if table.is_export else list(_rivals(table, columns))[:_MAX_RIVALS]
    if not rivals:
        return ColumnRoles(columns=columns, questions={})
    best, best_rows = columns, check(columns)
    for count in range(1, len(rivals) + 1):
        for changed in combinations(rivals, count):
            positions = {column.position for column in changed}
            trial = [*(column for column in columns if column.position not in positions), *changed]
            rows = check(trial)
            if _score(rows) > _score(best_rows) and all(_is_borne_out(each, trial, rows) for each in changed):
                best, best_rows = trial, rows
    questions = {
        column.name: _question(column, rival)
        for column in best
        for rival in rivals
        if column.position == rival.position and column != rival and _is_open(column, best, best_rows)
    }
    return ColumnRoles(columns=best, questions=questions)


def _rivals(table: SheetTable, columns: list[TableColumn]) -> Iterator[TableColumn]:
    """Each column that could have another role, in that role."""
    for column in columns:
        meaning = column.meaning
        if column.chosen:
            continue
        if meaning.role == "density" and _could_be_limit(column, columns):
            yield column._replace(meaning=meaning._replace(role="limit"))
        elif meaning.role == "distance" and _could_be_safe_distance(column, columns):
            yield column._replace(meaning=meaning._replace(role="safe-distance", weak=False))
        elif meaning.role == "exemption" and is_power_limit(column) and meaning.stem == "limit":
            yield column._replace(meaning=meaning._replace(role="ignore"))
    read = {column.position for column in columns}
    for column in table.columns:
        if column.position not in read and column.meaning.role == "ignore" and is_power_limit(column):
            yield column._replace(meaning=column.meaning._replace(role="exemption"))


def _could_be_limit(column: TableColumn, columns: list[TableColumn]) -> bool:
    meaning = column.meaning
    for limit in _having(columns, "limit"):
        if (limit.meaning.rules, limit.meaning.population) == (meaning.rules, meaning.population):
            return False
    if is_calculated(meaning):
        return False
    densities = [each.meaning for each in _having(columns, "density") if each.meaning.stem != meaning.stem]
    if _having(columns, "safe-distance", "max-gain") or any(map(is_calculated, densities)):
        return True
    at_a_distance = any(each.meaning.distance for each in columns)
    return not _says_density(column) and bool(
        densities or at_a_distance or _having(columns, "distance", "ratio")
    )


def _could_be_safe_distance(column: TableColumn, columns: list[TableColumn]) -> bool:
    others = [each.meaning for each in _having(columns, "safe-distance")]
    if any(each.population == column.meaning.population and not ADVISED.search(each.stem) for each in others):
        return False
    if _having(columns, "ratio", "margin", "max-gain", "exemption"):
        return False
    return all(
        each.meaning.distance or _could_be_limit(each, columns) for each in _having(columns, "density")
    )


def _says_density(column: TableColumn) -> bool:
    return re.search(r"\b(density|pd)\b", column.meaning.stem) is not None


def _having(columns: list[TableColumn], *roles: str) -> list[TableColumn]:
    return [column for column in columns if column.meaning.role in roles]


def _score(rows: list[CheckedRow]) -> int:
    """The figures that are right, less those that are wrong or cannot be checked."""
    right = sum(check.agrees for row in rows for check in row.found.checks)
    wrong = sum(not check.agrees for row in rows for check in row.found.checks)
    return right - wrong - sum(len(row.found.unchecked) for row in rows)


def _outcomes(column: TableColumn, rows: list[CheckedRow]) -> list[bool]:
    return [check.agrees for row in rows for check in row.found.checks if check.column == column.name]


def _is_borne_out(column: TableColumn, columns: list[TableColumn], rows: list[CheckedRow]) -> bool:
    if outcomes := _outcomes(column, rows):
        return any(outcomes)
    # With no frequency a limit is taken as printed, so only a result that follows from it bears it out.
    results = _having(columns, "safe-distance", "max-gain", "ratio", "margin")
    return column.meaning.role == "limit" and any(any(_outcomes(each, rows)) for each in results)


def _is_open(column: TableColumn, columns: list[TableColumn], rows: list[CheckedRow]) -> bool:
    """Whether the figures fit neither role, and the heading does not settle it."""
    if column.meaning.role != "distance":
        outcomes = _outcomes(column, rows)
        return bool(outcomes) and not any(outcomes) and not _says_density(column)
    densities = _having(columns, "density")
    if not all(density.meaning.distance for density in densities):
        return False  # a density was worked out at this distance
    if densities:
        return not all(_has_density_at_own_distance(row) for row in rows if row.inputs)
    return any(row.found.verdict == "fail" and not row.source.own.get("verdict") for row in rows)


def _has_density_at_own_distance(row: CheckedRow) -> bool:
    distances_cm = [
        claim.inputs.distance_cm or 0.0 for claim in row.claims if claim.figure.quantity == "density"
    ]
    own_cm = (row.inputs.distance_cm if row.inputs else None) or 0.0
    return not distances_cm or any(abs(each - own_cm) <= 0.01 * own_cm for each in distances_cm)


def _question(column: TableColumn, rival: TableColumn) -> str:
    names = {
        "density": "the power density",
        "limit": "the limit",
        "distance": "the distance that was evaluated",
        "safe-distance": "the safe distance",
        "exemption": "an exemption threshold",
        "ignore": "a limit on output power",
    }
    first, second = column.meaning.role or "", rival.meaning.role or ""
    return (
        f"{column.name} could be {names[first]} or {names[second]}, and its figures do not show which. "
        f"Say which with {column.option(first)} or {column.option(second)}"
    )
