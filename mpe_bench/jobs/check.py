"""A look at a device and its bench before any time is spent on them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from mpe_bench.capture.estimate import Estimate, estimate
from mpe_bench.capture.feasibility import check_limits
from mpe_bench.capture.plan import RoutedPoint, plan_points
from mpe_bench.capture.preflight import check_plan
from mpe_bench.capture.rig import Rig
from mpe_bench.core.note import Note
from mpe_bench.errors import BenchError, InputError
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.bench_file import as_bench
from mpe_bench.inputs.device import Device
from mpe_bench.inputs.device_file import DeviceFile, as_device_file
from mpe_bench.inputs.input_file import PathArg
from mpe_bench.log.records import Equipment
from mpe_instruments.errors import InstrumentError
from mpe_instruments.operator import TerminalOperator
from mpe_instruments.radios import CommandRadio


class PlannedPoint(NamedTuple):
    """The last three are None without a bench."""

    radio: str
    mode: str
    channel: str
    frequency_mhz: float
    chain: int
    loss_db: float | None
    instrument: str | None
    input: str | None


class Contact(NamedTuple):
    """What came of trying one instrument or radio control."""

    name: str
    equipment: Equipment | None  # a radio's control has no identity
    problem: str | None


@dataclass(frozen=True, slots=True)
class Check:
    """A plan that was found sound, with its cost and what answered."""

    device: Device
    points: tuple[PlannedPoint, ...]
    notes: tuple[Note, ...]
    estimate: Estimate | None = None
    contacts: tuple[Contact, ...] = ()


def check(
    device: DeviceFile | PathArg,
    bench: Bench | PathArg | None = None,
    *,
    connect: bool = False,
    rules: Sequence[str] | None = None,
) -> Check:
    """Validate the files and the plan. Only `connect` touches the bench, and even that keys nothing."""
    planned = as_device_file(device, rules).to_measure()
    measured = [each.emission for each in planned.channels if each.emission.origin == "measured"]
    notes = (*planned.notes, *(note for each in planned.channels for note in each.emission.notes))
    lines = tuple(
        PlannedPoint(e.radio, e.mode, e.channel, e.frequency_mhz, chain, None, None, None)
        for e in measured
        for chain in e.chains
    )
    checked = Check(planned, lines, tuple(dict.fromkeys(notes)))
    if bench is None:
        if connect:
            raise InputError("--connect needs a bench file: give --bench")
        return checked
    bench = as_bench(bench)
    if not (points := plan_points(planned, bench)):
        return checked
    rig = Rig(bench, points, TerminalOperator(input))
    trimming = all(point.channel.setting_range and point.channel.setting is None for point in points)
    return replace(
        checked,
        notes=(
            *checked.notes,
            *check_plan(points, rig, trimming=trimming),
            *_missing_programs(points, rig),
            *_address_advice(rig),
        ),
        points=tuple(
            line._replace(loss_db=point.loss_db, instrument=point.path.instrument, input=point.path.input)
            for line, point in zip(lines, points, strict=True)
        ),
        estimate=estimate(planned, points, rig),
        contacts=_try_each(rig, points) if connect else (),
    )


def _missing_programs(points: Sequence[RoutedPoint], rig: Rig) -> list[Note]:
    """A note and no error, since files are often checked away from the bench."""
    names: dict[str, None] = {}
    for point in points:
        if isinstance(control := rig.radios.control(point), CommandRadio):
            names |= dict.fromkeys(control.missing_programs())
    text = "The program '{}' was not found on this computer, so the radio can't be keyed from here."
    return [Note("program-missing", text.format(name), True) for name in names]


def _address_advice(rig: Rig) -> list[Note]:
    instruments = [rig.bench.instruments[name] for name in rig.instruments]
    return [
        Note("address", f"'{each.name}': {advice}", prominent=True)
        for each in instruments
        if (advice := each.model.address_advice(each.resource))
    ]


def _try_each(rig: Rig, points: Sequence[RoutedPoint]) -> tuple[Contact, ...]:
    contacts = []
    with rig:
        for control in rig.radios.specs:
            if control.kind != "manual":
                try:
                    rig.radios.ensure_off([control])
                    contacts.append(Contact(control.name, None, None))
                except InstrumentError as error:
                    contacts.append(Contact(control.name, None, str(error)))
        for name in rig.instruments:
            try:
                contacts.append(Contact(name, rig.identify(name), None))
            except BenchError as error:
                contacts.append(Contact(name, None, str(error)))
    if not any(contact.problem for contact in contacts):
        check_limits(points, rig.limits)
    return tuple(contacts)
