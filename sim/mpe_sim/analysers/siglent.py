"""Siglent SSA3000X and SSA3000X Plus analysers. They have no overload flag."""

from typing import Any

from mpe_sim.analysers.analyser import MARKER, attenuation_rows, level_rows, steps
from mpe_sim.analysers.benchtop import BenchtopTwin
from mpe_sim.analysers.spectrum import Detector, Function, Scale
from mpe_sim.rf import RfModel
from mpe_sim.scpi.instrument import Call, command
from mpe_sim.scpi.values import DB, Choice, Number, Setting, whole
from mpe_sim.spec import InstrumentSpec

SCALES: dict[str, Scale] = {"POW": "power", "LOGP": "log", "VOLT": "voltage"}
DETECTORS: dict[str, Detector] = {"NORM": "peak", "POS": "peak", "SAMP": "sample", "NEG": "least"}
FUNCTIONS: dict[str, Function] = {"WRIT": "write", "AVER": "average", "MAXH": "max", "MINH": "min"}
POINTS = 751
REFERENCE_UNDER_ATTENUATION_DB = 20.0
SCALE = "DISPlay:WINDow:TRACe:Y[:SCALe]"


class Ssa3000Twin(BenchtopTwin):
    """An SSA3000X, SSA3000X Plus or SSA3000X-R."""

    IDENTITY = "Siglent Technologies,{model},{serial},3.2.2.5.1"
    RBWS_HZ = steps((1, 3), 1, 1e6)
    MOST_ATTENUATION_DB = 51.0
    NOISE_DBM_HZ = -141.0
    SETTINGS = (
        *level_rows(SCALE),
        *attenuation_rows("[SENSe]:POWer[:RF]:ATTenuation", 51),
        Setting(f"{SCALE}:PDIVision", "division", Number(1, 20, DB), 10.0, passive=True),
        Setting(f"{SCALE}:SPACing", "spacing", Choice("LOGarithmic LINear"), "LOG", passive=True),
        Setting("", "points", whole(POINTS, POINTS), POINTS),
        Setting("[SENSe]:SWEep:COUNt", "sweeps", whole(1, 99999), 1),
        Setting("[SENSe]:SWEep:MODE", "sweep_mode", Choice("AUTO SWEep FFT"), "AUTO"),
        Setting("[SENSe]:SWEep:SPEed", "sweep_speed", Choice("NORMal ACCUracy"), "NORM"),
        Setting(
            "[SENSe]:DETector:TRACe#[:FUNCtion]",
            "detector",
            Choice("POSitive NEGative SAMPle AVERage NORMal"),
            "POS",
        ),
        Setting("[SENSe]:AVERage:TYPE", "scale", Choice("LOGPower POWer VOLTage"), "LOGP"),
        Setting("[SENSe]:AVERage:TRACe#:COUNt", "count", whole(1, 999), 100),
        Setting("TRACe#:MODE", "trace_mode", Choice("WRITe AVERage MAXHold MINHold"), "WRIT", "MAXH"),
        Setting("INSTrument[:SELect]", "mode", Choice("SA"), "SA"),
    )

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        super().__init__(spec, rf, int(spec.model[5:7]) / 10)
        self.model = spec.model.replace("PLUS", "Plus")
        # The width of REAL, and the format after a reset, differ by model.
        self._real = "REAL,64" if "Plus" in self.model else "REAL,32"
        self.adjust("format", preset=self._real if "Plus" in self.model else "ASC", dirty=self._real)

    def change(self, row: Setting, value: Any, suffixes: tuple[int, ...]) -> None:
        super().change(row, value, suffixes)
        if row.key in ("reference", "attenuation") and not self.get("auto_attenuation"):
            highest_dbm = self._input_loss_db() - REFERENCE_UNDER_ATTENUATION_DB + self.get("offset")
            self.put("reference", min(self.get("reference"), highest_dbm))

    def processing(self) -> tuple[Detector, Function, Scale, int]:
        scale, function = SCALES[self.get("scale")], FUNCTIONS[self.get("trace_mode")]
        count = self.get("count" if function == "average" else "sweeps")
        return DETECTORS.get(self.get("detector"), scale), function, scale, count

    def ascii_list(self, values: list[float]) -> bytes:
        return super().ascii_list(values) + b","

    @command("FORMat[:TRACe][:DATA]", 1)
    def set_format(self, call: Call) -> None:
        self.choose_format(call, {"ASC": "ASC", "REAL": self._real, "REAL32": "REAL,32"})

    @command("FORMat[:TRACe][:DATA]?")
    def data_format(self, call: Call) -> str:
        return "ASCii" if self.get("format") == "ASC" else "REAL"

    @command("TRACe[:DATA]?", 1)
    def trace_data(self, call: Call) -> bytes:
        Choice("1 A TRC1").parse(call.argument)
        return self.encode(self.levels(self.trace()))

    @command("[SENSe]:SWEep:POINts", 1)
    def ignore_points(self, call: Call) -> None:
        whole(1, 100001).parse(call.argument)

    @command("[SENSe]:SWEep:POINts?")
    def points(self, call: Call) -> int:
        return POINTS

    @command("TRACe:SWEep:STATe?")
    def sweep_done(self, call: Call) -> bool:
        return not self.busy()

    @command("[SENSe]:AVERage:TRACe#:CLEar INITiate:RESTart")
    def restart(self, call: Call) -> None:
        self.stale = True
        self.initiate(call)

    @command("[SENSe]:CORRection:OFF")
    def corrections_off(self, call: Call) -> None:
        self.write_setting("corrections_on", False)

    @command(f"{MARKER}:MAXimum")
    def find_peak(self, call: Call) -> None:
        self.mark_peak(call.suffix)
