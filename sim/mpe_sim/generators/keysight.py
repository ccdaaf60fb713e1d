"""Keysight's MXG, EXG, ESG and PSG."""

from typing import ClassVar

from mpe_sim.generators.generator import GeneratorTwin, LevelRange, frequency_setting, level_setting
from mpe_sim.scpi.errors import ScpiError
from mpe_sim.scpi.instrument import Call, command
from mpe_sim.scpi.values import DB, DBM, HERTZ, ON_OFF, Choice, Number, Setting

POWER = "[SOURce]:POWer[:LEVel][:IMMediate]"
REVERSE_POWER_TRIPPED, UNLEVELLED = 1, 2
POWER_SUMMARY = 8


class KeysightGeneratorTwin(GeneratorTwin):
    """An offset, a reference and a multiplier stand between what it shows and what it sends."""

    IDENTITY = "Agilent Technologies, {model}, {serial}, B.01.86"
    WHOLE_FORMAT = "+d"
    LEVELS = LevelRange(least_dbm=-130, most_dbm=25, levelled_dbm=18)
    TOP_GHZ: ClassVar[dict[str, float]] = {"N5173": 20, "N5183": 20, "E82": 20, "": 6}
    SETTINGS = (
        frequency_setting("[SOURce]:FREQuency[:CW|FIXed]", 1e9),
        level_setting(f"{POWER}[:AMPLitude]", -110.0),
        Setting("OUTPut:MODulation[:STATe]", "modulation", ON_OFF, True),
        Setting(f"{POWER}:OFFSet", "level_offset", Number(-200, 200, DB), 0.0, dirty=-10.0),
        Setting("[SOURce]:POWer:REFerence", "reference", Number(-400, 300, DBM), 0.0, dirty=4.0),
        Setting("[SOURce]:POWer:REFerence:STATe", "relative", ON_OFF, False, dirty=True),
        Setting("[SOURce]:POWer:ALC[:STATe]", "levelling", ON_OFF, True, dirty=False),
        Setting("[SOURce]:POWer:MODE", "level_mode", Choice("FIXed"), "FIX"),
        Setting("[SOURce]:FREQuency:OFFSet", "frequency_offset", Number(-2e11, 2e11, HERTZ), 0.0, dirty=70e6),
        Setting("[SOURce]:FREQuency:MULTiplier", "multiplier", Number(-1000, 1000), 1.0, dirty=2.0),
        Setting("[SOURce]:FREQuency:MODE", "frequency_mode", Choice("CW|FIXed"), "CW"),
        Setting("[SOURce]:CORRection[:STATe]", "flatness", ON_OFF, False, dirty=True),
        Setting("UNIT:POWer", "unit", Choice("DBM"), "DBM"),
    )

    def format_real(self, value: float) -> str:
        return f"{value:+.13E}"

    def display_offset_db(self) -> float:
        reference_dbm = self.get("reference") if self.get("relative") else 0.0
        return super().display_offset_db() - reference_dbm

    def out_of_range(self, key: str, nearest: float) -> None:
        super().out_of_range(key, nearest)
        raise ScpiError(-222, "value clipped to the limit")

    @command("*OPT?")
    def options(self, call: Call) -> str:
        return f"5{self.top_hz / 1e9:02.0f}"

    @command("STATus:QUEStionable:POWer:CONDition?")
    def power_condition(self, call: Call) -> int:
        if self.tripped:
            return REVERSE_POWER_TRIPPED
        return UNLEVELLED if self.unlevelled else 0

    @command("STATus:QUEStionable:CONDition?")
    def questionable(self, call: Call) -> int:
        return POWER_SUMMARY if self.power_condition(call) else 0

    @command("OUTPut:PROTection:CLEar")
    def clear_protection(self, call: Call) -> None:
        self.clear_trip()
