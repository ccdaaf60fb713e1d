"""What real analysers ignore or are slow about, and the slips in a driver that would make a reading wrong."""

import time
from dataclasses import replace

import pytest

from mpe_instruments.analysers import keysight
from mpe_instruments.errors import BadReading, LinkError
from mpe_instruments.registry import find_model
from mpe_sim.scpi.errors import ScpiError
from tests.instruments.twins import NARROW, WIDE, rig
from tests.lab import bench_keys, voided


def near(level_dbm):
    return pytest.approx(level_dbm, abs=0.1)


def ignore(twin, key, value):
    """The twin keeps one setting at `value`, through a reset too, and reports no error."""
    change = twin.change
    twin.adjust(key, preset=value, dirty=value)
    twin.put(key, value)
    twin.change = lambda row, *others: None if row.key == key else change(row, *others)
    if key in ("rbw", "vbw", "time", "attenuation") or (key == "detector" and "FS" in twin.model):
        twin.adjust(f"auto_{key}", preset=False, dirty=False)


EVERYWHERE = {
    "centre": 914e6,
    "span": 25e6,
    "rbw": 1e5,
    "vbw": 1e3,
    "time": 0.002,
    "attenuation": 0.0,
    "reference": -30.0,
    "detector": "POS",
    "trace_mode": "MAXH",
    "count": 2,
    "offset": -10.0,
    "unit": "DBMV",
}
BENCHTOP = EVERYWHERE | {
    "preamplifier": True,
    "sweeps": 2,
    "corrections_on": True,
    "continuous": True,
}
IGNORED = {
    "DSA832": BENCHTOP,
    "SSA3032X": BENCHTOP | {"scale": "LOGP"},
    "FSV-7": EVERYWHERE | {"scale": "VID"},
}


@pytest.mark.parametrize(("name", "key"), [(name, key) for name in IGNORED for key in IGNORED[name]])
def test_an_ignored_setting_voids_the_reading(name, key):
    with rig(name) as bench:
        ignore(bench.twin, key, IGNORED[name][key])
        bench.key(WIDE)
        with pytest.raises(BadReading, match="did not take"):
            bench.reader.connect()
            bench.reader.read_power("A", WIDE.signal(expected_dbm=WIDE.level_dbm))


@pytest.mark.parametrize("name", IGNORED)
def test_a_slower_zero_span_sweep_voids_the_duty_cycle(name):
    with rig(name) as bench:
        ignore(bench.twin, "time", 0.2)
        bench.reader.connect()
        bench.key(WIDE)
        with pytest.raises(BadReading, match="did not take"):
            bench.reader.read_power("A", WIDE.signal())


def test_a_rigols_error_voids_the_reading():
    with rig("DSA815") as bench:
        bench.reader.connect()
        bench.key(WIDE)
        bench.twin.queue_error(ScpiError(-221))
        with pytest.raises(BadReading, match="-221"):
            bench.reader.read_power("A", WIDE.signal())


def test_a_rigols_overhead_needs_no_longer_timeout():
    with rig("DSA815", timeout_s=0.2, reading_time_s=None) as bench:
        bench.reader.connect()
        bench.key(WIDE)
        bench.reader.read_floor("A", WIDE.signal())


def test_a_rigols_overhead_is_in_the_estimate():
    signal = WIDE.signal(expected_dbm=0)
    rigol_s, siglent_s = (find_model(name).reading_time_s(signal) for name in ("DSA832", "SSA3032X"))
    assert rigol_s - siglent_s == pytest.approx(3 * 0.25)


def test_a_rigol_that_hangs_on_its_socket_is_advised_vxi11():
    with rig("DSA815", timeout_s=0.05) as bench:
        bench.reader._scpi.link.open()
        bench.reader._scpi.link.write(":NO:SUCH:QUERY?")
        with pytest.raises(LinkError, match=r"off and on.*TCPIP::127.0.0.1::inst0::INSTR"):
            bench.reader.connect()


@pytest.mark.parametrize(("address", "advised"), [("5555::SOCKET", True), ("inst0::INSTR", False)])
def test_check_advises_vxi11_for_a_rigol(lab, address, advised):
    keys = bench_keys(model="DSA832")
    keys["instruments"]["meter"]["resource"] = f"TCPIP::rigol.example::{address}"
    lab.write("bench.yaml", keys)
    ended = lab.cli("check", "device.yaml", "--bench", "bench.yaml")
    assert (ended.code, "TCPIP::rigol.example::inst0::INSTR" in ended.out + ended.err) == (0, advised)


@pytest.fixture
def short_retraces(monkeypatch):
    """So that an alignment need not last seconds to outlast the time allowed for a sweep."""
    monkeypatch.setattr("mpe_instruments.analysers.sweeper.SWEEP_OVERHEAD_S", 0)


@pytest.mark.parametrize(("name", "transport"), [("N9020A", "socket"), ("E4440A", "vxi11")])
def test_an_alignment_is_waited_out(name, transport, short_retraces):
    with rig(name, transport=transport, timeout_s=0.2) as bench:
        bench.reader.connect()
        bench.key(WIDE)
        bench.twin.alignment_due_s = 0.6
        assert bench.reader.read_power("A", WIDE.signal()).power_dbm == near(WIDE.level_dbm)
        assert bench.twin.get("alignment") == "ON"


def test_an_alignment_costs_a_run_no_reading(lab):
    lab.set_device(chains=1, modes=[{"name": "b", "channels": [1]}])
    lab.set_bench("sensors", "N9020A", 1, timeout="200 ms", retries=0)
    with lab.served() as sim:
        sim._twins[0][0].alignment_due_s = 0.9
        assessment = lab.measure()
    assert (assessment.verdict, voided(assessment)) == ("pass", [])


def test_an_analyser_that_stays_silent_is_waited_for_once(monkeypatch):
    monkeypatch.setattr(keysight.XSeries, "longest_alignment_s", 0.2)
    with rig("N9020A", timeout_s=0.1) as bench:
        bench.reader.connect()
        bench.twin.hold(time.monotonic() + 60)
        with pytest.raises(LinkError):
            bench.reader.read_floor("A", WIDE.signal())
        bench.traffic.clear()
        with pytest.raises(LinkError):
            bench.reader.connect()
        assert bench.traffic == ["> *IDN?"]


@pytest.mark.parametrize("name", ["N9020A", "FSV-7"])
def test_an_overload_that_has_passed_still_counts(name):
    """Only the event register holds a burst that overloaded one sweep of the hundred."""
    with rig(name) as bench:
        flag = bench.twin.flag_overload
        bench.twin.flag_overload = lambda *_: (flag(True, False), flag(False, False))
        bench.reader.connect()
        bench.key(WIDE)
        with pytest.raises(BadReading, match="overloaded"):
            bench.reader.read_power("A", WIDE.signal())


@pytest.mark.parametrize("higher_span", ["zero", "swept"])
def test_the_higher_of_two_peak_traces_counts(higher_span):
    with rig("FSV-7") as bench:
        acquire = bench.twin.acquire

        def one_lower(sweep):
            trace = acquire(sweep)
            lower = (sweep.span_hz == 0) != (higher_span == "zero")
            return trace._replace(levels_dbm=trace.levels_dbm - 3) if lower else trace

        bench.twin.acquire = one_lower
        bench.reader.connect()
        bench.key(NARROW)
        assert bench.reader.read_power("A", NARROW.signal("peak")).power_dbm == near(NARROW.level_dbm)


@pytest.mark.parametrize("frequency_mhz", [907, 923])
def test_a_signal_over_either_edge_of_the_span_is_void(frequency_mhz):
    with rig("FSV-7") as bench:
        bench.reader.connect()
        bench.key(WIDE)
        with pytest.raises(BadReading, match="on another channel"):
            bench.reader.read_power("A", replace(WIDE.signal(), frequency_mhz=frequency_mhz))
