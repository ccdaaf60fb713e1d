"""A verdict without instruments: from declared targets, a power table, or an earlier run's readings."""

from collections.abc import Sequence
from dataclasses import replace

from mpe_bench.assessment import Assessment, assess
from mpe_bench.capture.duty import ASSUMED_CONTINUOUS, duty_correction
from mpe_bench.errors import InputError
from mpe_bench.exposure.emission import Note
from mpe_bench.inputs.device import Channel, Device
from mpe_bench.inputs.device_file import DeviceFile, as_device_file
from mpe_bench.inputs.imported import import_powers
from mpe_bench.inputs.input_file import InputFile, PathArg
from mpe_bench.inputs.tables.powers import PowerRow, read_power_table
from mpe_bench.inputs.tables.stated import Stated
from mpe_bench.jobs.contradictions import check_stated
from mpe_bench.jobs.logged import load_run
from mpe_bench.log.records import Reading, Run
from mpe_bench.log.store import Log, now
from mpe_bench.version import VERSION

BURST_POWERS = Note(
    "table-duty-cycle",
    "The table's powers were taken as the power during a burst: no test duty cycle was added to them.",
    True,
)


def evaluate(
    device: DeviceFile | PathArg,
    *,
    powers: PathArg | None = None,
    run: int | None = None,
    sheet: str | None = None,
    columns: Sequence[str] = (),
    rules: Sequence[str] | None = None,
    log: PathArg | None = None,
) -> Assessment:
    """Evaluate a device and log that as a run. `columns` override a table's headings: "Port A=chain0"."""
    if powers is not None and run is not None:
        raise InputError("give --powers or --run, not both")
    if powers is None and (sheet is not None or columns):
        raise InputError("--sheet and --column are for a table given with --powers")
    file = as_device_file(device, rules)
    stated: list[tuple[int, Stated]] = []
    if powers is not None:
        new, stated = _from_table(file, InputFile.read("powers", powers), sheet, columns)
    elif run is not None:
        new = _from_run(file, load_run(run, log=log))
    else:
        new = _new_run(file, file.as_declared(), file.simulated)
    assessment = assess(new)
    new = replace(new, notes=(*new.notes, *check_stated(assessment, stated)))
    with Log(log, write=True) as writer:
        stored = writer.add_run(new)
        writer.finish(stored, assessment.verdict, assessment.worst_ratio)
    return replace(assessment, run=stored)


def _new_run(file: DeviceFile, device: Device, simulated: bool) -> Run:
    time = now()
    return Run(0, "evaluate", time, time, VERSION, simulated, device, files=file.files)


def _from_table(
    file: DeviceFile, source: InputFile, sheet: str | None, columns: Sequence[str]
) -> tuple[Run, list[tuple[int, Stated]]]:
    """The run, and what else the table states of each channel, by its place."""
    table = read_power_table(source.content, source.name, sheet=sheet, columns=columns)
    device, places = import_powers(file, table.rows)
    channels, corrected = list(device.channels), set()
    for row, place in zip(table.rows, places, strict=True):
        if row.assumed_continuous:
            channels[place] = _with_test_duty_cycle(channels[place])
            corrected.add(place)
    notes = [Note("table-columns", f"The power table's columns: {'; '.join(table.columns)}."), *table.notes]
    if any(
        each.emission.origin == "imported" and min(each.emission.duty_cycle, each.test_duty_cycle or 1) < 1
        for place, each in enumerate(channels)
        if place not in corrected
    ):
        notes.append(BURST_POWERS)
    run = _new_run(file, replace(device, channels=tuple(channels)), table.simulated)
    place_of = {id(row): place for row, place in zip(table.rows, places, strict=True)} if table.stated else {}
    stated = [(place_of[id(row)], each) for row, each in table.stated]
    return replace(run, files=(*run.files, source), notes=tuple(notes)), stated


def _with_test_duty_cycle(channel: Channel) -> Channel:
    """For a row of our own export whose readings had none added."""
    _require_test_duty_cycle(channel)
    emission = channel.emission
    _, duty_db, notes = duty_correction("average", None, channel.test_duty_cycle)
    chains_dbm = tuple(None if dbm is None else dbm + duty_db for dbm in emission.chains_dbm)
    return replace(
        channel, emission=replace(emission, chains_dbm=chains_dbm, notes=(*emission.notes, *notes))
    )


def _require_test_duty_cycle(channel: Channel) -> None:
    if channel.emission.duty_cycle < 1 and channel.test_duty_cycle is None:
        raise InputError(
            f"{channel.emission} now has a 'duty_cycle' under 100 %, so its average reading needs a "
            "'test_duty_cycle' (100 % for a continuous test signal), lest it be credited twice"
        )


def _from_run(file: DeviceFile, old: Assessment) -> Run:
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
            channels[place] = _with_test_duty_cycle(channels[place])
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
    run = _new_run(file, replace(device, channels=tuple(channels)), source.simulated)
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
        _require_test_duty_cycle(channel)
    if channel.setting not in (None, reading.setting):
        text = f"It was measured at setting {reading.setting or '(none)'}, not at {channel.setting}."
        notes.append(Note("other-setting", text, True))
    return reading._replace(notes=tuple(notes))
