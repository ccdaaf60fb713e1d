"""A bench's simulated twin: the same bench file, with every address and program pointing at the simulator."""

import copy
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from mpe_bench.capture.plan import RoutedPoint, plan_points
from mpe_bench.core.note import Note
from mpe_bench.errors import InputError
from mpe_bench.formats.yaml_text import as_yaml
from mpe_bench.inputs.bench import Bench, Control
from mpe_bench.inputs.bench_file import as_bench, read_bench
from mpe_bench.inputs.device import Channel, Device
from mpe_bench.inputs.input_file import InputFile, PathArg
from mpe_bench.inputs.scenario_file import read_scenario
from mpe_instruments.meters.description import Description
from mpe_instruments.radios.firmware import FIRMWARES
from mpe_sim.bench import SimBench
from mpe_sim.spec import (
    BenchSpec,
    ChannelSpec,
    ControlSpec,
    InstrumentSpec,
    MeterSpec,
    PathSpec,
    Scenario,
    Transport,
)

DEFAULT_BENCH = "(default bench)"
HEADER = "# Written by mpe-bench sim. These addresses work only while that command runs.\n"
POWER_WITHOUT_TARGET_DBM = 15.0
UNDER_TARGET_DB = 0.2  # so that noise doesn't lift a reading over a target without tolerance
SWITCH_PORTS = 4
DEFAULT_GENERATOR = {"model": "N5183B", "resource": "TCPIP::simulated-generator.example::5025::SOCKET"}
DEFAULT_START = "tx radio={radio!s} mode={mode!s} freq={frequency_mhz}"


class ServedBench(NamedTuple):
    """A running simulator, and the bench that reaches it."""

    bench: Bench  # its first file is the text that points at the simulator
    simulator: SimBench


def bench_or_default(bench: Bench | PathArg | None, device: Device, *, sim: bool) -> Bench:
    if bench is not None:
        return as_bench(bench)
    if not sim:
        raise InputError("give a bench file with --bench, or --sim for a simulated bench")
    return read_bench(InputFile("bench", DEFAULT_BENCH, as_yaml(_default_bench(device)).encode()))


def with_generator(bench: Bench) -> Bench:
    """For a twin: the bench with a generator, if it has none."""
    if bench.generator:
        return bench
    document = copy.deepcopy(dict(bench.document))
    name = "simulated generator" if "generator" in bench.instruments else "generator"
    document["instruments"][name] = DEFAULT_GENERATOR
    file = replace(bench.files[0], content=as_yaml(document).encode())
    return read_bench(file, copies=bench.files, guess_losses=bench.losses_guessed)


def _default_bench(device: Device) -> dict[str, Any]:
    """A meter, a switch and a console; one more meter and switch for every four chains."""
    measured = [channel for channel in device.channels if channel.emission.origin == "measured"]
    targets_dbm = [dbm for channel in measured for dbm in channel.emission.target_dbm or ()]
    usual = all(-15 <= dbm <= 33 for dbm in targets_dbm)
    loss_db = 20 if usual else max(0, math.ceil(max(targets_dbm) - 10))
    instruments, chains = {}, []
    for chain in range(max((channel.emission.chains[-1] + 1 for channel in measured), default=1)):
        bank, port = divmod(chain, SWITCH_PORTS)
        meter, switch = (f"{role}{bank + 1 if bank else ''}" for role in ("meter", "switch"))
        instruments[meter] = {"model": "N1914A", "resource": f"TCPIP::{meter}.example::5025::SOCKET"}
        instruments[switch] = {"model": "RC-1SP4T-A18", "resource": f"TCPIP::{switch}.example::23::SOCKET"}
        route = {"instrument": switch, "port": port + 1}
        chains.append({"instrument": meter, "switch": route, "loss": f"{loss_db} dB"})
    controls = {}
    for radio in dict.fromkeys(channel.emission.radio for channel in measured):
        own = [channel for channel in measured if channel.emission.radio == radio]
        names = sorted(set.intersection(*({name for name, _ in channel.values} for channel in own)))
        if all(channel.setting or channel.setting_range for channel in own):
            names.append("setting")
        controls[radio] = {
            "control": "console",
            "resource": "TCPIP::dut.example::23::SOCKET",
            "start": [" ".join([DEFAULT_START, *(_field(name) for name in names)])],
            "stop": ["tx off"],
            "expect": "OK",
            "settle": "0 ms",
        }
    dut = controls if len(controls) > 1 else next(iter(controls.values()), {"control": "manual"})
    return {"instruments": instruments, "chains": chains, "dut": dut}


def _field(name: str) -> str:
    return f"{'power' if name == 'setting' else name}={{{name}!s}}"


@contextmanager
def serve_twin(
    device: Device, bench: Bench, scenario: InputFile | None, transport: Transport = "socket"
) -> Iterator[ServedBench]:
    points = plan_points(device, bench)
    emissions = list(dict.fromkeys(point.channel.emission for point in points))
    names = [*bench.instruments, *(control.name for control in bench.controls.values())]
    truth = read_scenario(scenario, emissions, names) if scenario else Scenario()
    spec = _spec(points, bench, transport)
    try:
        simulator = SimBench(spec, truth)
    except ValueError as error:
        raise InputError(f"this bench can't be simulated: {error}") from error
    with simulator:
        content = (HEADER + as_yaml(_pointed_at(simulator, bench, points, truth))).encode()
        # Its commands run in its folder, and the bench file's own may be gone when a run is resumed.
        file = replace(bench.files[0], path=str(Path.cwd() / "twin"), content=content)
        pointed = read_bench(file, copies=bench.files, guess_losses=bench.losses_guessed)
        yield ServedBench(replace(pointed, notes=(*pointed.notes, *_wiring_only_notes(bench))), simulator)


def _spec(points: Sequence[RoutedPoint], bench: Bench, transport: Transport) -> BenchSpec:
    paths = {(point.channel.emission.radio, point.chain): point.path for point in points}
    radios = list(dict.fromkeys(radio for radio, _ in paths))
    return BenchSpec(
        tuple(
            InstrumentSpec(
                name=name,
                model=each.model.driven_as,
                transport="socket" if each.model.role == "switch" else transport,
                sensor=each.sensor,
                answers_as=each.model.name if each.model.like else None,
                described=_meter_spec(each.description) if each.description else None,
                adapter=each.port if each.adapter else None,
            )
            for name, each in bench.instruments.items()
        ),
        tuple(
            PathSpec(
                radio=radio,
                chain=chain,
                instrument=p.instrument,
                input=p.input,
                loss_db=p.loss_db,
                switch=p.switch,
                port=p.port,
                by_hand=p.by_hand,
            )
            for (radio, chain), p in paths.items()
        ),
        tuple(map(_channel_spec, {point.channel_index: point.channel for point in points}.values())),
        tuple(
            _control_spec(control, [radio for radio in radios if bench.control(radio) is control])
            for control in bench.controls.values()
        ),
    )


def _meter_spec(meter: Description) -> MeterSpec:
    limits = meter.limits
    assert limits.min_dbm is not None and limits.max_dbm is not None and limits.max_mhz is not None
    return MeterSpec(
        identity_query=meter.identity_query,
        identity=meter.identity or meter.name,
        serial_queries=tuple(filter(None, (meter.serial_query, meter.firmware_query))),
        setup=meter.setup,
        frequency_command=meter.frequency_command,
        frequency_per_mhz=meter.frequency_per_mhz,
        frequency_query=meter.frequency_query,
        zero_command=meter.zero_command,
        zero_time_s=meter.zero_time_s,
        reading_query=meter.reading_query,
        reading_reply=meter.reading_pattern,
        reading_unit=meter.reading_unit,
        reading_time_s=meter.reading_time_s,
        acknowledge=meter.acknowledge,
        error_query=meter.error_query,
        no_error=meter.no_error,
        least_dbm=limits.min_dbm,
        most_dbm=limits.max_dbm,
        top_mhz=limits.max_mhz,
    )


def _wiring_only_notes(bench: Bench) -> list[Note]:
    return [
        Note(
            "twin-of-description",
            f"The twin of '{name}' does whatever its meter file says. This proves only the wiring: "
            "it can't show that the real meter takes these commands.",
            prominent=True,
        )
        for name, each in bench.instruments.items()
        if each.description
    ]


def _channel_spec(channel: Channel) -> ChannelSpec:
    emission, span = channel.emission, channel.setting_range
    powers_dbm = [target - UNDER_TARGET_DB for target in emission.target_dbm or ()]
    setting_range = None
    if span:
        setting_range = (span.high, span.low) if span.back_off else (span.low, span.high)
    return ChannelSpec(
        radio=emission.radio,
        mode=emission.mode,
        channel=emission.channel,
        frequency_mhz=emission.frequency_mhz,
        chains=emission.chains,
        power_dbm=tuple(powers_dbm or [POWER_WITHOUT_TARGET_DBM] * len(emission.chains)),
        bandwidth_mhz=channel.bandwidth_mhz,
        duty_cycle=channel.test_duty_cycle or 1.0,
        setting=channel.setting,
        setting_range=setting_range,
        phy=channel.phy,
        values=channel.values,
    )


def _control_spec(control: Control, radios: Sequence[str]) -> ControlSpec:
    return ControlSpec(
        name=control.name,
        control=control.kind,
        radios=tuple(radios),
        setup=tuple(map(" ".join, control.setup)),
        start=tuple(map(" ".join, control.start)),
        stop=tuple(map(" ".join, control.stop)),
        expect=control.expect,
        refuse=control.refuse,
        prompt=control.prompt,
        user=control.login.user if control.login else None,
        transport="telnet" if control.login else "socket",
    )


def _pointed_at(
    simulator: SimBench, bench: Bench, points: Sequence[RoutedPoint], truth: Scenario
) -> dict[str, Any]:
    document = copy.deepcopy(dict(bench.document))
    for key in ("visa_library", "operator"):
        document.pop(key, None)
    for name, keys in document["instruments"].items():
        keys["resource"] = simulator.resources[name]
        if name in simulator.adapters:
            keys["adapter"] = simulator.adapters[name]
        if truth.reading_time_s == 0 and bench.instruments[name].model.role == "switch":
            keys["settle"] = "0 ms"  # on an instant bench the relays are instant too
    for radio, control in bench.controls.items():
        keys = document.get("dut", {}) if radio is None else document["dut"][radio]
        if control.login:
            keys["login"] = {"user": control.login.user}  # the twin is never told the password
        if control.kind in FIRMWARES:
            keys.pop("setup", None)  # the twin knows only the commands that the driver needs
        if control.resource:
            keys["resource"] = simulator.resources[control.name]
        elif control.kind == "command":
            prefix = [
                word.replace("{", "{{").replace("}", "}}") for word in simulator.command_prefix(control.name)
            ]
            for key, commands in (("setup", control.setup), ("start", control.start), ("stop", control.stop)):
                if commands:
                    keys[key] = [[*prefix, *words] for words in commands]
    if bench.generator or any(
        point.path.by_hand or bench.control(point.channel.emission.radio).kind == "manual" for point in points
    ):
        document["operator"] = simulator.operator_resource
    return document
