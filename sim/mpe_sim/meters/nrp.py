"""Rohde & Schwarz NRP sensors and base units."""

import re
import struct
from typing import Any, ClassVar

from mpe_sim.levels import to_dbm, to_mw
from mpe_sim.meters.scpi_meter import ScpiMeterTwin
from mpe_sim.meters.sensor import SensorSample, SensorType, find_sensor, response_db
from mpe_sim.rf import RfModel
from mpe_sim.scpi.errors import ScpiError
from mpe_sim.scpi.instrument import Call, command
from mpe_sim.scpi.parser import block, unquote
from mpe_sim.scpi.values import (
    DB,
    HERTZ,
    ON_OFF,
    PERCENT,
    SECONDS,
    Choice,
    Number,
    QuotedChoice,
    Setting,
    number_and_unit,
    whole,
)
from mpe_sim.spec import InstrumentSpec

SENSORS = {
    **{f"NRP{top}S{n}": SensorType(-70, 23, top, bursts=True) for top in (8, 18, 33) for n in ("", "N")},
    **{f"NRP{top}S{n}": SensorType(-70, 20, top, bursts=True) for top in (40, 50) for n in ("", "N")},
    "NRP18S-10": SensorType(-60, 33, 18, bursts=True),
    "NRP18S-20": SensorType(-50, 42, 18, bursts=True),
    "NRP18S-25": SensorType(-45, 45, 18, bursts=True),
    **{f"NRP{top}A{n}": SensorType(-70, 23, top) for top in (6, 18) for n in ("", "N")},
    **{f"NRP{top}T{n}": SensorType(-35, 20, top) for top in (18, 33, 40, 50, 67) for n in ("", "N")},
    **{f"NRP{top}P": SensorType(-60, 20, top, bursts=True) for top in (18, 40, 50)},
}
AVERAGE, BURST, PEAK = '"POWer:AVG"', '"POWer:BURSt:AVG"', '"POWer:PEAK"'
UNITS = Choice("W DBM DBUV")
DBUV_ABOVE_DBM = 106.99
NOT_A_NUMBER = 9.91e37
NO_STATIC_ERROR = '0,"No error"'
TWO_PORT_DB = 3.2
OFFSET_TABLE_DB = -1.7
ZERO_TIME_S = 4.0
TRIGGER = "TRIGger#[:SEQuence1]"
RESULT = "#[:SCALar][:POWer]"


class NrpTwin(ScpiMeterTwin):
    """Corrections are applied when measuring, and FETCh? repeats the last valid result."""

    SETTINGS: ClassVar[tuple[Setting, ...]] = (
        Setting("[SENSe#]:FUNCtion[:ON]", "function", QuotedChoice("POWer:AVG POWer:BURSt:AVG"), AVERAGE),
        Setting("[SENSe#]:FREQuency[:CW|FIXed]", "frequency", Number(0, 110e9, HERTZ), 50e6, 7e9),
        Setting("UNIT#:POWer[:VALue]", "unit", UNITS, "W", "DBUV"),
        Setting("[SENSe#]:CORRection:OFFSet", "offset", Number(-200, 200, DB), 0.0, -10.0),
        Setting("[SENSe#]:CORRection:OFFSet:STATe", "offset_on", ON_OFF, False, True),
        Setting("[SENSe#]:CORRection:DCYCle[:VALue]", "duty", Number(0.001, 100, PERCENT), 1.0, 50.0),
        Setting("[SENSe#]:CORRection:DCYCle:STATe", "duty_on", ON_OFF, False, True),
        Setting("[SENSe#]:CORRection:SPDevice:STATe", "two_port_on", ON_OFF, False, True, kept=True),
        Setting("[SENSe#]:AVERage[:STATe]", "averaging", ON_OFF, True),
        Setting("[SENSe#]:AVERage:COUNt", "count", whole(1, 65536), 4),
        Setting("[SENSe#]:AVERage:COUNt:AUTO", "auto_count", ON_OFF, True),
        Setting("[SENSe#]:AVERage:TCONtrol", "filter", Choice("REPeat MOVing"), "REP", "MOV"),
        Setting("[SENSe#][:POWer][:AVG]:APERture", "aperture", Number(8e-6, 2, SECONDS), 0.02),
        Setting("[SENSe#][:POWer][:AVG]:SMOothing:STATe", "smoothing", ON_OFF, False),
        Setting("[SENSe#][:POWer][:AVG]:BUFFer:STATe", "buffering", ON_OFF, False),
        Setting("[SENSe#][:POWer]:BURSt:DTOLerance", "dropout", Number(0, 0.3, SECONDS), 1e-6),
        Setting("[SENSe#]:TIMing:EXCLude:STARt", "exclude_start", Number(0, 1, SECONDS), 0.0),
        Setting("[SENSe#]:TIMing:EXCLude:STOP", "exclude_stop", Number(0, 1, SECONDS), 0.0),
        Setting("[SENSe#]:RANGe:AUTO", "auto_range", ON_OFF, True),
        Setting("[SENSe#]:BWIDth:VIDeo", "video", QuotedChoice("FULL"), '"FULL"'),
        Setting("CALCulate#:FEED1", "feed", QuotedChoice("POWer:AVERage POWer:PEAK"), '"POWer:AVERage"'),
        Setting("INITiate#:CONTinuous", "continuous", ON_OFF, False, True),
        Setting(f"{TRIGGER}:SOURce", "trigger_source", Choice("IMMediate INTernal EXTernal BUS HOLD"), "IMM"),
        Setting(f"{TRIGGER}:LEVel:UNIT", "level_unit", UNITS, "W"),
        Setting(f"{TRIGGER}:SLOPe", "slope", Choice("POSitive NEGative"), "POS"),
        Setting(f"{TRIGGER}:DELay[:VALue]", "delay", Number(-5, 10, SECONDS), 0.0),
        Setting(f"{TRIGGER}:DELay:AUTO", "auto_delay", ON_OFF, False),
        Setting(f"{TRIGGER}:HOLDoff", "holdoff", Number(0, 10, SECONDS), 0.0),
        Setting(f"{TRIGGER}:HYSTeresis", "hysteresis", Number(0, 10, DB), 0.0),
        Setting(f"{TRIGGER}:DTIMe", "dropout_time", Number(0, 10, SECONDS), 0.0),
        Setting(f"{TRIGGER}:COUNt", "trigger_count", whole(1, 1), 1),
        Setting(f"{TRIGGER}:ATRigger[:STATe]", "auto_trigger", ON_OFF, False),
        Setting("", "level_dbm", Number(-40, 23), -30.0),
        Setting("", "format", Choice("ASC REAL,32 REAL,64"), "ASC"),
        Setting("FORMat[:READings]:BORDer", "byte_order", Choice("NORMal SWAPped"), "NORM"),
    )

    def __init__(self, spec: InstrumentSpec, rf: RfModel, inputs: str, sensor_name: str) -> None:
        super().__init__(spec, rf, inputs, find_sensor(SENSORS, sensor_name, spec.model))
        self.sensor_name = sensor_name
        self.suffix_limits = dict.fromkeys(
            ("SENS", "INIT", "SEQ", "ABOR", "TRIG", "CAL", "CALC", "UNIT", "FETC", "READ"), len(inputs)
        )
        # An NRP18S-xx makes up for its own attenuator with the two-port correction.
        self._attenuator_db = float(sensor_name.partition("-")[2] or 0)
        self._last: dict[int, tuple[float, str, SensorSample]] = {}
        self._previous_mw: dict[int, float] = {}

    def format_real(self, value: float) -> str:
        return f"{value:.6e}"

    def reset(self) -> None:
        super().reset()
        self._last.clear()

    def change(self, row: Setting, value: Any, suffixes: tuple[int, ...]) -> None:
        if row.key == "function" and value == BURST and not self.kind.bursts:
            raise ScpiError(-224)
        if row.key == "frequency" and value > self.kind.top_ghz * 1e9:
            raise ScpiError(-222)
        super().change(row, value, suffixes)

    def report(self, key: str, suffixes: tuple[int, ...]) -> Any:
        value = super().report(key, suffixes)
        return f"{value:.11e}" if key == "frequency" else value

    def source(self, measurement: int) -> int:
        """The channel whose result a measurement shows."""
        return measurement

    def trigger_level_dbm(self, channel: int) -> float | None:
        if self.get("function", channel) == BURST or self.get("trigger_source", channel) == "INT":
            return float(self.get("level_dbm", channel)) - self._scale_db(channel)
        return None

    def real_time_s(self, channel: int, sample: SensorSample) -> float:
        bursts = self.get("function", channel) == BURST
        return 2 * self._count(channel) * float(sample.period_s if bursts else self.get("aperture", channel))

    def record(self, channel: int, sample: SensorSample) -> None:
        super().record(channel, sample)
        function = self.get("function", channel)
        peak = PEAK in [self.get("feed", m) for m in self.sensors if self.source(m) == channel]
        power_mw = sample.power_mw(1.0 if function == BURST or peak else sample.duty_cycle)
        if sample.burst_mw < sample.floor_mw:
            # What is left after zeroing has either sign.
            power_mw *= self.rng.choice((1, -1))
        previous_mw, self._previous_mw[channel] = self._previous_mw.get(channel, 0.0), power_mw
        if self.get("filter", channel) == "MOV":
            power_mw = previous_mw + (power_mw - previous_mw) / self._count(channel)
        correction_db = self._scale_db(channel) - response_db(self.get("frequency", channel))
        if self.get("duty_on", channel) and function == AVERAGE:
            correction_db -= to_dbm(self.get("duty", channel) / 100)
        self._last[channel] = power_mw * to_mw(correction_db), function, sample

    def table_db(self, channel: int) -> float:
        return 0.0

    def show(self, measurement: int, function: str | None) -> float | bytes:
        channel = self.source(measurement)
        try:
            self.result(channel)
        except ScpiError:
            if channel not in self._last:
                raise
        return self.format_result(measurement, function)

    def format_result(self, measurement: int, function: str | None) -> float | bytes:
        power_mw, measured_function, sample = self._last[self.source(measurement)]
        if function not in (None, measured_function):
            raise ScpiError(-221)
        unit = self.get("unit", measurement)
        if unit == "W":
            value = power_mw / 1000
        else:
            value = to_dbm(power_mw) + DBUV_ABOVE_DBM * (unit == "DBUV") if power_mw > 0 else NOT_A_NUMBER
        value = self.deliver(sample.points) or value
        if self.get("format") == "ASC":
            return value
        order = "<" if self.get("byte_order") == "NORM" else ">"
        return block(struct.pack(order + ("f" if self.get("format") == "REAL,32" else "d"), value))

    def _count(self, channel: int) -> int:
        if not self.get("averaging", channel):
            return 1
        return 4 if self.get("auto_count", channel) else int(self.get("count", channel))

    def _scale_db(self, channel: int) -> float:
        """From the level at the connector to the level shown."""
        two_port_db = (self._attenuator_db or TWO_PORT_DB) * self.get("two_port_on", channel)
        offset_db = self.get("offset", channel) * self.get("offset_on", channel)
        return float(two_port_db + offset_db) - self._attenuator_db + self.table_db(channel)

    @command(f"FETCh{RESULT}[:AVG]?")
    def fetch(self, call: Call) -> float | bytes:
        return self.show(call.suffix, None)

    @command(f"FETCh{RESULT}:BURSt?")
    def fetch_burst(self, call: Call) -> float | bytes:
        return self.show(call.suffix, BURST)

    @command("[SENSe#][:POWer]:BURSt:LENGth?")
    def burst_length(self, call: Call) -> float:
        _, function, sample = self._last.get(call.suffix, (0.0, None, None))
        if function != BURST or sample is None:
            raise ScpiError(-230)
        return sample.duty_cycle * sample.period_s

    @command(f"{TRIGGER}:LEVel", 1)
    def set_level(self, call: Call) -> None:
        value, unit = number_and_unit(call.argument)
        unit = UNITS.parse(unit) if unit else self.get("level_unit", call.suffix)
        if unit == "W" and value <= 0:
            raise ScpiError(-222)
        level_dbm = to_dbm(value * 1000) if unit == "W" else value - DBUV_ABOVE_DBM * (unit == "DBUV")
        at_sensor_dbm = level_dbm - self._scale_db(call.suffix) - self._attenuator_db
        if not -40.001 <= at_sensor_dbm <= 23.011:
            raise ScpiError(-222)
        self.put("level_dbm", level_dbm, call.suffix)

    @command(f"{TRIGGER}:LEVel?")
    def level(self, call: Call) -> float:
        level_dbm, unit = float(self.get("level_dbm", call.suffix)), self.get("level_unit", call.suffix)
        return to_mw(level_dbm) / 1000 if unit == "W" else level_dbm + DBUV_ABOVE_DBM * (unit == "DBUV")

    @command("[SENSe#]:AVERage:RESet")
    def empty_filter(self, call: Call) -> None:
        self._previous_mw.pop(call.suffix, None)

    @command("FORMat[:READings][:DATA]", 2)
    def set_format(self, call: Call) -> None:
        if Choice("ASCii REAL").parse(call.argument) == "ASC":
            self.put("format", "ASC")
        else:
            self.put("format", f"REAL,{Choice('32 64').parse((*call.arguments, '32')[1])}")

    @command("FORMat[:READings][:DATA]?")
    def data_format(self, call: Call) -> str:
        return "ASC,0" if self.get("format") == "ASC" else str(self.get("format"))

    @command("CALibration#:ZERO:AUTO", 1)
    def zero(self, call: Call) -> None:
        if Choice("ONCE OFF|0 ON|1").parse(call.argument) == "ONCE":
            self.occupy(self.chore_time_s(ZERO_TIME_S))
            bit = 1 << call.suffix
            self.set_condition("calibration", self.condition("calibration") & ~bit)
            if not self.sensors[call.suffix].zero():
                self.set_condition("calibration", self.condition("calibration") | bit)
                self.report_failed_zero()

    def report_failed_zero(self) -> None:
        """No source shows that a sensor puts this in its error queue."""

    @command("STATus:QUEStionable:CALibration[:SUMMary]:CONDition?")
    def calibration_condition(self, call: Call) -> int:
        return self.condition("calibration")

    @command("SYSTem:ERRor:ALL?")
    def list_errors(self, call: Call) -> str:
        return self.all_errors()

    @command("SYSTem:INFO? SYSTem:SENSor#:INFO? [SENSe#]:INFormation?", 1)
    def information(self, call: Call) -> str:
        items = {
            "Manufacturer": "Rohde & Schwarz",
            "Type": self.sensor_name,
            "Serial": self.serial_number,
            "MinPower": f"{to_mw(self.kind.least_dbm) / 1000:g}",
            "MaxPower": f"{to_mw(self.kind.most_dbm) / 1000:g}",
            "MinFreq": "1e+07",
            "MaxFreq": f"{self.kind.top_ghz * 1e9:g}",
        }
        if not call.arguments:
            return ",".join(f'"{item}:{value}"' for item, value in items.items())
        for item, value in items.items():
            if item.upper() == unquote(call.argument).upper():
                return f'"{value}"'
        raise ScpiError(-224)


class NrpSensorTwin(NrpTwin):
    """An NRP sensor on its own USB or LAN port."""

    IDENTITY = "ROHDE&SCHWARZ,{model},{serial},03.50.25102101"

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        super().__init__(spec, rf, "A", spec.model)
        self._static_error = NO_STATIC_ERROR

    def set_static_error(self, bit: int, text: str) -> None:
        """A lasting fault. Bits 1 to 4 say how grave it is; bit 0 is their sum."""
        self.set_condition("device", 1 | 1 << bit)
        self._static_error = f'-300,"{text}"'

    @command("STATus:DEVice:CONDition?")
    def device_condition(self, call: Call) -> int:
        return self.condition("device")

    @command("SYSTem:SERRor?")
    def static_error(self, call: Call) -> str:
        return self._static_error


class NrpBaseUnitTwin(NrpTwin):
    """An NRP, NRP2 or NRX, with the same kind of sensor on each of four inputs."""

    IDENTITY = "Rohde&Schwarz,{model},{serial},02.40.20100501"
    STOPS_AT_ANY_ERROR = True
    SETTINGS = (
        Setting("UNIT#:POWer[:VALue]", "unit", UNITS, "DBM", "W"),
        Setting("[SENSe#]:CORRection:FDOFfset:STATe", "offset_table_on", ON_OFF, False, True),
        Setting("CALCulate#:RELative:STATe", "relative", ON_OFF, False),
        Setting("", "source", whole(0, 4), 0),
    )

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        super().__init__(spec, rf, "ABCD", spec.sensor or "NRP18S")

    def source(self, measurement: int) -> int:
        return int(self.get("source", measurement)) or measurement

    def table_db(self, channel: int) -> float:
        return OFFSET_TABLE_DB if self.get("offset_table_on", channel) else 0.0

    def report_failed_zero(self) -> None:
        self.queue_error(ScpiError(-231, "Zeroing failed"))

    def on_initiate(self, call: Call) -> None:
        # An NRX initiates a measurement, the older units a channel.
        self.initiate(self.source(call.suffix) if self.model == "NRX" else call.suffix)

    def _require_nrx(self) -> None:
        if self.model != "NRX":
            raise ScpiError(-113)

    @command(f"READ{RESULT}[:AVG]?")
    def read(self, call: Call) -> float | bytes:
        self.fresh_result(self.source(call.suffix))
        return self.format_result(call.suffix, None)

    @command(f"READ{RESULT}:BURSt?")
    def read_burst(self, call: Call) -> float | bytes:
        self.fresh_result(self.source(call.suffix))
        return self.format_result(call.suffix, BURST)

    @command("CALCulate#:MATH[:EXPRession]", 1)
    def set_math(self, call: Call) -> None:
        if not (found := re.fullmatch(r"\(SENSE?([1-4])\)", unquote(call.argument), re.I)):
            raise ScpiError(-224)
        self.put("source", int(found[1]), call.suffix)

    @command("CALCulate#[:CHANnel1]:SENSe:INDex", 1)
    def set_sensor(self, call: Call) -> None:
        self._require_nrx()
        self.put("source", whole(1, 4).parse(call.argument), call.suffix)

    @command("CALCulate#:TYPE", 1)
    def set_type(self, call: Call) -> None:
        self._require_nrx()
        bursts = Choice("CONTav BURStav").parse(call.argument) == "BURS"
        self.write_setting("function", BURST if bursts else AVERAGE, self.source(call.suffix))

    @command("CALCulate#:TYPE?")
    def measurement_type(self, call: Call) -> str:
        self._require_nrx()
        return "BURS" if self.get("function", self.source(call.suffix)) == BURST else "CONT"
