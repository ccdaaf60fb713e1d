"""The readings of a logged run, matched to a device file."""

from dataclasses import replace

from mpe_bench.assessment import Assessment
from mpe_bench.capture.duty import ASSUMED_CONTINUOUS, duty_correction
from mpe_bench.errors import InputError
from mpe_bench.exposure.emission import Note
from mpe_bench.inputs.device import Channel
from mpe_bench.inputs.device_file import DeviceFile
from mpe_bench.inputs.imported import import_powers
from mpe_bench.inputs.tables.powers import PowerRow
from mpe_bench.log.records import Reading, Run
from mpe_bench.sources.duty import require_test_duty_cycle, with_test_duty_cycle
from mpe_bench.sources.evaluation import new_run


def from_run(file: DeviceFile, old: Assessment) -> Run:
    """The new run gets its own copy of the readings, so it stays as it is when the old one is resumed."""
    source = old.run
    taken = {index: each for index, each in enumerate(old.emissions) if each.origin != "declared"}
    if not taken:
        raise InputError(f"run {source.id} has no readings: it was evaluated from declared powers")
    rows = [
        PowerRow(
            f"run {source.id}, {e}", e.radio, e.mode, e.channel, e.frequency_mhz, e.frequency_high_mhz,
            dict(zip(e.chains, e.chains_dbm, strict=True)), e.uncertainty_db, False,
        )
        for e in taken.values()
    ]  # fmt: skip
    device, places = import_powers(file, rows)
    moved = {
        index: place for index, place in zip(taken, places, strict=True) if taken[index].origin == "measured"
    }
    channels = list(device.channels)
    for old_emission, place in zip(taken.values(), places, strict=True):
        if old_emission.origin == "imported" and ASSUMED_CONTINUOUS in old_emission.notes:
            channels[place] = with_test_duty_cycle(channels[place])
    for place in moved.values():
        channels[place] = replace(
            channels[place], emission=replace(channels[place].emission, origin="measured")
        )
    readings = tuple(
        _carried_over(each, source.device.channels[each.channel], channels[place])._replace(channel=place)
        for each in source.readings
        if each.chain in channels[place := moved[each.channel]].emission.chains
    )
    points = tuple(replace(point, channel=moved[point.channel]) for point in source.plan.points)
    run = new_run(file, replace(device, channels=tuple(channels)), source.simulated)
    return replace(
        run,
        plan=replace(source.plan, points=points, margin_db=None),
        source_run=source.id,
        equipment=source.equipment,
        readings=readings,
        files=(*run.files, *(each for each in source.files if each.role not in ("device", "logo"))),
        notes=source.notes,
    )


def _carried_over(reading: Reading, was: Channel, channel: Channel) -> Reading:
    if reading.status != "valid":
        return reading
    notes = list(reading.notes)
    assumed, stated = ASSUMED_CONTINUOUS in notes, channel.test_duty_cycle
    if reading.method == "AVGPM" and stated not in (None, was.test_duty_cycle):
        known = None if reading.test_duty_cycle == was.test_duty_cycle else reading.test_duty_cycle
        duty, duty_db, doubts = duty_correction("average", None, stated, known)
        reading = reading._replace(test_duty_cycle=duty, duty_db=duty_db)
        notes = [note for note in notes if note != ASSUMED_CONTINUOUS] + list(doubts)
    elif assumed:
        require_test_duty_cycle(channel)
    if channel.setting not in (None, reading.setting):
        text = f"It was measured at setting {reading.setting or '(none)'}, not at {channel.setting}."
        notes.append(Note("other-setting", text, True))
    return reading._replace(notes=tuple(notes))
