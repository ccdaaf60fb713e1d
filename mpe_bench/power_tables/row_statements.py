"""What the other cells of a power table's row state, and of which of its chains."""

import math
import re
from collections.abc import Iterator, Mapping

from mpe_bench import units
from mpe_bench.power_tables.chain_powers import ChainPowers
from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.headings import CHAIN_WORD, chain_named, words_of
from mpe_bench.power_tables.quantities import TIME_AVERAGED, value_of
from mpe_bench.power_tables.spectral import spectral_statements
from mpe_bench.power_tables.statements import (
    ROUNDING_DB,
    StatedFigure,
    column_statements,
    stated_distances_cm,
)
from mpe_bench.power_tables.table import SheetTable
from mpe_bench.power_tables.tune_up import TUNE_UP_ROLES, has_tolerance, is_top_of_tolerance

_CORRECTED = re.compile(r"\b(results?|corrected|corr d|final)\b|\b(incl\w*|with) (duty|cable|path|loss)")
PER_CHAIN = re.compile(rf"\b(per|each) {CHAIN_WORD}\b")
# In our export these follow from its EIRP and the rule set of its day, are in its powers, or are our words.
_DERIVED_IN_EXPORTS = re.compile(
    r"power .*|(simultaneous )?ratio|safe distance|max gain|[eh] field.*|density|total|test duty cycle"
    r"|notes|conditions|radio|mode|channel|exempt by|reported sar.*|(unrounded )?exclusion value|mode gain.*"
)


def row_statements(table: SheetTable, powers: ChainPowers) -> dict[int, list[StatedFigure]]:
    """By row index. A power that is no higher than the row's own is left out."""
    distances_cm = stated_distances_cm(table)
    by_row: dict[int, list[StatedFigure]] = {}
    for column in table.columns:
        if _is_compared(table, powers, column):
            of_exposure = column_statements(table, column, distances_cm)
            for index, found in (*enumerate(of_exposure), *enumerate(spectral_statements(table, column))):
                if found:
                    by_row.setdefault(index, []).extend(found)
    for index, found in by_row.items():
        by_row[index] = list(_RowOfStatements(table, powers, index, found).statements())
    for column in powers.columns.values():
        if TIME_AVERAGED.search(column.meaning.stem):  # its duty cycle may not be credited again
            for index, row in enumerate(table.rows):
                where, text = table.grid.where(row.line), "a time-averaged power"
                by_row.setdefault(index, []).append(
                    StatedFigure(quantity="duty", value=1.0, where=where, text=text)
                )
    return by_row


def sum_dbm(chains_dbm: Mapping[int, float | None]) -> float:
    return units.mw_to_dbm(math.fsum(units.dbm_to_mw(dbm) for dbm in chains_dbm.values() if dbm is not None))


def tuned_chains(
    column: TableColumn, power_dbm: float, chains_dbm: Mapping[int, float | None]
) -> tuple[int, ...]:
    """Whose tune-up power it is, when no chain is named. One below the chains' sum cannot be of the sum."""
    stem = column.meaning.stem
    if PER_CHAIN.search(stem) or ("total" not in stem and power_dbm < sum_dbm(chains_dbm) - ROUNDING_DB):
        return tuple(chains_dbm)
    return ()


def _is_compared(table: SheetTable, powers: ChainPowers, column: TableColumn) -> bool:
    if column in powers.columns.values() or column.meaning.role == "frequency":
        return False
    is_ours = table.is_export and re.fullmatch(r"[a-z0-9_]+", column.heading)
    return not (is_ours and _DERIVED_IN_EXPORTS.fullmatch(column.meaning.stem))


class _RowOfStatements:
    """One row's statements, as they bear on each other and on its powers."""

    def __init__(self, table: SheetTable, powers: ChainPowers, index: int, found: list[StatedFigure]) -> None:
        self._table, self._powers = table, powers
        self._row, self._own_dbm = table.rows[index], powers.chains_dbm[index]
        self._found = found = [self._settled(each) for each in found]
        tolerances = [each for each in found if each.quantity == "tolerance" and each.value > 0]
        self._tolerance = [max(tolerances, key=lambda each: each.value)] if tolerances else []

    def statements(self) -> Iterator[StatedFigure]:
        for each in self._found:
            if each.quantity in ("power", "target"):
                yield from self._if_higher(
                    _plus(each, self._tolerance) if each.quantity == "target" else each
                )
            elif each.quantity not in ("tolerance", "correction"):
                chains = self._chains(each)
                yield each._replace(chains=chains) if chains else each
        yield from self._raised_powers()

    def _settled(self, stated: StatedFigure) -> StatedFigure:
        """Under "Tune-up tolerance (dBm)", a 2 beside a power of 30 dBm is no target."""
        if stated.quantity != "target" or not stated.column or "tol" not in stated.column.meaning.stem:
            return stated
        lowest_dbm = min((dbm for dbm in self._own_dbm.values() if dbm is not None), default=0.0)
        is_a_step = 0 < stated.value < lowest_dbm / 2 and stated.column.meaning.unit in (None, "dBm")
        return stated._replace(quantity="tolerance") if is_a_step else stated

    def _chains(self, stated: StatedFigure) -> tuple[int, ...]:
        assert stated.column
        meaning = stated.column.meaning
        named = self._powers.numbers.get(meaning.chain or chain_named(meaning.stem) or "")
        if named is not None and named in self._own_dbm and "+" not in meaning.stem:
            return (named,)
        is_total = (meaning.role == "total" and not meaning.weak) or "total" in meaning.stem
        if self._powers.row_per_chain and not is_total:
            return tuple(self._own_dbm)
        is_tune_up = meaning.role in TUNE_UP_ROLES or is_top_of_tolerance(self._table, stated.column)
        if is_tune_up and not self._table.is_export:
            return tuned_chains(stated.column, stated.value, self._own_dbm)
        return tuple(self._own_dbm) if PER_CHAIN.search(f"{meaning.stem} {words_of(stated.text)}") else ()

    def _if_higher(self, stated: StatedFigure) -> Iterator[StatedFigure]:
        assert stated.column
        chains, own = self._chains(stated), self._own_dbm
        own_dbm = min((sum_dbm({chain: own[chain]}) for chain in chains), default=sum_dbm(own))
        is_tune_up = stated.column.meaning.role in TUNE_UP_ROLES
        if stated.value > own_dbm + (0.0 if is_tune_up else _rounding_db(stated.column, stated.text)):
            yield stated._replace(chains=chains, read_as=self._read_as(stated, chains))

    def _read_as(self, stated: StatedFigure, chains: tuple[int, ...]) -> str | None:
        column = stated.column
        assert column
        is_whole_cell = value_of("power", column.meaning, stated.text, None) is not None
        if not is_whole_cell or any(each.chosen for each in self._powers.columns.values()):
            return None
        unit = "" if column.meaning.unit else ":dBm"
        if self._powers.row_per_chain:
            return f"power{unit}" if chains else None
        if len(self._own_dbm) == 1 or (column.meaning.chain and chains):
            is_named = any(each.meaning.chain for each in self._powers.columns.values())
            return f"chain{(chains or tuple(self._own_dbm))[0]}{unit}" if is_named else f"power{unit}"
        return None

    def _raised_powers(self) -> Iterator[StatedFigure]:
        """Each chain's power, plus the tolerance and the corrections that may not be in it yet."""
        corrections = self._corrections()
        # A tolerance belongs to the target, where there is one, and is part of a maximum.
        has_tune_up = any(
            each.quantity in ("power", "target") and each.column and each.column.meaning.role in TUNE_UP_ROLES
            for each in self._found
        )
        for chain, power_dbm in self._own_dbm.items() if corrections or self._tolerance else ():
            if power_dbm is None:
                continue
            column = self._powers.column_of(chain)
            cell = self._row.cell(column.position)
            terms = [each for each in corrections if each.column and self._powers.is_of(each.column, chain)]
            if self._is_sum_of(power_dbm, terms):
                terms = []
            if not (has_tune_up or column.heading_role == "tune-up" or has_tolerance(cell)):
                terms += self._tolerance
            if terms:
                own = StatedFigure(
                    quantity="power",
                    value=power_dbm,
                    where=terms[0].where,
                    text=cell,
                    column=column,
                    chains=(chain,),
                )
                yield _plus(own, terms)

    def _corrections(self) -> list[StatedFigure]:
        if any(_CORRECTED.search(column.meaning.stem) for column in self._powers.columns.values()):
            return []
        found = [each for each in self._found if each.quantity == "correction" and each.value > 0]
        if any(each.column and each.column.meaning.role == "duty" for each in found):
            return found
        return found + [
            each._replace(value=-units.mw_to_dbm(each.value))
            for each in self._found
            if each.quantity == "duty"
            and 0 < each.value < 1
            and each.column
            and "test" in each.column.meaning.stem
        ]

    def _is_sum_of(self, power_dbm: float, corrections: list[StatedFigure]) -> bool:
        """Whether the row shows a raw reading that gives this power with these corrections."""
        raw_dbm = power_dbm - sum(each.value for each in corrections)
        readings_dbm = (
            value_of("power", column.meaning, self._row.cell(column.position), None)
            for column in (self._table.columns if corrections else ())
            if column.heading_role == "power" and column not in self._powers.columns.values()
        )
        return any(
            dbm is not None and abs(dbm - raw_dbm) <= ROUNDING_DB < power_dbm - dbm for dbm in readings_dbm
        )


def _plus(stated: StatedFigure, terms: list[StatedFigure]) -> StatedFigure:
    if not terms:
        return stated
    return stated._replace(
        quantity="power",
        value=stated.value + sum(each.value for each in terms),
        added=tuple(each.column for each in terms if each.column),
    )


def _rounding_db(column: TableColumn, cell: str) -> float:
    """0.03 W may be 25 mW."""
    digits = re.sub(r"\D", "", cell).lstrip("0")[:9]
    if (column.meaning.unit or "dB").startswith("dB") or not digits.isdecimal() or not int(digits):
        return ROUNDING_DB
    return ROUNDING_DB - units.mw_to_dbm(1 - 0.5 / int(digits))
