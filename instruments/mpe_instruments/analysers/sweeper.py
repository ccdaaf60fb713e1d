"""All that the measurement asks of a spectrum analyser: reset it, and take one trace."""

import math
import struct
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from mpe_instruments.errors import BadReading
from mpe_instruments.scpi import Scpi

SWEEP_OVERHEAD_S = 0.02  # allowed for each retrace, in timeouts
BANDWIDTHS_HZ = tuple(step * 10.0**power for power in range(2, 7) for step in (1, 3))  # every model has these
LEVEL_RANGE_DBM = (-400.0, 100.0)


@dataclass(frozen=True, slots=True)
class Sweep:
    """One trace. "rms" averages `count` sweeps in power; "peak" holds their maximum."""

    center_hz: float
    span_hz: float
    rbw_hz: float
    detector: Literal["rms", "peak"]
    time_s: float
    count: int = 1
    reference_dbm: float = 0.0
    attenuation_db: float = 10.0

    @property
    def needs_s(self) -> float:
        return self.count * (self.time_s + SWEEP_OVERHEAD_S)


@dataclass(frozen=True, slots=True)
class Trace:
    levels_dbm: Sequence[float]
    overloaded: bool = False


class Sweeper(ABC):
    points = 1001
    max_rbw_hz: float
    max_vbw_hz: float
    max_attenuation_db = 50.0
    max_mixer_dbm = -10.0  # the reference level less the attenuation

    def __init__(self, scpi: Scpi) -> None:
        self._scpi = scpi

    @abstractmethod
    def reset(self) -> None:
        """Single sweeps, in dBm, with every correction off."""

    @abstractmethod
    def sweep(self, sweep: Sweep) -> Trace:
        """A trace that started after this call and has finished, taken with exactly these settings."""

    def _vbw_hz(self, sweep: Sweep) -> float:
        """At least three times the RBW, where the analyser has that."""
        return bandwidth_above(3 * sweep.rbw_hz) if sweep.rbw_hz <= 1e6 else self.max_vbw_hz

    def _require_settings(self, sweep: Sweep, center_hz: float, span_hz: float, rbw_hz: float) -> None:
        """Analysers round, clip or ignore a setting without an error; the integration depends on these."""
        for name, wanted_hz, found_hz, slack_hz in (
            ("centre", sweep.center_hz, center_hz, sweep.rbw_hz / 10),
            ("span", sweep.span_hz, span_hz, sweep.span_hz / 500),
            ("RBW", sweep.rbw_hz, rbw_hz, sweep.rbw_hz / 500),
        ):
            if abs(found_hz - wanted_hz) > slack_hz:
                raise BadReading(
                    f"{self._scpi.model} set its {name} to {found_hz:.0f} Hz, not {wanted_hz:.0f} Hz"
                )

    def _read_binary_trace(self, query: str) -> Sequence[float]:
        self._scpi.link.write(query)
        return self._checked(unpack_numbers(self._scpi.link.read_block(), "<f"))

    def _parse_text_trace(self, text: str) -> Sequence[float]:
        return self._checked([self._scpi.number(field) for field in text.rstrip(", ").split(",")])

    def _checked(self, levels_dbm: Sequence[float]) -> Sequence[float]:
        if len(levels_dbm) != self.points:
            raise self._scpi.link.reject(f"a trace of {len(levels_dbm)} points, not {self.points}")
        low_dbm, high_dbm = LEVEL_RANGE_DBM
        if math.isnan(sum(levels_dbm)) or min(levels_dbm) < low_dbm or max(levels_dbm) > high_dbm:
            raise BadReading(f"{self._scpi.model} sent a trace with points that are no valid number")
        return levels_dbm


def bandwidth_above(least_hz: float) -> float:
    return next((each for each in BANDWIDTHS_HZ if each >= least_hz), math.inf)


def bandwidth_below(most_hz: float) -> float:
    return max((each for each in BANDWIDTHS_HZ if each <= most_hz), default=BANDWIDTHS_HZ[0])


def unpack_numbers(data: bytes, layout: str) -> tuple[float, ...]:
    """`layout` is a byte order and a type, as `struct` writes them."""
    count, rest = divmod(len(data), struct.calcsize(layout))
    if rest:
        raise BadReading(f"a block of {len(data)} bytes holds no whole count of numbers")
    return struct.unpack(f"{layout[0]}{count}{layout[1]}", data)
