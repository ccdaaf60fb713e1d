"""Switches, radio controls and the operator against their twins, judged by what a meter then reads."""

import math
import sys
from contextlib import ExitStack, closing, contextmanager

import pytest

from mpe_instruments.errors import InstrumentError, NoSignal
from mpe_instruments.operator import CableMover, RemoteOperator
from mpe_instruments.radios import BleHciRadio, BleTwoWireRadio, CommandRadio, ConsoleRadio, ManualRadio
from mpe_instruments.registry import find_model, model_names
from mpe_instruments.roles import Connection, Signal, Transmission
from mpe_sim.bench import SimBench
from mpe_sim.spec import BenchSpec, ChannelSpec, ControlSpec, Fault, InstrumentSpec, PathSpec, Scenario
from tests.instruments.twins import MANUAL

POWERS_DBM, LOSS_DB = (10.0, 13.0), 20.0
SENT = Transmission("DUT", "LE", "19", 2440.0, (0, 1), phy="2M")
CHANNEL = ChannelSpec("DUT", "LE", "19", 2440.0, (0, 1), POWERS_DBM, phy="2M")
START, STOP = ("tx {mode} {frequency_mhz}",), ("tx off",)
PORTS = {
    "RC-": ("2", "1"),
    "11713": ("101", "103"),
    "34980A": ("1002", "1001"),
    "OSP": ("F01M01(0201)", "F01M01(0301)"),
}
SWITCHES = [
    *((name, ports) for name in model_names() for start, ports in PORTS.items() if name.startswith(start)),
    ("RC-2SP6T-A12", ("B6", "B3")),
    ("RC-4SPDT-A18", ("C1", "C2")),
    ("11713C", ("!109", "109")),
]


@contextmanager
def bench(paths, control=MANUAL, switch=None, faults=()):
    instruments = (InstrumentSpec("meter", "N1913A"), *([InstrumentSpec("switch", switch)] if switch else []))
    spec = BenchSpec(instruments, tuple(paths), (CHANNEL,), (control,))
    with ExitStack() as stack:
        sim = stack.enter_context(SimBench(spec, Scenario(noise_db=0, faults=faults)))
        meter = stack.enter_context(closing(find_model("N1913A").build(Connection(sim.resources["meter"]))))
        operator = stack.enter_context(closing(RemoteOperator(Connection(sim.operator_resource))))
        meter.connect()
        yield sim, operator, lambda: meter.read_power("A", Signal(2440)).power_dbm + LOSS_DB


def path(chain, **route):
    return PathSpec("DUT", chain, "meter", "A", lambda mhz: LOSS_DB, **route)


def switched(ports):
    return [path(chain, switch="switch", port=port) for chain, port in enumerate(ports)]


def test_every_switch_is_tried():
    assert {name for name, _ in SWITCHES} == {
        name for name in model_names() if find_model(name).role == "switch"
    }


@pytest.mark.parametrize(("name", "ports"), SWITCHES)
def test_a_switch_connects_one_chain(name, ports):
    with (
        bench(switched(ports), switch=name) as (sim, operator, read_dbm),
        closing(find_model(name).build(Connection(sim.resources["switch"]), ports)) as switch,
    ):
        assert switch.connect().simulated
        operator.start_radio(SENT)
        for chain in (0, 1, 1, 0):
            switch.select(ports[chain])
            assert read_dbm() == pytest.approx(POWERS_DBM[chain], abs=0.02)


@pytest.mark.parametrize(("name", "ports"), {find_model(each[0]).driver: each for each in SWITCHES}.values())
def test_a_stuck_switch_raises(name, ports):
    with (
        bench(switched(ports), switch=name, faults=(Fault("stuck-switch"),)) as (sim, _, _),
        closing(find_model(name).build(Connection(sim.resources["switch"]), ports)) as switch,
    ):
        switch.connect()
        with pytest.raises(InstrumentError, match="stuck"):
            for port in ports:
                switch.select(port)


def test_a_34945a_that_verifies_shows_a_stuck_relay():
    ports = ("1101", "1102")
    with (
        bench(switched(ports), switch="34980A", faults=(Fault("stuck-switch"),)) as (sim, _, _),
        closing(find_model("34980A").build(Connection(sim.resources["switch"]), ports)) as switch,
    ):
        switch.connect()
        switch._scpi.command("ROUT:CHAN:VER ON,(@1101,1102)")
        with pytest.raises(InstrumentError, match="stuck"):
            switch.select("1101")


def test_a_34945a_is_not_believed_before_it_has_been_driven():
    ports = ("1101", "1102")
    with (
        bench(switched(ports), switch="34980A", faults=(Fault("stuck-switch", times=1),)) as (sim, op, read),
        closing(find_model("34980A").build(Connection(sim.resources["switch"]), ports)) as switch,
    ):
        switch.connect()
        switch._scpi.command("ROUT:CLOS (@1101)")  # the last user's, which the relay missed
        switch.select("1101")
        op.start_radio(SENT)
        assert read() == pytest.approx(POWERS_DBM[0], abs=0.02)


def test_an_osp_is_taken_out_of_virtual_mode():
    with (
        bench(switched(PORTS["OSP"]), switch="OSP230") as (sim, operator, read_dbm),
        closing(find_model("OSP230").build(Connection(sim.resources["switch"]), PORTS["OSP"])) as switch,
    ):
        switch.connect()
        switch._scpi.command("CONF:VIRT ON")
        switch.connect()
        switch.select(PORTS["OSP"][0])
        operator.start_radio(SENT)
        assert read_dbm() == pytest.approx(POWERS_DBM[0], abs=0.02)


def test_the_operator_moves_the_cable_and_keys_the_radio():
    with bench([path(0, by_hand=True), path(1, by_hand=True)]) as (sim, operator, read_dbm):
        mover, radio = CableMover(operator, "meter", "A"), ManualRadio(operator)
        radio.start(SENT)
        for chain in (1, 1, 0):
            mover.select(f"DUT:{chain}")
            assert read_dbm() == pytest.approx(POWERS_DBM[chain], abs=0.02)
        radio.stop()
        assert (sim.counts.cable_moves, sim.transmitting) == (2, False)


def build_radio(sim, kind):
    if kind == "command":
        prefix = sim.command_prefix("dut")
        return CommandRadio([prefix + START[0].split()], [prefix + STOP[0].split()])
    connection = Connection(sim.resources["dut"])
    if kind == "console":
        return ConsoleRadio(connection, START, STOP, "OK")
    return (BleHciRadio if kind == "ble-hci" else BleTwoWireRadio)(connection, 200)


@pytest.mark.parametrize(
    ("kind", "transport"),
    [
        ("command", "socket"),
        *((k, t) for k in ("console", "ble-hci", "ble-2wire") for t in ("socket", "serial")),
    ],
)
def test_a_control_keys_and_stops_the_radio(kind, transport):
    if transport == "serial" and sys.platform == "win32":
        pytest.skip("needs a pseudo-terminal")
    control = ControlSpec("dut", kind, ("DUT",), START, STOP, "OK" if kind == "console" else None, transport)
    with bench([path(0)], control) as (sim, _, read_dbm), closing(build_radio(sim, kind)) as radio:
        radio.connect()
        radio.stop()
        radio.stop()
        with pytest.raises(NoSignal):
            read_dbm()
        radio.start(SENT)
        assert read_dbm() - 10 * math.log10(radio.duty_cycle(SENT) or 1) == pytest.approx(10, abs=0.02)
        radio.connect()
        radio.stop()
        assert not sim.transmitting
