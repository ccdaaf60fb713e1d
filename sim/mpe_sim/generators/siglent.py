"""Siglent's SSG3000X and SSG5000X."""

from typing import ClassVar

from mpe_sim.generators.generator import GeneratorTwin, LevelRange, frequency_setting, level_setting
from mpe_sim.scpi.values import DB, ON_OFF, Choice, Number, Setting


class SsgTwin(GeneratorTwin):
    """Only the read-back shows a clipped setting, and nothing shows an unlevelled output."""

    IDENTITY = "Siglent Technologies,{model},{serial}, 03.01.16r2"
    LEVELS = LevelRange(least_dbm=-110, most_dbm=20, levelled_dbm=15)
    TOP_GHZ: ClassVar[dict[str, float]] = {"SSG3021": 2.1, "SSG3032": 3.2, "SSG5040": 4, "SSG5060": 6}
    SETTINGS = (
        frequency_setting("[SOURce]:FREQuency", 1e9),
        level_setting("[SOURce]:POWer", -110.0),
        Setting("[SOURce]:MODulation", "modulation", ON_OFF, False, dirty=True),
        Setting("[SOURce]:POWer:OFFSet", "level_offset", Number(-100, 100, DB), 0.0, dirty=-10.0),
        Setting("[SOURce]:POWer:ALC", "levelling", Choice("1|ON 0|OFF AUTO"), "AUTO", dirty="0"),
    )

    def reset(self) -> None:
        self.tripped = False
        super().reset()
