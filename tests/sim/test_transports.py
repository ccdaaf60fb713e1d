"""PyVISA-py against each transport."""

import sys

import numpy as np
import pytest
from pytest import approx
from pyvisa import VisaIOError

from mpe_sim.spec import Fault
from tests.sim.rig import rig

SERIAL = pytest.param("serial", marks=pytest.mark.skipif(sys.platform == "win32", reason="needs a pty"))
SET_UP = "*RST;*CLS;CORR:CSET2:STAT OFF;:FREQ 2412MHZ"


@pytest.mark.parametrize("transport", ["socket", "vxi11", SERIAL])
def test_a_meter_keeps_its_state_from_one_client_to_the_next(transport):
    with rig(transport=transport) as r:
        r.key()
        first = r.visa()
        first.query(f"{SET_UP};:CORR:GAIN2 5;*OPC?")
        first.close()
        assert float(r.visa().query("READ?")) == approx(5)


@pytest.mark.parametrize(("transport", "points"), [("socket", 100001), ("vxi11", 8001)])
def test_a_long_binary_block_arrives_whole(transport, points):
    with rig("FSW-8", transport=transport, noise_db=0.02) as r:
        analyser = r.visa()
        analyser.write(f"*RST;INIT:CONT OFF;:SWE:POIN {points};:FORM REAL,32;:INIT")
        levels_dbm = analyser.query_binary_values("TRAC? TRACE1", container=np.array)
        assert b"\n" in levels_dbm.tobytes()
        assert len(levels_dbm) == points and np.ptp(levels_dbm) < 1
        assert analyser.query("*OPC?") == "1"


def test_vxi11_times_out_clears_and_notices_an_unread_reply():
    with rig(transport="vxi11", faults=(Fault("late-reply", times=1, delay_s=600),)) as r:
        meter = r.visa(timeout_ms=50)
        meter.write(SET_UP)
        with pytest.raises(VisaIOError, match="VI_ERROR_TMO"):
            meter.query("READ?")
        meter.clear()
        assert meter.query("SYST:ERR?") == '+0,"No error"'
        meter.write("READ?")
        assert meter.read_stb() == 16
        assert meter.query("SYST:ERR?").startswith("-410")


def test_a_vxi11_lock_keeps_a_second_client_out():
    with rig(transport="vxi11") as r:
        first, second = r.visa(), r.visa()
        first.lock_excl()
        with pytest.raises(VisaIOError):
            second.query("*IDN?")
        first.close()
        assert "N1914A" in second.query("*IDN?")


def test_windows_gets_a_clear_error_for_a_serial_line(monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(ValueError, match="Windows has no pseudo-terminals"):
        patch.setattr(sys, "platform", "win32")
        with rig(transport="serial"):
            pass
