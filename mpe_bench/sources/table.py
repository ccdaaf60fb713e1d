"""Power tables as sources of an evaluation."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from mpe_bench.core.note import Note
from mpe_bench.inputs.device import Channel
from mpe_bench.inputs.input_file import InputFile
from mpe_bench.log.records import TableSource
from mpe_bench.power_tables.powers import PowerRow, read_power_tables
from mpe_bench.sources.merge import Merged, Offer, Taken
from mpe_bench.sources.stated_conditions import under_its_conditions
from mpe_bench.sources.statements import PlacedFigure, place_statements

BURST_POWERS = Note(
    "table-duty-cycle",
    "The table's powers were taken as the power during a burst: no test duty cycle was added to them.",
    True,
)


@dataclass(frozen=True, eq=False)
class TableFile:
    """The rows of one file."""

    file: InputFile
    rows: Sequence[PowerRow]

    @property
    def name(self) -> str:
        return self.file.name

    @property
    def title(self) -> str:
        return Path(self.file.path).name

    def chains_of(self, row: int) -> Collection[int]:
        return [chain for chain, dbm in self.rows[row].chains_dbm.items() if dbm is not None]

    def take(self, row: int, channel: Channel, chains: Collection[int]) -> Taken:
        channel, changes = under_its_conditions(self.rows[row], channel)
        return Taken(channel=channel, changes=changes)


class Tables:
    """The files that --powers gives. They are read together, since one may hold the tune-up of another."""

    def __init__(self, files: Sequence[InputFile], sheets: Sequence[str], columns: Sequence[str]) -> None:
        contents = [(each.name, each.content) for each in files]
        self._table = read_power_tables(contents, sheets=sheets, columns=columns)
        self.files = [
            TableFile(file, [row for row in self._table.rows if row.file == name])
            for file, (name, _) in zip(files, contents, strict=True)
        ]
        self.simulated = self._table.simulated
        paths = tuple(each.path for each in files)
        self.for_log = TableSource(paths=paths, sheets=tuple(sheets), columns=tuple(columns))

    def notes(self, merged: Merged) -> list[Note]:
        table = self._table
        notes = [
            Note("table-columns", f"The power table's columns: {'; '.join(table.columns)}."),
            *table.notes,
        ]
        if any(
            _may_lack_a_correction(each, merged.device.channels[each.place]) for each in self._offers(merged)
        ):
            notes.append(BURST_POWERS)
        return notes

    def statements(self, merged: Merged) -> list[PlacedFigure]:
        """What else the tables say of the channels. A row that was overruled has no more to say."""
        offers = {id(each.row): each for each in self._offers(merged)}
        overruled = {key for key, each in offers.items() if each.overruled and not each.chains}
        table = self._table._replace(
            statements=[each for each in self._table.statements if id(each[0]) not in overruled]
        )
        emissions = [channel.emission for channel in merged.device.channels]
        of_rows = [emissions[offers[id(row)].place] for row in table.rows]
        return list(place_statements(table, of_rows, emissions))

    def _offers(self, merged: Merged) -> list[Offer]:
        return [each for each in merged.offers if isinstance(each.source, TableFile)]


def _may_lack_a_correction(offer: Offer, channel: Channel) -> bool:
    is_pulsed = min(channel.emission.duty_cycle, channel.test_duty_cycle or 1) < 1
    is_corrected = offer.row.assumed_continuous or offer.row.test_duty_cycle
    return is_pulsed and not is_corrected and channel.emission.origin == "imported"
