"""Rohde & Schwarz NRP sensors, and the base units that carry them. Both are read in watts."""

import re
from collections.abc import Mapping
from contextlib import suppress

from mpe_instruments.errors import BadReading, LinkError, SetupError
from mpe_instruments.meters.meter import (
    ALL_METHODS,
    AVERAGE_ONLY,
    EDGE_WAIT_S,
    Meter,
    from_watts,
    gated_time_s,
)
from mpe_instruments.model import Model
from mpe_instruments.roles import Limits, Method, Signal
from mpe_instruments.scpi import Scpi, Settings

AVERAGES = 4
APERTURE_S = 0.02
AVERAGE_S = 2 * AVERAGES * APERTURE_S  # the chopper measures twice
TYPICAL_BURSTS_S = 0.04  # ten periods of a few milliseconds
PEAK_APERTURE_S = 0.05
ZERO_S, ZERO_LIMIT_S = 4.0, 15.0
BURST_DROPOUT_S, BURST_EDGE_S = 5e-6, 2e-6
MEASURING, WAITING_FOR_TRIGGER = 16, 32
POWER_STATUS, ZERO_STATUS = "STAT:QUES:POW:COND?", "STAT:QUES:CAL:COND?"
# These are sensor A's bits; each further sensor is one bit higher.
DATA_CORRUPT, ZERO_NEEDED = 2, 32  # in POWER_STATUS
ZERO_FAILED = 2  # in ZERO_STATUS
STATIC_ERRORS = 2 | 4 | 16  # no measurement possible, result possibly incorrect, critical; 8 is a warning
WITH_ATTENUATOR = re.compile(r"NRP18S-\d\d|NRP-Z(2[234]|92)")


class NrpSensor(Meter):
    """An NRP sensor on its own USB or LAN port."""

    def _prepare(self, channel: int) -> Limits:
        self._scpi.command(
            "INIT:CONT OFF",
            "UNIT:POW W",
            "SENS:CORR:OFFS:STAT OFF",
            "SENS:CORR:DCYC:STAT OFF",
            "SENS:AVER:COUN:AUTO OFF",
            "SENS:AVER:STAT ON",
            "SENS:AVER:TCON REP",
        )
        _set_two_port(self._scpi, "SENS", self._model.name.upper())
        return self._model.limits

    def _zero(self, channel: int) -> None:
        _zero_sensor(self._scpi, "CAL", channel)

    def _read_average(self, channel: int, signal: Signal) -> float:
        return self._read_untriggered(signal, "POW:AVER", AVERAGES, APERTURE_S)

    def _read_peak(self, channel: int, signal: Signal) -> float:
        return self._read_untriggered(signal, "POW:PEAK", 1, PEAK_APERTURE_S)

    def _read_untriggered(self, signal: Signal, feed: str, count: int, aperture_s: float) -> float:
        settings = {
            **self._basics(signal, "POW:AVG", feed, count),
            "SENS:POW:AVG:APER": aperture_s,
            "TRIG:SOUR": "IMM",
        }
        return self._fetch(*self._scpi.changes(settings), "INIT:IMM", "*OPC?", needs_s=2 * count * aperture_s)

    def _read_burst(self, channel: int, signal: Signal, trigger_dbm: float) -> float | None:
        settings = {
            **self._basics(signal, "POW:BURS:AVG", "POW:AVER", 1),
            "TRIG:SOUR": "INT",
            "TRIG:SLOP": "POS",
            "TRIG:LEV:UNIT": "DBM",
            "TRIG:LEV": trigger_dbm,
            "SENS:POW:BURS:DTOL": BURST_DROPOUT_S,
            "SENS:TIM:EXCL:STAR": BURST_EDGE_S,
            "SENS:TIM:EXCL:STOP": BURST_EDGE_S,
        }
        if not self._acquire(settings, EDGE_WAIT_S):
            return None
        limit_s = self._scpi.link.connection.timeout_s + AVERAGE_S
        if not self._acquire({"SENS:AVER:COUN": AVERAGES}, limit_s):
            raise LinkError(f"{self._model.name} did not finish within {limit_s:.3g} s: the bursts stopped")
        # FETCh? repeats the last valid result, which is the average until this measurement has ended.
        return self._fetch("*OPC?")

    def _trigger_range_dbm(self) -> tuple[float, float]:
        attenuator_db = int(self._model.driven_as.partition("-")[2] or 0)
        return -40.0 + attenuator_db, 20.0 + attenuator_db

    def _basics(self, signal: Signal, function: str, feed: str, count: int) -> Settings:
        feeds = {"CALC:FEED": f'"{feed}"'} if "peak" in self._model.limits.methods else {}
        return {
            "SENS:FUNC": f'"{function}"',
            **feeds,
            "SENS:FREQ": signal.frequency_mhz * 1e6,
            "SENS:AVER:COUN": count,
        }

    def _acquire(self, settings: Settings, limit_s: float) -> bool:
        self._scpi.ask(*self._scpi.changes(settings), "INIT:IMM")
        if not (done := self._scpi.poll(":STAT:OPER:COND?", MEASURING | WAITING_FOR_TRIGGER, 0, limit_s)):
            self._scpi.command("ABOR")
        return done

    def _fetch(self, *before: str, needs_s: float = 0.0) -> float:
        queries = ("FETC?", POWER_STATUS, ZERO_STATUS, "STAT:DEV:COND?")
        *_, watts, power_status, zero_status, device_status = self._scpi.ask(
            *before, *queries, needs_s=needs_s
        )
        if self._scpi.register(device_status) & STATIC_ERRORS:
            raise BadReading(
                f"{self._model.name} marks its result as possibly incorrect: {self._ask_cause()}"
            )
        if error := _flagged(self._scpi, 1, power_status, zero_status):
            raise error
        return from_watts(self._scpi.number(watts))

    def _ask_cause(self) -> str:
        with suppress(LinkError):
            return self._scpi.link.query(":SYST:SERR?")[:200]
        return "it gives no cause"


class NrpBaseUnit(Meter):
    """Sensor A is read in measurement 1, and so on."""

    def _prepare(self, channel: int) -> Limits:
        if self._model.driven_as == "NRX":
            self._scpi.command(f"CALC{channel}:TYPE CONT", f"CALC{channel}:SENS:IND {channel}")
        self._scpi.command(
            f"INIT{channel}:CONT OFF",
            f"TRIG{channel}:SOUR IMM",
            f"UNIT{channel}:POW W",
            *(f"SENS{channel}:CORR:{correction}:STAT OFF" for correction in ("OFFS", "DCYC", "FDOF")),
            f"SENS{channel}:AVER:COUN:AUTO OFF",
            f"SENS{channel}:AVER:COUN {AVERAGES}",
            f"SENS{channel}:AVER:TCON REP",  # a moving average would hold the last channel's power
        )
        _set_two_port(self._scpi, f"SENS{channel}", self._read_sensor(channel).sensor)
        return self._read_sensor(channel)  # its range depends on that correction

    def _read_sensor(self, channel: int) -> Limits:
        reply = self._scpi.ask_or_explain(f"SYST:SENS{channel}:INFO?")
        info = {item.upper(): value for item, value in re.findall(r'"([^":]+):([^"]*)"', reply)}
        items = ("MINFREQ", "MAXFREQ", "MINPOWER", "MAXPOWER")
        if not info.keys() >= {"TYPE", *items}:
            raise SetupError(f"{self._model.name} names no sensor on input {self._model.inputs[channel - 1]}")
        min_hz, max_hz, min_w, max_w = (self._scpi.number(info[item]) for item in items)
        min_dbm, max_dbm = round(from_watts(min_w), 2), round(from_watts(max_w), 2)
        return Limits(
            methods=AVERAGE_ONLY,
            min_mhz=min_hz / 1e6,
            max_mhz=max_hz / 1e6,
            min_dbm=min_dbm,
            max_dbm=max_dbm,
            sensor=info["TYPE"],
        )

    def _zero(self, channel: int) -> None:
        _zero_sensor(self._scpi, f"CAL{channel}", channel)

    def _read_average(self, channel: int, signal: Signal) -> float:
        changes = self._scpi.changes({f"SENS{channel}:FREQ": signal.frequency_mhz * 1e6})
        watts, *status = self._scpi.ask(
            *changes, f"READ{channel}?", POWER_STATUS, ZERO_STATUS, needs_s=AVERAGE_S
        )
        if error := _flagged(self._scpi, channel, *status):
            raise error
        return from_watts(self._scpi.number(watts))

    def _read_averages(self, signals: Mapping[int, Signal]) -> Mapping[int, float | BadReading]:
        frequencies = {
            f"SENS{channel}:FREQ": signal.frequency_mhz * 1e6 for channel, signal in signals.items()
        }
        _, *results, power_status, zero_status = self._scpi.ask(
            *self._scpi.changes(frequencies),
            *(f"INIT{channel}" for channel in signals),
            "*OPC?",  # without it, FETCh? could repeat the last result
            *(f"FETC{channel}?" for channel in signals),
            POWER_STATUS,
            ZERO_STATUS,
            needs_s=AVERAGE_S,
        )
        return {
            channel: _flagged(self._scpi, channel, power_status, zero_status)
            or from_watts(self._scpi.number(watts))
            for channel, watts in zip(signals, results, strict=True)
        }


def _set_two_port(scpi: Scpi, sense: str, sensor: str) -> None:
    """This correction outlives a reset. It stays on only for an attenuator that is part of the sensor."""
    wanted = bool(WITH_ATTENUATOR.fullmatch(sensor))
    if scpi.ask_numbers(f"{sense}:CORR:SPD:STAT?") != [wanted]:
        scpi.command(f"{sense}:CORR:SPD:STAT {'ON' if wanted else 'OFF'}")


def _zero_sensor(scpi: Scpi, calibration: str, channel: int) -> None:
    _, zero_status = scpi.ask(f"{calibration}:ZERO:AUTO ONCE", "*OPC?", ZERO_STATUS, needs_s=ZERO_LIMIT_S)
    if _flags_of(scpi, channel, zero_status) & ZERO_FAILED:
        raise BadReading(f"{scpi.model} reports that zeroing failed: is there still power at its input?")


def _flagged(scpi: Scpi, channel: int, power_status: str, zero_status: str) -> BadReading | None:
    power_flags = _flags_of(scpi, channel, power_status)
    if power_flags & DATA_CORRUPT:
        return BadReading(f"{scpi.model} marks its reading as corrupt")
    if power_flags & ZERO_NEEDED:
        return BadReading(f"{scpi.model} needs zeroing")
    if _flags_of(scpi, channel, zero_status) & ZERO_FAILED:
        return BadReading(f"{scpi.model} reports that its last zeroing failed: zero it with the radio off")
    return None


def _flags_of(scpi: Scpi, channel: int, status: str) -> int:
    return scpi.register(status) >> (channel - 1)


def _reading_time_s(signal: Signal) -> float:
    if signal.method == "gated":
        return gated_time_s(signal, AVERAGE_S, TYPICAL_BURSTS_S)
    return 2 * PEAK_APERTURE_S if signal.method == "peak" else AVERAGE_S


def _sensor(name: str, methods: frozenset[Method], *ranges: float) -> Model:
    low_mhz, high_mhz, low_dbm, high_dbm = ranges
    video_mhz = 30 if "peak" in methods else None
    limits = Limits(
        methods=methods,
        min_mhz=low_mhz,
        max_mhz=high_mhz,
        min_dbm=low_dbm,
        max_dbm=high_dbm,
        max_peak_bandwidth_mhz=video_mhz,
        sensor=name,
    )
    return Model(
        name=name,
        role="meter",
        driver=NrpSensor,
        limits=limits,
        reading_time_s=_reading_time_s,
        zero_time_s=ZERO_S,
    )


def _base_unit(name: str) -> Model:
    return Model(
        name=name,
        role="meter",
        driver=NrpBaseUnit,
        inputs=tuple("ABCD"),
        limits=Limits(AVERAGE_ONLY),
        reading_time_s=_reading_time_s,
        zero_time_s=ZERO_S,
        simultaneous_methods=AVERAGE_ONLY,
    )


GATED: frozenset[Method] = frozenset({"average", "gated"})
MODELS = (
    *(
        _sensor(f"NRP{ghz}{kind}", GATED, 10, ghz * 1e3, -70, 23)
        for ghz in (8, 18, 33)
        for kind in ("S", "SN")
    ),
    *(_sensor(f"NRP{ghz}{kind}", GATED, 50, ghz * 1e3, -70, 20) for ghz in (40, 50) for kind in ("S", "SN")),
    _sensor("NRP18S-10", GATED, 10, 18e3, -60, 33),
    _sensor("NRP18S-20", GATED, 10, 18e3, -50, 42),
    _sensor("NRP18S-25", GATED, 10, 18e3, -45, 45),
    *(
        _sensor(f"NRP{ghz}{kind}", AVERAGE_ONLY, 0.008, ghz * 1e3, -70, 23)
        for ghz in (6, 18)
        for kind in ("A", "AN")
    ),
    *(
        _sensor(f"NRP{ghz}{kind}", AVERAGE_ONLY, 0, ghz * 1e3, -35, 20)
        for ghz in (18, 33, 40, 50, 67)
        for kind in ("T", "TN")
    ),
    *(_sensor(f"NRP{ghz}P", ALL_METHODS, 50, ghz * 1e3, -60, 20) for ghz in (18, 40, 50)),
    *map(_base_unit, ("NRP", "NRP2", "NRX")),
)
