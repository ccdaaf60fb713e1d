"""The RadiPower and the Mini-Circuits sensors. On LOW, chain 0 arrives at 0 dBm."""

import statistics
from dataclasses import replace

from pytest import approx

from mpe_sim.spec import Fault
from tests.sim.rig import LOW, rig


def radipower(r, *lines):
    meter = r.connect()
    for line in ("RESET", "FREQUENCY 2412000", *lines):
        assert meter.ask(line) == "OK"
    return meter


def milliwatts(meter):
    reply = meter.ask("POWER?")
    return 0.0 if reply == "ERROR_603" else 10 ** (float(reply.split()[0].replace(",", ".")) / 10)


def test_a_radipower_answers_every_command_and_writes_a_comma():
    with rig("RPR3006W", faults=(Fault("overload", times=1),)) as r:
        assert r.connect().ask("POWER_OFFSET?") == "30,00 dB"
        meter = radipower(r, "POWER_OFFSET 1,5")
        assert meter.ask("POWER?") == "ERROR_603"
        assert meter.ask("ACQ_SPEED 20") == "ERROR 1;[ACQ_SPEED 20];"
        wrong = ("FREQUENCY 2.4E6", "FREQUENCY 2412", "FREQUENCY 2412000000")
        assert [meter.ask(line) for line in wrong] == ["ERROR 50", "ERROR 51", "ERROR 52"]
        r.key()
        assert [meter.ask("POWER?") for _ in range(2)] == ["ERROR_602", "1,50 dBm"]


def test_one_radipower_reading_is_not_the_average_of_a_bursted_signal():
    with rig("RPR3006W", duty_cycle=0.5) as r:
        r.key()
        meter = radipower(r)
        automatic = [milliwatts(meter) for _ in range(20)]
        assert (min(automatic), max(automatic)) == (0, 1)
        meter = radipower(r, "FILTER 7")
        longest = [milliwatts(meter) for _ in range(100)]
        assert max(longest) - min(longest) > 0.1
        assert statistics.mean(longest) == approx(0.5, abs=0.02)


def test_the_first_peak_of_a_radipower_is_an_old_one():
    with rig("RPR3006W") as r:
        r.key()
        meter = radipower(r, "MODE 1")
        assert milliwatts(meter) > 2
        assert milliwatts(meter) == 1


def pwr(r):
    meter = r.connect()
    assert meter.file.readline() == b"\n"
    assert meter.ask(":FREQ:2412") == "1"
    return meter


def test_minus_99_is_under_range_or_a_refusal():
    with rig("PWR-6RMS-RC", duty_cycle=0.1) as r:
        meter = pwr(r)
        assert meter.ask(":MN?") == "MN=PWR-6RMS-RC"
        assert meter.ask(":FREQ:2412000000") == "0"
        assert meter.ask(":FREQ?") == "2412.000000 MHz"
        assert meter.ask(":POWER?") == "-99.00 dBm"
        assert meter.ask("*IDN?").startswith("-99 Unrecognized Command.")
        r.key()
        assert meter.ask(":POWER?") == "-10.00 dBm"


def test_a_cw_sensor_reads_a_carrier_true_and_anything_else_low():
    carrier = replace(LOW, bandwidth_mhz=None)
    levels_dbm = []
    for channel, duty_cycle in ((carrier, 1.0), (LOW, 1.0), (carrier, 0.5)):
        with rig("PWR-8GHS-RC", channels=[channel], duty_cycle=duty_cycle) as r:
            r.key()
            levels_dbm.append(float(pwr(r).ask(":POWER?").split()[0]))
    assert levels_dbm[:2] == approx([0, -2.5], abs=0.02) and levels_dbm[2] < -10
