"""Density and bandwidths from traces whose answers are known in closed form."""

import math

import pytest

from mpe_bench.core.spectrum import SpectralFigures, of_chains, of_trace
from tests.power_limits.cases import dbm

SPAN_MHZ, POINTS = 30, 1001
OFFSETS_MHZ = [SPAN_MHZ * (point / (POINTS - 1) - 0.5) for point in range(POINTS)]


def flat(width_mhz, rbw_mhz, floor=1e-7):
    """A flat signal, as a Gaussian filter sees it."""
    scale = math.sqrt(2) * rbw_mhz / 2.3548
    edges = [
        (math.erf((f + width_mhz / 2) / scale) - math.erf((f - width_mhz / 2) / scale)) for f in OFFSETS_MHZ
    ]
    return [dbm(each / 2 + floor) - 40 for each in edges]


@pytest.mark.parametrize(("rbw_mhz", "windows_mhz"), [(1, [1]), (0.3, [0.5, 1])])
def test_a_flat_signal(rbw_mhz, windows_mhz):
    figures = of_trace(flat(16.6, rbw_mhz), SPAN_MHZ, rbw_mhz, 20)
    assert [window for window, _ in figures.densities_dbm] == windows_mhz
    for window_mhz, density_dbm in figures.densities_dbm:
        # A marker reads a filter's noise bandwidth, which is 0.27 dB more than its RBW.
        assert 0 <= density_dbm - (20 + dbm(window_mhz / 16.6)) < 0.3
    assert figures.bandwidth_99_mhz == pytest.approx(16.6, abs=0.45)
    assert figures.bandwidth_99_mhz <= figures.bandwidth_26db_mhz == pytest.approx(16.6, abs=0.45)


def test_all_of_a_carrier_lies_in_one_window():
    [(_, density_dbm)] = of_trace(flat(0.01, 1), SPAN_MHZ, 1, 20).densities_dbm
    assert density_dbm == pytest.approx(20, abs=0.03)


def test_shoulders_widen_the_26_db_bandwidth_alone():
    levels_dbm = [0 if abs(f) <= 8 else -25.9 if abs(f) <= 11 else -26.1 for f in OFFSETS_MHZ]
    figures = of_trace(levels_dbm, SPAN_MHZ, 0.1, 20)
    assert figures.bandwidth_26db_mhz == pytest.approx(22 - 0.24, abs=0.05)
    assert figures.bandwidth_99_mhz == pytest.approx(15.875, abs=0.06)  # a point at each end


@pytest.mark.parametrize("noisy_end", [0, -1])
def test_noise_at_an_end_gives_no_bandwidth(noisy_end):
    levels_dbm = flat(16.6, 1)
    levels_dbm[noisy_end] = -60
    assert of_trace(levels_dbm, SPAN_MHZ, 1, 20)[1:] == (None, None)


def test_chains_add_their_highest_densities_and_give_their_narrowest_bandwidths():
    one = [SpectralFigures(((0.5, 0), (1, 3)), 21, 17), SpectralFigures(((1, 2),), 20, 18)]
    other = [SpectralFigures(((0.5, 0), (1, 3)), 22, 16)]
    assert of_chains([one, other]) == (((1, pytest.approx(6.0103)),), 20, 16)
    assert of_chains([one, [SpectralFigures(((1, 3),))]])[1:] == (None, None)
