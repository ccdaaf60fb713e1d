"""Rigol DSA800 analysers. They have no overload flag."""

from typing import Any

from mpe_sim.analysers.analyser import MARKER, attenuation_rows, level_rows, steps
from mpe_sim.analysers.benchtop import BenchtopTwin
from mpe_sim.analysers.spectrum import Detector, Function, Scale
from mpe_sim.rf import RfModel
from mpe_sim.scpi.instrument import Call, command
from mpe_sim.scpi.parser import block
from mpe_sim.scpi.values import DB, DBM, Choice, Number, Setting, whole
from mpe_sim.spec import InstrumentSpec

DETECTORS: dict[str, Detector] = {
    "NORM": "peak",
    "POS": "peak",
    "SAMP": "sample",
    "NEG": "least",
    "RMS": "power",
    "VAV": "voltage",
}
MODES: dict[str, tuple[Function, Scale]] = {
    "WRIT": ("write", "power"),
    "MAXH": ("max", "power"),
    "MINH": ("min", "power"),
    "VID": ("average", "log"),
    "POW": ("average", "power"),
}
TRIGGER_OVERHEAD_S = 0.25
SCALE = "DISPlay:WINdow:TRACe:Y[:SCALe]"


class Dsa800Twin(BenchtopTwin):
    """A DSA815, DSA832, DSA832E or DSA875."""

    IDENTITY = "Rigol Technologies,{model},{serial},00.01.18.00.02"
    RBWS_HZ = steps((1, 3), 10, 1e6)
    MOST_ATTENUATION_DB = 30.0
    NOISE_DBM_HZ = -140.0
    SETTINGS = (
        *level_rows(SCALE),
        *attenuation_rows("[SENSe]:POWer[:RF]:ATTenuation", 30),
        Setting(f"{SCALE}:PDIVision", "division", Number(0.1, 20, DB), 10.0, passive=True),
        Setting(f"{SCALE}:SPACing", "spacing", Choice("LOGarithmic LINear"), "LOG", passive=True),
        Setting("[SENSe]:SWEep:POINts", "points", whole(101, 3001), 601),
        Setting("[SENSe]:SWEep:COUNt", "sweeps", whole(1, 9999), 1),
        Setting(
            "[SENSe]:DETector[:FUNCtion]",
            "detector",
            Choice("POSitive NEGative SAMPle NORMal RMS VAVerage"),
            "POS",
        ),
        Setting(
            "TRACe#:MODE", "trace_mode", Choice("WRITe MAXHold MINHold VIDeoavg POWeravg"), "WRIT", "MAXH"
        ),
        Setting("TRACe:AVERage:COUNt", "count", whole(1, 1000), 100),
        # The guides say that NORMal is big-endian, but a recording of a DSA815 is little-endian.
        Setting("FORMat:BORDer", "byte_order", Choice("NORMal SWAPped"), "NORM", passive=True),
    )

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        super().__init__(spec, rf, int(spec.model[4:6]) / 10)
        self.adjust("reference", kind=Number(-100, 20, DBM | DB))
        self._on_raw_socket = spec.transport == "socket"
        self._hung = False

    def answer(self, message: bytes) -> bytes | None:
        """It is silent while it sweeps. Port 5555 hangs for good after a query that gets no answer."""
        if self._hung:
            return None
        self.hold(self.done_at)
        reply = super().answer(message)
        self._hung = self._on_raw_socket and reply is None and b"?" in message
        return reply

    def start_sweep(self, *, restart: bool) -> None:
        self.hold(self.now() + self.chore_time_s(TRIGGER_OVERHEAD_S))
        super().start_sweep(restart=restart)

    def change(self, row: Setting, value: Any, suffixes: tuple[int, ...]) -> None:
        if not (row.key == "points" and self.model == "DSA815"):
            super().change(row, value, suffixes)

    def processing(self) -> tuple[Detector, Function, Scale, int]:
        function, scale = MODES[self.get("trace_mode")]
        # A single sweep runs SWEep:COUNt times, whatever the count of averages.
        count = min(self.get("sweeps"), self.get("count")) if function == "average" else self.get("sweeps")
        return DETECTORS[self.get("detector")], function, scale, count

    def ascii_list(self, values: list[float]) -> bytes:
        return self.binary_block(",".join(f" {value:.6e}" for value in values).encode("ascii"))

    def binary_block(self, data: bytes) -> bytes:
        return block(data, digits=9)

    @command("FORMat[:TRACe][:DATA]", 2)
    def set_format(self, call: Call) -> None:
        self.choose_format(call, {"ASC": "ASC", "REAL": "REAL,32", "REAL,32": "REAL,32"})

    @command("FORMat[:TRACe][:DATA]?")
    def data_format(self, call: Call) -> str:
        return "ASCII" if self.get("format") == "ASC" else "REAL,32"

    @command("TRACe[:DATA]?", 1)
    def trace_data(self, call: Call) -> bytes:
        Choice("TRACE1").parse(call.argument)
        return self.encode(self.levels(self.trace()))

    @command("TRACe:AVERage:CLEar TRACe:AVERage:RESet INITiate:RESTart")
    def restart(self, call: Call) -> None:
        self.stale = True
        self.initiate(call)

    @command("TRACe:AVERage:COUNt:CURRent?")
    def averages_done(self, call: Call) -> int:
        return 0 if self.busy() or self.stale else self.processing()[3]

    @command(f"{MARKER}:MAXimum:MAX")
    def find_peak(self, call: Call) -> None:
        self.mark_peak(call.suffix)
