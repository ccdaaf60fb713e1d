"""What real meters refuse or flag, and the slips in a driver that would make a reading too low."""

import math
from dataclasses import replace

import pytest

from mpe_instruments.errors import BadReading, InstrumentError, NoSignal
from mpe_instruments.roles import Signal
from tests.instruments.twins import NARROW_BURSTS, WIDE, WIDE_BURSTS, rig


def near(level_dbm):
    return pytest.approx(level_dbm, abs=0.02)


def test_a_keysight_twin_refuses_a_gated_feed_in_free_run():
    with rig("U2044XA") as bench:
        bench.reader.connect()
        with pytest.raises(BadReading, match="-221"):
            bench.reader._scpi.command('CALC1:FEED1 "POW:PEAK ON SWEEP1"')


def test_an_n1912a_twin_keeps_the_master_from_leaving_its_slave():
    with rig("N1912A") as bench:
        bench.reader.connect()
        bench.reader._scpi.command("TRIG1:SOUR INT1", "TRIG2:SOUR INT1")
        with pytest.raises(BadReading, match="-221"):
            bench.reader._scpi.command("TRIG1:SOUR IMM")
        bench.reader._scpi.command("TRIG2:SOUR IMM", "TRIG1:SOUR IMM")


@pytest.mark.parametrize(
    ("name", "sensor", "inputs"),
    [("N1912A", "N1921A", "AB"), ("N1912A", "E9327A", "AB"), ("U2021XA", None, "A")],
)
def test_any_keysight_method_may_follow_any_other_on_either_input(name, sensor, inputs):
    steps = [(input, method) for input in inputs for method in ("gated", "average", "peak")]
    with rig(name, sensor=sensor) as bench:
        bench.reader.connect()
        bench.key(NARROW_BURSTS)
        for input, method in [step for first in steps for second in steps for step in (first, second)]:
            expected_dbm = NARROW_BURSTS.level_dbm - inputs.index(input)
            if method == "average":
                expected_dbm += 10 * math.log10(NARROW_BURSTS.duty_cycle)
            assert bench.reader.read_power(input, NARROW_BURSTS.signal(method)).power_dbm == near(
                expected_dbm
            )


def test_a_u2040_averages_over_five_of_the_longest_periods():
    with rig("U2044XA") as bench:
        bench.twin.adjust("aperture", kept=True)
        bench.reader.connect()
        bench.key(WIDE)
        bench.reader.read_power("A", WIDE.signal())
        assert bench.twin.get("aperture") * bench.twin.get("count") >= 5 * 0.03


@pytest.mark.parametrize("name", ["NRP18S", "NRP2"])
def test_no_nrp_reading_counts_until_a_failed_zero_is_made_good(name):
    with rig(name) as bench:
        bench.reader.connect()
        bench.key(WIDE)
        with pytest.raises(BadReading, match=r"(?i)zeroing failed"):
            bench.reader.zero("A")
        bench.reader.connect()
        with pytest.raises(BadReading, match="zeroing failed"):
            bench.reader.read_power("A", WIDE.signal())
        bench.radio.stop()
        bench.reader.zero("A")
        bench.key(WIDE)
        assert bench.reader.read_power("A", WIDE.signal()).power_dbm == near(WIDE.level_dbm)


def test_a_base_units_failed_zero_voids_that_input_alone():
    with rig("NRP2") as bench:
        bench.reader.connect()
        bench.key(WIDE)
        with pytest.raises(BadReading):
            bench.reader.zero("B")
        with pytest.raises(BadReading, match="zeroing failed"):
            bench.reader.read_power("B", WIDE.signal())
        assert bench.reader.read_power("A", WIDE.signal()).power_dbm == near(WIDE.level_dbm)


# The bits of the device status register, from the NRPxxP manual's table 10-4.
@pytest.mark.parametrize("bit", [1, 2, 4], ids=["not possible", "possibly incorrect", "critical"])
@pytest.mark.parametrize("method", ["average", "gated", "peak"])
def test_an_nrp_static_error_voids_the_reading(bit, method):
    with rig("NRP18P") as bench:
        bench.reader.connect()
        bench.key(NARROW_BURSTS)
        bench.twin.set_static_error(bit, "Temperature too high")
        with pytest.raises(BadReading, match=r"possibly incorrect.*Temperature too high"):
            bench.reader.read_power("A", NARROW_BURSTS.signal(method))


def test_an_nrp_warning_voids_nothing():
    with rig("NRP18S") as bench:
        bench.reader.connect()
        bench.key(WIDE)
        bench.twin.set_static_error(3, "Warning")
        assert bench.reader.read_power("A", WIDE.signal()).power_dbm == near(WIDE.level_dbm)


def test_a_base_unit_that_abandons_a_message_gives_no_reading_and_its_reason_is_recorded():
    with rig("NRP2", timeout_s=0.2) as bench:
        bench.reader.connect()
        with pytest.raises(InstrumentError):
            bench.reader.read_floor("A", Signal(19000))
        bench.reader.connect()
        assert any("-222" in line for line in bench.traffic)


def test_an_anritsu_error_comes_with_its_number():
    with rig("ML2495A") as bench:
        bench.reader.connect()
        bench.key(WIDE)
        with pytest.raises(BadReading, match="-231"):
            bench.reader.zero("A")


@pytest.mark.parametrize("name", ["N1911A", "U2044XA", "NRP18S"])
def test_a_burst_shorter_than_the_long_gate_is_read_in_full(name):
    emission = replace(WIDE_BURSTS, duty_cycle=0.05)
    with rig(name, [emission]) as bench:
        bench.reader.connect()
        bench.key(emission)
        assert bench.reader.read_power("A", emission.signal("gated")).power_dbm == near(emission.level_dbm)


def replace_readings(bench, monkeypatch, query, *replies):
    """The meter's next replies to the messages that hold `query`."""
    ask, left = bench.reader._scpi.ask, list(replies)

    def changed(*commands, **options):
        answers = ask(*commands, **options)
        return left.pop(0) if query in commands and left else answers

    monkeypatch.setattr(bench.reader._scpi, "ask", changed)


@pytest.mark.parametrize("gates", [["2.0", "3.0"], ["3.0", "2.0"]])
def test_the_higher_of_two_gates_counts(gates, monkeypatch):
    with rig("N1911A") as bench:
        bench.reader.connect()
        bench.key(WIDE_BURSTS)
        replace_readings(bench, monkeypatch, "FETC1?", gates)
        assert bench.reader.read_power("A", WIDE_BURSTS.signal("gated")).power_dbm == 3.0


@pytest.mark.parametrize(
    ("gates", "message"),
    [
        (["2.0", "9.91E37"], "no valid number"),
        (["9.91E37", "2.0"], "no valid number"),
        (["2.0", "20.1"], "overloaded"),
        (["-3.8", "-3.8"], "the gate misses it"),  # the average is -3.42 dBm
    ],
)
def test_a_doubtful_gate_voids_the_reading(gates, message, monkeypatch):
    with rig("N1911A") as bench:
        bench.reader.connect()
        bench.key(WIDE_BURSTS)
        replace_readings(bench, monkeypatch, "FETC1?", gates)
        with pytest.raises(BadReading, match=message):
            bench.reader.read_power("A", WIDE_BURSTS.signal("gated"))


@pytest.mark.parametrize("second", ["-3.4", "-2.6"])
def test_a_level_that_moves_without_an_edge_is_no_continuous_signal(second, monkeypatch):
    monkeypatch.setattr("mpe_instruments.meters.keysight.EDGE_WAIT_S", 0)
    with rig("N1911A") as bench:
        bench.reader.connect()
        bench.key(WIDE)
        replace_readings(bench, monkeypatch, "READ1?", ["-3.0"], [second])
        with pytest.raises(NoSignal, match="nor a steady signal"):
            bench.reader.read_power("A", WIDE.signal("gated"))


def test_a_keysight_peak_is_taken_over_a_whole_period_at_the_full_video_bandwidth():
    with rig("U2021XA") as bench:
        bench.twin.adjust("video", kept=True)
        bench.reader.connect()
        bench.key(NARROW_BURSTS)
        bench.reader.read_power("A", NARROW_BURSTS.signal("peak"))
        assert (bench.twin.get("video"), bench.twin.get("gate_length") >= 0.03) == ("OFF", True)


def test_an_overloaded_floor_is_no_floor():
    with rig("NRP18T", [loud := replace(WIDE, level_dbm=25)]) as bench:
        bench.reader.connect()
        bench.key(loud)
        with pytest.raises(BadReading, match="overloaded"):
            bench.reader.read_floor("A", loud.signal())
