"""Keysight EPM and P-series meters, and the USB sensors that speak their language."""

import math
from dataclasses import replace

from mpe_instruments.errors import LinkError, SetupError
from mpe_instruments.meters.keysight_sensors import SENSORS, USB_SENSORS
from mpe_instruments.meters.meter import ALL_METHODS, AVERAGE_ONLY, EDGE_WAIT_S, Meter, from_dbm, gated_time_s
from mpe_instruments.model import Model
from mpe_instruments.roles import Limits, Signal
from mpe_instruments.scpi import QueuedError, Settings

AVERAGES = 4
CONVERSION_S = 0.05  # 20 readings a second, the rate after a reset
AVERAGE_S = AVERAGES * CONVERSION_S
ZERO_S, ZERO_LIMIT_S = 10.0, 30.0
PEAK_WINDOW_S = 0.05
# The burst's length is not known. A gate that outlasts it reads low, so the higher of two counts.
GATE_START_S, SHORT_GATE_S, LONG_GATE_S = 2e-6, 40e-6, 300e-6
UNDEFINED_HEADER, QUESTIONABLE, HARDWARE_MISSING = -113, -231, -241


class KeysightMeter(Meter):
    """Channel A is read in window 1 and channel B in window 2."""

    def _prepare(self, channel: int) -> Limits:
        limits = self._read_sensor(channel)
        # CONFigure switches automatic averaging on, so it comes before any count. It rebinds the window too.
        self._scpi.forget_settings()
        self._scpi.command(
            f"CONF{channel}:POW:AC DEF,3,(@{channel})",
            f"INIT{channel}:CONT OFF",
            f"TRIG{channel}:DEL:AUTO ON",
            f"SENS{channel}:CORR:GAIN2:STAT OFF",
            f"CALC{channel}:GAIN:STAT OFF",
        )
        # Not every sensor has these. CSET1 stays: it holds an 8480-series sensor's calibration factors.
        for correction in ("DCYC", "CSET2"):
            self._scpi.command(
                f"SENS{channel}:CORR:{correction}:STAT OFF", tolerate=(UNDEFINED_HEADER, HARDWARE_MISSING)
            )
        return limits

    def _read_sensor(self, channel: int) -> Limits:
        if self._model.driven_as in USB_SENSORS:
            return self._model.limits
        try:
            name = self._scpi.ask_or_explain(f"SERV:SENS{channel}:TYPE?").strip('"')
        except QueuedError as error:
            if error.only([HARDWARE_MISSING]):
                input = self._model.inputs[channel - 1]
                raise SetupError(f"{self._model.name} has no sensor on input {input}") from error
            raise
        limits = SENSORS.get(name, Limits(AVERAGE_ONLY, sensor=name))
        return replace(limits, methods=limits.methods & self._model.limits.methods)

    def _zero(self, channel: int) -> None:
        if self._model.driven_as.startswith("U200"):
            self._scpi.command("CAL1:ZERO:TYPE EXT")
        self._scpi.ask(f"CAL{channel}:ZERO:AUTO ONCE", "*OPC?", needs_s=ZERO_LIMIT_S)

    def _read_average(self, channel: int, signal: Signal) -> float:
        settings = self._basics(channel, signal, "IMM", AVERAGES)
        limits = self._limits[self._model.inputs[channel - 1]]
        if limits.sensor.startswith("N192"):
            # These stay in normal mode, where a feed keeps its last gate, which may be a burst's.
            settings[f"SENS{channel}:DET:FUNC"] = "NORM"
            settings |= self._gate(channel, 1, 0, CONVERSION_S)
            settings |= self._window(channel, channel, "POW:AVER ON SWEEP1")
        elif "peak" in self._model.limits.methods:
            # Whatever this sensor is, a gated reading of the other input takes both windows.
            settings |= self._window(channel, channel, "POW:AVER")
            if "peak" in limits.methods:
                settings[f"SENS{channel}:DET:FUNC"] = "AVER"
        return self._read(channel, settings, AVERAGE_S)

    def _read_peak(self, channel: int, signal: Signal) -> float:
        settings = {
            **self._wideband(channel),
            **self._basics(channel, signal, "IMM", 1),
            **self._gate(channel, 1, 0, PEAK_WINDOW_S),
            **self._window(channel, channel, "POW:PEAK ON SWEEP1"),
        }
        return self._read(channel, settings, PEAK_WINDOW_S)

    def _read_burst(self, channel: int, signal: Signal, trigger_dbm: float) -> float | None:
        source = "INT" if len(self._model.inputs) == 1 else f"INT{channel}"
        settings = {
            **self._wideband(channel),
            **self._basics(channel, signal, source, 1),
            "TRIG:LEV:AUTO": "OFF",
            "TRIG:LEV": trigger_dbm,
            "TRIG:SLOP": "POS",
            **self._gate(channel, 1, GATE_START_S, SHORT_GATE_S),
            **self._gate(channel, 2, GATE_START_S, LONG_GATE_S),
            **self._window(1, channel, "POW:AVER ON SWEEP1"),
            **self._window(2, channel, "POW:AVER ON SWEEP2"),
        }
        if not self._acquire(channel, settings, EDGE_WAIT_S):
            return None
        limit_s = self._scpi.link.connection.timeout_s + AVERAGE_S
        if not self._acquire(channel, {f"SENS{channel}:AVER:COUN": AVERAGES}, limit_s):
            raise LinkError(f"{self._model.name} did not finish within {limit_s:.3g} s: the bursts stopped")
        levels_dbm = [from_dbm(value) for value in self._scpi.ask_numbers("FETC1?", "FETC2?")]
        return math.nan if any(map(math.isnan, levels_dbm)) else max(levels_dbm)

    def _read(self, window: int, settings: Settings, needs_s: float) -> float:
        try:
            (value,) = self._scpi.ask_numbers(
                *self._scpi.changes(settings), f"READ{window}?", needs_s=needs_s
            )
        except QueuedError as error:
            if error.only([QUESTIONABLE]) and all("log error" in text.lower() for _, text in error.errors):
                return -math.inf  # noise made the watts negative
            raise
        return from_dbm(value)

    def _acquire(self, channel: int, settings: Settings, limit_s: float) -> bool:
        """Polls, because a query that waits for a trigger which never comes would block the meter."""
        self._scpi.ask(*self._scpi.changes(settings), "*ESR?", f"INIT{channel}", "*OPC")
        if not (done := self._scpi.poll("*ESR?", 1, 1, limit_s)):
            self._scpi.command(f"ABOR{channel}")
        return done

    def _basics(self, channel: int, signal: Signal, trigger: str, count: int) -> dict[str, str | float]:
        return {
            f"UNIT{channel}:POW": "DBM",
            f"TRIG{channel}:SOUR": trigger,
            f"SENS{channel}:FREQ": signal.frequency_mhz * 1e6,
            f"SENS{channel}:AVER:COUN": count,
        }

    def _wideband(self, channel: int) -> Settings:
        return {f"SENS{channel}:DET:FUNC": "NORM", f"SENS{channel}:BAND:VID": "OFF"}

    def _gate(self, channel: int, gate: int, start_s: float, length_s: float) -> Settings:
        return {f"SENS{channel}:SWE{gate}:OFFS:TIME": start_s, f"SENS{channel}:SWE{gate}:TIME": length_s}

    def _window(self, window: int, channel: int, feed: str) -> Settings:
        source = {f"CALC{window}:MATH": f'"(SENS{channel})"'} if len(self._model.inputs) > 1 else {}
        return {**source, f"CALC{window}:FEED1": f'"{feed}"', f"UNIT{window}:POW": "DBM"}


def _reading_time_s(signal: Signal) -> float:
    if signal.method == "gated":
        return gated_time_s(signal, AVERAGE_S, CONVERSION_S + AVERAGE_S)
    return PEAK_WINDOW_S if signal.method == "peak" else AVERAGE_S


def _model(name: str, inputs: str, limits: Limits) -> Model:
    return Model(name, "meter", KeysightMeter, tuple(inputs), limits, _reading_time_s, ZERO_S)


EPM = Limits(AVERAGE_ONLY)
P_SERIES = Limits(ALL_METHODS, max_peak_bandwidth_mhz=30)
MODELS = (
    _model("N1913A", "A", EPM),
    _model("N1914A", "AB", EPM),
    _model("E4418B", "A", EPM),
    _model("E4419B", "AB", EPM),
    _model("N1911A", "A", P_SERIES),
    _model("N1912A", "AB", P_SERIES),
    *(_model(name, "A", limits) for name, limits in USB_SENSORS.items()),
)
