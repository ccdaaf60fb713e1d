"""A result as a table prints it: a number, its unit and its last digit."""

import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from mpe_bench import units
from mpe_bench.errors import InputError
from mpe_bench.power_tables.headings import meaning_of

RELATIVE_SLACK = 0.01
_NOISE = 1e-9


class AuditedQuantity(NamedTuple):
    """A kind of figure that the audit can recompute."""

    name: str
    linear: Callable[[str], float]  # from a number with its unit
    sign: int = 1  # -1 where a higher figure flatters the device
    gain_exponent: float = 0.0  # it goes as the gain to this power
    needs: str = "a power"
    is_bound: bool = False  # any figure on the safe side of it is right


def _mw(text: str) -> float:
    return units.dbm_to_mw(units.parse_power_dbm(text))


def _factor(text: str) -> float:
    return units.dbm_to_mw(units.parse_gain_dbi(text))


def _a_m(text: str) -> float:
    return units.parse_number(text.removesuffix("A/m"))


def _margin(text: str) -> float:
    return units.dbm_to_mw(units.parse_db(text))


def _share(text: str) -> float:
    return (
        units.parse_fraction(text)
        if text.endswith("%")
        else units.parse_number(text.removesuffix("fraction"))
    )


_RADIATED = "a power and a gain (--gain)"
_AT_DISTANCE = "a power, a gain (--gain) and a distance (--distance)"
_LIMIT = "a frequency that the rules cover (--frequency) or a limit (--limit)"
_ROUTE = "a frequency (--frequency) and a distance (--distance) at which an exemption applies"
_EXCLUSION = (
    "a power, a frequency (--frequency), a distance of at most 50 mm (--distance) and the FCC's rules"
)
_SHARE = f"{_AT_DISTANCE}, and {_LIMIT}"
_SAFE_DISTANCE = AuditedQuantity(
    name="safe distance",
    linear=units.parse_distance_cm,
    gain_exponent=0.5,
    needs=f"{_RADIATED}, and {_LIMIT}",
)
QUANTITIES = {
    "power": AuditedQuantity(name="power", linear=_mw),
    "total": AuditedQuantity(name="total power", linear=_mw),
    "tune-up": AuditedQuantity(name="tune-up power", linear=_mw),
    "gain": AuditedQuantity(name="gain", linear=_factor, gain_exponent=1, needs="a gain"),
    "eirp": AuditedQuantity(name="EIRP", linear=_mw, gain_exponent=1, needs=_RADIATED),
    "erp": AuditedQuantity(name="ERP", linear=_mw, gain_exponent=1, needs=_RADIATED),
    "density": AuditedQuantity(
        name="power density", linear=units.parse_density_mw_cm2, gain_exponent=1, needs=_AT_DISTANCE
    ),
    "field": AuditedQuantity(
        name="field strength", linear=units.parse_field_v_m, gain_exponent=0.5, needs=_AT_DISTANCE
    ),
    "h-field": AuditedQuantity(
        name="magnetic field strength", linear=_a_m, gain_exponent=0.5, needs=_AT_DISTANCE
    ),
    "limit": AuditedQuantity(name="limit", linear=units.parse_density_mw_cm2, sign=-1, needs=_LIMIT),
    "field-limit": AuditedQuantity(name="limit", linear=units.parse_field_v_m, sign=-1, needs=_LIMIT),
    "ratio-limit": AuditedQuantity(name="limit", linear=_share, sign=-1),
    "ratio": AuditedQuantity(name="share of the limit", linear=_share, gain_exponent=1, needs=_SHARE),
    "margin": AuditedQuantity(name="margin", linear=_margin, sign=-1, gain_exponent=-1, needs=_SHARE),
    "density-margin": AuditedQuantity(
        name="margin", linear=units.parse_density_mw_cm2, sign=-1, needs=_SHARE
    ),
    "ratio-margin": AuditedQuantity(name="margin", linear=_share, sign=-1, needs=_SHARE),
    "safe-distance": _SAFE_DISTANCE,
    "minimum-distance": _SAFE_DISTANCE,
    "advised-distance": _SAFE_DISTANCE._replace(is_bound=True),
    "max-gain": AuditedQuantity(
        name="allowed gain",
        linear=_factor,
        sign=-1,
        needs=f"a conducted power, a distance (--distance), and {_LIMIT}",
        is_bound=True,
    ),
    "threshold": AuditedQuantity(name="exemption threshold", linear=_mw, sign=-1, needs=_ROUTE),
    "exclusion-value": AuditedQuantity(
        name="SAR exclusion value", linear=units.parse_number, needs=_EXCLUSION
    ),
    "exclusion-limit": AuditedQuantity(name="limit", linear=units.parse_number, sign=-1),
    "estimated-sar": AuditedQuantity(name="estimated SAR", linear=units.parse_number, needs=_EXCLUSION),
}

_FIGURE = re.compile(
    r"(?P<bound>[<≤]=?)? ?[~≈]? ?(?P<number>[-+]? ?(?P<digits>[0-9.,]*[0-9](?: [0-9]{3}\b[0-9.,]*)*)"
    r"(?:(?:[eE]| ?[x×*·] ?10\^?)(?P<exponent>[-+]?[0-9]{1,3}))?) ?(?P<unit>[^0-9 ].*)?"
)


class PrintedFigure(NamedTuple):
    """A number as the table prints it."""

    quantity: str
    number: float
    step: float  # one in its last digit
    unit: str
    text: str
    at_most: bool = False  # printed as "< 0.01"

    @property
    def linear(self) -> float:
        if self._db_per_decade:
            return self._reference * math.pow(10, max(-30, min(self.number / self._db_per_decade, 30)))
        return self._reference * self.number

    def in_unit(self, linear: float) -> float:
        """A value in the unit that this figure was printed in."""
        ratio = linear / self._reference
        return self._db_per_decade * math.log10(ratio) if self._db_per_decade else ratio

    def matches(self, linear: float) -> bool:
        """Within one printed unit, or within 1 %."""
        if abs(self.linear - linear) <= (RELATIVE_SLACK + _NOISE) * linear or (
            self.at_most and linear < self.linear
        ):
            return True
        if self.quantity.endswith("limit") and self.step == 1 and self.linear > linear and self.unit != "V/m":
            return False  # a limit of "1" is meant exactly, and is not 0.6 rounded
        # A bound may be rounded only to the nearest digit. So may a power, or 1 kW would pass for 1 W.
        quantity = QUANTITIES[self.quantity]
        steps = 0.5 if quantity.is_bound or (quantity.linear is _mw and self.linear > 10 * linear) else 1
        return abs(self.number - self.in_unit(linear)) <= steps * self.step * (1 + _NOISE)

    @property
    def _db_per_decade(self) -> int:
        return 0 if not self.unit.startswith("dB") else 20 if "V/m" in self.unit else 10

    @property
    def _reference(self) -> float:
        return _reference(self.quantity, self.unit)


@lru_cache(maxsize=256)
def _reference(quantity: str, unit: str) -> float:
    """What 1, or 0 dB, of the unit comes to."""
    return QUANTITIES[quantity].linear(f"{0 if unit.startswith('dB') else 1} {unit}")


def read_figures(
    quantity: str, text: str, heading_units: tuple[str, ...], decimal: str | None
) -> list[PrintedFigure]:
    """Most cells hold one. "1/10" and "406.4 (26.09 dBm)" hold two."""
    text = re.sub(r"(?<=[0-9%]) ?[<≤>]=? ?[0-9.,]+ ?%?$", "", units.normalise(text[:200]))  # "0.63 < 3.0"
    parts = [part for part in re.split(r"(?<=[0-9]) ?/ ?(?=[0-9.])| ?[()] ?", text) if part] or [text]
    if len(parts) == 2 and not re.match("[-+.0-9]", parts[1]):  # "1.0 (mW/cm2)"
        parts = [" ".join(parts)]
    under = [*heading_units, *[""] * len(parts)]
    return [_figure(quantity, part, unit, decimal) for part, unit in zip(parts, under, strict=False)]


def _figure(quantity: str, text: str, unit: str, decimal: str | None) -> PrintedFigure:
    if not (match := _FIGURE.fullmatch(text)):
        raise InputError(f"{text[:40]!r} is not a number")
    if written := match["unit"]:
        unit = meaning_of(f"({written})").unit or written
    if unit == "dB" and quantity != "margin":
        unit = "dBi" if "gain" in quantity else "dBm"
    try:
        _reference(quantity, unit)
    except InputError:
        fault = f"is in {unit}, which is no unit of a {QUANTITIES[quantity].name}" if unit else "has no unit"
        raise InputError(f"{text[:40]!r} {fault}") from None
    number = units.parse_number(match["number"], decimal=decimal)
    if abs(number) > 1e30:
        raise InputError(f"{text[:40]!r} is out of range")
    if digits := int(re.sub("[^0-9]", "", match["digits"])):
        step = float(f"{abs(number) / digits:.0e}")
    else:
        step = float(f"1e{int(match['exponent'] or 0) - len(re.sub('^[^.,]*.?', '', match['digits']))}")
    return PrintedFigure(
        quantity=quantity,
        number=number,
        step=step,
        unit=unit,
        text=match["number"],
        at_most=bool(match["bound"]),
    )
