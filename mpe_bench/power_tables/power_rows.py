"""The rows of all power tables, gathered into one for each file, radio, mode and channel."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from mpe_bench import units
from mpe_bench.core.note import Note
from mpe_bench.errors import InputError
from mpe_bench.power_tables.chain_powers import ChainPowers
from mpe_bench.power_tables.identity import read_identities
from mpe_bench.power_tables.row_statements import row_statements, sum_dbm, tuned_chains
from mpe_bench.power_tables.statements import ROUNDING_DB, StatedFigure
from mpe_bench.power_tables.table import SheetTable
from mpe_bench.power_tables.values import Span, is_empty, read_cells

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
    sheet: str = ""  # the name of the grid that it first stands on
    file: str = ""
    peak: bool = False  # whether its powers are peak powers


class RowGatherer:
    """Takes table after table, and keeps a row for each channel with what else is stated of it."""

    def __init__(self) -> None:
        self.rows: dict[tuple[str, str | None, str | None, Span | str], PowerRow] = {}
        self._totals: list[tuple[PowerRow, float]] = []
        self._repeated: list[str] = []
        self._statements: list[tuple[PowerRow, StatedFigure]] = []

    def add(self, table: SheetTable, powers: ChainPowers, beside_measured: bool) -> None:
        """Beside measured powers, a table of tune-up powers adds only the rows that those lack."""
        measured = _by_mode(self.rows.values() if beside_measured else ())
        rows = list(_rows_of(table, powers))
        stated = row_statements(table, powers)
        for index, row in enumerate(rows):
            if measured and (covered := [each for each in measured.get(row.mode, ()) if _covers(row, each)]):
                for other in covered:
                    self._statements += _as_stated(row, powers, stated.get(index, []), other)
                continue
            first = self._keep(table, row)
            if first is not row and not powers.row_per_chain and not table.is_export:
                self._repeated.append(table.grid.place(table.rows[index].line))
            if (total_dbm := powers.totals_dbm[index]) is not None:
                self._totals.append((first, total_dbm))
                if not row.chains_dbm:  # a long table's row for all chains together
                    text = f"{total_dbm:g} dBm"
                    total = StatedFigure(quantity="power", value=total_dbm, where=row.where, text=text)
                    self._statements.append((first, total))
            if index in stated:
                self._statements += [(first, each) for each in stated[index]]

    def statements(self) -> list[tuple[PowerRow, StatedFigure]]:
        """Without the totals that the rows of a long table have since made up."""
        return [
            (row, each)
            for row, each in self._statements
            if not _is_total(each) or abs(each.value - sum_dbm(row.chains_dbm)) > ROUNDING_DB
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

    def _keep(self, table: SheetTable, row: PowerRow) -> PowerRow:
        """The row that stands for this one's channel."""
        span = (row.frequency_mhz, row.frequency_high_mhz or row.frequency_mhz) if row.frequency_mhz else None
        # Our export may hold two labels for one frequency.
        at = f"{row.channel} {span}" if table.is_export else span or row.channel or ""
        first = self.rows.setdefault((row.file, row.radio, row.mode, at), row)
        if first is not row:
            _merge(first, row)
        return first


def _rows_of(table: SheetTable, powers: ChainPowers) -> Iterator[PowerRow]:
    radios, modes, channels, spans_mhz = read_identities(table, powers.row_per_chain)
    uncertainties_db, test_duty_cycles = _uncertainties_db(table), _test_duty_cycles(table)
    declared, continuous = _marked(table, "origin", "declared"), _marked(table, "assumed", "continuous")
    settings, conditions = _settings(table), _texts(table, "conditions")
    sheet, is_peak = table.grid.name, _are_peak(table, powers)
    for index, where in enumerate(table.places):
        if not spans_mhz[index] and not channels[index]:
            raise InputError(f"{where}: this row has no frequency and no channel")
        low_mhz, high_mhz = spans_mhz[index] or (None, None)
        yield PowerRow(
            where=where,
            radio=radios[index] or None,
            mode=modes[index] or None,
            channel=channels[index] or None,
            frequency_mhz=low_mhz,
            frequency_high_mhz=high_mhz if high_mhz != low_mhz else None,
            chains_dbm=powers.chains_dbm[index],
            uncertainty_db=uncertainties_db[index],
            declared=declared[index],
            assumed_continuous=continuous[index],
            setting=settings[index],
            test_duty_cycle=test_duty_cycles[index],
            conditions=conditions[index],
            sheet=sheet,
            file=table.grid.file,
            peak=is_peak[index],
        )


def _is_total(stated: StatedFigure) -> bool:
    role = stated.column.meaning.role if stated.column else "total"
    return stated.quantity == "power" and role == "total"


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
    row: PowerRow, powers: ChainPowers, beside: list[StatedFigure], measured: PowerRow
) -> Iterator[tuple[PowerRow, StatedFigure]]:
    """What a row of tune-up powers says of a measured one."""
    own = [
        StatedFigure(
            quantity="power",
            value=dbm,
            where=row.where,
            text=f"{dbm:g} dBm",
            column=powers.column_of(chain),
            chains=(chain,),
        )
        for chain, dbm in row.chains_dbm.items()
        if dbm is not None
    ]
    for each in (*own, *beside):
        is_power = each.quantity in ("power", "target")
        if is_power and each.column and not powers.row_per_chain and not each.column.meaning.chain:
            each = each._replace(chains=tuned_chains(each.column, each.value, measured.chains_dbm))
        yield measured, each._replace(read_as=None)


def _merge(first: PowerRow, row: PowerRow) -> None:
    for chain, power_dbm in row.chains_dbm.items():
        known_dbm = first.chains_dbm.get(chain)
        if known_dbm is None:
            first.chains_dbm[chain] = power_dbm
        elif power_dbm is not None and abs(power_dbm - known_dbm) > 1e-9:
            raise InputError(
                f"{row.where}: chain {chain} has {power_dbm:g} dBm here, but {known_dbm:g} dBm for the "
                f"same mode and channel from {first.where}. {_keeping_one(first, row)}"
            )
    first.setting = _one_setting([first.setting, row.setting])
    first.declared &= row.declared
    first.peak &= row.peak
    first.assumed_continuous |= row.assumed_continuous
    if row.uncertainty_db is not None:
        first.uncertainty_db = max(row.uncertainty_db, first.uncertainty_db or 0.0)


def _keeping_one(first: PowerRow, row: PowerRow) -> str:
    if first.sheet != row.sheet:
        return "Choose the sheets to read with --sheet, or give each row its mode"
    return 'Keep one, or name each column that tells them apart with --column "HEADING=mode"'


def _are_peak(table: SheetTable, powers: ChainPowers) -> list[bool]:
    for column in table.columns if table.is_export else ():
        if column.heading == "detector":
            table.use(column, "detector")
            return [cell == "peak" for cell in table.cells(column)]
    stems = [column.meaning.stem for column in powers.columns.values()]
    is_peak = all(
        re.search(r"\b(peak|pk)\b", stem) and not re.search(r"\b(av\w*|mean|rms)\b", stem) for stem in stems
    )
    return [is_peak] * len(table.rows)


def _uncertainties_db(table: SheetTable) -> list[float | None]:
    if not (column := table.only("uncertainty")):
        return [None] * len(table.rows)
    table.use_quantity(column, "uncertainty")
    return read_cells(table, column, units.parse_tolerance_db)


def _marked(table: SheetTable, role: str, word: str) -> list[bool]:
    if not (column := table.only(role)):
        return [False] * len(table.rows)
    table.use(column, role)
    return [cell.lower() == word for cell in table.cells(column)]


def _texts(table: SheetTable, role: str) -> list[str | None]:
    columns = [column for column in table.having(role) if column.chosen] or table.having(role)
    if len(columns) != 1:
        return [None] * len(table.rows)
    table.use(columns[0], role)
    return [None if is_empty(cell) else cell.removeprefix("'") for cell in table.cells(columns[0])]


def _settings(table: SheetTable) -> list[str | None]:
    """A table may have a column of them for each chain."""
    columns = [column for column in table.having("setting") if column.chosen] or table.having("setting")
    for column in columns:
        table.use(column, "setting")
    rows = zip(*(table.cells(column) for column in columns), strict=True)
    settings = [_one_setting(cell.removeprefix("'") for cell in row if not is_empty(cell)) for row in rows]
    return settings or [None] * len(table.rows)


def _one_setting(settings: Iterable[str | None]) -> str | None:
    """Chains that were measured at different settings match no setting of a device file."""
    parts = (part.removesuffix("dBm").strip() for each in settings if each for part in each.split(" / "))
    return " / ".join(dict.fromkeys(parts)) or None


def _test_duty_cycles(table: SheetTable) -> list[float | None]:
    for column in table.having("duty") if table.is_export else ():
        if column.meaning.stem == "test duty cycle":
            table.use(column, "test duty cycle")
            return read_cells(
                table, column, lambda text, unit, decimal: units.parse_number(text, decimal=decimal)
            )
    return [None] * len(table.rows)


def _some(items: list[str]) -> str:
    more = f"; and {len(items) - _SHOWN:,} more" if len(items) > _SHOWN else ""
    return "; ".join(items[:_SHOWN]) + more
