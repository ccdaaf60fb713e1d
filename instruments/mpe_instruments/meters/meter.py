"""What all power meters share: range checks, the floor, and finding a burst to gate on."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace

from mpe_instruments.errors import BadReading, NoSignal, SetupError
from mpe_instruments.model import Model, require_measurable
from mpe_instruments.roles import Connection, Identity, Limits, Method, Sample, Signal
from mpe_instruments.scpi import SENTINEL, Scpi

AVERAGE_ONLY: frozenset[Method] = frozenset({"average"})
ALL_METHODS: frozenset[Method] = frozenset({"average", "gated", "peak"})
UNKNOWN_MIN_DBM = -70.0  # the lowest of any sensor here
PLAUSIBLE_MAX_DBM = 60.0
# A burst's level is at least the average, so a trigger this far under the average is always crossed.
TRIGGER_UNDER_AVERAGE_DB = 6.0
EDGE_WAIT_S = 0.25
STEADY_DB = 0.3


class Meter(ABC):
    """A driver gives `_prepare`, `_read_average` and `_zero`, and the rest for the methods it offers.

    Its readings are in dBm: NaN where the meter has no number, minus infinity for negative watts.
    """

    def __init__(self, connection: Connection, model: Model) -> None:
        self._model = model
        self._scpi = Scpi(connection, model.name)
        self._limits: dict[str, Limits] = {}

    def connect(self) -> Identity:
        self._limits.clear()
        identity = self._scpi.connect()
        self._reset()
        return identity

    def close(self) -> None:
        self._scpi.link.close()

    def read_limits(self, input: str) -> Limits:
        # An input is set up when it is first used, because an unused one may have no sensor.
        if input not in self._limits:
            self._limits[input] = self._prepare(self._model.input_number(input))
        return self._limits[input]

    def zero(self, input: str) -> None:
        self.read_limits(input)
        self._zero(self._model.input_number(input))

    def read_floor(self, input: str, signal: Signal) -> float:
        limits = self.read_limits(input)
        level_dbm = self._read_average(self._model.input_number(input), signal)
        min_dbm = UNKNOWN_MIN_DBM if limits.min_dbm is None else limits.min_dbm
        return self._checked(level_dbm, limits) if level_dbm > min_dbm else min_dbm

    def read_power(self, input: str, signal: Signal) -> Sample:
        limits = self.read_limits(input)
        require_measurable(limits.sensor or self._model.name, limits, signal)
        channel = self._model.input_number(input)
        if signal.method == "peak":
            return Sample(self._checked(self._read_peak(channel, signal), limits), "PKPM1")
        average_dbm = self._checked(self._read_average(channel, signal), limits)
        if signal.method == "average":
            return Sample(average_dbm, "AVGPM")
        return Sample(self._on_time_dbm(channel, signal, average_dbm, limits), "AVGPM-G")

    def read_powers(self, signals: Mapping[str, Signal]) -> dict[str, Sample | BadReading]:
        """Average readings of several inputs. A fault of one input is its result; any other is raised."""
        channels = {input: self._model.input_number(input) for input in signals}
        for input, signal in signals.items():
            limits = self.read_limits(input)
            averaging = replace(limits, methods=AVERAGE_ONLY)
            require_measurable(limits.sensor or self._model.name, averaging, signal)
        levels_dbm = self._read_averages({channels[input]: signal for input, signal in signals.items()})
        return {input: self._average_sample(input, levels_dbm[channels[input]]) for input in signals}

    def _average_sample(self, input: str, level_dbm: float | BadReading) -> Sample | BadReading:
        if isinstance(level_dbm, BadReading):
            return level_dbm
        try:
            return Sample(self._checked(level_dbm, self._limits[input]), "AVGPM")
        except BadReading as error:
            return error

    def _on_time_dbm(self, channel: int, signal: Signal, average_dbm: float, limits: Limits) -> float:
        lowest_dbm, highest_dbm = self._trigger_range_dbm()
        wanted_dbm = math.floor(average_dbm - TRIGGER_UNDER_AVERAGE_DB)
        burst_dbm = self._read_burst(channel, signal, min(max(wanted_dbm, lowest_dbm), highest_dbm))
        if burst_dbm is not None:
            if self._checked(burst_dbm, limits) < average_dbm - STEADY_DB:
                raise BadReading(
                    f"{self._model.name} reads less in the burst than on average: the gate misses it"
                )
            return burst_dbm
        # No edge means a continuous signal only if an edge would have been seen, and the level holds.
        if wanted_dbm < lowest_dbm:
            raise NoSignal(f"{self._model.name} found no burst to trigger on at {average_dbm:.1f} dBm")
        again_dbm = self._checked(self._read_average(channel, signal), limits)
        if abs(again_dbm - average_dbm) > STEADY_DB:
            raise NoSignal(f"{self._model.name} found neither a burst to trigger on nor a steady signal")
        return again_dbm

    def _checked(self, level_dbm: float, limits: Limits) -> float:
        name = limits.sensor or self._model.name
        if math.isnan(level_dbm):
            raise BadReading(f"{name} gave no valid number (9.91E37)")
        if level_dbm > (PLAUSIBLE_MAX_DBM if limits.max_dbm is None else limits.max_dbm):
            raise BadReading(f"{name} is overloaded: {level_dbm:.4g} dBm is above its range; add attenuation")
        if level_dbm < (UNKNOWN_MIN_DBM if limits.min_dbm is None else limits.min_dbm):
            raise NoSignal(f"{name} sees no signal: the level is under its range")
        return level_dbm

    def _trigger_range_dbm(self) -> tuple[float, float]:
        return -40.0, 20.0

    def _reset(self) -> None:
        self._scpi.reset()

    @abstractmethod
    def _prepare(self, channel: int) -> Limits:
        """Undo the last user's settings on one channel, and say what its sensor can measure."""

    @abstractmethod
    def _zero(self, channel: int) -> None: ...

    @abstractmethod
    def _read_average(self, channel: int, signal: Signal) -> float:
        """A fresh, untriggered reading."""

    def _read_averages(self, signals: Mapping[int, Signal]) -> Mapping[int, float | BadReading]:
        """A meter whose channels can measure at the same time starts them all before it fetches any."""
        return {channel: self._read_average(channel, signal) for channel, signal in signals.items()}

    def _read_peak(self, channel: int, signal: Signal) -> float:
        raise SetupError(f"{self._model.name} measures no peak power")

    def _read_burst(self, channel: int, signal: Signal, trigger_dbm: float) -> float | None:
        """The average within a burst, or None if no edge comes within EDGE_WAIT_S."""
        raise SetupError(f"{self._model.name} measures no burst power")


def from_dbm(value: float) -> float:
    return value if abs(value) < SENTINEL else math.nan


def from_watts(value: float) -> float:
    if abs(value) >= SENTINEL:
        return math.nan
    return 10 * math.log10(value) + 30 if value > 0 else -math.inf


def gated_time_s(signal: Signal, average_s: float, burst_s: float) -> float:
    """Without a stated duty cycle the signal is taken to be continuous, which is the slower case."""
    return average_s + (burst_s if (signal.duty_cycle or 1.0) < 1 else EDGE_WAIT_S + average_s)
