"""Rohde & Schwarz's SMB, SMBV, SMW and SMC."""

from typing import ClassVar

from mpe_sim.generators.generator import GeneratorTwin, LevelRange, frequency_setting, level_setting
from mpe_sim.scpi.errors import ScpiError
from mpe_sim.scpi.instrument import Call, command
from mpe_sim.scpi.values import DB, DBM, HERTZ, ON_OFF, Choice, Number, Setting

POWER = "[SOURce#]:POWer[:LEVel][:IMMediate]"
LEVELS = LevelRange(least_dbm=-145, most_dbm=30, levelled_dbm=18)


class RsGeneratorTwin(GeneratorTwin):
    """Its level limit outlives *RST, and caps the output without changing the reply to POWer?."""

    IDENTITY = "Rohde&Schwarz,{model},{serial},4.70.026.51"
    LEVELS = LEVELS
    TOP_GHZ: ClassVar[dict[str, float]] = {"SMC": 3.2, "": 6}
    SETTINGS = (
        frequency_setting("[SOURce#]:FREQuency[:CW|FIXed]", 1e9),
        level_setting(f"{POWER}[:AMPLitude]", -30.0),
        Setting("[SOURce#]:MODulation[:ALL][:STATe]", "modulation", ON_OFF, False, dirty=True),
        Setting(f"{POWER}:OFFSet", "level_offset", Number(-100, 100, DB), 0.0, dirty=-10.0),
        Setting(
            "[SOURce#]:POWer:LIMit[:AMPLitude]", "limit", Number(-145, 30, DBM), 30.0, dirty=5.0, kept=True
        ),
        Setting("[SOURce#]:POWer:ALC[:STATe]", "levelling", Choice("1|ON 0|OFF AUTO"), "AUTO", dirty="0"),
        Setting("[SOURce#]:POWer:MODE", "level_mode", Choice("CW|FIXed"), "CW"),
        Setting("[SOURce#]:FREQuency:OFFSet", "frequency_offset", Number(-5e10, 5e10, HERTZ), 0.0, dirty=7e7),
        Setting("[SOURce#]:FREQuency:MODE", "frequency_mode", Choice("CW|FIXed"), "CW"),
        Setting("[SOURce#]:CORRection[:STATe]", "flatness", ON_OFF, False, dirty=True),
        Setting("UNIT:POWer", "unit", Choice("DBM"), "DBM"),
    )

    def wanted_dbm(self) -> float:
        return min(super().wanted_dbm(), float(self.get("limit")))

    def out_of_range(self, key: str, nearest: float) -> None:
        raise ScpiError(-222)

    @command("[SOURce#]:POWer:POWer", 1)
    def set_connector_level(self, call: Call) -> None:
        self.set_connector("level", Number(LEVELS.least_dbm, LEVELS.most_dbm, DBM).parse(call.argument))

    @command("[SOURce#]:POWer:POWer?")
    def connector_level(self, call: Call) -> float:
        return float(self.get("level"))

    @command("SYSTem:ERRor:STATic? SYSTem:SERRor?")
    def standing_errors(self, call: Call) -> str:
        if self.tripped:
            return '51,"Output protection tripped"'
        return '110,"Output unleveled"' if self.unlevelled else '0,"No error"'

    @command("SYSTem:ERRor:ALL?")
    def every_error(self, call: Call) -> str:
        return self.all_errors()

    @command("OUTPut#:PROTection:TRIPped?")
    def protection(self, call: Call) -> bool:
        return self.tripped

    @command("OUTPut#:PROTection:CLEar")
    def clear_protection(self, call: Call) -> None:
        self.clear_trip()
