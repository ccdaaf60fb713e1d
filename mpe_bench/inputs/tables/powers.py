"""A table of conducted powers: wide, with a column per chain, or long, with a row per chain."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mpe_bench import units
from mpe_bench.errors import InputError
from mpe_bench.exposure.emission import Note
from mpe_bench.inputs.tables.chain_powers import ChainPowers, read_chain_powers
from mpe_bench.inputs.tables.header import Choices
from mpe_bench.inputs.tables.identity import read_identities
from mpe_bench.inputs.tables.layout import Layout, Table, read_layouts, skipped_note
from mpe_bench.inputs.tables.stated import ROUNDING_DB, Stated, read_stated, sum_dbm, tuned_chains
from mpe_bench.inputs.tables.tune_up import stand_ins, use_stand_ins
from mpe_bench.inputs.tables.values import Span, is_empty, read_cells

_SHOWN = 8


@dataclass(slots=True)
class PowerRow:
    """One radio, mode and channel. What the table does not say is None."""

    where: str
    radio: str | None
    mode: str | None
    channel: str | None
    frequency_mhz: float | None
    frequency_high_mhz: float | None
    chains_dbm: dict[int, float | None]
    uncertainty_db: float | None = None
    declared: bool = False
    assumed_continuous: bool = False  # our export of average readings that had no test duty cycle
    setting: str | None = None  # the radio's power setting
    test_duty_cycle: float | None = None  # that our export says is corrected for, as a fraction
    conditions: str | None = None  # of the readings, as our export words them


class PowerTable(NamedTuple):
    rows: list[PowerRow]
    columns: list[str]  # which column was read as what
    notes: list[Note]
    simulated: bool
    stated: list[tuple[PowerRow, Stated]]  # higher powers, gains and distances, from its other columns


def read_power_table(
    content: bytes, name: str, *, sheet: str | None = None, columns: Sequence[str] = ()
) -> PowerTable:
    """`columns` holds overrides such as "Avg=chain0:dBm". Rows about the same channel become one."""
    return read_power_tables([(name, content)], sheets=[sheet] if sheet else [], columns=columns)


def read_power_tables(
    files: Sequence[tuple[str, bytes]], *, sheets: Sequence[str] = (), columns: Sequence[str] = ()
) -> PowerTable:
    wanted = "a frequency or a channel, and a power"
    layouts = read_layouts(files, sheets, Choices(columns), _fits, wanted)
    tables = [table for layout in layouts for table in layout.tables]
    tuned_up = [use_stand_ins(table) for table in tables]
    chain_powers = [each for layout in layouts for each in read_chain_powers(layout.tables)]
    gathered = _Gathered()
    for is_tuned_up, table, powers in sorted(
        zip(tuned_up, tables, chain_powers, strict=True), key=lambda each: each[0]
    ):
        gathered.add(table, powers, beside_measured=is_tuned_up and not all(tuned_up))
    simulated = True in [_is_simulated(layout) for layout in layouts]
    notes = [
        *(note for layout in layouts for note in layout.notes),
        *(note for layout in layouts if layout.tables for note in skipped_note(layout.grid, layout.outside)),
        *gathered.notes(),
        *dict.fromkeys(note for table in tables for note in (*table.notes, *_unapplied(table))),
    ]
    report = list(dict.fromkeys(line for layout in layouts for line in layout.report()))
    return PowerTable(list(gathered.rows.values()), report, notes, simulated, gathered.stated())


def _fits(table: Table) -> bool:
    return _has_power(table) or bool(table.having("frequency", "channel", "band") and stand_ins(table))


def _has_power(table: Table) -> bool:
    return bool(table.having("frequency", "channel", "band") and table.having("power"))


class _Gathered:
    def __init__(self) -> None:
        self.rows: dict[tuple[str, str, Span | str], PowerRow] = {}
        self._totals: list[tuple[PowerRow, float]] = []
        self._repeated: list[str] = []
        self._stated: list[tuple[PowerRow, Stated]] = []

    def add(self, table: Table, powers: ChainPowers, beside_measured: bool) -> None:
        """Beside measured powers, a table of tune-up powers adds only the rows that those lack."""
        measured = _by_mode(self.rows.values() if beside_measured else ())
        stated: dict[int, list[Stated]] = {}
        for index, each in read_stated(table, powers):
            stated.setdefault(table.rows[index].line, []).append(each)
        identities = read_identities(table, powers.row_per_chain)
        for (line, _), radio, mode, channel, span, chains_dbm, total_dbm, uncertainty_db, *marks in zip(
            table.rows,
            *identities,
            powers.chains_dbm,
            powers.totals_dbm,
            _uncertainties_db(table),
            _marked(table, "origin", "declared"),
            _marked(table, "assumed", "continuous"),
            _texts(table, "setting"),
            _test_duty_cycles(table),
            _texts(table, "conditions"),
            strict=True,
        ):
            where = table.grid.where(line)
            if not span and not channel:
                raise InputError(f"{where}: this row has no frequency and no channel")
            low_mhz, high_mhz = span or (None, None)
            row = PowerRow(
                where,
                radio or None,
                mode or None,
                channel or None,
                low_mhz,
                high_mhz if high_mhz != low_mhz else None,
                chains_dbm,
                uncertainty_db,
                *marks,
            )
            if measured and (covered := [each for each in measured.get(row.mode, ()) if _covers(row, each)]):
                for other in covered:
                    self._stated += _as_stated(row, powers, stated.get(line, []), other)
                continue
            # Our export may hold two labels for one frequency.
            key = f"{channel} {span}" if table.is_export else span or channel
            if (first := self.rows.setdefault((radio, mode, key), row)) is not row:
                _merge(first, row)
                if not powers.row_per_chain and not table.is_export:
                    self._repeated.append(table.grid.place(line))
            if total_dbm is not None:
                self._totals.append((first, total_dbm))
            if line in stated:
                self._stated += [(first, each) for each in stated[line]]

    def stated(self) -> list[tuple[PowerRow, Stated]]:
        """Without the totals that the rows of a long table have since made up."""
        return [
            (row, each)
            for row, each in self._stated
            if each.column.meaning.role != "total" or abs(each.value - sum_dbm(row.chains_dbm)) > ROUNDING_DB
        ]

    def notes(self) -> Iterator[Note]:
        if self._repeated:
            text = f"Read together with an earlier row of the same mode and channel: {_some(self._repeated)}."
            yield Note("table-repeated-rows", text)
        wrong = []
        for row, stated_dbm in self._totals:
            total_dbm = sum_dbm(row.chains_dbm)
            if abs(total_dbm - stated_dbm) > ROUNDING_DB:
                has_power = any(dbm is not None for dbm in row.chains_dbm.values())
                found = f"its chains add up to {total_dbm:.2f} dBm" if has_power else "no chain has a power"
                wrong.append(f"{row.where} states {stated_dbm:.2f} dBm, but {found}")
        if wrong:
            text = f"A stated total disagrees, and the chains were used: {_some(wrong)}."
            yield Note("table-total-disagrees", text, prominent=True)


def _by_mode(rows: Iterable[PowerRow]) -> dict[str | None, list[PowerRow]]:
    """All of them stand under None too."""
    by_mode: dict[str | None, list[PowerRow]] = {}
    for row in rows:
        for mode in {row.mode, None}:
            by_mode.setdefault(mode, []).append(row)
    return by_mode


def _covers(row: PowerRow, other: PowerRow) -> bool:
    if row.radio not in (None, other.radio):
        return False
    if row.frequency_mhz is None or other.frequency_mhz is None:
        return row.channel is not None and row.channel == other.channel
    return row.frequency_mhz <= other.frequency_mhz <= (row.frequency_high_mhz or row.frequency_mhz)


def _as_stated(
    row: PowerRow, powers: ChainPowers, beside: list[Stated], measured: PowerRow
) -> Iterator[tuple[PowerRow, Stated]]:
    """What a row of tune-up powers says of a measured one."""
    own = [
        Stated("power", dbm, row.where, powers.column_of(chain), (chain,))
        for chain, dbm in row.chains_dbm.items()
        if dbm is not None
    ]
    for each in (*own, *beside):
        if each.quantity == "power" and not powers.row_per_chain and not each.column.meaning.chain:
            each = each._replace(chains=tuned_chains(each.column, each.value, measured.chains_dbm))
        yield measured, each


def _merge(first: PowerRow, row: PowerRow) -> None:
    for chain, power_dbm in row.chains_dbm.items():
        known_dbm = first.chains_dbm.get(chain)
        if known_dbm is None:
            first.chains_dbm[chain] = power_dbm
        elif power_dbm is not None and abs(power_dbm - known_dbm) > 1e-9:
            raise InputError(
                f"{row.where}: chain {chain} has {power_dbm:g} dBm here, but {known_dbm:g} dBm for the "
                f"same mode and channel from {first.where}. Keep one, or name each column that tells "
                'them apart with --column "HEADING=mode"'
            )
    first.declared &= row.declared
    first.assumed_continuous |= row.assumed_continuous
    if row.uncertainty_db is not None:
        first.uncertainty_db = max(row.uncertainty_db, first.uncertainty_db or 0.0)


def _uncertainties_db(table: Table) -> list[float | None]:
    if not (column := table.only("uncertainty")):
        return [None] * len(table.rows)
    table.use_quantity(column, "uncertainty")
    return read_cells(table, column, units.parse_tolerance_db)


def _marked(table: Table, role: str, word: str) -> list[bool]:
    if not (column := table.only(role)):
        return [False] * len(table.rows)
    table.use(column, role)
    return [cell.lower() == word for cell in table.cells(column)]


def _texts(table: Table, role: str) -> list[str | None]:
    columns = [column for column in table.having(role) if column.chosen] or table.having(role)
    if len(columns) != 1:
        return [None] * len(table.rows)
    table.use(columns[0], role)
    return [None if is_empty(cell) else cell.removeprefix("'") for cell in table.cells(columns[0])]


def _test_duty_cycles(table: Table) -> list[float | None]:
    for column in table.having("duty") if table.is_export else ():
        if column.meaning.stem == "test duty cycle":
            table.use(column, "test duty cycle")
            return read_cells(
                table, column, lambda text, unit, decimal: units.parse_number(text, decimal=decimal)
            )
    return [None] * len(table.rows)


def _is_simulated(layout: Layout) -> bool:
    simulated = any("SIMULATED" in cell for row in layout.outside for cell in row.cells)
    for table in layout.tables:
        for column in table.having("simulated"):
            table.use(column, "simulated")
            marks = {cell.lower() for cell in table.cells(column) if not is_empty(cell)}
            simulated |= bool(marks - {"no", "n", "false", "0"})
    return simulated


def _unapplied(table: Table) -> Iterator[Note]:
    """A correction beside the powers may or may not be in them already."""
    for column in [] if table.is_export else table.unused():
        role = column.meaning.role
        if role in ("duty", "loss") or (role is None and column.meaning.unit == "dB"):
            text = f"{table.grid.name}: '{column.title}' was not applied. The powers are taken as corrected."
            yield Note("table-correction-ignored", text, prominent=True)


def _some(items: list[str]) -> str:
    more = f"; and {len(items) - _SHOWN:,} more" if len(items) > _SHOWN else ""
    return "; ".join(items[:_SHOWN]) + more
