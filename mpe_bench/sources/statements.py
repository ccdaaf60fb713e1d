"""Which of the device's channels a table's statements are about."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mpe_bench.core.emission import Emission
from mpe_bench.inputs.device_file import DeviceFile
from mpe_bench.log.records import Run, TableSource
from mpe_bench.power_tables.headings import words_of
from mpe_bench.power_tables.matching import match_rows
from mpe_bench.power_tables.powers import PowerTable, read_power_tables
from mpe_bench.power_tables.row_statements import PER_CHAIN
from mpe_bench.power_tables.statements import StatedFigure
from mpe_bench.power_tables.surroundings import OutsideFigure

ChannelName = tuple[str, str, str]  # radio, mode and channel

_SAME_BAND = 1.2  # "5 GHz" stands for 5825 MHz too
# At a frequency that the device file doesn't have, more than this is another transmitter.
_NEGLIGIBLE = {"power": 0, "target": 0, "eirp": 0, "average-eirp": 0, "density": 0.001, "ratio": 0.001}


class PlacedFigure(NamedTuple):
    """A statement, and the channels of which it describes at least one."""

    channels: tuple[ChannelName, ...]
    statement: StatedFigure


def name_of(emission: Emission) -> ChannelName:
    return emission.radio, emission.mode, emission.channel


def place_statements(
    table: PowerTable, of_rows: Sequence[Emission], emissions: Sequence[Emission]
) -> Iterator[PlacedFigure]:
    """`of_rows` has the emission of each of the table's rows, and `emissions` all of the device's."""
    if table.statements:
        names = {id(row): (name_of(each),) for row, each in zip(table.rows, of_rows, strict=True)}
        yield from (PlacedFigure(channels=names[id(row)], statement=each) for row, each in table.statements)
    if not table.remarks:
        return
    by_sheet: dict[str, list[Emission]] = {}
    for row, emission in zip(table.rows, of_rows, strict=True):
        by_sheet.setdefault(row.sheet, []).append(emission)
    for remark in table.remarks:
        statement = remark.statement
        about = _about(remark, emissions)
        if len(about) == len(emissions) and not remark.span_mhz:
            about = by_sheet.get(remark.sheet, about)
        if about and _is_per_chain(statement):
            statement = statement._replace(chains=tuple(sorted({n for each in about for n in each.chains})))
        if about:
            yield PlacedFigure(channels=tuple(map(name_of, about)), statement=statement)
        elif statement.quantity == "failure" or statement.value > _NEGLIGIBLE.get(
            statement.quantity, statement.value
        ):
            yield PlacedFigure(channels=(), statement=statement)


def statements_of_run(file: DeviceFile, run: Run, emissions: Sequence[Emission]) -> Iterator[PlacedFigure]:
    """All that the tables of a logged run state, read again from the log's copies."""
    recorded = {path for source in run.plan.tables for path in source.paths}
    # An older log has the table but not its options, and may hold fewer of its powers than are read here.
    older = [each.path for each in run.files if each.role == "powers" and each.path not in recorded]
    for source in (*run.plan.tables, *(TableSource(paths=(path,)) for path in older)):
        files = {each.name: each.content for each in run.files if each.path in source.paths}
        table = read_power_tables(list(files.items()), sheets=source.sheets, columns=source.columns)
        of_rows = [mode.channel(tuning).emission for mode, tuning in match_rows(file, table.rows)]
        yield from place_statements(table, of_rows, emissions)
        if source not in run.plan.tables:
            yield from _own_powers(table, of_rows)


def _own_powers(table: PowerTable, of_rows: Sequence[Emission]) -> Iterator[PlacedFigure]:
    for row, emission in zip(table.rows, of_rows, strict=True):
        for chain, dbm in row.chains_dbm.items():
            if dbm is not None:
                power = StatedFigure(
                    quantity="power", value=dbm, where=row.where, text=f"{dbm:g} dBm", chains=(chain,)
                )
                yield PlacedFigure(channels=(name_of(emission),), statement=power)


def _is_per_chain(statement: StatedFigure) -> bool:
    """As in "22 dBm per chain"."""
    is_a_sum = statement.quantity in ("power", "target") and not statement.chains
    words = words_of(statement.text)
    return is_a_sum and PER_CHAIN.search(words) is not None and "total" not in words


def _about(remark: OutsideFigure, emissions: Sequence[Emission]) -> Sequence[Emission]:
    """Those at its frequency, and of the radio and the mode that it names."""
    if span_mhz := remark.span_mhz:
        at_it = [each for each in emissions if _is_near(each, span_mhz, 1.0)]
        emissions = at_it or [each for each in emissions if _is_near(each, span_mhz, _SAME_BAND)]
    cells = {words_of(cell) for cell in remark.names}
    radios = {
        radio
        for radio in {each.radio for each in emissions}
        if any(
            cell == words_of(radio) or (len(radio) > 2 and f" {words_of(radio)} " in f" {cell} ")
            for cell in cells
        )
    }
    emissions = [each for each in emissions if each.radio in radios] or emissions
    modes = {mode for mode in {each.mode for each in emissions} if words_of(mode) in cells}
    return [each for each in emissions if each.mode in modes] or emissions


def _is_near(emission: Emission, span_mhz: tuple[float, float], factor: float) -> bool:
    top_mhz = emission.frequency_high_mhz or emission.frequency_mhz
    return span_mhz[0] / factor <= top_mhz and emission.frequency_mhz <= span_mhz[1] * factor
