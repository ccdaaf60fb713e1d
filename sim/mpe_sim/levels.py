"""Decibels, compression and burst timing."""

import math


def to_mw(power_dbm: float) -> float:
    return 10 ** (power_dbm / 10)


def to_dbm(power_mw: float) -> float:
    return 10 * math.log10(power_mw)


def compress_dbm(linear_dbm: float, saturation_dbm: float) -> float:
    """Rapp's amplifier model with smoothness 2: 1.5 dB down where the linear output would saturate."""
    return linear_dbm - 5 * math.log10(1 + 10 ** ((linear_dbm - saturation_dbm) / 5))


def on_fraction(start_s: float, length_s: float, period_s: float, duty_cycle: float) -> float:
    """The share of a time window that bursts fill. A burst begins at time 0."""

    def on_time_s(until_s: float) -> float:
        periods, rest_s = divmod(until_s, period_s)
        return periods * duty_cycle * period_s + min(rest_s, duty_cycle * period_s)

    length_s = max(length_s, 1e-9)
    return (on_time_s(start_s + length_s) - on_time_s(start_s)) / length_s
