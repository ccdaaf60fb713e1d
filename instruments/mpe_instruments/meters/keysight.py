"""Keysight EPM and P-series meters, and the USB sensors that speak their language."""

import math
from collections.abc import Mapping
from dataclasses import replace

from mpe_instruments.errors import BadReading, LinkError, SetupError
from mpe_instruments.meters.keysight_sensors import SENSORS, USB_SENSORS
from mpe_instruments.meters.meter import ALL_METHODS, AVERAGE_ONLY, EDGE_WAIT_S, Meter, from_dbm, gated_time_s
from mpe_instruments.model import Model
from mpe_instruments.roles import Limits, Signal
from mpe_instruments.scpi import QueuedError

AVERAGES = 4
CONVERSION_S = 0.05  # 20 readings a second, the rate after a reset
AVERAGE_S = AVERAGES * CONVERSION_S
ZERO_S, ZERO_LIMIT_S = 10.0, 30.0
PEAK_WINDOW_S = 0.05
# The burst's length is not known. A gate that outlasts it reads low, so the higher of two counts.
GATE_START_S, SHORT_GATE_S, LONG_GATE_S = 2e-6, 40e-6, 300e-6
UNDEFINED_HEADER, QUESTIONABLE, HARDWARE_MISSING = -113, -231, -241
CHANNEL_IN_ERRORS = {"ChA": 1, "Upper window": 1, "ChB": 2, "Lower window": 2}
WITH_APERTURE = ("U204", "L20")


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
        return self._read(channel, self._set_up_average(channel, signal), AVERAGE_S)

    def _read_averages(self, signals: Mapping[int, Signal]) -> Mapping[int, float | BadReading]:
        commands = [each for channel in signals for each in self._set_up_average(channel, signals[channel])]
        commands += [f"INIT{channel}" for channel in signals]
        commands += [f"FETC{channel}?" for channel in signals]
        try:
            values = self._scpi.ask_numbers(*commands, needs_s=AVERAGE_S)
        except QueuedError as error:
            if any(_channel_of(text) is None for _, text in error.errors):
                raise
            return {channel: self._read_after(error, channel, signals[channel]) for channel in signals}
        return dict(zip(signals, map(from_dbm, values), strict=True))

    def _read_after(self, error: QueuedError, channel: int, signal: Signal) -> float | BadReading:
        """A channel that the errors name is void. One that they don't name is read again, alone."""
        own = [(code, text) for code, text in error.errors if _channel_of(text) == channel]
        if not own:
            return self._read_average(channel, signal)
        own_error = QueuedError(self._model.name, own)
        return -math.inf if _is_negative_power(own_error) else own_error

    def _set_up_average(self, channel: int, signal: Signal) -> list[str]:
        limits = self._limits[self._model.inputs[channel - 1]]
        commands = self._release_trigger(channel)
        if limits.sensor.startswith("N192"):
            # These stay in normal mode, where a feed keeps its last gate, which may be a burst's.
            commands += self._scpi.changes({f"SENS{channel}:DET:FUNC": "NORM"})
            commands += self._set_gate(channel, 1, 0, CONVERSION_S)
            commands += self._set_gated_feed(channel, channel, "POW:AVER ON SWEEP1")
            return commands + self._set_basics(channel, signal, "IMM", AVERAGES)
        commands += self._set_basics(channel, signal, "IMM", AVERAGES)
        if "peak" in self._model.limits.methods:
            # Whatever this sensor is, a gated reading of the other input takes both windows.
            commands += self._bind_window(channel, channel)
            commands += self._scpi.changes({f"CALC{channel}:FEED1": '"POW:AVER"'})
            if "peak" in limits.methods:
                commands += self._scpi.changes({f"SENS{channel}:DET:FUNC": "AVER"})
        if self._model.driven_as.startswith(WITH_APERTURE):
            commands += self._scpi.changes({"SENS1:SWE:APER": CONVERSION_S})
        return commands

    def _read_peak(self, channel: int, signal: Signal) -> float:
        commands = [
            *self._release_trigger(channel),
            *self._set_wideband(channel),
            *self._set_gate(channel, 1, 0, PEAK_WINDOW_S),
            *self._set_gated_feed(channel, channel, "POW:PEAK ON SWEEP1"),
            *self._set_basics(channel, signal, "IMM", 1),
        ]
        return self._read(channel, commands, PEAK_WINDOW_S)

    def _read_burst(self, channel: int, signal: Signal, trigger_dbm: float) -> float | None:
        commands = [
            *self._release_trigger(channel),
            *self._set_wideband(channel),
            *self._set_basics(channel, signal, self._own_trigger(channel), 1),
            *self._scpi.changes({"TRIG:LEV:AUTO": "OFF", "TRIG:LEV": trigger_dbm, "TRIG:SLOP": "POS"}),
            *self._set_gate(channel, 1, GATE_START_S, SHORT_GATE_S),
            *self._set_gate(channel, 2, GATE_START_S, LONG_GATE_S),
            *self._set_gated_feed(1, channel, "POW:AVER ON SWEEP1"),
            *self._set_gated_feed(2, channel, "POW:AVER ON SWEEP2"),
        ]
        if not self._acquire(channel, commands, EDGE_WAIT_S):
            return None
        limit_s = self._scpi.link.connection.timeout_s + AVERAGE_S
        if not self._acquire(channel, self._scpi.changes({f"SENS{channel}:AVER:COUN": AVERAGES}), limit_s):
            raise LinkError(f"{self._model.name} did not finish within {limit_s:.3g} s: the bursts stopped")
        levels_dbm = [from_dbm(value) for value in self._scpi.ask_numbers("FETC1?", "FETC2?")]
        return math.nan if any(map(math.isnan, levels_dbm)) else max(levels_dbm)

    def _read(self, window: int, set_up: list[str], needs_s: float) -> float:
        try:
            (value,) = self._scpi.ask_numbers(*set_up, f"READ{window}?", needs_s=needs_s)
        except QueuedError as error:
            if _is_negative_power(error):
                return -math.inf
            raise
        return from_dbm(value)

    def _acquire(self, channel: int, set_up: list[str], limit_s: float) -> bool:
        """Polls, because a query that waits for a trigger which never comes would block the meter."""
        self._scpi.ask(*set_up, "*ESR?", f"INIT{channel}", "*OPC")
        if not (done := self._scpi.poll("*ESR?", 1, 1, limit_s)):
            self._scpi.command(f"ABOR{channel}")
        return done

    # Each method below gives the commands for those of its settings that change. Their order matters.

    def _set_basics(self, channel: int, signal: Signal, trigger: str, count: int) -> list[str]:
        return self._scpi.changes(
            {
                f"UNIT{channel}:POW": "DBM",
                f"TRIG{channel}:SOUR": trigger,
                f"SENS{channel}:FREQ": signal.frequency_mhz * 1e6,
                f"SENS{channel}:AVER:COUN": count,
            }
        )

    def _set_wideband(self, channel: int) -> list[str]:
        return self._scpi.changes({f"SENS{channel}:DET:FUNC": "NORM", f"SENS{channel}:BAND:VID": "OFF"})

    def _set_gate(self, channel: int, gate: int, start_s: float, length_s: float) -> list[str]:
        sweep = f"SENS{channel}:SWE{gate}"
        return self._scpi.changes({f"{sweep}:OFFS:TIME": start_s, f"{sweep}:TIME": length_s})

    def _bind_window(self, window: int, channel: int) -> list[str]:
        source = {f"CALC{window}:MATH": f'"(SENS{channel})"'} if len(self._model.inputs) > 1 else {}
        return self._scpi.changes({**source, f"UNIT{window}:POW": "DBM"})

    def _set_gated_feed(self, window: int, channel: int, feed: str) -> list[str]:
        """A gate is accepted only while the channel has a trigger. It stays when free run is chosen after."""
        commands = self._bind_window(window, channel)
        if new_feed := self._scpi.changes({f"CALC{window}:FEED1": f'"{feed}"'}):
            commands += self._scpi.changes({f"TRIG{channel}:SOUR": self._own_trigger(channel)}) + new_feed
        return commands

    def _release_trigger(self, channel: int) -> list[str]:
        """With both channels on a trigger, one would be the other's slave, and its master could not leave."""
        gating = [
            self._model.input_number(input)
            for input, limits in self._limits.items()
            if "gated" in limits.methods
        ]
        return self._scpi.changes({f"TRIG{other}:SOUR": "IMM" for other in gating if other != channel})

    def _own_trigger(self, channel: int) -> str:
        return "INT" if len(self._model.inputs) == 1 else f"INT{channel}"


def _is_negative_power(error: QueuedError) -> bool:
    """Noise can make the watts negative, and they then have no value in dBm."""
    return error.only([QUESTIONABLE]) and all("log error" in text.lower() for _, text in error.errors)


def _channel_of(error_text: str) -> int | None:
    return next((channel for words, channel in CHANNEL_IN_ERRORS.items() if words in error_text), None)


def _reading_time_s(signal: Signal) -> float:
    if signal.method == "gated":
        return gated_time_s(signal, AVERAGE_S, CONVERSION_S + AVERAGE_S)
    return PEAK_WINDOW_S if signal.method == "peak" else AVERAGE_S


def _model(name: str, inputs: str, limits: Limits) -> Model:
    return Model(
        name=name,
        role="meter",
        driver=KeysightMeter,
        inputs=tuple(inputs),
        limits=limits,
        reading_time_s=_reading_time_s,
        zero_time_s=ZERO_S,
        simultaneous_methods=AVERAGE_ONLY,
    )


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
