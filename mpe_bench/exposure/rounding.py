"""Figures for print, rounded toward safety. Only `percent` adds its unit."""

import math

UNKNOWN = "–"


def power(value_dbm: float | None) -> str:
    return UNKNOWN if value_dbm is None else f"{value_dbm:z.2f}"


def distance_cm(value_cm: float | None) -> str:
    """Up, to the millimetre."""
    return UNKNOWN if value_cm is None else f"{_up(value_cm, 1):.1f}"


def gain(allowed_dbi: float | None) -> str:
    """Down: for a gain that is allowed, not one that is used."""
    return UNKNOWN if allowed_dbi is None else f"{-_up(-allowed_dbi, 2):z.2f}"


def margin(value_db: float | None) -> str:
    """Down, so a failing margin is never shown as zero."""
    return UNKNOWN if value_db is None else f"{-_up(-value_db, 2):z.2f}"


def percent(ratio: float | None) -> str:
    """To a tenth; a failing ratio is rounded up, so it is never shown as 100 %."""
    if ratio is None:
        return UNKNOWN
    if 0 < ratio < 0.001:
        return "<0.1 %"
    return f"{max(_up(100 * ratio, 1), 100.1) if ratio > 1 else 100 * ratio:.1f} %"


def density(value: float | None) -> str:
    """Four significant digits from 0.1 up, and three below; in any unit."""
    if value is None:
        return UNKNOWN
    if not value:
        return "0"
    if not 1e-7 <= value < 1e7:
        return f"{value:.2e}"
    digits = 4 if value >= 0.1 else 3
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    return f"{value:.{max(digits - 1 - exponent, 0)}f}"


def _up(value: float, decimals: int) -> float:
    scaled: float = value * 10**decimals
    # 0.07 · 100 is a hair over 7, which is no reason to print 0.08.
    return math.ceil(scaled - abs(scaled) * 1e-13) / math.pow(10, decimals)
