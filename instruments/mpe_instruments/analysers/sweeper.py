"""All that the measurement asks of a spectrum analyser: reset it, and take one trace."""

import math
import re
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
SWEEP_TIME_SLACK = 0.05
# A keyword may come back in its long form. These two are the exceptions: DBMV is another unit.
KEYWORD_REPLIES = {"OFF": "OFF|0", "DBM": "DBM"}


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
    """The levels of one finished sweep."""

    levels_dbm: Sequence[float]
    overloaded: bool = False


class Sweeper(ABC):
    """One maker's commands for taking a trace, and what its analysers can be set to."""

    points = 1001
    max_rbw_hz: float
    max_vbw_hz: float
    max_attenuation_db = 50.0
    max_mixer_dbm = -10.0  # the reference level less the attenuation
    trace_overhead_s = 0.0  # on top of the sweeps' own time, in estimates
    longest_alignment_s = 0.0  # for which it may stop answering, to align itself

    def __init__(self, scpi: Scpi) -> None:
        self._scpi = scpi

    @abstractmethod
    def reset(self) -> None:
        """Single sweeps, in dBm, with every correction off."""

    @abstractmethod
    def sweep(self, sweep: Sweep) -> Trace:
        """A trace that started after this call and has finished, taken with exactly these settings."""

    def has_aligned(self) -> bool:
        """Whether it has aligned itself lately. Returns once that has ended."""
        return False

    @staticmethod
    def address_advice(resource: str) -> str | None:
        """What speaks against reaching it at this VISA address."""
        return None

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
                raise self._not_taken(f"{name} of {wanted_hz:.0f} Hz", f"{found_hz:.0f} Hz")

    def _require_setting(self, header: str, wanted: str | float, reply: str) -> None:
        if isinstance(wanted, str):
            taken = bool(re.fullmatch(KEYWORD_REPLIES.get(wanted, f"{wanted}[A-Z]*"), reply.upper()))
        else:
            taken = math.isclose(self._scpi.number(reply), wanted, rel_tol=0.002, abs_tol=0.05)
        if not taken:
            raise self._not_taken(f"setting {header} {wanted}", repr(reply[:80]))

    def _require_sweep_time(self, sweep: Sweep, wanted_s: float, found_s: float) -> None:
        """Across a span an analyser may need longer. In zero span the time is the scale of the trace."""
        longest_s = 100 * sweep.needs_s if sweep.span_hz else wanted_s * (1 + SWEEP_TIME_SLACK)
        if not wanted_s * (1 - SWEEP_TIME_SLACK) <= found_s <= longest_s:
            raise self._not_taken(f"sweep time of {wanted_s:g} s", f"{found_s:g} s")

    def _not_taken(self, setting: str, found: str) -> BadReading:
        return BadReading(f"{self._scpi.model} did not take the {setting}: it reports {found}")

    def _trace_mode(self, sweep: Sweep, averaging: str = "AVER") -> str:
        if sweep.count == 1:
            return "WRIT"
        return averaging if sweep.detector == "rms" else "MAXH"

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
