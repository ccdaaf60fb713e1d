"""Real drivers, through PyVISA-py, over HiSLIP, USBTMC and Prologix adapters."""

import socket
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from types import SimpleNamespace

import pytest
from pytest import approx

from mpe_instruments import prologix, visa
from mpe_instruments.errors import InstrumentError, LinkError, SetupError
from mpe_instruments.link import Link
from mpe_instruments.registry import find_model
from mpe_instruments.roles import Connection, Signal
from mpe_instruments.visa import open_resource
from mpe_sim.bench import SimBench
from mpe_sim.spec import BenchSpec, ChannelSpec, ControlSpec, Fault, InstrumentSpec, PathSpec, Scenario
from tests.instruments import usb_double
from tests.instruments.usb_double import UsbDouble

ON_USB = pytest.param("prologix-usb", marks=pytest.mark.skipif(sys.platform == "win32", reason="needs a pty"))
ADAPTERS = ["prologix", ON_USB]
WAYS = ["hislip", "usbtmc", *ADAPTERS]
SERVED_ON = {"usbtmc": "socket", "prologix": "socket", "prologix-usb": "serial"}
SIGNAL = Signal(915, "average", 20)
LEVELS_DBM = (-3.0, -9.0)


@pytest.fixture
def served(monkeypatch):
    """Gives a connection to each model. They see the two chains of a radio that was left on."""

    @contextmanager
    def serve(way, *models, timeout_s=5.0, **scenario):
        adapter = "gpib" if way.startswith("prologix") else None
        spec = BenchSpec(
            tuple(InstrumentSpec(model, model, SERVED_ON.get(way, way), adapter=adapter) for model in models),
            tuple(PathSpec("DUT", n, model, "A", lambda mhz: 0.0) for n, model in enumerate(models)),
            (ChannelSpec("DUT", "wide", "1", 915.0, (0, 1), LEVELS_DBM, 20.0),),
            (ControlSpec("dut", "console", ("DUT",), ("on",), ("off",)),),
        )
        with SimBench(spec, Scenario(noise_db=0, **scenario)) as sim:
            if way == "usbtmc":
                UsbDouble(sim._twins[0][0]).plug_in(monkeypatch)
                yield [Connection(usb_double.RESOURCE, timeout_s)]
            else:
                yield [Connection(sim.resources[m], timeout_s, adapter=sim.adapters.get(m)) for m in models]

    return serve


@contextmanager
def opened(connection):
    with closing(Link(connection)) as link:
        link.open()
        yield link


@pytest.mark.parametrize("model", ["N1914A", "NRP18S", "FSV-7"])
@pytest.mark.parametrize("way", WAYS)
def test_a_driver_reads_true_and_prints_nothing(served, way, model, capfd):
    with served(way, model) as (connection,), closing(find_model(model).build(connection)) as reader:
        assert reader.connect().simulated
        assert reader.read_power("A", SIGNAL).power_dbm == approx(LEVELS_DBM[0], abs=0.1)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("kind", ["late-reply", "no-reply", "drop"])
@pytest.mark.parametrize("way", WAYS)
def test_a_lost_reply_raises_and_is_not_taken_for_the_next(served, way, kind, monkeypatch):
    monkeypatch.setattr(prologix, "PATIENCE_MS", 300)
    faults = (Fault(kind, times=1, delay_s=0.2),)
    with served(way, "N1914A", faults=faults) as (connection,), opened(connection) as link:
        link.write("*RST")
        with pytest.raises(LinkError):
            link.query("READ?", needs_s=0.05 - connection.timeout_s)
        link.open()
        assert "N1914A" in link.query("*IDN?")


@pytest.mark.parametrize("way", WAYS)
def test_a_block_that_ends_early_raises(served, way, monkeypatch):
    monkeypatch.setattr("mpe_sim.twin.Twin._garble", lambda twin, data: b"#3400abc\n")
    with served(way, "N1914A", timeout_s=0.3, faults=(Fault("garbage"),)) as (connection,):
        with opened(connection) as link, pytest.raises(InstrumentError):
            link.write("*RST;READ?")
            link.read_block()
        assert not link.is_open


@pytest.mark.parametrize("way", ["socket", "vxi11", "hislip"])
def test_pyvisa_py_reads_from_the_socket_that_we_watch(served, way):
    """If this fails, a closed connection spins and a trickle never times out. Mend workarounds.py."""
    with served(way, "N1914A") as (connection,):
        resource, watched = open_resource(connection)
        with closing(resource):
            assert watched.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
            reads = []
            watched._require_time = lambda: reads.append(True)
            resource.read_termination = "\n"
            assert "N1914A" in resource.query("*IDN?")
            assert reads


def test_a_usb_device_that_is_not_found_may_lack_permission(monkeypatch):
    UsbDouble(permitted=False).plug_in(monkeypatch)
    monkeypatch.setattr(visa, "sys", SimpleNamespace(platform="linux"))
    with pytest.raises(InstrumentError, match=r'permission.*ATTR\{idVendor\}=="0aad"'):
        Link(Connection(usb_double.RESOURCE)).open()


def test_a_missing_usb_backend_names_its_package(monkeypatch):
    from pyvisa.constants import InterfaceType
    from pyvisa_py.sessions import Session

    monkeypatch.setattr(Session, "_session_classes", dict(Session._session_classes))
    Session.register_unavailable(InterfaceType.usb, "INSTR", "Please install PyUSB")
    with pytest.raises(SetupError, match="pip install pyusb"):
        Link(Connection(usb_double.RESOURCE)).open()


@pytest.mark.parametrize("way", ADAPTERS)
def test_two_instruments_share_an_adapter_from_two_threads(served, way):
    def read(connection):
        levels_dbm = []
        with closing(find_model(models[connections.index(connection)]).build(connection)) as meter:
            for _ in range(3):
                meter.connect()  # drops the connection that both use
                levels_dbm += [meter.read_power("A", SIGNAL).power_dbm for _ in range(5)]
        return levels_dbm

    models = ("E4419B", "ML2495A")
    with served(way, *models) as connections, ThreadPoolExecutor() as pool:
        for levels_dbm, true_dbm in zip(pool.map(read, connections), LEVELS_DBM, strict=True):
            assert levels_dbm == approx([true_dbm] * 15, abs=0.01)


@pytest.mark.parametrize("way", ADAPTERS)
def test_a_reading_slower_than_the_adapter_s_patience_is_not_lost(served, way, monkeypatch):
    monkeypatch.setattr(prologix, "PATIENCE_MS", 30)
    with served(way, "E4419B", reading_time_s=0.1) as (connection,), opened(connection) as link:
        link.write("*RST;CORR:CSET2:STAT OFF;:FREQ 9.15E+8")
        assert float(link.query("READ?")) == approx(LEVELS_DBM[0], abs=0.01)


@pytest.mark.parametrize("way", ADAPTERS)
def test_one_instrument_s_surplus_line_is_not_another_s_reply(served, way, monkeypatch):
    monkeypatch.setattr("mpe_sim.twin.Twin._garble", lambda twin, data: b"-1\n-2\n")
    with (
        served(way, "E4419B", "N1914A", faults=(Fault("garbage"),)) as (first, second),
        opened(first) as noisy,
        opened(second) as sound,
    ):
        assert noisy.query("*RST;READ?") == "-1"
        assert "N1914A" in sound.query("*IDN?")


@pytest.mark.parametrize("way", ["hislip", "prologix"])
def test_closing_wakes_a_reader_in_another_thread(served, way):
    with (
        served(way, "N1914A", timeout_s=30, faults=(Fault("no-reply"),)) as (connection,),
        opened(connection) as link,
        ThreadPoolExecutor() as pool,
    ):
        reading = pool.submit(link.query, "*RST;READ?")
        assert not wait([reading], 0.1).done
        link.close()
        assert isinstance(reading.exception(10), LinkError)


def test_pyvisa_py_s_own_client_understands_the_adapter_and_loses_a_slow_reading(served):
    import pyvisa

    with served("prologix", "E4419B", reading_time_s=0.5) as (connection,):
        manager = pyvisa.ResourceManager("@py")
        with (
            manager.open_resource(connection.adapter) as adapter,
            manager.open_resource(connection.resource) as meter,
        ):
            assert float(meter.query("*RST;FREQ 2.4E+9;FREQ?")) == 2.4e9
            adapter.timeout = 100
            with pytest.raises(pyvisa.VisaIOError, match="VI_ERROR_TMO"):
                meter.query("READ?")


def test_something_that_is_no_adapter_is_named_as_such(served, monkeypatch):
    monkeypatch.setattr(prologix, "PATIENCE_MS", 1)
    with served("socket", "N1914A") as (meter,):
        adapter = meter.resource.replace("TCPIP", "PRLGX-TCPIP0").replace("SOCKET", "INTFC")
        with pytest.raises(LinkError, match="does not answer as a Prologix adapter"):
            Link(Connection("GPIB0::13::INSTR", 0.05, adapter=adapter)).open()


def test_addresses_are_read_as_pyvisa_and_the_adapter_write_them():
    assert prologix.port_of("prlgx-tcpip::GPIB.example::intfc") == "TCPIP::gpib.example::1234::SOCKET"
    assert prologix.port_of("PRLGX-ASRL1::COM4::INTFC") == prologix.port_of("PRLGX-ASRL::4::INTFC")
    assert prologix.bus_address("GPIB2::09::0::INSTR") == "9 96"
