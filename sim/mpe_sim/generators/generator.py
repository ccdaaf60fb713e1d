"""What SCPI signal generators share: offsets between display and connector, levelling, and protection."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

from mpe_sim.generators.source import GeneratedTone
from mpe_sim.rf import RfModel
from mpe_sim.scpi.errors import ScpiError
from mpe_sim.scpi.instrument import ScpiInstrument
from mpe_sim.scpi.values import DBM, HERTZ, ON_OFF, Number, Setting
from mpe_sim.spec import FaultKind, InstrumentSpec
from mpe_sim.twin import Stage

LOWEST_HZ = 9e3
PULSE_DUTY_CYCLE = 0.25
OPEN_LOOP_ERROR_DB = -0.8
UNLEVELLED_FAULT_DB = -3.0
FLATNESS_TABLE_DB = 1.7
OUTPUT_FAULTS: tuple[FaultKind, ...] = ("unlevelled", "reverse-power")


class Bounds(Number):
    """Gives MINimum and MAXimum but takes any number, since its range moves with the offsets."""

    def parse(self, text: str) -> float:
        return super().parse(text) if text.isalpha() else Number(-math.inf, math.inf, self.units).parse(text)


@dataclass(frozen=True)
class LevelRange:
    """What can be set, and the most that the output really reaches."""

    least_dbm: float
    most_dbm: float
    levelled_dbm: float


def frequency_setting(header: str, preset_hz: float) -> Setting:
    return Setting(header, "frequency", Bounds(0, 0), preset_hz, dirty=433.92e6)


def level_setting(header: str, preset_dbm: float) -> Setting:
    return Setting(header, "level", Bounds(0, 0), preset_dbm, dirty=13.0)


class GeneratorTwin(ScpiInstrument):
    """It powers up sending pulses at +13 dBm. It stores `frequency` and `level` as at the connector."""

    stage = Stage.RADIO
    SETTINGS: ClassVar[tuple[Setting, ...]] = (
        Setting("OUTPut#[:STATe]", "output", ON_OFF, False, dirty=True),
        Setting("[SOURce#]:PULM:STATe", "pulse", ON_OFF, False, dirty=True),
    )
    LEVELS: ClassVar[LevelRange]
    TOP_GHZ: ClassVar[dict[str, float]]
    """By the start of the model's name. The first that fits counts."""

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        super().__init__(spec, rf)
        self.top_hz = 1e9 * next(ghz for name, ghz in self.TOP_GHZ.items() if spec.model.startswith(name))
        self.adjust("frequency", kind=Bounds(LOWEST_HZ, self.top_hz, HERTZ))
        self.adjust("level", kind=Bounds(self.LEVELS.least_dbm, self.LEVELS.most_dbm, DBM))
        self.tripped = False
        self._loop_failed = False
        rf.source.tone = self._tone()

    @property
    def unlevelled(self) -> bool:
        too_high = self.wanted_dbm() > self.LEVELS.levelled_dbm
        return bool(self.get("output")) and (too_high or self._loop_failed)

    def has(self, key: str, default: Any = 0.0) -> Any:
        """A setting that not every family knows."""
        return self.get(key) if key in self._rows else default

    def display_offset_db(self) -> float:
        return float(self.has("level_offset"))

    def wanted_dbm(self) -> float:
        """What the levelling loop aims at."""
        return float(self.get("level") + (FLATNESS_TABLE_DB if self.has("flatness") else 0.0))

    def sent_hz(self) -> float:
        return float(self.get("frequency"))

    def out_of_range(self, key: str, nearest: float) -> None:
        """Most take the nearest value that they can."""
        self.put(key, nearest)

    def set_connector(self, key: str, value: float) -> None:
        bounds = self._rows[key].kind
        assert isinstance(bounds, Bounds)
        try:
            if bounds.least <= value <= bounds.most:
                self.put(key, value)
            else:
                self.out_of_range(key, max(bounds.least, min(value, bounds.most)))
        finally:
            self._draw_faults()
            self.drive()

    def change(self, row: Setting, value: Any, suffixes: tuple[int, ...]) -> None:
        if row.key == "frequency":
            self.set_connector(row.key, (value - self.has("frequency_offset")) / self.has("multiplier", 1.0))
        elif row.key == "level":
            self.set_connector(row.key, value - self.display_offset_db())
        else:
            if row.key == "multiplier" and not value:
                raise ScpiError(-222)
            super().change(row, value, suffixes)
            if row.key == "output":
                self._draw_faults()
            self.drive()

    def report(self, key: str, suffixes: tuple[int, ...]) -> Any:
        if key == "frequency":
            return self.get(key) * self.has("multiplier", 1.0) + self.has("frequency_offset")
        if key == "level":
            return self.get(key) + self.display_offset_db()
        return super().report(key, suffixes)

    def reset(self) -> None:
        super().reset()
        self.drive()

    def clear_trip(self) -> None:
        self.tripped = False
        self.drive()

    def drive(self) -> None:
        self.rf.generate(self._tone())

    def _draw_faults(self) -> None:
        self._loop_failed = False
        if self.get("output"):
            points = [self.rf.generator_point(self.sent_hz() / 1e6)]
            if fault := self.rf.draw_among(OUTPUT_FAULTS, (None, self.name), points, self.fault_rng):
                self._loop_failed = fault.kind == "unlevelled"
                self.tripped |= fault.kind == "reverse-power"

    def _tone(self) -> GeneratedTone | None:
        if self.tripped or not self.get("output"):
            return None
        level_dbm = min(self.wanted_dbm(), self.LEVELS.levelled_dbm)
        if self._loop_failed:
            level_dbm += UNLEVELLED_FAULT_DB
        if self.has("levelling", True) in (False, "0"):
            level_dbm += OPEN_LOOP_ERROR_DB
        pulsed = self.get("pulse") and self.get("modulation")
        return GeneratedTone(self.sent_hz() / 1e6, level_dbm, PULSE_DUTY_CYCLE if pulsed else 1.0)
