"""What swept analysers share: coupled settings, the input stage, sweeping, markers and trace data."""

import math
from abc import abstractmethod
from typing import Any, ClassVar, NamedTuple

import numpy as np

from mpe_sim.analysers import spectrum
from mpe_sim.analysers.spectrum import Array, Detector, Function, Scale, SweepSettings
from mpe_sim.levels import compress_dbm, to_dbm, to_mw
from mpe_sim.rf import ChainOnChannel, ChainSignal, RfModel
from mpe_sim.scpi.errors import ScpiError
from mpe_sim.scpi.instrument import Call, ScpiInstrument, command
from mpe_sim.scpi.parser import block
from mpe_sim.scpi.values import DB, DBM, HERTZ, ON_OFF, SECONDS, Choice, Number, Setting
from mpe_sim.spec import InstrumentSpec

MIXER_SATURATION_DBM = 5.0
MIXER_OVERLOAD_DBM = -3.0
AUTO_MIXER_LEVEL_DBM = -10.0
IF_OVERLOAD_DB, IF_CLIPPING_DB = 3.0, 10.0
"""Above the reference level, where that sets the IF gain."""
PREAMPLIFIER_DB = 20.0
OVERDRIVE_DBM = 36.0
"""What an `overload` fault puts on the input."""
CORRECTION_TABLE_DB = -2.3
EMPTY_TRACE_DBM = -200.0
SWEEPING, WAITING_FOR_TRIGGER = 8, 32
ABOVE_DBM = {"DBM": 0.0, "DBMV": 46.99, "DBUV": 106.99}
UNITS = Choice("DBM DBMV DBUV V|VOLT W|WATT")
FREQUENCY = Number(0, 1e12, HERTZ)
BANDWIDTH = "[SENSe1]:BANDwidth|BWIDth"
MARKER = "CALCulate1:MARKer#"


def steps(mantissas: tuple[float, ...], least: float, most: float) -> tuple[float, ...]:
    values = (float(round(mantissa * 10**power, 1)) for power in range(9) for mantissa in mantissas)
    return tuple(value for value in values if least <= value <= most)


def nearest(choices: tuple[float, ...], wanted: float) -> float:
    return min(choices, key=lambda choice: abs(math.log(choice / wanted)))


def level_rows(scale: str) -> tuple[Setting, ...]:
    """The reference level and its offset, under a family's own header."""
    return (
        Setting(f"{scale}:RLEVel", "reference", Number(-170, 30, DBM | DB), 0.0, -30.0),
        Setting(f"{scale}:RLEVel:OFFSet", "offset", Number(-200, 200, DB), 0.0, -10.0),
    )


def attenuation_rows(header: str, most_db: float) -> tuple[Setting, ...]:
    return (
        Setting(header, "attenuation", Number(0, most_db, DB), 10.0, 0.0, also={"auto_attenuation": False}),
        Setting(f"{header}:AUTO", "auto_attenuation", ON_OFF, True, False),
    )


class DrawnTrace(NamedTuple):
    """The levels on the screen, and the settings and signals that they came from."""

    sweep: SweepSettings
    levels_dbm: Array
    points: tuple[ChainOnChannel, ...] = ()


class AnalyserTwin(ScpiInstrument):
    """Only trace 1 is drawn. A family adds rows for points, unit, preamplifier, levels and attenuation."""

    RBWS_HZ: ClassVar[tuple[float, ...]]
    VBWS_HZ: ClassVar[tuple[float, ...]]
    ATTENUATION_STEP_DB: ClassVar[float] = 1.0
    MOST_ATTENUATION_DB: ClassVar[float] = 70.0
    NOISE_DBM_HZ: ClassVar[float] = -150.0
    REFERENCE_SETS_IF_GAIN: ClassVar[bool] = True
    SWEEP_RESTARTS_HOLD: ClassVar[bool] = False
    SETTINGS: ClassVar[tuple[Setting, ...]] = (
        Setting("[SENSe1]:FREQuency:CENTer", "centre", FREQUENCY, 0.0, 433.92e6),
        Setting("[SENSe1]:FREQuency:SPAN", "span", FREQUENCY, 0.0, 1e6),
        Setting("[SENSe1]:FREQuency:STARt", "start", FREQUENCY, 0.0),
        Setting("[SENSe1]:FREQuency:STOP", "stop", FREQUENCY, 0.0),
        Setting(f"{BANDWIDTH}[:RESolution]", "rbw", FREQUENCY, 1e6, 1e4, also={"auto_rbw": False}),
        Setting(f"{BANDWIDTH}[:RESolution]:AUTO", "auto_rbw", ON_OFF, True, False),
        Setting(f"{BANDWIDTH}:VIDeo", "vbw", FREQUENCY, 1e6, 1e3, also={"auto_vbw": False}),
        Setting(f"{BANDWIDTH}:VIDeo:AUTO", "auto_vbw", ON_OFF, True, False),
        Setting("[SENSe1]:SWEep:TIME", "time", Number(1e-6, 4000, SECONDS), 1e-3, also={"auto_time": False}),
        Setting("[SENSe1]:SWEep:TIME:AUTO", "auto_time", ON_OFF, True),
        Setting("INITiate1:CONTinuous", "continuous", ON_OFF, True, passive=True),
        Setting("", "format", Choice("ASC REAL,32 REAL,64 INT,32"), "ASC", "REAL,32"),
        Setting(f"{MARKER}[:STATe]", "marker_on", ON_OFF, False, passive=True),
        Setting(f"{MARKER}:X", "marker_x", Number(0, 1e12, HERTZ | SECONDS), 0.0, passive=True),
    )

    def __init__(self, spec: InstrumentSpec, rf: RfModel, top_ghz: float) -> None:
        super().__init__(spec, rf)
        self.suffix_limits = {"TRAC": 3, "DET": 3, "STAT": 3, "MARK": 4, "CSET": 4}
        self.stale = True
        """Whether a setting has changed since the trace was drawn."""
        self._top_hz = top_ghz * 1e9
        self._trace: DrawnTrace | None = None
        self._trace_before: DrawnTrace | None = None
        self._armed = False
        self._noise = np.random.default_rng(self.rng.getrandbits(64))
        self._disturbed_at = -1
        self._loose_db, self._overdriven = 0.0, False
        for key, share in (("centre", 0.5), ("span", 1), ("start", 0), ("stop", 1)):
            self.adjust(key, kind=Number(0, self._top_hz, HERTZ), preset=share * self._top_hz)
        self.adjust("rbw", kind=Number(self.RBWS_HZ[0], self.RBWS_HZ[-1], HERTZ))
        self.adjust("vbw", kind=Number(self.VBWS_HZ[0], self.VBWS_HZ[-1], HERTZ))

    @abstractmethod
    def processing(self) -> tuple[Detector, Function, Scale, int]:
        """The detector, the trace function, its averaging scale, and the sweeps in one measurement."""

    @abstractmethod
    def trigger_level_dbm(self) -> float | None:
        """The displayed level that a burst must cross; None in free run."""

    def correction_db(self) -> float:
        """What the instrument adds to every level."""
        return float(self.get("offset"))

    def flag_overload(self, mixer: bool, if_stage: bool) -> None:
        """Not every family tells a remote client."""

    def big_endian(self) -> bool:
        return False

    def ascii_list(self, values: list[float]) -> bytes:
        return ",".join(f"{value:.9E}" for value in values).encode("ascii")

    def binary_block(self, data: bytes) -> bytes:
        return block(data)

    def reset(self) -> None:
        super().reset()
        self._trace = self._trace_before = None
        self._armed, self.stale, self._disturbed_at = False, True, -1

    def change(self, row: Setting, value: Any, suffixes: tuple[int, ...]) -> None:
        match row.key:
            case "start" | "stop":
                start_hz = value if row.key == "start" else min(self.report("start", ()), value)
                stop_hz = value if row.key == "stop" else max(self.report("stop", ()), value)
                self.put("centre", (start_hz + stop_hz) / 2)
                self.put("span", stop_hz - start_hz)
            case "centre":
                self.put("span", min(self.get("span"), 2 * value, 2 * (self._top_hz - value)))
            case "rbw" | "vbw":
                value = nearest(self.RBWS_HZ if row.key == "rbw" else self.VBWS_HZ, value)
            case "attenuation":
                value = self._attenuator_db(value)
            case "auto_rbw" | "auto_vbw" | "auto_time" | "auto_attenuation":
                coupled = row.key.removeprefix("auto_")
                self.put(coupled, self.report(coupled, ()))
        super().change(row, value, suffixes)
        self.stale |= not row.passive

    def report(self, key: str, suffixes: tuple[int, ...]) -> Any:
        span_hz = self.get("span")
        match key:
            case "start" | "stop":
                return self.get("centre") + span_hz * (0.5 if key == "stop" else -0.5)
            case "rbw" if self.get("auto_rbw") and span_hz:
                return nearest(self.RBWS_HZ, min(span_hz / 100, 3e6))
            case "vbw" if self.get("auto_vbw"):
                return nearest(self.VBWS_HZ, self.report("rbw", ()))
            case "time" if self.get("auto_time") and span_hz:
                rbw_hz = self.report("rbw", ())
                return min(max(1e-3, 2.5 * span_hz / rbw_hz / min(rbw_hz, self.report("vbw", ()))), 4000.0)
            case "attenuation" if self.get("auto_attenuation"):
                return self._attenuator_db(max(10.0, self._reference_dbm() - AUTO_MIXER_LEVEL_DBM))
        return super().report(key, suffixes)

    def sweep(self) -> SweepSettings:
        detector, function, scale, count = self.processing()
        return SweepSettings(
            centre_hz=self.get("centre"),
            span_hz=self.get("span"),
            points=self.get("points"),
            rbw_hz=self.report("rbw", ()),
            vbw_hz=self.report("vbw", ()),
            time_s=self.report("time", ()),
            detector=detector,
            function=function,
            scale=scale,
            count=count,
            noise_dbm_hz=self.NOISE_DBM_HZ + self._input_loss_db(),
            triggered=self.trigger_level_dbm() is not None,
        )

    def start_sweep(self, *, restart: bool) -> None:
        self.stale |= restart
        self._armed = True
        self.triggered()

    def triggered(self) -> bool:
        if self._armed and (trace := self.acquire(self.sweep())):
            self._armed = False
            self._trace_before = self._trace
            self._keep(trace, accumulate=trace.sweep.function in ("max", "min"))
            self.occupy(self.reading_time_s(trace.sweep.time_s * trace.sweep.count))
        return not self._armed

    def acquire(self, sweep: SweepSettings) -> DrawnTrace | None:
        """None if the trigger does not come."""
        signals = self._input()
        level_dbm = self.trigger_level_dbm()
        if level_dbm is not None and not any(
            s.duty_cycle < 1 and s.power_dbm + self.correction_db() > level_dbm for s in signals
        ):
            return None
        # The mixer sees all of a wide signal, however low each point of its trace lies.
        mixer_dbm = to_dbm(sum(to_mw(s.power_dbm) for s in signals) or 1e-20) - self._input_loss_db()
        noise_db = self.rf.scenario.noise_db
        error_db = compress_dbm(mixer_dbm, MIXER_SATURATION_DBM) - mixer_dbm + self.rng.gauss(0, noise_db)
        signals = [signal._replace(power_dbm=signal.power_dbm + error_db) for signal in signals]
        levels_dbm = 10 * np.log10(spectrum.draw_mw(sweep, signals, self._noise))
        levels_dbm += self._noise.normal(0, noise_db / 4, sweep.points)
        reference_dbm = self._reference_dbm() if self.REFERENCE_SETS_IF_GAIN else math.inf
        self.flag_overload(
            mixer_dbm > MIXER_OVERLOAD_DBM, bool(levels_dbm.max() > reference_dbm + IF_OVERLOAD_DB)
        )
        self.rf.counts.readings += 1
        levels_dbm = np.minimum(levels_dbm, reference_dbm + IF_CLIPPING_DB) + self.correction_db()
        return DrawnTrace(sweep, levels_dbm, tuple(signal.point for signal in signals))

    def trace(self) -> DrawnTrace:
        """What the screen shows. Asking does not wait for a sweep."""
        if self.get("continuous") and (trace := self.acquire(self.sweep())):
            self._keep(trace, accumulate=trace.sweep.function != "write")
        shown = self._trace_before if self.busy() and not self._armed else self._trace
        return shown or DrawnTrace(self.sweep(), np.full(self.get("points"), EMPTY_TRACE_DBM))

    def in_unit(self, levels_dbm: Array) -> Array:
        unit = self.get("unit")
        if unit in ABOVE_DBM:
            return levels_dbm + ABOVE_DBM[unit]
        watts: Array = 10 ** (levels_dbm / 10 - 3)
        return watts if unit == "W" else np.sqrt(50 * watts)

    def readout(self, trace: DrawnTrace, level_dbm: float) -> float:
        return self.deliver(trace.points) or float(self.in_unit(np.array([level_dbm]))[0])

    def levels(self, trace: DrawnTrace) -> Array:
        sentinel = self.deliver(trace.points)
        return np.full(trace.sweep.points, sentinel) if sentinel else self.in_unit(trace.levels_dbm)

    def encode(self, values: Array) -> bytes:
        if self.get("format") == "ASC":
            return self.ascii_list(values.tolist())
        if self.get("format") == "INT,32":
            values = np.clip(np.round(values * 1000), -(2**31), 2**31 - 1)
        kind = {"REAL,32": "f4", "REAL,64": "f8", "INT,32": "i4"}[self.get("format")]
        return self.binary_block(values.astype((">" if self.big_endian() else "<") + kind).tobytes())

    def choose_format(self, call: Call, formats: dict[str, str]) -> None:
        """`formats` maps each accepted spelling, in short form, to its meaning."""
        name = Choice("ASCii REAL INTeger REAL32").parse(call.argument)
        spelling = name if name == "ASC" else ",".join((name, *call.arguments[1:]))
        if spelling not in formats:
            raise ScpiError(-224)
        self.put("format", formats[spelling])

    def marker_level(self, marker: int) -> float:
        trace = self.trace()
        index = np.argmin(np.abs(self._axis(trace.sweep) - self.get("marker_x", marker)))
        return self.readout(trace, trace.levels_dbm[index]) if self.get("marker_on", marker) else 9.91e37

    def band_power(self, centre_hz: float, width_hz: float) -> float:
        trace = self.trace()
        return self.readout(
            trace, spectrum.band_power_dbm(trace.sweep, trace.levels_dbm, centre_hz, width_hz)
        )

    def _axis(self, sweep: SweepSettings) -> Array:
        return sweep.frequencies_hz() if sweep.span_hz else np.linspace(0, sweep.time_s, sweep.points)

    def _keep(self, trace: DrawnTrace, *, accumulate: bool) -> None:
        if accumulate and self._trace and not self.stale:
            both_mw = [10 ** (kept.levels_dbm / 10) for kept in (self._trace, trace)]
            combined_mw = spectrum.combine(both_mw, trace.sweep.function, trace.sweep.scale)
            trace = trace._replace(levels_dbm=10 * np.log10(combined_mw))
        self._trace, self.stale = trace, False

    def _attenuator_db(self, wanted_db: float) -> float:
        step_db = self.ATTENUATION_STEP_DB
        return min(math.ceil(wanted_db / step_db - 1e-9) * step_db, self.MOST_ATTENUATION_DB)

    def _reference_dbm(self) -> float:
        """At the input connector."""
        return float(self.get("reference") - self.get("offset"))

    def _input_loss_db(self) -> float:
        return float(self.report("attenuation", ()) - PREAMPLIFIER_DB * self.get("preamplifier"))

    def _input(self) -> list[ChainSignal]:
        """One reading takes several sweeps, so a fault lasts until the bench is touched or reset."""
        signals = self.rf.arriving(self.name, None)
        if signals and self._disturbed_at != self.rf.changes:
            self._disturbed_at = self.rf.changes
            points = [signal.point for signal in signals]
            loose = self.rf.draw("loose-cable", self.name, points, self.fault_rng)
            self._loose_db = loose.loss_db if loose else 0.0
            self._overdriven = not loose and bool(self.rf.draw("overload", self.name, points, self.fault_rng))
        return [
            signal._replace(
                power_dbm=OVERDRIVE_DBM if self._overdriven else signal.power_dbm - self._loose_db
            )
            for signal in signals
        ]

    @command("INITiate1[:IMMediate]")
    def initiate(self, call: Call) -> None:
        if self.get("continuous"):
            self.stale |= self.SWEEP_RESTARTS_HOLD
        else:
            self.start_sweep(restart=self.SWEEP_RESTARTS_HOLD)

    @command("ABORt")
    def abort(self, call: Call) -> None:
        self._armed, self.done_at = False, 0.0

    @command("SYSTem:PRESet")
    def preset(self, call: Call) -> None:
        self.reset()
        self.put("continuous", True)

    @command("STATus:OPERation:CONDition?")
    def operation(self, call: Call) -> int:
        return SWEEPING * (self.busy() or self.get("continuous")) | WAITING_FOR_TRIGGER * self._armed

    @command("[SENSe1]:FREQuency:SPAN:FULL")
    def full_span(self, call: Call) -> None:
        self.write_setting("centre", self._top_hz / 2)
        self.write_setting("span", self._top_hz)

    @command(f"{MARKER}:Y?")
    def read_marker(self, call: Call) -> float:
        return self.marker_level(call.suffix)

    def mark_peak(self, marker: int) -> None:
        trace = self.trace()
        highest = np.flatnonzero(trace.levels_dbm >= trace.levels_dbm.max() - 1e-9)
        self.put("marker_x", float(self._axis(trace.sweep)[highest[len(highest) // 2]]), marker)
        self.put("marker_on", True, marker)
