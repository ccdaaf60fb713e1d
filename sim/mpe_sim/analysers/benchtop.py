"""What the Rigol and Siglent analysers share."""

import math
from typing import ClassVar

from mpe_sim.analysers.analyser import CORRECTION_TABLE_DB, UNITS, AnalyserTwin, steps
from mpe_sim.scpi.instrument import Call, command
from mpe_sim.scpi.values import DBM, ON_OFF, Choice, Number, Setting


class BenchtopTwin(AnalyserTwin):
    """An analyser with a video trigger and correction tables, but no overload flag."""

    VBWS_HZ = steps((1, 3), 1, 3e6)
    SETTINGS: ClassVar[tuple[Setting, ...]] = (
        Setting("[SENSe]:POWer[:RF]:GAIN[:STATe]", "preamplifier", ON_OFF, False, True),
        Setting("UNIT:POWer", "unit", UNITS, "DBM", "DBUV", passive=True),
        Setting("[SENSe]:CORRection:CSET:ALL[:STATe]", "corrections_on", ON_OFF, False, True),
        Setting("TRIGger[:SEQuence]:SOURce", "trigger", Choice("IMMediate VIDeo EXTernal"), "IMM"),
        Setting("TRIGger[:SEQuence]:VIDeo:LEVel", "trigger_level", Number(-300, 50, DBM), 0.0),
    )

    def trigger_level_dbm(self) -> float | None:
        return {"IMM": None, "EXT": math.inf, "VID": float(self.get("trigger_level"))}[self.get("trigger")]

    def correction_db(self) -> float:
        return super().correction_db() + CORRECTION_TABLE_DB * bool(self.get("corrections_on"))

    @command("[SENSe]:FREQuency:SPAN:ZERO")
    def zero_span(self, call: Call) -> None:
        self.write_setting("span", 0.0)
