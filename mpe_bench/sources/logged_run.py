"""The readings of a logged run, matched to a device file."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from mpe_bench.assessment import Assessment
from mpe_bench.capture.conditions import BenchConditions, logged_bench
from mpe_bench.capture.duty import ASSUMED_CONTINUOUS
from mpe_bench.core.emission import Emission
from mpe_bench.errors import InputError
from mpe_bench.inputs.device import Channel
from mpe_bench.inputs.device_file import DeviceFile
from mpe_bench.inputs.imported import import_powers
from mpe_bench.inputs.tables.powers import PowerRow
from mpe_bench.log.conditions import DEFAULTS, NONE, Change, compare, stated_conditions
from mpe_bench.log.records import Reading, Run
from mpe_bench.sources.duty import corrected_anew, with_test_duty_cycle
from mpe_bench.sources.evaluation import new_run, other_setting_notes, taken_at

SAME_CORRECTION_DB = 0.0005


def from_run(file: DeviceFile, old: Assessment) -> tuple[Run, list[Change]]:
    """The new run gets its own copy of the readings, so it stays as it is when the old one is resumed."""
    source = old.run
    taken = {index: each for index, each in enumerate(old.emissions) if each.origin != "declared"}
    if not taken:
        raise InputError(f"run {source.id} has no readings: it was evaluated from declared powers")
    device, places = import_powers(file, [_as_row(source, each) for each in taken.values()])
    place_of = dict(zip(taken, places, strict=True))
    channels, changes = list(device.channels), list[Change]()
    for index, place in place_of.items():
        was, channel = source.device.channels[index], channels[place]
        if was.emission.origin == "measured":
            channels[place] = replace(channel, emission=replace(channel.emission, origin="measured"))
        else:
            changes += _changes_to_imported(was, channel)
            channels[place] = _imported_again(was, channel)

    bench, readings = _bench_conditions(source), []
    for reading in source.readings:
        place = place_of[reading.channel]
        was, channel = source.device.channels[reading.channel], channels[place]
        if reading.chain not in channel.emission.chains:
            continue
        if reading.status == "valid":
            corrected = corrected_anew(reading, was, channel)
            changes += _changes_to_reading(reading, was, channel, bench)
            changes += _corrected_downward(reading, corrected, channel.emission)
            notes = (*corrected.notes, *other_setting_notes(reading.setting or NONE, channel))
            reading = corrected._replace(notes=tuple(dict.fromkeys(notes)))
        readings.append(reading._replace(channel=place))

    points = tuple(replace(point, channel=place_of[point.channel]) for point in source.plan.points)
    run = new_run(file, replace(device, channels=tuple(channels)), source.simulated)
    run = replace(
        run,
        plan=replace(source.plan, points=points, margin_db=None),
        source_run=source.id,
        equipment=source.equipment,
        readings=tuple(readings),
        files=(*run.files, *(each for each in source.files if each.role not in ("device", "logo"))),
        notes=source.notes,
    )
    return run, changes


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
    )


def _bench_conditions(run: Run) -> BenchConditions | None:
    """None if the run had no bench, or its drivers are not installed here."""
    radios = {run.device.channels[point.channel].emission.radio for point in run.plan.points}
    if run.file("bench"):
        with suppress(InputError):
            return BenchConditions(logged_bench(run), radios)
    return None


def _changes_to_reading(
    reading: Reading, was: Channel, channel: Channel, bench: BenchConditions | None
) -> Iterator[Change]:
    before = DEFAULTS | stated_conditions(was) | {"setting": reading.setting or NONE}
    after = DEFAULTS | stated_conditions(channel)
    if bench:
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
    if any(dbm is not None for dbm in was.emission.chains_dbm):
        yield from compare(channel.emission, before, after)


def _imported_again(was: Channel, channel: Channel) -> Channel:
    if ASSUMED_CONTINUOUS in was.emission.notes:
        channel = with_test_duty_cycle(channel)
    return taken_at(was.setting, channel)
