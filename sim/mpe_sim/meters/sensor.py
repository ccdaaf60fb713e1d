"""Power sensors: range, frequency response, floor and overload."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from mpe_sim.levels import to_mw
from mpe_sim.rf import BURST_PERIOD_S, ChainOnChannel, ChainSignal
from mpe_sim.twin import Twin

OVERDRIVE_DB = 6.0
"""How far above its range an `overload` fault drives an input."""


@dataclass(frozen=True)
class SensorType:
    """What one model of sensor can measure."""

    least_dbm: float
    most_dbm: float
    top_ghz: float
    bursts: bool = False
    """Whether it can trigger on a burst and measure within it."""
    eeprom: bool = True
    """Whether it carries its own calibration factors."""


class SensorSample(NamedTuple):
    """What a sensor saw, before the meter's calibration factor and corrections."""

    burst_mw: float
    floor_mw: float
    duty_cycle: float
    period_s: float
    overloaded: bool
    points: tuple[ChainOnChannel, ...]

    def power_mw(self, on_fraction: float) -> float:
        # The floor is noise, which a reading well above it averages away.
        return math.hypot(self.burst_mw * on_fraction, self.floor_mw)

    def has_edge(self, level_dbm: float) -> bool:
        return self.duty_cycle < 1 and self.burst_mw > to_mw(level_dbm)


def response_db(frequency_hz: float) -> float:
    """Every sensor's roll-off and ripple, relative to 50 MHz. The shape is invented, the size typical."""
    above_ghz = (frequency_hz - 50e6) / 1e9
    return -0.1 * min(above_ghz, 60.0) - 0.04 * math.sin(above_ghz * 30)


def find_sensor(types: dict[str, SensorType], name: str, meter: str) -> SensorType:
    if name not in types:
        raise ValueError(f"no simulated sensor '{name}' fits the {meter}: choose from {', '.join(types)}")
    return types[name]


class Sensor:
    """A sensor on one input of a meter. `input_name` is None where the meter has no other."""

    def __init__(self, meter: Twin, input_name: str | None, kind: SensorType) -> None:
        self.kind = kind
        self._meter = meter
        self._input_name = input_name
        self._floor_dbm = kind.least_dbm - 7

    def zero(self) -> bool:
        """Fails while there is power at the input."""
        if any(signal.power_dbm > self.kind.least_dbm for signal in self._arriving()):
            return False
        self.zero_internally()
        return True

    def zero_internally(self) -> None:
        self._floor_dbm = self.kind.least_dbm - 13

    def sample(self) -> SensorSample:
        meter = self._meter
        signals = self._arriving()
        points = tuple(signal.point for signal in signals)
        noise_db = meter.rf.scenario.noise_db
        floor_mw = to_mw(self._floor_dbm + meter.rng.gauss(0, min(25 * noise_db, 1.0)))
        if not signals:
            return SensorSample(0.0, floor_mw, 1.0, BURST_PERIOD_S, False, points)
        strongest = max(signals, key=lambda signal: signal.power_dbm)
        total_mw = sum(to_mw(signal.power_dbm) for signal in signals)
        duty_cycle = sum(to_mw(signal.power_dbm) * signal.duty_cycle for signal in signals) / total_mw
        level_dbm = self._disturb(10 * math.log10(total_mw), points)
        excess_db = level_dbm - self.kind.most_dbm
        if excess_db > 0:
            level_dbm = self.kind.most_dbm + 3 * math.tanh(excess_db / 6)
        level_dbm += response_db(strongest.frequency_hz) + meter.rng.gauss(0, noise_db)
        return SensorSample(to_mw(level_dbm), floor_mw, duty_cycle, strongest.period_s, excess_db > 0, points)

    def _arriving(self) -> list[ChainSignal]:
        return self._meter.rf.arriving(self._meter.name, self._input_name)

    def _disturb(self, level_dbm: float, points: tuple[ChainOnChannel, ...]) -> float:
        meter = self._meter
        if loose := meter.rf.draw("loose-cable", meter.name, points, meter.fault_rng):
            return level_dbm - loose.loss_db
        if meter.rf.draw("overload", meter.name, points, meter.fault_rng):
            return self.kind.most_dbm + OVERDRIVE_DB
        return level_dbm


def fit_sensors(meter: Twin, inputs: str, kind: SensorType) -> dict[int, Sensor]:
    """One sensor for each of the lettered inputs, numbered from 1."""
    if len(inputs) == 1:
        return {1: Sensor(meter, None, kind)}
    for path in meter.rf.spec.paths:
        if path.instrument == meter.name and path.input not in list(inputs):
            raise ValueError(f"'{meter.name}' has no input '{path.input}': it has {', '.join(inputs)}")
    return {number: Sensor(meter, letter, kind) for number, letter in enumerate(inputs, 1)}
