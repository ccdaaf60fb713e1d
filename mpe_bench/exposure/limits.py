"""What a limit table is made of, and the power density limit that follows from one."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

IMPEDANCE_OHM = 377.0  # of free space, as the rules round it
W_M2_PER_MW_CM2 = 10.0
_EXPONENTS = {"f": 1.0, "√f": 0.5, "f²": 2.0}


class Law(NamedTuple):
    """coefficient · f^exponent, with f in MHz."""

    coefficient: float
    exponent: float

    def __call__(self, frequency_mhz: float) -> float:
        return self.coefficient * math.pow(frequency_mhz, self.exponent)

    def times(self, other: "Law") -> "Law":
        return Law(self.coefficient * other.coefficient, self.exponent + other.exponent)


class Formula(str):
    """A table cell, such as "f/1500". It is computed from its own text, so a misprint can't hide."""

    __slots__ = ()

    def __call__(self, frequency_mhz: float) -> float:
        return self.law(frequency_mhz)

    @property
    def law(self) -> Law:
        above, _, below = self.partition("/")
        top, bottom = _product(above), _product(below or "1")
        return Law(top.coefficient / bottom.coefficient, top.exponent - bottom.exponent)


def _product(text: str) -> Law:
    coefficient, exponent = 1.0, 0.0
    for factor in text.split("·"):
        base, _, power = factor.partition("^")
        if base == "fGHz":
            coefficient, exponent = coefficient / 1000 ** float(power), exponent + float(power)
        elif base in _EXPONENTS:
            exponent += _EXPONENTS[base] * float(power or 1)
        else:
            coefficient *= float(factor)
    return Law(coefficient, exponent)


class LimitRow(NamedTuple):
    """One line of a limit table, both ends included. None is an empty cell."""

    low_mhz: float
    high_mhz: float
    e_field_v_m: Formula | None
    h_field_a_m: Formula | None
    density: Formula | None  # in the rule set's `density_unit`
    averaging_min: Formula | None  # None: the limit holds at every instant


def table(text: str) -> tuple[LimitRow, ...]:
    """Rows from lines of: lowest MHz, highest MHz, E, H, S, minutes. A dash is an empty cell."""
    return tuple(
        LimitRow(float(low), float(high), *[None if cell == "-" else Formula(cell) for cell in cells])
        for low, high, *cells in map(str.split, text.strip().splitlines())
    )


class Piece(NamedTuple):
    """A law and the frequencies at which it holds, both ends included."""

    low_mhz: float
    high_mhz: float
    law: Law


class LimitCurve(NamedTuple):
    """A limit in mW/cm² against frequency. `laws[i]` holds from `starts_mhz[i - 1]` on; NaN is no limit."""

    starts_mhz: tuple[float, ...]
    laws: tuple[Law, ...]

    def at(self, frequency_mhz: float) -> float | None:
        law = self.laws[bisect_right(self.starts_mhz, frequency_mhz)]
        return None if math.isnan(law.coefficient) else law(frequency_mhz)

    def covers(self, low_mhz: float, high_mhz: float) -> bool:
        return all(self.at(f) is not None for f in self._turns_mhz(low_mhz, high_mhz))

    def lowest(self, low_mhz: float, high_mhz: float) -> tuple[float, float] | None:
        """The lowest limit in the part of a range that has one, and its frequency."""
        limits = {f: limit for f in self._turns_mhz(low_mhz, high_mhz) if (limit := self.at(f)) is not None}
        if not limits:
            return None
        # Of an edge and the float beside it, name the round number.
        frequency_mhz = min(limits, key=lambda f: (round(limits[f], 12), len(repr(f)) > 15, f))
        return limits[frequency_mhz], frequency_mhz

    def _turns_mhz(self, low_mhz: float, high_mhz: float) -> Sequence[float]:
        """Each piece is monotonic, and an edge belongs to the lower of the pieces that meet there."""
        if low_mhz == high_mhz:
            return (low_mhz,)
        inside = [f for start in self.starts_mhz for f in (_below(start), start) if low_mhz < f < high_mhz]
        return (low_mhz, *inside, high_mhz)


@cache
def curve(rows: Sequence[LimitRow], mw_cm2_per_unit: float) -> LimitCurve:
    """The lowest limit of any row at each frequency."""
    return _envelope(_pieces(rows, mw_cm2_per_unit))


@cache
def peak_curve(
    rows: Sequence[LimitRow], mw_cm2_per_unit: float, pulse_factors: Sequence[Piece]
) -> LimitCurve:
    """The limit while the transmitter is on: an instantaneous row, or a factor on the others."""
    pieces = _pieces([row for row in rows if row.averaging_min is None], mw_cm2_per_unit)
    for average, factor in product(_pieces(rows, mw_cm2_per_unit), pulse_factors):
        low_mhz, high_mhz = max(average.low_mhz, factor.low_mhz), min(average.high_mhz, factor.high_mhz)
        if low_mhz <= high_mhz:
            pieces.append(Piece(low_mhz, high_mhz, average.law.times(factor.law)))
    return _envelope(pieces)


def _pieces(rows: Sequence[LimitRow], mw_cm2_per_unit: float) -> list[Piece]:
    return [Piece(row.low_mhz, row.high_mhz, law) for row in rows for law in _densities(row, mw_cm2_per_unit)]


def _envelope(pieces: Sequence[Piece]) -> LimitCurve:
    edges = sorted({f for low, high, _ in pieces for f in (low, high)} | set(_crossings(pieces)))
    nothing = Law(math.nan, 0.0)

    def lowest(f: float) -> Law:
        laws = [law for low, high, law in pieces if low <= f <= high]
        return min(laws, key=lambda law: law(f), default=nothing)

    starts, laws = [], [nothing]
    for edge, following in zip(edges, [*edges[1:], math.inf], strict=False):
        for start, law in (edge, lowest(edge)), (_above(edge), lowest((edge + following) / 2)):
            if law != laws[-1]:
                starts.append(start)
                laws.append(law)
    return LimitCurve(tuple(starts), tuple(laws))


def _densities(row: LimitRow, mw_cm2_per_unit: float) -> Iterable[Law]:
    """S decides where the row gives it; otherwise E and H each count, as a plane wave."""
    if row.density:
        scale, exponent = row.density.law
        yield Law(scale * mw_cm2_per_unit, exponent)
        return
    for field, to_w_m2 in (row.e_field_v_m, 1 / IMPEDANCE_OHM), (row.h_field_a_m, IMPEDANCE_OHM):
        if field:
            scale, exponent = field.law
            yield Law(scale**2 * to_w_m2 / W_M2_PER_MW_CM2, 2 * exponent)


def _crossings(pieces: Sequence[Piece]) -> Iterable[float]:
    for (low, high, one), (other_low, other_high, other) in combinations(pieces, 2):
        low, high = max(low, other_low), min(high, other_high)
        if low < high and (one(low) - other(low)) * (one(high) - other(high)) < 0:
            yield math.pow(one.coefficient / other.coefficient, 1 / (other.exponent - one.exponent))


def _above(frequency_mhz: float) -> float:
    return math.nextafter(frequency_mhz, math.inf)


def _below(frequency_mhz: float) -> float:
    return math.nextafter(frequency_mhz, 0)
