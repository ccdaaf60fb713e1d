import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mpe_instruments.analysers.duty import LONG_WINDOW_S, measure_duty
from mpe_instruments.errors import BadReading


def bursts(cycle, period_s, phase=0.3, points=601, noise=None):
    """An RMS detector's view of 1 mW bursts over a floor 40 dB down, from the integral of the on time."""

    def sweep(window_s):
        periods, rest = np.divmod(np.linspace(0, window_s, points + 1) / period_s + phase, 1)
        on = np.diff(periods * cycle + np.minimum(rest, cycle)) * period_s * points / window_s
        if noise:
            samples = 1e6 * window_s / points  # independent ones, behind a 1 MHz filter
            on *= noise.gamma(samples, 1 / samples, points)
        return list(10 * np.log10(np.maximum(on, 0) + 1e-4))

    return sweep


def error_db(sweep, cycle):
    return 10 * math.log10(measure_duty(sweep(LONG_WINDOW_S), sweep).cycle / cycle)


@given(st.floats(0.03, 0.97), st.floats(-3.7, -1), st.floats(0, 1))
def test_any_regular_bursts_are_measured(cycle, log_period, phase):
    assert abs(error_db(bursts(cycle, 10**log_period, phase), cycle)) < 0.05


@pytest.mark.parametrize(("cycle", "period_s"), [(1, 1), (0.9, 1e-3), (0.5, 2e-3), (0.2, 10e-3)])
def test_a_noise_like_signal(cycle, period_s):
    noise = np.random.default_rng(1)
    errors_db = [error_db(bursts(cycle, period_s, noise=noise), cycle) for _ in range(10)]
    assert max(map(abs, errors_db)) < 0.1


def test_bursts_too_short_to_time_are_refused():
    with pytest.raises(BadReading, match="too short"):
        error_db(bursts(0.002, 2e-3), 0.002)


def test_pauses_between_trains_of_bursts_are_refused():
    with pytest.raises(BadReading, match="not constant"):
        measure_duty(bursts(0.3, 1e-3)(LONG_WINDOW_S), bursts(0.6, 1e-3))
