"""Rohde & Schwarz FSV and FSW analysers. Binary data are little-endian, with no way to change that."""

import math
from typing import Any, ClassVar

import numpy as np

from mpe_sim.analysers import spectrum
from mpe_sim.analysers.analyser import (
    BANDWIDTH,
    CORRECTION_TABLE_DB,
    MARKER,
    UNITS,
    AnalyserTwin,
    attenuation_rows,
    level_rows,
    nearest,
    steps,
)
from mpe_sim.analysers.spectrum import Detector, Function, Scale
from mpe_sim.levels import to_dbm, to_mw
from mpe_sim.rf import RfModel
from mpe_sim.scpi.errors import ScpiError
from mpe_sim.scpi.instrument import Call, command
from mpe_sim.scpi.values import HERTZ, ON_OFF, PERCENT, Choice, Number, Setting, Text, whole
from mpe_sim.spec import InstrumentSpec

# By the number in the model's name, where that is not the top frequency itself.
TOP_GHZ = {3: 3.6, 13: 13.6, 26: 26.5, 43: 43.5, 3004: 4, 3007: 7.5, 3013: 13.6, 3030: 30, 3044: 44}
FORMATS = {"ASC": "ASC", "REAL": "REAL,32", "REAL,32": "REAL,32", "REAL,64": "REAL,64"}
SCALES: dict[str, Scale] = {"POW": "power", "VID": "log", "LIN": "voltage"}
DETECTORS: dict[str, Detector] = {
    "APE": "peak",
    "POS": "peak",
    "NEG": "least",
    "SAMP": "sample",
    "RMS": "power",
    "AVER": "voltage",
}
FUNCTIONS: dict[str, Function] = {"WRIT": "write", "AVER": "average", "MAXH": "max", "MINH": "min"}
RF_OVERLOAD, IF_OVERLOAD = 1, 4
DIAGRAM_RANGE_DB = 100
DISPLAY = "DISPlay[:WINDow1][:SUBWindow1]"
SCALE = f"{DISPLAY}:TRACe1:Y[:SCALe]"
DETECTOR = "[SENSe1][:WINDow1]:DETector#[:FUNCtion]"
TRIGGER = "TRIGger1[:SEQuence]"
CHANNEL = "[SENSe1]:POWer:ACHannel"
POWER_FUNCTION = Choice("CPOWer ACPower")
WIDTH = Number(100, 1e9, HERTZ)


class FsSeriesTwin(AnalyserTwin):
    """The spectrum mode that the FSV and the FSW share."""

    RBWS_HZ = VBWS_HZ = steps((1, 2, 3, 5), 1, 10e6)
    SWEEP_RESTARTS_HOLD = True
    SETTINGS: ClassVar[tuple[Setting, ...]] = (
        *level_rows(SCALE),
        *attenuation_rows("INPut1:ATTenuation", 75),
        Setting(f"{DISPLAY}:TRACe1:Y:SPACing", "spacing", Choice("LOGarithmic LINear"), "LOG", "LIN"),
        Setting("INPut1:GAIN:STATe", "preamplifier", ON_OFF, False, True),
        Setting("CALCulate1:UNIT:POWer UNIT1:POWer", "unit", UNITS, "DBM", "DBUV", passive=True),
        Setting("[SENSe1]:SWEep:COUNt [SENSe1]:AVERage1:COUNt", "count", whole(0, 200000), 0),
        Setting("[SENSe1]:AVERage1:TYPE", "scale", Choice("VIDeo LINear POWer"), "VID"),
        Setting("[SENSe1]:SWEep:TYPE", "sweep_type", Choice("AUTO SWEep FFT"), "AUTO"),
        Setting(f"{BANDWIDTH}[:RESolution]:TYPE", "filter_type", Choice("NORMal"), "NORM"),
        Setting(
            f"{DISPLAY}:TRACe#:MODE", "trace_mode", Choice("WRITe AVERage MAXHold MINHold"), "WRIT", "MAXH"
        ),
        Setting(
            DETECTOR,
            "detector",
            Choice("APEak POSitive NEGative SAMPle RMS AVERage"),
            "APE",
            also={"auto_detector": False},
        ),
        Setting(f"{DETECTOR}:AUTO", "auto_detector", ON_OFF, True),
        Setting("[SENSe1]:CORRection:TRANsducer:SELect", "transducer", Text(), '""', '"CABLE"'),
        Setting("[SENSe1]:CORRection:TRANsducer[:STATe]", "transducer_on", ON_OFF, False, True),
        Setting(f"{TRIGGER}:SOURce", "trigger", Choice("IMMediate VIDeo EXTernal"), "IMM"),
        Setting(f"{TRIGGER}:LEVel:VIDeo", "trigger_level", Number(0, 100, PERCENT), 50.0),
        Setting(f"{TRIGGER}:SLOPe", "slope", Choice("POSitive"), "POS"),
        Setting("SYSTem:DISPlay:UPDate", "display", ON_OFF, False, kept=True, passive=True),
        Setting(f"{CHANNEL}:BWIDth|BANDwidth[:CHANnel1]", "channel_width", WIDTH, 14e3, passive=True),
        Setting(f"{CHANNEL}:ACPairs", "adjacent_pairs", whole(0, 12), 1, passive=True),
        Setting("CALCulate1:MARKer1:FUNCtion:POWer:SELect", "power", POWER_FUNCTION, "OFF", passive=True),
        Setting(f"{MARKER}:FUNCtion:BPOWer[:STATe]", "band_on", ON_OFF, False, passive=True),
        Setting(f"{MARKER}:FUNCtion:BPOWer:SPAN", "band_width", WIDTH, 1e6, passive=True),
        Setting("CALCulate1:MARKer1:FUNCtion:SUMMary:RMS[:STATe]", "rms_on", ON_OFF, False, passive=True),
    )

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        number = int(spec.model.lstrip("FSVWA-"))
        super().__init__(spec, rf, TOP_GHZ.get(number, number))

    def processing(self) -> tuple[Detector, Function, Scale, int]:
        detector = DETECTORS[self.report("detector", ())]
        return detector, FUNCTIONS[self.get("trace_mode")], SCALES[self.get("scale")], self.get("count") or 1

    def report(self, key: str, suffixes: tuple[int, ...]) -> Any:
        if key == "detector" and self.get("auto_detector", *suffixes):
            return {"WRIT": "APE", "AVER": "SAMP", "MAXH": "POS", "MINH": "NEG"}[self.get("trace_mode")]
        return super().report(key, suffixes)

    def change(self, row: Setting, value: Any, suffixes: tuple[int, ...]) -> None:
        if row.key == "transducer_on" and self.get("transducer") == '""':
            raise ScpiError(-200, "No transducer selected")
        if row.key == "band_on" and not self.get("marker_on", *suffixes):
            self.put("marker_on", True, *suffixes)
            self.put("marker_x", self.get("centre"), *suffixes)
        super().change(row, value, suffixes)

    def trigger_level_dbm(self) -> float | None:
        video_dbm = self.get("reference") - DIAGRAM_RANGE_DB * (1 - self.get("trigger_level") / 100)
        return {"IMM": None, "EXT": math.inf, "VID": float(video_dbm)}[self.get("trigger")]

    def correction_db(self) -> float:
        return super().correction_db() + CORRECTION_TABLE_DB * bool(self.get("transducer_on"))

    def flag_overload(self, mixer: bool, if_stage: bool) -> None:
        self.set_condition("power", RF_OVERLOAD * mixer | IF_OVERLOAD * if_stage)

    @command("FORMat[:DATA]", 2)
    def set_format(self, call: Call) -> None:
        self.choose_format(call, FORMATS)

    @command("FORMat[:DATA]?")
    def data_format(self, call: Call) -> str:
        return "ASC,0" if self.get("format") == "ASC" else str(self.get("format"))

    @command("TRACe1[:DATA]?", 1)
    def trace_data(self, call: Call) -> bytes:
        Choice("TRACE1").parse(call.argument)
        return self.encode(self.levels(self.trace()))

    @command("INITiate1:CONMeas")
    def continue_sweeping(self, call: Call) -> None:
        self.start_sweep(restart=False)

    @command("[SENSe1]:AVERage1[:STATe#]", 1)
    def set_averaging(self, call: Call) -> None:
        self.write_setting("trace_mode", "AVER" if ON_OFF.parse(call.argument) else "WRIT", call.suffix)

    @command(f"{MARKER}:MAXimum[:PEAK]")
    def find_peak(self, call: Call) -> None:
        self.mark_peak(call.suffix)

    @command(f"{MARKER}:FUNCtion:BPOWer:RESult?")
    def band_result(self, call: Call) -> float:
        if not self.get("band_on", call.suffix):
            raise ScpiError(-221)
        return self.band_power(self.get("marker_x", call.suffix), self.get("band_width", call.suffix))

    @command(f"{CHANNEL}:PRESet", 1)
    def adjust_to_channel(self, call: Call) -> None:
        POWER_FUNCTION.parse(call.argument)
        width_hz = self.get("channel_width")
        rbw_hz = nearest(self.RBWS_HZ, width_hz / 40)
        for key, value in {
            "span": 1.1 * width_hz,
            "rbw": rbw_hz,
            "vbw": 3 * rbw_hz,
            "detector": "RMS",
        }.items():
            self.write_setting(key, value)

    @command("CALCulate1:MARKer1:FUNCtion:POWer:RESult?", 1)
    def channel_result(self, call: Call) -> float:
        if call.arguments:
            POWER_FUNCTION.parse(call.argument)
        if self.get("power") == "OFF":
            raise ScpiError(-221)
        trace = self.trace()
        width_hz = self.get("channel_width")
        power_dbm = spectrum.band_power_dbm(trace.sweep, trace.levels_dbm, trace.sweep.centre_hz, width_hz)
        if self.get("spacing") == "LIN":
            return self.deliver(trace.points) or to_mw(power_dbm) / 1000
        return self.readout(trace, power_dbm)

    @command("CALCulate1:MARKer1:FUNCtion:SUMMary:RMS:RESult?")
    def time_domain_power(self, call: Call) -> float:
        if not self.get("rms_on") or self.get("span"):
            raise ScpiError(-221)
        trace = self.trace()
        return self.readout(trace, to_dbm(float(np.mean(10 ** (trace.levels_dbm / 10)))))

    @command("STATus:QUEStionable:POWer:CONDition?", 1)
    def power_condition(self, call: Call) -> int:
        return self.condition("power")

    @command("STATus:QUEStionable:POWer[:EVENt]?", 1)
    def power_events(self, call: Call) -> int:
        return self.take_events("power")

    @command("INSTrument[:SELect]", 1)
    def select_mode(self, call: Call) -> None:
        Choice("SANalyzer SPECTRUM").parse(call.argument.strip("'\""))

    @command("INSTrument[:SELect]?")
    def mode(self, call: Call) -> str:
        return "SAN"

    @command("SYSTem:ERRor:ALL?")
    def list_errors(self, call: Call) -> str:
        return self.all_errors()

    @command("*OPT?")
    def options(self, call: Call) -> str:
        return "B24"


class FsvTwin(FsSeriesTwin):
    """An FSV, FSV3000 or FSVA3000."""

    IDENTITY = "Rohde&Schwarz,{model},{serial},3.60"
    ATTENUATION_STEP_DB = 5.0
    MOST_ATTENUATION_DB = 75.0
    SETTINGS = (Setting("[SENSe1]:SWEep:POINts", "points", whole(101, 32001), 691, 101),)


class FswTwin(FsSeriesTwin):
    """An FSW."""

    IDENTITY = "Rohde&Schwarz,{model},{serial},6.20SP1"
    MOST_ATTENUATION_DB = 79.0
    SETTINGS = (
        *attenuation_rows("INPut1:ATTenuation", 79),
        Setting("[SENSe1]:SWEep[:WINDow1]:POINts", "points", whole(101, 100001), 1001, 101),
    )

    @command("INSTrument:LIST?")
    def channels(self, call: Call) -> str:
        return "'SANALYZER','Spectrum'"
