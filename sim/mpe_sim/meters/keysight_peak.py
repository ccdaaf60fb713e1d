"""Keysight P-series meters and USB sensors: the EPM commands, with a level trigger and gates."""

import re
from typing import Any, ClassVar

from mpe_sim.levels import on_fraction
from mpe_sim.meters.keysight import AVERAGE_SENSORS, EpmTwin, trigger
from mpe_sim.meters.sensor import SensorSample, SensorType
from mpe_sim.rf import RfModel
from mpe_sim.scpi.errors import ScpiError
from mpe_sim.scpi.instrument import Call, command
from mpe_sim.scpi.parser import same_keywords, short_form, unquote
from mpe_sim.scpi.values import DB, DBM, ON_OFF, SECONDS, Choice, Number, Setting, whole
from mpe_sim.spec import InstrumentSpec

FEEDS = ("POWer:AVERage", "POWer:PEAK", "POWer:PTAVerage", "POWer:MINimum")
AVERAGE_FEED = ("POW:AVER", 1)
EDGE_SOURCES = ("INT", "EXT")


class GatingMeterTwin(EpmTwin):
    """A Keysight meter that can trigger on a burst and read within a gate."""

    SETTINGS: ClassVar[tuple[Setting, ...]] = (
        Setting("[SENSe#]:DETector:FUNCtion", "detector", Choice("NORMal AVERage"), "NORM"),
        Setting(
            trigger("SOURce"),
            "trigger_source",
            Choice("IMMediate BUS HOLD EXTernal INTernal1|INTernal INTernal2"),
            "IMM",
        ),
        Setting(trigger("LEVel"), "level", Number(-40, 20, DBM), 0.0, also={"auto_level": False}),
        Setting(trigger("LEVel:AUTO"), "auto_level", ON_OFF, True),
        Setting(trigger("SLOPe"), "slope", Choice("POSitive NEGative"), "POS", "NEG"),
        Setting(trigger("DELay"), "delay", Number(-1, 1, SECONDS), 0.0),
        Setting(trigger("HOLDoff"), "holdoff", Number(1e-6, 0.4, SECONDS), 1e-6),
        Setting(trigger("HYSTeresis"), "hysteresis", Number(0, 3, DB), 0.0),
        Setting("[SENSe#]:SWEep#:TIME", "gate_length", Number(0, 1, SECONDS), 100e-6),
        Setting("[SENSe#]:SWEep#:OFFSet:TIME", "gate_start", Number(-1, 1, SECONDS), 0.0),
        Setting("[SENSe#]:SWEep#:AUTO", "auto_gate", Choice("OFF|0 ON|1 ONCE"), "OFF"),
        Setting("[SENSe#]:BANDwidth|BWIDth:VIDeo", "video", Choice("OFF LOW MEDium HIGH"), "OFF", "LOW"),
        Setting("[SENSe#]:AVERage2[:STATe]", "video_averaging", ON_OFF, False),
        Setting("[SENSe#]:AVERage2:COUNt", "video_count", whole(1, 256), 4),
    )

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        super().__init__(spec, rf)
        self._feeds = {1: ("POW:PEAK", 1)} if self.kind.bursts else {}
        self._master: int | None = None
        if not self.kind.bursts:
            self.adjust("detector", preset="AVER")

    def reset(self) -> None:
        super().reset()
        self._feeds.clear()
        self._master = None

    def change(self, row: Setting, value: Any, suffixes: tuple[int, ...]) -> None:
        channel = suffixes[0] if suffixes else 1
        if row.key == "detector" and value == "NORM" and not self.kind.bursts:
            raise ScpiError(-241)
        if row.key == "trigger_source" and value.startswith("INT"):
            if int(value[-1]) not in self.sensors:
                raise ScpiError(-224)
            if self.get("detector", channel) == "AVER":
                raise ScpiError(-221)
        if row.key == "trigger_source":
            self._choose_master(channel, value)
        if (
            row.key == "detector"
            and value == "AVER"
            and self.get("trigger_source", channel).startswith("INT")
        ):
            raise ScpiError(-221)
        super().change(row, value, suffixes)

    def _waits_for_trigger(self, channel: int) -> bool:
        return bool(self.get("trigger_source", channel).startswith(EDGE_SOURCES))

    def _choose_master(self, channel: int, source: str) -> None:
        """Two channels share one trigger. The first to take it is the master, and can't leave a slave."""
        if source.startswith(EDGE_SOURCES):
            self._master = self._master or channel
        elif channel == self._master:
            if any(self._waits_for_trigger(other) for other in self.sensors if other != channel):
                raise ScpiError(-221)
            self._master = None

    def trigger_level_dbm(self, channel: int) -> float | None:
        source = self.get("trigger_source", channel)
        if not source.startswith("INT"):
            return None
        if int(source[-1]) != channel or channel != self._master:
            # It listens to the other input, which the simulator takes to be quiet.
            return 100.0
        return self.kind.least_dbm if self.get("auto_level") else float(self.get("level"))

    def window_mw(self, window: int, channel: int, sample: SensorSample) -> float:
        feed, gate = self._feeds.get(window, AVERAGE_FEED)
        if self.get("detector", channel) == "AVER":
            if feed != "POW:AVER":
                raise ScpiError(-221)
            return sample.power_mw(sample.duty_cycle)
        share = self._share_on(channel, gate, sample)
        peak_mw = sample.power_mw(share > 1e-9)
        return {
            "POW:AVER": sample.power_mw(share),
            "POW:PEAK": peak_mw,
            "POW:PTAV": peak_mw / sample.power_mw(share),
            "POW:MIN": sample.power_mw(share > 1 - 1e-9),
        }[feed]

    def _share_on(self, channel: int, gate: int, sample: SensorSample) -> float:
        """How much of the gate the burst fills. Untriggered, the gate falls anywhere."""
        if self.trigger_level_dbm(channel) is None:
            return sample.duty_cycle
        if self.get("auto_gate", channel, gate) != "OFF":
            return 1.0
        start_s = self.get("delay") + self.get("gate_start", channel, gate)
        if self.get("slope") == "NEG":
            start_s += sample.duty_cycle * sample.period_s
        return on_fraction(
            start_s, self.get("gate_length", channel, gate), sample.period_s, sample.duty_cycle
        )

    @command("CALCulate#:FEED1", 1)
    def set_feed(self, call: Call) -> None:
        found = re.fullmatch(r"(\S+)(?:\s+ON\s+SWE(?:EP)?([1-4]?))?", unquote(call.argument).strip(), re.I)
        feed = next((feed for feed in FEEDS if found and same_keywords(feed, found[1])), None)
        if not found or not feed:
            raise ScpiError(-224)
        if feed != FEEDS[0] and not self.kind.bursts:
            raise ScpiError(-241)
        if found[2] is None:
            _, gate = self._feeds.get(call.suffix, AVERAGE_FEED)
        elif self._waits_for_trigger(self._source(call.suffix)):
            gate = int(found[2] or 1)
        else:
            raise ScpiError(-221)
        self._feeds[call.suffix] = short_form(feed), gate

    @command("CALCulate#:FEED1?")
    def feed(self, call: Call) -> str:
        return '"{} ON SWEEP{}"'.format(*self._feeds.get(call.suffix, AVERAGE_FEED))


class PSeriesTwin(GatingMeterTwin):
    """An N1911A or N1912A."""

    IDENTITY = "Agilent Technologies,{model},{serial},A2.05.06"
    DEFAULT_SENSOR = "N1921A"
    SENSORS = AVERAGE_SENSORS | {
        "N1921A": SensorType(-35, 20, 18, bursts=True),
        "N1922A": SensorType(-35, 20, 40, bursts=True),
        "E9323A": SensorType(-60, 20, 6, bursts=True),
        "E9327A": SensorType(-60, 20, 18, bursts=True),
    }

    def zero(self, channel: int) -> bool:
        # An N192xA isolates its own input, and holds its own reference.
        if self.calibrate(channel):
            self.sensors[channel].zero_internally()
            return True
        return super().zero(channel)

    def calibrate(self, channel: int) -> bool:
        return self.sensor_name.startswith("N192")


class UsbSensorTwin(GatingMeterTwin):
    """A Keysight sensor that needs no meter."""

    DEFAULT_SENSOR = None
    SETTINGS: ClassVar[tuple[Setting, ...]] = (
        Setting("CALibration1:ZERO:TYPE", "zero_type", Choice("INTernal EXTernal"), "INT"),
    )

    def zero(self, channel: int) -> bool:
        if self.get("zero_type") == "EXT":
            return super().zero(channel)
        self.sensors[channel].zero_internally()
        return True

    def calibrate(self, channel: int) -> bool:
        return True


class U2000Twin(UsbSensorTwin):
    """A U2000-series average sensor."""

    IDENTITY = "Agilent Technologies,{model},{serial},A1.03.05"
    WINDOWS = 1
    SENSORS: ClassVar[dict[str, SensorType]] = {
        f"U200{digit}{letter}": SensorType(least_dbm, most_dbm, top_ghz)
        for digit, top_ghz in ((0, 18), (1, 6), (2, 24), (4, 6))
        for letter, least_dbm, most_dbm in (("A", -60, 20), ("H", -50, 30), ("B", -30, 44))
    }


class XSeriesSensorTwin(UsbSensorTwin):
    """A U2020, U2040 or L2050/60 X-series sensor."""

    IDENTITY = "Keysight Technologies,{model},{serial},A1.02.01"
    SETTINGS = (Setting("[SENSe1]:SWEep1:APERture", "aperture", Number(20e-6, 0.2, SECONDS), 0.05, 20e-6),)
    SENSORS: ClassVar[dict[str, SensorType]] = {
        "U2021XA": SensorType(-30, 20, 18, bursts=True),
        "U2022XA": SensorType(-30, 20, 40, bursts=True),
        "U2041XA": SensorType(-70, 26, 6),
        "U2042XA": SensorType(-70, 26, 6, bursts=True),
        "U2043XA": SensorType(-70, 26, 18),
        "U2044XA": SensorType(-70, 26, 18, bursts=True),
        "U2049XA": SensorType(-70, 26, 33, bursts=True),
        "L2051XA": SensorType(-70, 26, 6),
        "L2061XA": SensorType(-70, 26, 6, bursts=True),
    }

    def change(self, row: Setting, value: Any, suffixes: tuple[int, ...]) -> None:
        if row.key == "aperture" and self.model.startswith("U202"):
            raise ScpiError(-113)
        super().change(row, value, suffixes)
