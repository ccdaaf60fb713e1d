"""Chain 0 arrives at 0 dBm on LOW and at -6 dBm on HIGH."""

import time

import pytest
from pytest import approx

from mpe_sim.spec import ControlSpec, Fault
from tests.sim.rig import HIGH, path, rig

SWEEP = "FREQ:CENT 2412MHZ;SPAN 0;:INIT:CONT OFF"
# Model: what sets it up, and a message that takes a reading and returns one number.
FAMILIES = {
    "N1914A": ("*RST", "READ?"),
    "U2044XA": ("*RST", "READ?"),
    "NRP18S": ("*RST;UNIT:POW DBM", "INIT;:FETC?"),
    "ML2495A": ("*RST;CHMODE 1,CW", "TR2 1"),
    **dict.fromkeys(
        ("N9020B", "E4440A", "FSW-8", "SSA3032X", "DSA832"),
        (f"*RST;{SWEEP};:CALC:MARK:STAT ON", "INIT;:CALC:MARK:Y?"),
    ),
}


def two_readings(model, *faults):
    set_up, read = FAMILIES[model]
    with rig(model, faults=faults) as r:
        meter = r.connect()
        meter.send(set_up)
        replies = []
        for _ in range(2):
            r.key()
            replies.append(meter.number(read))
        assert r.bench.counts.faults == len(faults)
        return replies


@pytest.mark.parametrize("model", FAMILIES)
def test_faults_of_the_signal_reach_every_family(model):
    true_dbm, _ = two_readings(model)
    assert two_readings(model, Fault("loose-cable", times=1, loss_db=15)) == approx(
        [true_dbm - 15, true_dbm], abs=0.01
    )
    spoilt, sound = two_readings(model, Fault("sentinel", times=1))
    assert (abs(spoilt), sound) == (approx(9.9e37, rel=0.01), true_dbm)
    spoilt, sound = two_readings(model, Fault("overload", times=1))
    assert spoilt > true_dbm + 10 and sound == true_dbm
    spoilt, sound = two_readings(model, Fault("radio-off", times=1))
    assert (spoilt < -50 or spoilt == 9.91e37) and sound == true_dbm


@pytest.mark.parametrize("model", FAMILIES)
def test_faults_of_the_link_reach_every_family(model):
    set_up, read = FAMILIES[model]
    faults = (Fault("no-reply", times=1), Fault("drop", times=1), Fault("garbage", times=1))
    with rig(model, faults=faults) as r:
        meter = r.connect()
        meter.send(set_up)
        assert meter.silent(read)
        meter.send(read)
        assert meter.file.read() == b""
        meter = r.connect()
        meter.send(read, "*IDN?")
        with pytest.raises(ValueError, match="could not convert"):
            float(meter.file.readline())


def test_a_late_reply_is_taken_for_the_next_but_spares_a_new_connection():
    with rig(faults=(Fault("late-reply", times=1, delay_s=0.05), Fault("late-reply", delay_s=600))) as r:
        meter = r.meter()
        r.key()
        began = time.monotonic()
        meter.send("READ?")
        assert meter.number("*IDN?") == approx(0, abs=1e-6)
        assert time.monotonic() - began >= 0.05
        meter.send("READ?")
        assert "SIM" in r.connect().ask("*IDN?")


def test_a_fault_fires_only_at_its_point():
    fault = Fault("loose-cable", channel="11", chain=1, instrument="meter")
    with rig(faults=(fault,), paths=[path(0), path(1, "B")]) as r:
        meter = r.connect()
        meter.send("*RST")
        r.key()
        assert min(meter.number("READ1?"), meter.number("READ2?")) > -10
        r.key(HIGH)
        assert meter.number("READ1?") > -10 > -40 > meter.number("READ2?")


def test_a_rate_is_seeded():
    def spoilt(seed):
        with rig(seed=seed, faults=(Fault("sentinel", rate=0.2),)) as r:
            meter = r.meter()
            r.key()
            return [n for n in range(400) if abs(meter.number("READ?")) > 1e30]

    assert spoilt(1) == spoilt(1) != spoilt(2)
    assert len(spoilt(1)) == approx(80, abs=24)  # three standard deviations


def test_a_console_s_link_fails_only_when_the_fault_names_it():
    controls = [ControlSpec("dut", "console", ("WLAN",), ("tx {channel}",), ("off",), "OK")]
    with rig(controls=controls, faults=(Fault("drop"), Fault("drop", instrument="dut", channel="11"))) as r:
        console = r.connect("dut")
        assert [console.ask("tx 1"), console.ask("tx 11")] == ["OK", ""]
