"""Rohde & Schwarz NRP sensors, and the base units that carry them. Both are read in watts."""

import re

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
DATA_CORRUPT, ZERO_NEEDED = 2, 32  # of sensor A; each further sensor is one bit higher
WITH_ATTENUATOR = re.compile(r"NRP18S-\d\d|NRP-Z(2[234]|92)")


class NrpSensor(Meter):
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
        self._scpi.ask("CAL:ZERO:AUTO ONCE", "*OPC?", needs_s=ZERO_LIMIT_S)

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
        *_, watts, status = self._scpi.ask(*before, "FETC?", "STAT:QUES:POW:COND?", needs_s=needs_s)
        _check_flags(self._scpi, status, 1)
        return from_watts(self._scpi.number(watts))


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
        return Limits(AVERAGE_ONLY, min_hz / 1e6, max_hz / 1e6, min_dbm, max_dbm, sensor=info["TYPE"])

    def _zero(self, channel: int) -> None:
        self._scpi.ask(f"CAL{channel}:ZERO:AUTO ONCE", "*OPC?", needs_s=ZERO_LIMIT_S)

    def _read_average(self, channel: int, signal: Signal) -> float:
        changes = self._scpi.changes({f"SENS{channel}:FREQ": signal.frequency_mhz * 1e6})
        watts, status = self._scpi.ask(*changes, f"READ{channel}?", "STAT:QUES:POW:COND?", needs_s=AVERAGE_S)
        _check_flags(self._scpi, status, channel)
        return from_watts(self._scpi.number(watts))


def _set_two_port(scpi: Scpi, sense: str, sensor: str) -> None:
    """This correction outlives a reset. It stays on only for an attenuator that is part of the sensor."""
    wanted = bool(WITH_ATTENUATOR.fullmatch(sensor))
    if scpi.ask_numbers(f"{sense}:CORR:SPD:STAT?") != [wanted]:
        scpi.command(f"{sense}:CORR:SPD:STAT {'ON' if wanted else 'OFF'}")


def _check_flags(scpi: Scpi, status: str, channel: int) -> None:
    flags = scpi.register(status) >> (channel - 1)
    if flags & DATA_CORRUPT:
        raise BadReading(f"{scpi.model} marks its reading as corrupt")
    if flags & ZERO_NEEDED:
        raise BadReading(f"{scpi.model} needs zeroing")


def _reading_time_s(signal: Signal) -> float:
    if signal.method == "gated":
        return gated_time_s(signal, AVERAGE_S, TYPICAL_BURSTS_S)
    return 2 * PEAK_APERTURE_S if signal.method == "peak" else AVERAGE_S


def _sensor(name: str, methods: frozenset[Method], *ranges: float) -> Model:
    low_mhz, high_mhz, low_dbm, high_dbm = ranges
    video_mhz = 30 if "peak" in methods else None
    limits = Limits(methods, low_mhz, high_mhz, low_dbm, high_dbm, video_mhz, name)
    return Model(name, "meter", NrpSensor, ("A",), limits, _reading_time_s, ZERO_S)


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
    *(
        Model(name, "meter", NrpBaseUnit, tuple("ABCD"), Limits(AVERAGE_ONLY), _reading_time_s, ZERO_S)
        for name in ("NRP", "NRP2", "NRX")
    ),
)
