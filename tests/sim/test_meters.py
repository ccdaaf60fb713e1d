"""Chain 0 arrives at 0 dBm and chain 1 at -3 dBm. 25 % duty is 6.02 dB."""

import struct
import time

import pytest
from pytest import approx

from mpe_sim.spec import Transmit
from tests.sim.rig import HIGH, path, rig

BOTH_INPUTS = [path(0, "A"), path(1, "B")]
GATED = (
    "DET:FUNC NORM;:TRIG:SOUR INT;LEV -20;:SENS:SWE1:OFFS:TIME 10US;:SENS:SWE1:TIME 200US",
    'CALC1:FEED1 "POW:AVER ON SWEEP1";:CALC2:MATH "(SENS1)";:CALC2:FEED1 "POW:PEAK ON SWEEP1"',
)
NRP = "*RST;*CLS;SENS:FREQ 2412e6;:UNIT:POW DBM;:SENS:CORR:SPD:STAT OFF"
ANRITSU = "CHCFG 1,A;CHMODE 1,CW;CHUNIT 1,DBM;CWREL 1,OFF;SNOFTYP A,OFF;SNCFSRC A,FREQ;SNCFRQ A,2412000000HZ"


@pytest.mark.parametrize("model", ["N1913A", "E4418B", "N1911A", "U2001A", "U2021XA", "U2041XA", "U2044XA"])
def test_keysight_meters_read_the_average_through_the_loss(model):
    with rig(model, duty_cycle=0.25) as r:
        meter = r.meter()
        assert meter.ask("*IDN?").split(",")[1] == model
        r.key()
        assert meter.number("CONF1:POW:AC DEF,3,(@1);:READ1?") == approx(-6.021, abs=0.002)
        r.key(HIGH)
        assert meter.number("FREQ 2462MHZ;:INIT;:FETC?") == approx(-12.021, abs=0.002)
        assert meter.error() == 0


@pytest.mark.parametrize(
    ("line", "reading"),
    [
        ("SENS:CORR:GAIN2 10", 10),
        ("SENS:CORR:LOSS2 10", -10),
        ("CALC:GAIN 3;:SENS:CORR:GAIN2 10", 13),
        ("SENS:CORR:DCYC 10PCT", 10),
        ("UNIT:POW W", 0.001),
        ("TRIG:DEL:AUTO OFF;:AVER:COUN 10", -10),
    ],
)
def test_each_keysight_correction_shows_in_the_reading(line, reading):
    with rig() as r:
        meter = r.meter()
        r.key()
        assert meter.number(f"{line};:READ?") == approx(reading, rel=1e-4)


def test_a_keysight_meter_powers_up_dirty_and_a_reset_keeps_its_offset_table():
    with rig() as r:
        r.key()
        meter = r.connect()
        assert meter.error() != 0
        assert meter.silent("READ?")
        assert meter.error() == -213
        assert meter.ask("UNIT:POW?") == "W"
        assert abs(meter.number("*RST;FREQ 2412MHZ;:READ?")) > 1
        assert abs(meter.number("*RST;CORR:CSET2:STAT OFF;:READ?")) > 0.1
        assert meter.number("FREQ 2412MHZ;:READ?") == approx(0, abs=1e-6)


def test_a_fetch_is_stale_after_a_change_and_lags_in_free_run():
    with rig() as r:
        meter = r.meter()
        r.key()
        meter.ask("READ?")
        assert meter.silent("FREQ 2462MHZ;:FETC?")
        assert meter.error() == -230
        meter.ask("INIT:CONT ON;:FETC?")
        r.key(HIGH)
        assert -5 < meter.number("FETC?") < -1
        assert meter.silent("INIT:CONT OFF;:TRIG:SOUR BUS;:READ?")
        assert meter.error() == -214
        assert meter.number("INIT;*TRG;FETC?") == approx(-6)


def test_windows_show_the_channel_that_they_are_bound_to():
    with rig(paths=BOTH_INPUTS) as r:
        meter = r.meter(2)
        r.key()
        assert meter.number("READ2?") == approx(-3)
        assert meter.number("CONF1 DEF,DEF,(@2);:READ1?") == approx(-3)
    with rig("E4418B") as r:
        meter = r.meter()
        r.key()
        assert meter.number("READ2?") == approx(0, abs=1e-6)
        meter.send("SENS2:FREQ 1GHZ", "SENS:MRAT FAST", "SENS:SPE 40")
        assert [meter.error() for _ in range(3)] == [-114, -113, 0]


def test_real_format_is_a_bare_big_endian_double():
    with rig() as r:
        meter = r.meter()
        r.key(HIGH)
        meter.send("FREQ 2462MHZ;:FORM REAL;:READ?")
        assert struct.unpack(">dc", meter.file.read(9)) == (approx(-6), b"\n")


def test_an_8481a_needs_its_calibration_table():
    with rig(sensor="8481A") as r:
        meter = r.meter()
        assert meter.ask("SERV:SENS1:TYPE?") == "A"
        assert -42 < meter.number("READ?") < -35
        r.key()
        assert meter.number("READ?") == approx(0, abs=0.001)
        assert meter.number("CORR:CSET1:STAT OFF;:READ?") < -0.1


def test_an_overloaded_sensor_compresses_and_says_so():
    with rig(transmit=(Transmit((46.0,)),)) as r:
        meter = r.meter()
        r.key()
        assert 20 < meter.number("READ?") < 24
        assert meter.ask("SYST:ERR?") == '-231,"Data questionable;Input Overload ChA"'
        assert meter.number("STAT:QUES:POW:COND?") == 2


def test_zeroing_lowers_the_floor_and_fails_with_power_on():
    with rig() as r:
        meter = r.meter()
        r.key()
        meter.send("CAL1:ZERO:AUTO ONCE")
        assert meter.error() == -231
        r.unkey()
        before_dbm = meter.number("READ?")
        assert meter.number("CAL1:ZERO:AUTO ONCE;:READ?") < before_dbm < -60
        assert meter.error() == 0


@pytest.mark.parametrize("model", ["N1912A", "U2021XA", "U2044XA"])
def test_gated_and_peak_give_the_burst_power(model):
    with rig(model, duty_cycle=0.25) as r:
        meter = r.meter()
        meter.send(*GATED, "INIT;*OPC")
        assert meter.number("*ESR?") == 0
        assert meter.silent("FETC?")
        r.key()
        assert meter.number("*ESR?") == 1
        assert [meter.number("FETC1?"), meter.number("FETC2?")] == approx([0, 0], abs=0.001)
        # A gate of ten whole periods takes in the pauses too.
        assert meter.number("SENS:SWE1:TIME 21MS;:READ1?") == approx(-6.021, abs=0.002)
        assert meter.number("SENS:SWE1:TIME 200US;:MEAS1?") == approx(-6.021, abs=0.002)
        meter.send("DET:FUNC AVER;:TRIG:SOUR INT")
        assert meter.error() == -221


def test_an_nrp_sensor_answers_in_watts_and_repeats_its_last_result():
    with rig("NRP18S") as r:
        meter = r.connect()
        r.key()
        assert meter.ask("*IDN?").startswith("ROHDE&SCHWARZ,NRP18S,SIM")
        assert meter.ask("*RST;*CLS;FREQ 2412e6;CORR:SPD:STAT OFF;:INIT;:FETC?") == "1.000000e-03"
        r.key(HIGH)
        assert meter.ask("FETC?") == "1.000000e-03"
        assert meter.silent("READ?")
        assert meter.error() == -113
        r.unkey()
        floors_w = [meter.number("INIT;:FETC?") for _ in range(20)]
        assert -1e-10 < min(floors_w) < 0 < max(floors_w) < 1e-10


def test_an_nrp_with_an_attenuator_corrects_for_it_by_itself():
    with rig("NRP18S-20") as r:
        meter = r.connect()
        r.key()
        assert meter.number("*RST;FREQ 2412e6;:UNIT:POW DBM;:INIT;:FETC?") == approx(0, abs=0.001)
        assert meter.number("CORR:SPD:STAT OFF;:INIT;:FETC?") == approx(-20, abs=0.001)


@pytest.mark.parametrize(("duty_cycle", "completes"), [(0.25, True), (1.0, False)])
def test_nrp_burst_mode_needs_bursts_and_takes_its_level_in_watts(duty_cycle, completes):
    with rig("NRP18P", duty_cycle=duty_cycle) as r:
        meter = r.connect()
        r.key()
        meter.send(NRP, 'SENS:FUNC "POW:BURS:AVG";:TRIG:LEV -20')
        assert meter.error() == -222
        meter.send("TRIG:LEV:UNIT DBM;:TRIG:LEV -20;:INIT")
        assert bool(int(meter.ask("STAT:OPER:COND?")) & 16) != completes
        if completes:
            assert meter.number("FETC:BURS?") == approx(0, abs=0.001)
        else:
            assert meter.silent("*OPC?")


@pytest.mark.parametrize("model", ["NRP2", "NRX"])
def test_an_nrp_base_unit_resets_to_dbm_and_has_lettered_inputs(model):
    with rig(model, paths=BOTH_INPUTS) as r:
        meter = r.connect()
        r.key()
        assert meter.number("*RST;*CLS;SENS2:FREQ 2412e6;CORR:SPD:STAT OFF;:READ2?") == approx(-3)
        assert meter.silent("FETC2:BURS?")
        assert meter.error() == -221
        meter.send("CALC1:TYPE CONT")
        assert meter.error() == (0 if model == "NRX" else -113)


def test_an_anritsu_meter_repeats_the_header_and_needs_every_setting():
    with rig("ML2496A", paths=BOTH_INPUTS) as r:
        meter = r.connect()
        r.key()
        meter.send("*CLS", ANRITSU)
        assert meter.ask("SNCFRQ? A") == "SNCFRQ A,2412000000"
        assert meter.ask("CWO 1").replace("-0", "0") == "CWO 1,0.000"
        for mistake in ("CHCFG 1,B", "CWREL 1,ON", "SNOFTYP A,TABLE", "SNCFSRC A,MAN"):
            assert abs(float(meter.ask(f"{ANRITSU};{mistake};CWO 1").split(",")[1])) > 0.1
        assert meter.number("*ESR?") == 0
        assert meter.silent("SYST:ERR?")
        assert meter.number("*ESR?") == 32


def test_an_anritsu_readout_lags_until_the_average_has_refilled():
    with rig("ML2495A", reading_time_s=60.0) as r:
        meter = r.connect()
        r.key()
        assert float(meter.ask(f"{ANRITSU};CWO 1").split(",")[1]) < -3


@pytest.mark.parametrize(("reading_time_s", "least_s"), [(0.03, 0.03), (None, 2 / 20)])
def test_a_reading_takes_the_stated_time_or_count_over_rate(reading_time_s, least_s):
    with rig(reading_time_s=reading_time_s) as r:
        meter = r.meter()
        began = time.monotonic()
        meter.ask("AVER:COUN 2;:READ?")
        assert time.monotonic() - began >= least_s


def test_noise_has_the_stated_size_and_follows_the_seed():
    def readings(seed):
        with rig(seed=seed, noise_db=0.1) as r:
            meter = r.meter()
            r.key()
            return [meter.number("READ?") for _ in range(300)]

    first = readings(1)
    assert first == readings(1) != readings(2)
    assert (sum(reading**2 for reading in first) / len(first)) ** 0.5 == approx(0.1, rel=0.15)
