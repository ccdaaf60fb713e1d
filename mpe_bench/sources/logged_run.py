"""A logged run as a source of an evaluation."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace

from mpe_bench.assessment import Assessment
from mpe_bench.capture.conditions import BenchConditions, logged_bench
from mpe_bench.capture.duty import ASSUMED_CONTINUOUS
from mpe_bench.capture.readings import Dismissal
from mpe_bench.core.emission import Emission
from mpe_bench.errors import InputError
from mpe_bench.inputs.device import Channel
from mpe_bench.log.conditions import DEFAULTS, NONE, Change, compare, stated_conditions
from mpe_bench.log.records import Point, Reading, Run, SourceRun
from mpe_bench.power_tables.powers import PowerRow
from mpe_bench.sources.duty import corrected_anew, with_test_duty_cycle
from mpe_bench.sources.evaluation import other_setting_notes, taken_at
from mpe_bench.sources.merge import Merged, Offer, Taken

SAME_CORRECTION_DB = 0.0005
OVERRULED = Dismissal("superseded", "replaced", "another source was preferred")


class LoggedRun:
    """An earlier run, with a row for each channel that it did not take as declared."""

    def __init__(self, old: Assessment) -> None:
        self.run = run = old.run
        self.name, self.title = str(run.id), f"run {run.id}"
        self._channels = [index for index, each in enumerate(old.emissions) if each.origin != "declared"]
        if not self._channels:
            raise InputError(f"run {run.id} has no readings: it was evaluated from declared powers")
        self.rows = [_as_row(run, old.emissions[index]) for index in self._channels]
        self._readings: dict[int, list[Reading]] = {index: [] for index in self._channels}
        for reading in run.readings:
            self._readings[reading.channel].append(reading)
        self._bench = _bench_conditions(run)

    def chains_of(self, row: int) -> Collection[int]:
        """Also one that lacks some of its repeats: its readings are not dropped unasked."""
        read = {each.chain for each in self._readings[self._channels[row]] if each.status == "valid"}
        return sorted(read | {chain for chain, dbm in self.rows[row].chains_dbm.items() if dbm is not None})

    def take(self, row: int, channel: Channel, chains: Collection[int]) -> Taken:
        index = self._channels[row]
        was, readings, changes = self.run.device.channels[index], [], list[Change]()
        for reading in self._readings[index]:
            if reading.chain not in channel.emission.chains:
                continue
            if reading.status != "valid":
                readings.append(reading)
            elif reading.chain not in chains:
                readings.append(OVERRULED.mark(reading))
            else:
                corrected = corrected_anew(reading, was, channel)
                changes += _changes_to_reading(reading, was, channel, self._bench)
                changes += _corrected_downward(reading, corrected, channel.emission)
                notes = (*corrected.notes, *other_setting_notes(reading.setting or NONE, channel))
                readings.append(corrected._replace(notes=tuple(dict.fromkeys(notes))))
        if was.emission.origin == "measured":
            channel = replace(channel, emission=replace(channel.emission, origin="measured"))
        else:
            changes += _changes_to_imported(was, channel)
            channel = _imported_again(was, channel)
        return Taken(channel=channel, changes=changes, readings=readings)

    def points(self, merged: Merged) -> list[Point]:
        """Those that it planned and that were not overruled, in the new device's numbers."""
        offers = self._offers(merged)
        return [
            replace(point, channel=offer.place)
            for point in self.run.plan.points
            if point.chain in (offer := offers[point.channel]).chains or not offer.overruled
        ]

    def for_log(self, merged: Merged) -> list[SourceRun]:
        """Itself, or the runs that it drew on in its turn."""
        run, offers = self.run, self._offers(merged)
        own = SourceRun(
            id=run.source_run or run.id,
            days=tuple(sorted({each.time[:10] for each in run.readings if each.status == "valid"})),
            channels=tuple(index for index, readings in self._readings.items() if readings),
            equipment=run.equipment,
            budget=run.plan.budget,
            repeats=run.plan.repeats,
        )
        return [
            replace(
                each, channels=tuple(offers[index].place for index in each.channels if offers[index].chains)
            )
            for each in run.plan.sources or [own]
        ]

    def _offers(self, merged: Merged) -> dict[int, Offer]:
        """By the old run's own index of a channel."""
        return {self._channels[each.index]: each for each in merged.offers if each.source is self}


def _as_row(run: Run, emission: Emission) -> PowerRow:
    return PowerRow(
        where=f"run {run.id}, {emission}",
        radio=emission.radio,
        mode=emission.mode,
        channel=emission.channel,
        frequency_mhz=emission.frequency_mhz,
        frequency_high_mhz=emission.frequency_high_mhz,
        chains_dbm=dict(zip(emission.chains, emission.chains_dbm, strict=True)),
        uncertainty_db=emission.uncertainty_db,
        peak=emission.peak,
    )


def _bench_conditions(run: Run) -> BenchConditions | None:
    """None if the run had no bench or several, or if its drivers are not installed here."""
    radios = {run.device.channels[point.channel].emission.radio for point in run.plan.points}
    if run.file("bench") and len(run.plan.sources) < 2:
        with suppress(InputError):
            return BenchConditions(logged_bench(run), radios)
    return None


def _changes_to_reading(
    reading: Reading, was: Channel, channel: Channel, bench: BenchConditions | None
) -> Iterator[Change]:
    before = DEFAULTS | stated_conditions(was) | {"setting": reading.setting or NONE}
    after = DEFAULTS | stated_conditions(channel)
    if bench and was.emission.origin == "measured":
        # The same channel may be spelled another way. Its setting is compared above.
        emission = replace(was.emission, chains=channel.emission.chains)
        before |= bench.keying(replace(was, setting=reading.setting), reading.chain)
        after |= bench.keying(replace(channel, emission=emission, setting=reading.setting), reading.chain)
        del before["values"]  # they matter as far as they are sent
    return compare(channel.emission, before, after, reading.chain)


def _corrected_downward(reading: Reading, corrected: Reading, emission: Emission) -> Iterator[Change]:
    if corrected.duty_db < reading.duty_db - SAME_CORRECTION_DB:
        before, after = ({"duty correction": f"{each.duty_db:.3f} dB"} for each in (reading, corrected))
        yield from compare(emission, before, after, reading.chain)


def _changes_to_imported(was: Channel, channel: Channel) -> Iterator[Change]:
    """A table's powers belong to what the device file stated when the table was read."""
    before, after = stated_conditions(was), stated_conditions(channel)
    if was.test_duty_cycle and channel.test_duty_cycle and channel.test_duty_cycle < was.test_duty_cycle:
        before["test duty cycle"] = f"{100 * was.test_duty_cycle:g} %"
        after["test duty cycle"] = f"{100 * channel.test_duty_cycle:g} %"
    return compare(channel.emission, before, after)


def _imported_again(was: Channel, channel: Channel) -> Channel:
    if ASSUMED_CONTINUOUS in was.emission.notes:
        channel = with_test_duty_cycle(channel)
    return taken_at(was.setting, channel)
