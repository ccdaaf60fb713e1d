"""Rigol's DSG800 and DSG3000."""

from typing import Any, ClassVar

from mpe_sim.generators.generator import GeneratorTwin, LevelRange, frequency_setting, level_setting
from mpe_sim.scpi.instrument import Call, command
from mpe_sim.scpi.values import ON_OFF, Choice, Setting

UNLEVELLED, PROTECTION_TRIPPED = 1, 2
SWEEP_START_HZ = 100e6
SWEEPS = Choice("OFF FREQuency LEVel")


class DsgTwin(GeneratorTwin):
    """It takes LEVel for POWer, gives its frequency with a unit, and numbers its flags its own way."""

    IDENTITY = "Rigol Technologies,{model},{serial},00.01.06"
    LEVELS = LevelRange(least_dbm=-110, most_dbm=20, levelled_dbm=15)
    TOP_GHZ: ClassVar[dict[str, float]] = {
        "DSG815": 1.5, "DSG821": 2.1, "DSG836": 3.6, "DSG3060": 6, "DSG3065": 6.5, "DSG3136": 13.6, "": 3
    }  # fmt: skip
    SETTINGS = (
        frequency_setting("[SOURce]:FREQuency", 1e9),
        level_setting("[SOURce]:LEVel", -110.0),
        Setting("[SOURce]:MODulation:STATe", "modulation", ON_OFF, False, dirty=True),
        Setting("[SOURce]:SWEep:STATe", "sweep", SWEEPS, "OFF", dirty="FREQ"),
    )

    def sent_hz(self) -> float:
        return SWEEP_START_HZ if self.get("sweep") == "FREQ" else super().sent_hz()

    def report(self, key: str, suffixes: tuple[int, ...]) -> Any:
        value = super().report(key, suffixes)
        if key == "frequency":
            return _with_unit(value)
        return f"{value:.2f}" if key == "level" else value

    def reset(self) -> None:
        self.tripped = False
        super().reset()

    @command("STATus:QUEStionable:POWer:CONDition?")
    def power_condition(self, call: Call) -> int:
        if self.tripped:
            return PROTECTION_TRIPPED
        return UNLEVELLED if self.unlevelled else 0


def _with_unit(frequency_hz: float) -> str:
    size, unit = next(pair for pair in ((1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz")) if frequency_hz >= pair[0])
    digits = f"{frequency_hz / size:.9f}"
    return f"{digits[:-6]} {digits[-6:]}{unit}"
