"""A whole simulated bench, served on 127.0.0.1."""

import sys
from dataclasses import replace
from pathlib import Path
from types import TracebackType
from typing import Self

from mpe_sim import transmitter
from mpe_sim.generators.generator import GeneratorTwin
from mpe_sim.models import build_twin
from mpe_sim.radios import access
from mpe_sim.radios.ble import HciRadio, TwoWireRadio
from mpe_sim.radios.console import Console, Program
from mpe_sim.radios.firmware import FIRMWARES
from mpe_sim.radios.operator_twin import OperatorTwin
from mpe_sim.rf import Counts, RfModel
from mpe_sim.spec import BenchSpec, Scenario
from mpe_sim.transports import hislip, prologix, serial, stream, vxi11
from mpe_sim.transports.loop import Loop
from mpe_sim.twin import Stage, Twin

TRANSPORTS = {
    "socket": stream.serve,
    "vxi11": vxi11.serve,
    "hislip": hislip.serve,
    "serial": serial.serve,
    "telnet": access.serve_telnet,
    "resetting-serial": access.serve_resetting,
}
FIRST_GPIB_ADDRESS = 13
STAND_IN = Path(__file__).parent / "radios" / "stand_in.py"


class SimBench:
    """Serves a twin of every instrument and radio while its `with` block runs.

    A bench that can't be simulated raises ValueError.
    """

    def __init__(self, spec: BenchSpec, scenario: Scenario | None = None) -> None:
        self.resources: dict[str, str] = {}
        """The VISA resource of each instrument, and of each control that has one."""
        self.adapters: dict[str, str] = {}
        """The resource of the adapter in front of each instrument that has one."""
        self.operator_resource = ""
        self._rf = rf = RfModel(spec, scenario or Scenario())
        self._loop: Loop | None = None
        self._twins: list[tuple[Twin, str]] = [
            (build_twin(instrument, rf), instrument.transport) for instrument in spec.instruments
        ]
        self._programs: list[Program] = []
        self._program_ports: dict[str, int] = {}
        self._check()
        for control in spec.controls:
            match control.control:
                case "console":
                    self._twins.append((Console(control, rf), control.transport))
                case "ble-hci":
                    self._twins.append((HciRadio(control, rf), control.transport))
                case "ble-2wire":
                    self._twins.append((TwoWireRadio(control, rf), control.transport))
                case "command":
                    self._programs.append(Program(control, rf))
                case name if name in FIRMWARES:
                    self._twins.append((FIRMWARES[name](control, rf), control.transport))

    def __enter__(self) -> Self:
        loop = Loop()
        try:
            self._serve_adapters(loop)
            for twin, transport in self._twins:
                if twin.name not in self.adapters:
                    self.resources[twin.name] = TRANSPORTS[transport](loop, twin)
            self._program_ports = {program.name: stream.listen(loop, program) for program in self._programs}
            self.operator_resource = stream.serve(loop, OperatorTwin(self._rf))
            loop.start()
        except BaseException:
            loop.stop()
            raise
        self._loop = loop
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        loop, self._loop = self._loop, None
        if loop:
            loop.stop()
            if loop.failure:
                raise RuntimeError(f"the simulator failed: {loop.failure!r}") from loop.failure

    def command_prefix(self, name: str) -> list[str]:
        """Put in front of a `command` control's arguments, it has the bench take them instead."""
        if name not in self._program_ports:
            raise ValueError(f"the running bench has no `command` control '{name}'")
        return [sys.executable, "-I", "-S", str(STAND_IN), str(self._program_ports[name])]

    @property
    def transmitting(self) -> bool:
        self._catch_up()
        return self._rf.transmitting

    @property
    def generating(self) -> bool:
        """Whether the generator's output is on."""
        self._catch_up()
        return self._rf.generating

    @property
    def counts(self) -> Counts:
        """A snapshot."""
        self._catch_up()
        return replace(self._rf.counts)

    def true_power_dbm(
        self, radio: str, mode: str, frequency_mhz: float, chain: int, setting: str | float | None = None
    ) -> float:
        """The power during a burst at the antenna port; by default at the channel's own setting."""
        channel = self._rf.find_channel(radio, mode, frequency_mhz)
        if chain not in channel.chains:
            raise ValueError(f"the simulated radio '{radio}' has no chain {chain} in mode '{mode}'")
        return self._rf.power_dbm(channel, chain, setting)

    def true_loss_db(self, radio: str, chain: int, frequency_mhz: float) -> float:
        """What that chain's cable really loses."""
        wiring = self._rf.wiring
        return wiring.loss_db(wiring.find_path(radio, chain), frequency_mhz)

    def generator_error_db(self, frequency_mhz: float) -> float:
        """The level at the end of the generator's cable at present, less the level that it is set to."""
        self._catch_up()
        return self._rf.source.error_db(frequency_mhz)

    def _serve_adapters(self, loop: Loop) -> None:
        twins = {twin.name: twin for twin, _ in self._twins}
        instruments = self._rf.spec.instruments
        for adapter in dict.fromkeys(each.adapter for each in instruments if each.adapter):
            behind = [each for each in instruments if each.adapter == adapter]
            bus = {address: twins[each.name] for address, each in enumerate(behind, FIRST_GPIB_ADDRESS)}
            resource = prologix.serve(loop, bus, on_usb=any(each.transport == "serial" for each in behind))
            for address, twin in bus.items():
                self.resources[twin.name] = f"GPIB0::{address}::INSTR"
                self.adapters[twin.name] = resource

    def _catch_up(self) -> None:
        if self._loop:
            self._loop.catch_up()

    def _check(self) -> None:
        spec, scenario = self._rf.spec, self._rf.scenario
        names = [device.name for device in spec.instruments] + [control.name for control in spec.controls]
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise ValueError(f"two parts of the bench are both named '{twice}'")
        if sum(isinstance(twin, GeneratorTwin) for twin, _ in self._twins) > 1:
            raise ValueError("the simulator has room for one generator only")
        switched = [path.chain for path in spec.paths if path.switch]
        if scenario.stuck_on_chain not in (None, *switched):
            raise ValueError(f"the relay can't stick on chain {scenario.stuck_on_chain}, which has no switch")
        receivers = [twin.name for twin, _ in self._twins if twin.stage is Stage.RECEIVER]
        for path in spec.paths:
            if path.instrument not in receivers:
                raise ValueError(f"the bench has no meter or analyser '{path.instrument}'")
            if path.switch is not None and path.switch not in self._rf.wiring.switches:
                raise ValueError(f"the bench has no switch '{path.switch}'")
            if scenario.path_loss_db:
                transmitter.of_chain(scenario.path_loss_db, path.chain, "path loss")
        if any(len(rule.power_dbm) != 1 for rule in scenario.transmit):
            for channel in spec.channels:
                if rule := transmitter.rule_for(scenario, channel):
                    transmitter.of_chain(rule.power_dbm, max(channel.chains, default=0), "power")
        for fault in scenario.faults:
            if fault.instrument not in (None, *names):
                raise ValueError(
                    f"a {fault.kind} fault names '{fault.instrument}', but the bench has {', '.join(names)}"
                )
