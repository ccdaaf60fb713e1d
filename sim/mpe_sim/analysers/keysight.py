"""Keysight X-series and PSA analysers."""

import math
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from mpe_sim.analysers import spectrum
from mpe_sim.analysers.analyser import (
    BANDWIDTH,
    CORRECTION_TABLE_DB,
    MARKER,
    UNITS,
    AnalyserTwin,
    DrawnTrace,
    attenuation_rows,
    level_rows,
    nearest,
    steps,
)
from mpe_sim.analysers.spectrum import Detector, Function, Scale
from mpe_sim.levels import to_dbm
from mpe_sim.rf import RfModel
from mpe_sim.scpi.errors import NeverCompletes, ScpiError
from mpe_sim.scpi.instrument import Call, command
from mpe_sim.scpi.values import DB, DBM, HERTZ, ON_OFF, SECONDS, Choice, Number, Setting, whole
from mpe_sim.spec import InstrumentSpec

E24 = (
    1, 1.1, 1.2, 1.3, 1.5, 1.6, 1.8, 2, 2.2, 2.4, 2.7, 3,
    3.3, 3.6, 3.9, 4.3, 4.7, 5.1, 5.6, 6.2, 6.8, 7.5, 8.2, 9.1,
)  # fmt: skip
PSA_TOP_GHZ = {"E4440A": 26.5, "E4443A": 6.7, "E4445A": 13.2, "E4446A": 44, "E4447A": 42.98, "E4448A": 50}
FORMATS = {"ASC": "ASC", "REAL": "REAL,32", "REAL,32": "REAL,32", "REAL,64": "REAL,64", "INT,32": "INT,32"}
SCALES: dict[str, Scale] = {"RMS": "power", "LOG": "log", "SCAL": "voltage"}
DETECTORS: dict[str, Detector] = {
    "NORM": "peak",
    "POS": "peak",
    "SAMP": "sample",
    "NEG": "least",
    "RMS": "power",
}
FUNCTIONS: dict[str, Function] = {"WRIT": "write", "AVER": "average", "MAXH": "max", "MINH": "min"}
DETECTOR = Choice("NORMal AVERage POSitive SAMPle NEGative RMS")
CALIBRATING = 1
INPUT_OVERLOAD, DATA_MISMATCH = 16, 4096
SCALE = "DISPlay:WINDow1:TRACe:Y[:SCALe]"
TRIGGER = "TRIGger[:SEQuence]"
CHANNEL = "[SENSe]:CHPower"
WIDTH = Number(1, 1e9, HERTZ)


class KeysightAnalyserTwin(AnalyserTwin):
    """The swept and channel-power measurements that the X-series and the PSA share."""

    WHOLE_FORMAT = "+d"
    RBWS_HZ = (*steps(E24, 1, 3e6), 4e6, 5e6, 6e6, 8e6)
    VBWS_HZ = (*RBWS_HZ, 50e6)
    ATTENUATION_STEP_DB = 2.0
    REFERENCE_SETS_IF_GAIN = False
    SETTINGS: ClassVar[tuple[Setting, ...]] = (
        *level_rows(SCALE),
        *attenuation_rows("[SENSe]:POWer[:RF]:ATTenuation", 70),
        Setting(f"{SCALE}:PDIVision", "division", Number(0.1, 20, DB), 10.0, passive=True),
        Setting(f"{SCALE}:SPACing", "spacing", Choice("LOGarithmic LINear"), "LOG", passive=True),
        Setting("DISPlay:ENABle", "display", ON_OFF, True, passive=True),
        Setting("[SENSe]:POWer[:RF]:GAIN[:STATe]", "preamplifier", ON_OFF, False, True),
        Setting("UNIT:POWer", "unit", UNITS, "DBM", "DBUV", passive=True),
        Setting("[SENSe]:AVERage:COUNt", "count", whole(1, 10000), 100),
        Setting("[SENSe]:AVERage:TYPE", "scale", Choice("RMS|POWer LOG|VIDeo SCALar"), "LOG"),
        Setting("[SENSe]:AVERage:TYPE:AUTO", "auto_scale", ON_OFF, True),
        Setting("[SENSe]:SWEep:TYPE", "sweep_type", Choice("SWEep|SWP FFT AUTO"), "SWE"),
        Setting(f"{TRIGGER}:SOURce", "trigger", Choice("IMMediate VIDeo RFBurst EXTernal|EXTernal1"), "IMM"),
        Setting(f"{TRIGGER}:VIDeo:LEVel", "trigger_level", Number(-170, 30, DBM), -25.0),
        Setting(f"{TRIGGER}[:VIDeo]:SLOPe", "slope", Choice("POSitive"), "POS"),
        Setting(f"{TRIGGER}[:VIDeo]:DELay", "trigger_delay", Number(0, 0, SECONDS), 0.0),
        Setting("FORMat:BORDer", "byte_order", Choice("NORMal SWAPped"), "NORM", "SWAP", True, passive=True),
        Setting("CALibration:AUTO", "alignment", Choice("ON|1 OFF|0 PARTial ALERt"), "ON", kept=True),
        Setting(f"{MARKER}:MODE", "marker_mode", Choice("POSition OFF"), "OFF", passive=True),
        Setting(f"{MARKER}:FUNCtion", "marker_function", Choice("OFF BPOWer"), "OFF", passive=True),
        Setting(f"{MARKER}:FUNCtion:BAND:SPAN", "marker_width", WIDTH, 1e6, passive=True),
        Setting(f"{CHANNEL}:BANDwidth|BWIDth:INTegration", "channel_width", WIDTH, 2e6),
        Setting(f"{CHANNEL}:FREQuency:SPAN", "channel_span", WIDTH, 3e6),
        Setting(f"{CHANNEL}:BANDwidth|BWIDth[:RESolution]", "channel_rbw", Number(1, 8e6, HERTZ), 27e3),
        Setting(f"{CHANNEL}:BANDwidth|BWIDth:VIDeo", "channel_vbw", Number(1, 50e6, HERTZ), 270e3),
        Setting(f"{CHANNEL}:AVERage:COUNt", "channel_count", whole(1, 10000), 10),
        Setting(f"{CHANNEL}:AVERage[:STATe]", "channel_averaging", ON_OFF, True),
        Setting("", "measurement", Choice("SAN CHP"), "SAN", "CHP"),
    )

    def __init__(self, spec: InstrumentSpec, rf: RfModel, top_ghz: float) -> None:
        super().__init__(spec, rf, top_ghz)
        self._channel_trace: DrawnTrace | None = None
        self.alignment_due_s = 0.0
        """How long Auto Align will hold up the next sweep."""
        self._aligned_at = 0.0

    def now(self) -> float:
        """Neither a new connection nor a device clear ends an alignment."""
        return max(super().now(), self._aligned_at)

    def answer(self, message: bytes) -> bytes | None:
        self.hold(self._aligned_at)
        return super().answer(message)

    def start_sweep(self, *, restart: bool) -> None:
        if self.alignment_due_s and self.get("alignment") == "ON":
            self._aligned_at, self.alignment_due_s = self.now() + self.alignment_due_s, 0.0
            self.hold(self._aligned_at)
            self.set_condition("operation", CALIBRATING)
        super().start_sweep(restart=restart)

    @command("STATus:OPERation[:EVENt]?")
    def operation_events(self, call: Call) -> int:
        return self.take_events("operation")

    def format_real(self, value: float) -> str:
        return f"{value:+.11E}"

    def function(self) -> Function:
        return FUNCTIONS[self.get("trace_type")]

    def count(self) -> int:
        return 1 if self.function() == "write" else int(self.get("count"))

    def processing(self) -> tuple[Detector, Function, Scale, int]:
        scale = SCALES[self.get("scale")]
        return DETECTORS.get(self.report("detector", ()), scale), self.function(), scale, self.count()

    def report(self, key: str, suffixes: tuple[int, ...]) -> Any:
        if key == "detector" and self.get("auto_detector", *suffixes):
            return {"write": "NORM", "average": "SAMP", "max": "POS", "min": "NEG"}[self.function()]
        return super().report(key, suffixes)

    def change(self, row: Setting, value: Any, suffixes: tuple[int, ...]) -> None:
        if row.key == "channel_width":
            self.put("channel_span", self.get("channel_span") * value / self.get("channel_width"))
        elif row.key == "marker_mode":
            self.put("marker_on", value != "OFF", *suffixes)
        elif row.key == "marker_function" and not self.get("marker_on", *suffixes):
            self.put("marker_on", True, *suffixes)
            self.put("marker_x", self.get("centre"), *suffixes)
        if not row.passive:
            self._channel_trace = None
        super().change(row, value, suffixes)

    def reset(self) -> None:
        super().reset()
        self._channel_trace = None

    def trigger_level_dbm(self) -> float | None:
        levels = {"IMM": None, "EXT": math.inf, "RFB": -20.0, "VID": float(self.get("trigger_level"))}
        return levels[self.get("trigger")]

    def correction_db(self) -> float:
        table_db = CORRECTION_TABLE_DB * self.get("corrections_on")
        return super().correction_db() + float(table_db - self.get("external_gain"))

    def flag_overload(self, mixer: bool, if_stage: bool) -> None:
        self.set_condition("integrity", INPUT_OVERLOAD * mixer)

    def big_endian(self) -> bool:
        return bool(self.get("byte_order") == "NORM")

    def marker_level(self, marker: int) -> float:
        if self.get("marker_function", marker) == "BPOW":
            return self.band_power(self.get("marker_x", marker), self.get("marker_width", marker))
        return super().marker_level(marker)

    def initiate(self, call: Call) -> None:
        if self.get("measurement") == "CHP":
            self._measure_channel()
        else:
            super().initiate(call)

    def _measure_channel(self) -> None:
        count = self.get("channel_count") if self.get("channel_averaging") else 1
        sweep = replace(
            self.sweep(),
            span_hz=self.get("channel_span"),
            rbw_hz=nearest(self.RBWS_HZ, self.get("channel_rbw")),
            time_s=0.1,
            detector="power",
            function="average",
            scale="power",
            count=count,
        )
        self._channel_trace = self.acquire(sweep)
        if not self._channel_trace:
            raise NeverCompletes
        self.occupy(self.reading_time_s(sweep.time_s * count))

    def _channel_results(self) -> list[float]:
        if not (trace := self._channel_trace):
            raise ScpiError(-230)
        self.wait()
        width_hz = self.get("channel_width")
        power_dbm = spectrum.band_power_dbm(trace.sweep, trace.levels_dbm, trace.sweep.centre_hz, width_hz)
        return [self.readout(trace, power_dbm), power_dbm - to_dbm(width_hz)]

    @command("FORMat[:TRACe][:DATA]", 2)
    def set_format(self, call: Call) -> None:
        self.choose_format(call, FORMATS)

    @command("FORMat[:TRACe][:DATA]?")
    def data_format(self, call: Call) -> str:
        return "ASC,8" if self.get("format") == "ASC" else str(self.get("format"))

    @command("TRACe[:DATA]?", 1)
    def trace_data(self, call: Call) -> bytes:
        Choice("TRACE1").parse(call.argument)
        return self.encode(self.levels(self.trace()))

    @command("[SENSe]:AVERage:CLEar INITiate:RESTart")
    def restart(self, call: Call) -> None:
        self.stale = True
        self.initiate(call)

    @command(f"{MARKER}:MAXimum")
    def find_peak(self, call: Call) -> None:
        self.mark_peak(call.suffix)

    @command("STATus:QUEStionable:INTegrity:CONDition?")
    def integrity(self, call: Call) -> int:
        swept = self.get("measurement") == "SAN" and not self.get("continuous")
        return self.condition("integrity") | DATA_MISMATCH * (swept and self.stale)

    @command("STATus:QUEStionable:INTegrity[:EVENt]?")
    def integrity_events(self, call: Call) -> int:
        return self.take_events("integrity")

    @command("INSTrument[:SELect]", 1)
    def select_mode(self, call: Call) -> None:
        Choice("SA").parse(call.argument.strip("'\""))

    @command("INSTrument[:SELect]?")
    def mode(self, call: Call) -> str:
        return "SA"

    @command("INSTrument:CATalog?")
    def modes(self, call: Call) -> str:
        return '"SA 1"'

    @command("CONFigure:CATalog?")
    def measurements(self, call: Call) -> str:
        return '"SAN, CHP"'

    @command("CONFigure?")
    def measurement(self, call: Call) -> str:
        return str(self.get("measurement"))

    @command("CONFigure:SANalyzer[:NDEFault]")
    def choose_swept(self, call: Call) -> None:
        self.write_setting("measurement", "SAN")

    @command("CONFigure:CHPower:NDEFault")
    def choose_channel_power(self, call: Call) -> None:
        self.write_setting("measurement", "CHP")

    @command("CONFigure:CHPower")
    def configure_channel_power(self, call: Call) -> None:
        self.choose_channel_power(call)
        for row in KeysightAnalyserTwin.SETTINGS:
            if row.key.startswith("channel_"):
                self.put(row.key, row.preset)

    @command("FETCh:CHPower1?")
    def fetch_channel(self, call: Call) -> bytes:
        return self.encode(np.array(self._channel_results()))

    @command("FETCh:CHPower:CHPower?")
    def fetch_channel_power(self, call: Call) -> bytes:
        return self.encode(np.array(self._channel_results()[:1]))

    @command("READ:CHPower1?")
    def read_channel(self, call: Call) -> bytes:
        self.choose_channel_power(call)
        self._measure_channel()
        return self.fetch_channel(call)

    @command("MEASure:CHPower1?")
    def measure_channel(self, call: Call) -> bytes:
        self.configure_channel_power(call)
        return self.read_channel(call)


class XSeriesTwin(KeysightAnalyserTwin):
    """An N9000, N9010, N9020 or N9030."""

    IDENTITY = "Keysight Technologies,{model},{serial},A.25.08"
    SWEEP_RESTARTS_HOLD = True
    SETTINGS = (
        Setting("INITiate:CONTinuous", "continuous", ON_OFF, False, True, passive=True),
        Setting("[SENSe]:SWEep:POINts", "points", whole(1, 40001), 1001, 101),
        Setting("[SENSe]:SWEep:TYPE:AUTO", "auto_sweep_type", ON_OFF, True),
        Setting(
            "[SENSe]:DETector:TRACe# [SENSe]:DETector[:FUNCtion]",
            "detector",
            DETECTOR,
            "NORM",
            also={"auto_detector": False},
        ),
        Setting("[SENSe]:DETector:TRACe#:AUTO [SENSe]:DETector:AUTO", "auto_detector", ON_OFF, True),
        Setting(
            "TRACe#:TYPE TRACe#:MODE", "trace_type", Choice("WRITe AVERage MAXHold MINHold"), "WRIT", "MAXH"
        ),
        Setting("TRACe#:UPDate[:STATe]", "trace_update", ON_OFF, True),
        Setting("TRACe#:DISPlay[:STATe]", "trace_shown", ON_OFF, True, passive=True),
        Setting("[SENSe]:CORRection:SA[:RF]:GAIN", "external_gain", Number(-120, 120, DB), 0.0, 6.0, True),
        Setting("[SENSe]:CORRection:CSET:ALL[:STATe]", "corrections_on", ON_OFF, False, True, kept=True),
        Setting(f"{SCALE}:RLEVel:OFFSet:STATe", "offset_on", ON_OFF, True),
        Setting("[SENSe]:POWer[:RF]:GAIN:BAND", "preamplifier_band", Choice("LOW FULL"), "LOW"),
        Setting(f"{BANDWIDTH}:TYPE", "filter_type", Choice("DB3"), "DB3"),
        Setting("SYSTem:ERRor:OVERload[:STATe]", "overload_errors", ON_OFF, False, passive=True),
    )

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        self._option, top_ghz = ("507", 7.5) if spec.model.startswith("N9000") else ("526", 26.5)
        super().__init__(spec, rf, top_ghz)

    def change(self, row: Setting, value: Any, suffixes: tuple[int, ...]) -> None:
        if row.key == "offset_on" and not value:
            self.put("offset", 0.0)
        super().change(row, value, suffixes)

    def flag_overload(self, mixer: bool, if_stage: bool) -> None:
        super().flag_overload(mixer, if_stage)
        if mixer and self.get("overload_errors"):
            self.queue_error(ScpiError(-231, "Input Overload"))

    @command("*OPT?")
    def options(self, call: Call) -> str:
        return f'"{self._option},FSA"'

    @command("[SENSe]:AVERage[:STATe]", 1)
    def set_averaging(self, call: Call) -> None:
        if ON_OFF.parse(call.argument):
            self.write_setting("trace_type", "AVER")
        elif self.function() == "average":
            self.write_setting("trace_type", "WRIT")

    @command("[SENSe]:AVERage[:STATe]?")
    def averaging(self, call: Call) -> bool:
        return self.function() == "average"

    @command("FETCh:SANalyzer1?")
    def fetch_pairs(self, call: Call) -> bytes:
        self.wait()
        trace = self.trace()
        return self.encode(np.column_stack((trace.sweep.frequencies_hz(), self.levels(trace))).ravel())

    @command("READ:SANalyzer1?")
    def read_pairs(self, call: Call) -> bytes:
        self.choose_swept(call)
        self.initiate(call)
        return self.fetch_pairs(call)


class PsaTwin(KeysightAnalyserTwin):
    """An E444xA."""

    IDENTITY = "Agilent Technologies, {model}, {serial}, A.11.13"
    SETTINGS = (
        Setting("[SENSe]:SWEep:POINts", "points", whole(101, 8192), 601, 101),
        Setting("[SENSe]:DETector[:FUNCtion]", "detector", DETECTOR, "NORM", also={"auto_detector": False}),
        Setting("[SENSe]:DETector:AUTO", "auto_detector", ON_OFF, True),
        Setting("TRACe#:MODE", "trace_type", Choice("WRITe MAXHold MINHold"), "WRIT", "MAXH"),
        Setting("[SENSe]:AVERage[:STATe]", "averaging", ON_OFF, False),
        Setting(
            "[SENSe]:CORRection:OFFSet[:MAGNitude]", "external_gain", Number(-82, 82, DB), 0.0, 6.0, True
        ),
        Setting("[SENSe]:CORRection:CSET:ALL[:STATe]", "corrections_on", ON_OFF, False, True),
    )

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        super().__init__(spec, rf, PSA_TOP_GHZ[spec.model])

    def function(self) -> Function:
        return "average" if self.get("averaging") and super().function() == "write" else super().function()

    def count(self) -> int:
        return super().count() if self.get("averaging") else 1
