"""Other projects' drivers fetch a trace from the twins. They come with the `peers` extra."""

import importlib
import os

import numpy as np
import pytest
from pytest import approx

from tests.sim.rig import rig


def peer(module):
    """In CI a missing peer is a failure."""
    return importlib.import_module(module) if os.environ.get("CI") else pytest.importorskip(module)


def check(frequencies_hz, levels_dbm, rbw_hz):
    """The signal is 0 dBm at 2412 MHz, in a 20 MHz channel."""
    powers_mw = 10 ** (levels_dbm / 10)
    total_mw = powers_mw.sum() * (frequencies_hz[1] - frequencies_hz[0]) / (1.0645 * rbw_hz)
    assert 10 * np.log10(total_mw) == approx(0, abs=0.02)
    assert np.average(frequencies_hz, weights=powers_mw) == approx(2412e6, abs=1e4)
    assert levels_dbm[np.abs(frequencies_hz - 2412e6) > 11e6].max() < -60


def test_pymeasure_fetches_a_trace_from_the_fsw():
    driver = peer("pymeasure.instruments.rohdeschwarz.fsseries")
    with rig("FSW-26", transport="vxi11") as r:
        r.key()
        fsw = driver.FSW(r.bench.resources["meter"], visa_library="@py", open_timeout=5000)
        r.stack.callback(fsw.adapter.connection.close)
        fsw.reset()
        fsw.clear()
        fsw.continuous_sweep_enabled = False
        fsw.freq_start, fsw.freq_stop = 2390e6, 2440e6
        fsw.res_bandwidth, fsw.video_bandwidth, fsw.sweep_time = 300e3, 1e6, "AUTO"
        fsw.attenuation = 10
        fsw.write("DET RMS")
        fsw.single_sweep()
        check(*fsw.read_trace(), fsw.res_bandwidth)
        marker = fsw.create_marker()
        marker.to_peak()
        assert marker.x == approx(2412e6, abs=9e6)
        assert fsw.check_errors() == []


def test_qcodes_fetches_a_trace_from_the_n9030b():
    driver = peer("qcodes.instrument_drivers.Keysight.Keysight_N9030B")
    with rig("N9030B", transport="vxi11") as r:
        r.key()
        pxa = driver.KeysightN9030B("pxa", r.bench.resources["meter"], visalib="@py")
        r.stack.callback(pxa.close)
        # This driver sets the data format once, on connecting, and has no words for the corrections.
        pxa.write("*RST;*CLS;FORM REAL,64;:CORR:SA:GAIN 0;:CORR:CSET:ALL OFF")
        pxa.sa.setup_swept_sa_sweep(2390e6, 2440e6, 501)
        pxa.sa.res_bw(300e3)
        pxa.sa.detector("AVER")
        pxa.sa.average_type("RMS")
        check(pxa.sa.freq_axis(), pxa.sa.trace(), pxa.sa.res_bw())
        assert pxa.ask("SYST:ERR?") == '+0,"No error"'
