"""Replies that the twins never give."""

from contextlib import contextmanager

import pytest

from mpe_instruments.errors import BadReading, NoSignal, SetupError
from mpe_instruments.registry import find_model
from mpe_instruments.roles import Signal
from tests.instruments.peers import Peer

NO_ERROR = '+0,"No error"'
SIGNAL = Signal(2437)


@contextmanager
def meter(name, reading, sensor="E9300A", before_identity=""):
    """`reading` is the whole reply to a read. With no `sensor`, asking for it gets silence."""
    queue = []

    def reply(line):
        if line == "*IDN?":
            return f"{before_identity}Maker,{name},1,1"
        if "TYPE?" in line:
            # Bare text may end a reply, so a further query in the message would go unanswered.
            return sensor or queue.append('-241,"Hardware missing"')
        if "READ" in line or "FETC" in line:
            return reading
        if line == ":SYST:ERR?":
            return queue.pop() if queue else NO_ERROR
        return f"0;{NO_ERROR}" if "?" in line else None

    with Peer(lambda line: (text := reply(line)) and f"{text}\n".encode()) as peer:
        driver = find_model(name).build(peer.connection(2 if sensor else 0.2))
        driver.connect()
        yield driver
        driver.close()


def test_a_recorded_reading_after_a_stale_line():
    with meter("E4419B", f"-3.58623935E+001;{NO_ERROR}", before_identity=f"-1.0E+001;{NO_ERROR}\n") as driver:
        assert driver.read_power("A", SIGNAL).power_dbm == -35.8623935


@pytest.mark.parametrize(
    "reply",
    [
        "-3.5",
        '-3.5;+0,"No err',
        NO_ERROR,
        '-230,"Data corrupt or stale"',
        '-3.5;-231,"Data questionable;Input Overload ChA"',
        *(f"{value};{NO_ERROR}" for value in ("nan", "-1_0", "-3.5E", "1e999", "1;-3.5", "-3,5", "", "20.5")),
    ],
)
def test_a_doubtful_reply_is_void(reply):
    with meter("N1914A", reply) as driver, pytest.raises(BadReading):
        driver.read_power("A", SIGNAL)


@pytest.mark.parametrize(
    ("name", "reply", "min_dbm"),
    [
        ("N1914A", '+9.91E+037;-231,"Data questionable;Upper window log error"', -60),
        ("NRP18S", f"1;-2.1e-12;0;0;0;{NO_ERROR}", -70),
        ("NRP18T", f"1;0;0;0;0;{NO_ERROR}", -35),
    ],
)
def test_negative_watts_are_the_floor_or_no_signal(name, reply, min_dbm):
    with meter(name, reply) as driver:
        assert driver.read_floor("A", SIGNAL) == min_dbm
        with pytest.raises(NoSignal):
            driver.read_power("A", SIGNAL)


def test_a_sentinel_with_the_radio_off_is_the_sensors_minimum():
    with meter("N1914A", f"+9.91E+037;{NO_ERROR}") as driver:
        assert driver.read_floor("A", SIGNAL) == -60


@pytest.mark.parametrize(("flags", "message"), [(2, "corrupt"), (32, "needs zeroing")])
def test_nrp_flags(flags, message):
    with (
        meter("NRP18S", f"1;1.2938e-06;{flags};0;0;{NO_ERROR}") as driver,
        pytest.raises(BadReading, match=message),
    ):
        driver.read_power("A", SIGNAL)


def test_a_missing_sensor_is_named():
    with meter("N1914A", "", sensor=None) as driver, pytest.raises(SetupError, match="no sensor on input B"):
        driver.read_limits("B")


def test_a_frequency_beyond_the_sensor_is_refused():
    with meter("N1914A", "", sensor="E9301A") as driver, pytest.raises(SetupError, match="stops at 6000 MHz"):
        driver.read_power("A", Signal(6115))
