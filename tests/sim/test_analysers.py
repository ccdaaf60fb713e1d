"""A 20 MHz signal arrives at 0 dBm. Traces are integrated here, with the Gaussian filter's 1.0645."""

import time
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from mpe_sim.spec import Transmit
from tests.sim.rig import HIGH, LOW, rig

COMMON = "*RST;*CLS;:INIT:CONT OFF;:FORM ASC;:FREQ:CENT 2412MHZ;SPAN 30MHZ;:BAND 300KHZ;:BAND:VID 1MHZ"
POWER_AVERAGING = {
    "N9020B": "CORR:SA:GAIN 0;:CORR:CSET:ALL OFF;:DET:TRAC1 AVER;:AVER:TYPE RMS;:TRAC1:TYPE AVER",
    "E4440A": "CORR:OFFS 0;:DET AVER;:AVER:TYPE RMS;:AVER ON",
    "FSV-7": "DISP:TRAC1:MODE AVER;:DET RMS;:AVER:TYPE POW;:SWE:COUN 100",
    "FSW-26": "DISP:TRAC1:MODE AVER;:DET RMS;:AVER:TYPE POW;:SWE:COUN 100",
    "SSA3032X Plus": "DET:TRAC1 AVER;:AVER:TYPE POW;:TRAC1:MODE AVER",
    "DSA832": "DET RMS;:TRAC1:MODE POW;:SWE:COUN 100",
}
PRESET_POINTS = dict(zip(POWER_AVERAGING, (1001, 601, 691, 1001, 751, 601), strict=True))
MAX_HOLD = {
    "N9020B": "DET:TRAC1 POS;:TRAC1:TYPE MAXH",
    "FSW-26": "DET POS;:DISP:TRAC:MODE MAXH",
    "DSA832": "DET POS;:TRAC1:MODE MAXH;:SWE:COUN 20",
}
NARROW = replace(LOW, bandwidth_mhz=1.0)


def set_up(r, model, *lines):
    r.key()
    analyser = r.connect()
    analyser.send(COMMON, POWER_AVERAGING[model], *lines)
    assert analyser.error() == 0
    return analyser


def trace(analyser, model, sweep="INIT;*OPC?"):
    analyser.ask(sweep)
    if model.startswith("DSA"):
        text = analyser.block("TRAC:DATA? TRACE1").decode()
    elif model.startswith("SSA"):
        text = analyser.ask("TRAC:DATA? 1")
        assert text.endswith(",")
    else:
        text = analyser.ask("TRAC:DATA? TRACE1")
    return np.array(text.rstrip(",").split(","), float)


def integrated_dbm(levels_dbm, span_hz=30e6, rbw_hz=300e3):
    return 10 * np.log10(
        np.sum(10 ** (levels_dbm / 10)) * span_hz / (len(levels_dbm) - 1) / (1.0645 * rbw_hz)
    )


@pytest.mark.parametrize("model", POWER_AVERAGING)
@pytest.mark.parametrize(("duty_cycle", "power_dbm"), [(1.0, 0.0), (0.25, -6.02)])
def test_a_power_averaged_trace_holds_the_average_power(model, duty_cycle, power_dbm):
    with rig(model, duty_cycle=duty_cycle) as r:
        levels_dbm = trace(set_up(r, model), model)
        assert integrated_dbm(levels_dbm) == approx(power_dbm, abs=0.01)
        assert len(levels_dbm) == PRESET_POINTS[model]


@pytest.mark.parametrize(
    ("model", "mistake", "error_db"),
    [
        ("N9020B", "AVER:TYPE LOG", -2.506),
        ("N9020B", "AVER:TYPE SCAL", -1.049),
        ("N9020B", "CORR:SA:GAIN -10", 10),
        ("N9020B", "UNIT:POW DBUV", 106.99),
        ("E4440A", "AVER:TYPE LOG", -2.506),
        ("FSW-26", "AVER:TYPE VID", -2.506),
        ("FSV-7", "DET AVER", -1.049),
        ("FSV-7", "DISP:TRAC:Y:RLEV:OFFS 5;:DISP:TRAC:Y:RLEV 5", 5),
        ("SSA3032X Plus", "AVER:TYPE LOGP", -2.506),
        ("DSA832", "TRAC1:MODE VID", -2.506),
        ("DSA832", "DET VAV", -1.049),
    ],
)
def test_a_wrong_setting_costs_what_it_really_does(model, mistake, error_db):
    with rig(model) as r:
        assert integrated_dbm(trace(set_up(r, model, mistake), model)) == approx(error_db, abs=0.01)


@pytest.mark.parametrize("bandwidth_mhz", [None, 0.125, 2.0])
@pytest.mark.parametrize("rbw_hz", [1e3, 1e6])
def test_power_is_conserved_whatever_the_rbw(bandwidth_mhz, rbw_hz):
    with rig("FSW-26", channels=[replace(LOW, bandwidth_mhz=bandwidth_mhz)]) as r:
        levels_dbm = trace(set_up(r, "FSW-26", f"BAND {rbw_hz}"), "FSW-26")
        assert integrated_dbm(levels_dbm, rbw_hz=rbw_hz) == approx(0, abs=0.01)


def test_external_gain_and_byte_order_survive_a_preset():
    with rig("N9020B") as r:
        analyser = r.connect()
        assert analyser.number("*RST;CORR:SA:GAIN?") != 0
        assert analyser.ask("FORM:BORD?") == "SWAP"


@pytest.mark.parametrize(
    ("model", "line", "kind", "scale"),
    [
        ("N9020B", "FORM REAL,32;:FORM:BORD NORM", ">f4", 1),
        ("N9020B", "FORM REAL,64;:FORM:BORD SWAP", "<f8", 1),
        ("E4440A", "FORM INT,32;:FORM:BORD NORM", ">i4", 1000),
        ("FSV-7", "FORM REAL,32", "<f4", 1),
        ("DSA832", "FORM:TRAC:DATA REAL,32", "<f4", 1),
    ],
)
def test_binary_traces_come_in_each_family_s_byte_order(model, line, kind, scale):
    with rig(model) as r:
        analyser = set_up(r, model, line, "INIT")
        levels_dbm = np.frombuffer(analyser.block("TRAC? TRACE1"), kind) / scale
        assert integrated_dbm(levels_dbm) == approx(0, abs=0.01)


@pytest.mark.parametrize(
    ("model", "line"),
    [("FSW-26", "FORM:BORD SWAP"), ("DSA832", "DISP:WIND:TRAC:Y:RLEV 0"), ("E4440A", "TRAC:TYPE WRIT")],
)
def test_another_family_s_command_is_unknown(model, line):
    with rig(model) as r:
        analyser = set_up(r, model)
        analyser.send(line)
        assert analyser.error() == -113


@pytest.mark.parametrize("model", MAX_HOLD)
def test_max_hold_gives_the_burst_power_only_with_a_wide_enough_rbw(model):
    with rig(model, channels=[NARROW], duty_cycle=0.25) as r:
        analyser = set_up(r, model, MAX_HOLD[model], "FREQ:SPAN 5MHZ;:BAND 1MHZ")
        assert trace(analyser, model).max() == approx(0, abs=0.01)
        assert trace(analyser, model, "BAND 100KHZ;:INIT;*OPC?").max() < -5


def test_a_rigol_hold_keeps_the_last_channel_until_it_is_cleared():
    with rig("DSA832") as r:
        analyser = set_up(r, "DSA832", MAX_HOLD["DSA832"])
        peak_dbm = trace(analyser, "DSA832").max()
        r.unkey()
        assert trace(analyser, "DSA832").max() == approx(peak_dbm)
        assert trace(analyser, "DSA832", "TRAC1:MODE MAXH;:INIT;*OPC?").max() < -60


def test_zero_span_shows_the_bursts_and_a_video_trigger_waits_for_one():
    with rig("N9020B", channels=[NARROW], duty_cycle=0.25) as r:
        zero_span = "FREQ:SPAN 0;:BAND 8MHZ;:BAND:VID 8MHZ;:DET:TRAC1 POS;:TRAC1:TYPE WRIT"
        analyser = set_up(r, "N9020B", zero_span, "SWE:TIME 21MS;POIN 4001")
        assert np.mean(trace(analyser, "N9020B") > -10) == approx(0.25, abs=0.005)
        assert trace(analyser, "N9020B", "TRIG:SOUR VID;VID:LEV -10;:INIT;*OPC?")[:90] == approx(0, abs=0.01)
        r.unkey()
        assert analyser.silent("INIT;*OPC?")


@pytest.mark.parametrize(
    ("model", "attenuation", "query", "bits"),
    [
        ("N9020B", "POW:ATT", "STAT:QUES:INT:COND?", 16),
        ("FSW-26", "INP:ATT", "STAT:QUES:POW:COND?", 1),
        ("DSA832", "POW:ATT", None, None),
    ],
)
def test_too_little_attenuation_compresses(model, attenuation, query, bits):
    with rig(model, transmit=(Transmit((35.0,)),)) as r:
        analyser = set_up(r, model, f"{attenuation} 10")
        assert 13 < integrated_dbm(trace(analyser, model)) < 14
        assert query is None or analyser.number(query) == bits
        assert integrated_dbm(trace(analyser, model, f"{attenuation} 30;:INIT;*OPC?")) == approx(15, abs=0.01)
        assert query is None or analyser.number(query) == 0


def test_a_low_reference_level_overloads_an_fsw_s_if():
    with rig("FSW-26") as r:
        analyser = set_up(r, "FSW-26", "DISP:TRAC:Y:RLEV -40")
        assert integrated_dbm(trace(analyser, "FSW-26")) < -5
        assert analyser.number("STAT:QUES:POW?") == 4


def test_a_trace_is_old_until_the_next_sweep_has_ended():
    with rig("N9020B", reading_time_s=0.05) as r:
        analyser = set_up(r, "N9020B")
        began = time.monotonic()
        first_dbm = trace(analyser, "N9020B")
        assert time.monotonic() - began >= 0.05
        r.key(HIGH)
        assert analyser.number("FREQ:CENT 2462MHZ;:STAT:QUES:INT:COND?") == 4096
        assert np.array(analyser.ask("INIT;:TRAC? TRACE1").split(","), float) == approx(first_dbm)
        assert integrated_dbm(trace(analyser, "N9020B", "*OPC?")) == approx(-6, abs=0.01)


def test_channel_power_and_markers():
    with rig("N9020B") as r:
        analyser = set_up(r, "N9020B")
        reply = analyser.ask("CONF:CHP;:CHP:BAND:INT 20MHZ;:READ:CHP?")
        assert [float(part) for part in reply.split(",")] == approx([0, -73.01], abs=0.02)
        # MEASure restores the 2 MHz preset, which holds a ninth of the 18 MHz that the signal fills.
        assert float(analyser.ask("MEAS:CHP?").split(",")[0]) == approx(-9.54, abs=0.02)
        assert analyser.number("CONF:SAN;:INIT;:CALC:MARK1:Y?") == 9.91e37
        assert analyser.number("CALC:MARK1:FUNC BPOW;FUNC:BAND:SPAN 20MHZ;:CALC:MARK1:Y?") == approx(
            0, abs=0.02
        )
    with rig("FSV-7", channels=[NARROW]) as r:
        analyser = set_up(r, "FSV-7", "CALC:MARK:FUNC:POW:SEL CPOW;:POW:ACH:BWID:CHAN1 20MHZ;:INIT")
        assert analyser.number("CALC:MARK:FUNC:POW:RES? CPOW") == approx(0, abs=0.03)
        assert analyser.number("DISP:TRAC:Y:SPAC LIN;:CALC:MARK:FUNC:POW:RES? CPOW") == approx(1e-3, rel=0.01)
        assert analyser.number("CALC:MARK:MAX;X?") == approx(2412e6, abs=50e3)


def test_settings_snap_to_the_model_s_steps_and_limits():
    with rig("DSA815") as r:
        analyser = r.connect()
        assert analyser.ask("*RST;*CLS;BAND 400KHZ;:SWE:POIN 1001;:BAND?;:SWE:POIN?") == "300000;601"
        analyser.send("FREQ:CENT 2412MHZ", "BAND 3MHZ")
        assert [analyser.error() for _ in range(3)] == [-222, -222, 0]
