"""Settings and flags that a twin's ideal signals don't test, but that a real reading depends on.

The figures are those that docs/instruments.md promises.
"""

from contextlib import closing
from dataclasses import replace
from types import SimpleNamespace

import pytest

from mpe_instruments.errors import BadReading, NoSignal
from mpe_instruments.registry import find_model
from mpe_instruments.roles import Connection
from mpe_sim.scpi.errors import ScpiError
from tests.instruments.test_selecting_and_keying import PORTS, switched
from tests.instruments.test_selecting_and_keying import bench as switched_bench
from tests.instruments.twins import NARROW, NARROW_BURSTS, WIDE, WIDE_BURSTS, rig

LONGEST_PERIOD_S = 0.03


def after_reading(name, emission, method="average", **options):
    """The twin, as the reading left it."""
    with rig(name, [emission], **options) as bench:
        bench.reader.connect()
        bench.key(emission)
        bench.reader.read_power("A", emission.signal(method))
        return bench.twin


def sweeps_of(name, emission, signal):
    with rig(name, [emission]) as bench:
        sweeps, acquire = [], bench.twin.acquire

        def note(sweep):
            sweeps.append((sweep, bench.twin.get("reference"), bench.twin.get("attenuation")))
            return acquire(sweep)

        bench.twin.acquire = note
        bench.reader.connect()
        bench.key(emission)
        bench.reader.read_power("A", signal)
        return sweeps


@pytest.mark.parametrize("name", ["N1914A", "N1911A", "NRP18S", "NRP2", "ML2495A"])
def test_an_average_lasts_five_of_the_longest_periods(name):
    with rig(name, reading_time_s=None) as bench:
        bench.reader.connect()
        bench.key(WIDE)
        bench.twin.now = lambda: bench.twin._held_until  # its clock runs only while it measures
        bench.reader.read_limits("A")
        started = bench.twin.now()
        bench.reader.read_power("A", WIDE.signal())
        assert bench.twin.now() - started >= 5 * LONGEST_PERIOD_S


def test_keysight_gates_skip_the_rising_edge_and_are_averaged():
    twin = after_reading("N1911A", WIDE_BURSTS, "gated")
    assert [twin.get("gate_length", 1, gate) for gate in (1, 2)] == [40e-6, 300e-6]
    assert all(0 < twin.get("gate_start", 1, gate) <= 45e-6 - 40e-6 for gate in (1, 2))
    assert twin.get("count") > 1


def test_an_nrp_skips_a_bursts_edges_and_rides_out_its_dips():
    twin = after_reading("NRP18S", WIDE_BURSTS, "gated")
    assert twin.get("exclude_start") > 0 and twin.get("exclude_stop") > 0
    assert twin.get("dropout") >= 4e-6  # one OFDM symbol of 802.11a


def test_an_nrp_peak_is_the_highest_in_50_ms():
    assert after_reading("NRP18P", NARROW_BURSTS, "peak").get("aperture") >= 0.05


def test_a_burst_under_the_trigger_of_a_sensor_with_an_attenuator_is_no_continuous_signal():
    with pytest.raises(NoSignal, match="no burst"):
        after_reading("NRP18S-25", replace(WIDE_BURSTS, level_dbm=-20), "gated")


def test_an_overload_beside_a_log_error_is_no_floor():
    with rig("N1913A") as bench:
        bench.reader.connect()
        bench.reader.read_limits("A")
        for text in ("Upper window log error", "Input Overload"):
            bench.twin.queue_error(ScpiError(-231, text))
        with pytest.raises(BadReading, match="Overload"):
            bench.reader.read_floor("A", WIDE.signal())


@pytest.mark.parametrize("bit", [4, 8, 16, 32])
def test_any_anritsu_error_voids_the_reading(bit):
    with rig("ML2495A") as bench:
        bench.reader.connect()
        bench.reader.read_limits("A")
        bench.key(WIDE)
        bench.twin._events = bit
        with pytest.raises(BadReading, match="reports an error"):
            bench.reader.read_power("A", WIDE.signal())


@pytest.mark.parametrize(
    ("name", "register", "bit"),
    [
        *(("N9020A", "integrity", bit) for bit in (8, 16, 32, 4096)),
        *(("FSV-7", "power", bit) for bit in (1, 4, 8)),
    ],
)
def test_each_flag_of_an_analyser_voids_the_reading(name, register, bit):
    with rig(name) as bench:
        bench.twin.flag_overload = lambda *_: bench.twin.set_condition(register, bit)
        bench.reader.connect()
        bench.key(WIDE)
        with pytest.raises(BadReading, match=r"overloaded|uncalibrated"):
            bench.reader.read_power("A", WIDE.signal())


@pytest.mark.parametrize("level_dbm", [-35, -3.2, 4])
def test_an_average_sweep_has_headroom_attenuation_video_bandwidth_and_100_traces(level_dbm):
    emission = replace(WIDE, level_dbm=level_dbm)
    sweep, reference_dbm, attenuation_db = sweeps_of(
        "FSV-7", emission, emission.signal(expected_dbm=level_dbm)
    )[-1]
    assert reference_dbm >= level_dbm + 7
    assert attenuation_db >= max(reference_dbm + 10, 10)
    assert sweep.vbw_hz >= 3 * sweep.rbw_hz
    assert sweep.count == 100


@pytest.mark.parametrize("name", ["N9020A", "E4440A", "FSV-7", "SSA3032X", "DSA832"])
def test_a_peak_is_held_for_half_a_second(name):
    sweep, _, _ = sweeps_of(name, NARROW, NARROW.signal("peak"))[-1]
    assert (sweep.detector, sweep.time_s * sweep.count) == ("peak", pytest.approx(0.5))


def test_the_floor_of_a_peak_reading_is_the_highest_noise():
    with rig("FSV-7") as bench:
        acquire = bench.twin.acquire

        def with_a_spike(sweep):
            trace = acquire(sweep)
            trace.levels_dbm[500] = -45
            return trace

        bench.twin.acquire = with_a_spike
        bench.reader.connect()
        assert bench.reader.read_floor("A", NARROW.signal("peak")) == -45


@pytest.mark.parametrize(
    ("name", "ports", "module"),
    [("RC-1SP4T-A18", PORTS["RC-"], "minicircuits"), ("11713C", PORTS["11713"], "route")],
)
def test_a_relay_is_given_its_time_to_settle(name, ports, module, monkeypatch):
    waits_s = []
    clock = SimpleNamespace(monotonic=lambda: 0.0, sleep=waits_s.append)
    monkeypatch.setattr(f"mpe_instruments.switches.{module}.time", clock)
    with (
        switched_bench(switched(ports), switch=name) as (sim, _, _),
        closing(find_model(name).build(Connection(sim.resources["switch"]), ports)) as switch,
    ):
        switch.connect()
        for port in ports:
            switch.select(port)
    assert waits_s == [0.025, 0.025]


def test_a_switch_breaks_before_it_makes():
    ports, traffic = PORTS["11713"], []
    with switched_bench(switched(ports), switch="11713C") as (sim, _, _):
        connection = Connection(sim.resources["switch"], record=traffic.append)
        with closing(find_model("11713C").build(connection, ports)) as switch:
            switch.connect()
            switch.select("101")
    assert any(line.startswith("> :ROUT:OPEN (@103);:ROUT:CLOS (@101)") for line in traffic)
