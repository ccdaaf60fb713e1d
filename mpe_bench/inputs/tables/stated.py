"""What a power table states beside the powers that are read from it. None of it is evaluated."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Literal, NamedTuple

from mpe_bench import units
from mpe_bench.errors import InputError
from mpe_bench.exposure.emission import Note
from mpe_bench.inputs.tables.chain_powers import ChainPowers
from mpe_bench.inputs.tables.header import Column
from mpe_bench.inputs.tables.headings import CHAIN_WORD
from mpe_bench.inputs.tables.table import Table
from mpe_bench.inputs.tables.tune_up import TUNE_UP_ROLES, has_tolerance, role_by_cells
from mpe_bench.inputs.tables.values import decimal_marks

ROUNDING_DB = 0.1  # what rounding the chains and the total to one decimal can add up to
_CORRECTION = re.compile(r"\b(factor|offset|corr\w*|cf|dccf)\b")
_CORRECTED = re.compile(r"\b(results?|corrected|corr d|final)\b|\b(incl\w*|with) (duty|cable|path|loss)")
_PER_CHAIN = re.compile(rf"\b(per|each) {CHAIN_WORD}\b")
_SETTINGS: tuple[tuple[Literal["gain", "distance"], Callable[..., float], str | None], ...] = (
    ("gain", units.parse_gain_dbi, "dBi"),
    ("distance", units.parse_distance_cm, None),
)

Values = list[float | None]


class Stated(NamedTuple):
    quantity: Literal["power", "gain", "distance"]
    value: float  # in dBm, dBi or cm
    where: str
    column: Column
    chains: tuple[int, ...] = ()  # that each have this power; none: it is the sum of all
    added: tuple[Column, ...] = ()  # tolerances and corrections that are part of the value


def read_stated(table: Table, powers: ChainPowers) -> Iterator[tuple[int, Stated]]:
    """By row index: each power above the row's own, each gain and each distance."""
    if table.is_export:  # its other columns follow from the device file of its day
        return
    by_role: dict[str | None, list[Column]] = {}
    for column in table.columns:
        if column not in powers.columns.values():
            by_role.setdefault(_role(table, column), []).append(column)
    tolerances = [
        (column, _read(table, column, units.parse_tolerance_db, "dB"))
        for column in by_role.get("tolerance", ())
    ]
    for role in ("power", "total", *TUNE_UP_ROLES):
        for column in by_role.get(role, ()):
            yield from _other_power(table, powers, column, role, tolerances if role == "target" else [])
    # A tolerance belongs to the target, where there is one, and is part of a maximum.
    has_target = any(role in by_role for role in TUNE_UP_ROLES) or any(
        column.heading_role == "tune-up" for column in powers.columns.values()
    )
    yield from _raised_power(table, powers, by_role.get("correction", []), [] if has_target else tolerances)
    for quantity, parse, unit in _SETTINGS:
        for column in by_role.get(quantity, ()):
            for index, value in enumerate(_read(table, column, parse, unit)):
                if value is not None:
                    yield index, Stated(quantity, value, _where(table, index), column)


def sum_dbm(chains_dbm: Mapping[int, float | None]) -> float:
    return units.mw_to_dbm(math.fsum(units.dbm_to_mw(dbm) for dbm in chains_dbm.values() if dbm is not None))


def tuned_chains(column: Column, power_dbm: float, chains_dbm: Mapping[int, float | None]) -> tuple[int, ...]:
    """Whose tune-up power it is, when no chain is named. One below the chains' sum cannot be of the sum."""
    stem = column.meaning.stem
    if _PER_CHAIN.search(stem) or ("total" not in stem and power_dbm < sum_dbm(chains_dbm) - ROUNDING_DB):
        return tuple(chains_dbm)
    return ()


def _role(table: Table, column: Column) -> str | None:
    role, stem = role_by_cells(table, column), column.meaning.stem
    if role == "loss":
        return None if "feed" in stem else "correction"
    if role in (None, "duty") and column.meaning.unit == "dB" and (role or _CORRECTION.search(stem)):
        return "correction"
    return role


def _other_power(
    table: Table, powers: ChainPowers, column: Column, role: str, tolerances: list[tuple[Column, Values]]
) -> Iterator[tuple[int, Stated]]:
    meaning, cells = column.meaning, table.cells(column)
    if role == "power" and not meaning.unit:  # a power level or class, unless its cells have a unit
        unit = None
    else:
        unit = next(iter(powers.columns.values())).meaning.unit or "dBm"
    named = powers.numbers.get(meaning.chain or "")
    for index, power_dbm in enumerate(_read(table, column, _upper_dbm, unit)):
        if power_dbm is None:
            continue
        added, added_db = _added([] if has_tolerance(cells[index]) else tolerances, index)
        power_dbm += added_db
        own = powers.chains_dbm[index]
        if named is not None and named in own:
            chains: tuple[int, ...] = (named,)
        elif powers.row_per_chain and (role != "total" or meaning.weak):
            chains = tuple(own)
        else:
            chains = tuned_chains(column, power_dbm, own) if role in TUNE_UP_ROLES else ()
        own_dbm = min((sum_dbm({chain: own[chain]}) for chain in chains), default=sum_dbm(own))
        slack_db = 0.0 if role in TUNE_UP_ROLES else _rounding_db(column, cells[index])
        if power_dbm > own_dbm + slack_db:
            yield index, Stated("power", power_dbm, _where(table, index), column, chains, added)


def _raised_power(
    table: Table, powers: ChainPowers, corrections: list[Column], tolerances: list[tuple[Column, Values]]
) -> Iterator[tuple[int, Stated]]:
    """Each chain's power, plus the tolerance and the corrections that may not be in it yet."""
    if any(_CORRECTED.search(column.meaning.stem) for column in powers.columns.values()):
        corrections = []
    if not corrections and not tolerances:
        return
    terms = [
        (column, _read(table, column, _loss_db if column.meaning.role == "loss" else units.parse_db, "dB"))
        for column in corrections
    ]
    readings = [
        _read(table, column, _upper_dbm, None, quietly=True)
        for column in table.columns
        if terms and column.heading_role == "power" and column not in powers.columns.values()
    ]
    for index, (row, own) in enumerate(zip(table.rows, powers.chains_dbm, strict=True)):
        readings_dbm = [dbm for each in readings if (dbm := each[index]) is not None]
        for chain, power_dbm in own.items():
            if power_dbm is None:
                continue
            column = powers.column_of(chain)
            wanted = [each for each in terms if powers.is_of(each[0], chain)]
            uncorrected_dbm = power_dbm - _added(wanted, index)[1]
            if any(abs(dbm - uncorrected_dbm) <= ROUNDING_DB < power_dbm - dbm for dbm in readings_dbm):
                wanted = []
            if not has_tolerance(row.cell(column.position)):
                wanted += tolerances
            added, added_db = _added(wanted, index)
            if added_db > 0:
                where = _where(table, index)
                yield index, Stated("power", power_dbm + added_db, where, column, (chain,), added)


def _added(terms: list[tuple[Column, Values]], index: int) -> tuple[tuple[Column, ...], float]:
    given = [(column, value_db) for column, values in terms if (value_db := values[index] or 0.0) > 0]
    return tuple(column for column, _ in given), sum(value_db for _, value_db in given)


def _rounding_db(column: Column, cell: str) -> float:
    """0.03 W may be 25 mW."""
    digits = re.sub(r"\D", "", cell).lstrip("0")[:9]
    if (column.meaning.unit or "dB").startswith("dB") or not digits.isdecimal() or not int(digits):
        return ROUNDING_DB
    return ROUNDING_DB - units.mw_to_dbm(1 - 0.5 / int(digits))


def _upper_dbm(text: str, *, unit: str | None, decimal: str | None) -> float:
    target_dbm, tolerance_db = units.parse_tune_up(text, unit=unit, decimal=decimal)
    return target_dbm + (tolerance_db or 0.0)


def _loss_db(text: str, *, unit: str | None, decimal: str | None) -> float:
    """A loss is written with either sign."""
    return abs(units.parse_db(text, unit=unit, decimal=decimal))


def _read(
    table: Table, column: Column, parse: Callable[..., float], unit: str | None, quietly: bool = False
) -> Values:
    """A cell that is not evaluated is no reason to refuse a table, so an unclear one gets only a note."""
    cells = table.cells(column)
    mark = decimal_marks(table, column, cells)

    @cache
    def value(cell: str, decimal: str | None) -> float | None:
        try:
            return parse(cell.strip("*†‡<≤= "), unit=column.meaning.unit or unit, decimal=decimal)
        except InputError:
            return None

    values = [value(cell, mark(cell)) for cell in cells]
    unread = (i for i, cell in enumerate(cells) if values[i] is None and re.search("[1-9]", cell))
    if not quietly and (index := next(unread, None)) is not None:
        text = (
            f"{_where(table, index)}, {column.name}: {cells[index][:40]!r} is unclear, and was not compared."
        )
        table.notes.append(Note("table-cell-not-compared", text, prominent=True))
    return values


def _where(table: Table, index: int) -> str:
    return table.grid.where(table.rows[index].line)
