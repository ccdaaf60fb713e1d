"""A check and a rule in the words that the terminal and the exhibit share."""

import math
from collections.abc import Sequence

from mpe_bench.power_limits.results import PowerCheck
from mpe_bench.power_limits.rule import ANY, EVERY_CLASS, Limit, Quantity, Rule, Span

ONLY_EXPOSURE = "Only RF exposure was judged, not the limits on transmit power."
BANDWIDTHS = {"bandwidth_26db": "26 dB", "bandwidth_99": "99 %"}
_NAMES = {"conducted": "conducted", "eirp": "EIRP", "erp": "ERP"}


def quantity_name(what: PowerCheck | Limit) -> str:
    """Such as "EIRP", "PSD/3 kHz" or "EIRP PSD/MHz"."""
    name = _name(what.quantity, what.radiated)
    if what.window_mhz is None:
        return name
    if what.window_mhz < 1:
        return f"{name}/{1000 * what.window_mhz:g} kHz"
    return f"{name}/MHz" if what.window_mhz == 1 else f"{name}/{what.window_mhz:g} MHz"


def _name(quantity: Quantity, radiated: bool) -> str:
    return _NAMES.get(quantity) or ("EIRP PSD" if radiated else "PSD")


def is_lower_bound(check: PowerCheck) -> bool:
    """Whether the true value could only be higher."""
    return any(note.code in ("lower-bound", "psd-not-measured", "needs-peak") for note in check.notes)


def limit_text(limit: Limit) -> str:
    """The limit as a formula in the gain G and the bandwidth B."""
    text = limit.printed
    if limit.per_mhz_dbm is not None:
        text = f"min({text}, {limit.per_mhz_dbm:g} dBm + 10 log B)"
    if reduction := limit.reduction:
        share = "" if reduction.gain_per_db == 1 else f"/{reduction.gain_per_db:g}"
        text += f" - (G - {reduction.above_dbi:g}){share}"
    if limit.peak:
        text += ", peak"
    return f"under {text}" if limit.exclusive else text


def devices_text(rule: Rule) -> str:
    """Whom a rule is for, in the words of the device file."""
    parts = [_one_of(rule.services)]
    if rule.classes != EVERY_CLASS:
        others = [each for each in EVERY_CLASS if each not in rule.classes]
        is_most = len(others) < len(rule.classes)
        parts.append(f"any class except {_one_of(others)}" if is_most else _one_of(rule.classes))
    switches = {"TPC": rule.tpc, "radar detection": rule.radar_detection}
    parts += [f"{'with' if on else 'without'} {name}" for name, on in switches.items() if on is not None]
    if rule.in_vehicle is not None:
        parts.append("in a vehicle" if rule.in_vehicle else "not in a vehicle")
    spans = {"hop channels": rule.hop_channels, "MHz wide": rule.bandwidth_mhz}
    return "; ".join([*parts, *(f"{_span_text(span)} {name}" for name, span in spans.items() if span != ANY)])


def _one_of(names: Sequence[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} or {last}" if others else last


def _span_text(span: Span) -> str:
    low, high = span
    if math.isinf(high):
        return f"at least {low:g}"
    return f"{low:g} to {high:g}" if low else f"at most {high:g}"
