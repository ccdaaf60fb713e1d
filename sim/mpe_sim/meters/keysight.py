"""Keysight EPM meters, and what the P-series and the USB sensors share with them."""

import re
import struct
from typing import Any, ClassVar

from mpe_sim.levels import to_dbm, to_mw
from mpe_sim.meters.scpi_meter import ScpiMeterTwin
from mpe_sim.meters.sensor import SensorSample, SensorType, find_sensor, response_db
from mpe_sim.rf import RfModel
from mpe_sim.scpi.errors import ScpiError
from mpe_sim.scpi.instrument import Call, command
from mpe_sim.scpi.parser import unquote
from mpe_sim.scpi.values import DB, HERTZ, ON_OFF, PERCENT, Choice, Number, Setting, Text, is_word, whole
from mpe_sim.spec import InstrumentSpec

AVERAGE_SENSORS = {
    "E9300A": SensorType(-60, 20, 18),
    "E9301A": SensorType(-60, 20, 6),
    "E9304A": SensorType(-60, 20, 6),
    "E9300H": SensorType(-50, 30, 18),
    "E9301H": SensorType(-50, 30, 6),
    "E9300B": SensorType(-30, 44, 18),
    "E9301B": SensorType(-30, 44, 6),
    "E4412A": SensorType(-70, 20, 18),
    "E4413A": SensorType(-70, 20, 26.5),
    "N8481A": SensorType(-35, 20, 18),
    "N8482A": SensorType(-35, 20, 6),
    "8481A": SensorType(-30, 20, 18, eeprom=False),
}
TWO_CHANNELS = ("N1914A", "E4419B", "N1912A")
OFFSET_TABLE_DB = -1.7
READINGS_PER_S = {"NORM": 20, "DOUB": 40, "FAST": 400}
SPEEDS = {20: "NORM", 40: "DOUB", 200: "FAST"}
ZERO_TIME_S = 10.0
OFFSET = Number(-100, 100, DB)
POWER = "#[:SCALar][:POWer][:AC]"
CORRECTION = "[SENSe#]:CORRection"
VALUE = "[:INPut][:MAGNitude]"


def trigger(tail: str) -> str:
    return f"TRIGger#:{tail} TRIGger:SEQuence#:{tail}"


class EpmTwin(ScpiMeterTwin):
    """Suffixes on CONFigure, READ, FETCh, CALCulate and UNIT are windows; the others are channels."""

    IDENTITY = "Keysight Technologies,{model},{serial},A2.01.15"
    WHOLE_FORMAT = "+d"
    WINDOWS: ClassVar[int] = 4
    SENSORS: ClassVar[dict[str, SensorType]] = AVERAGE_SENSORS
    DEFAULT_SENSOR: ClassVar[str | None] = "E9300A"
    """None where the instrument is its own sensor."""
    SETTINGS: ClassVar[tuple[Setting, ...]] = (
        Setting("[SENSe#]:FREQuency[:CW|FIXed]", "frequency", Number(1e3, 999.999e9, HERTZ), 50e6, 12e9),
        Setting(f"{CORRECTION}:GAIN2{VALUE}", "offset", OFFSET, 0.0, -10.0, also={"offset_on": True}),
        Setting(f"{CORRECTION}:GAIN2|LOSS2:STATe", "offset_on", ON_OFF, False, True),
        Setting(f"{CORRECTION}:CFACtor|GAIN1{VALUE}", "cal_factor", Number(1, 150, PERCENT), 100.0),
        Setting(
            f"{CORRECTION}:DCYCle|GAIN3{VALUE}",
            "duty",
            Number(0.001, 99.999, PERCENT),
            1.0,
            50.0,
            also={"duty_on": True},
        ),
        Setting(f"{CORRECTION}:DCYCle|GAIN3:STATe", "duty_on", ON_OFF, False, True),
        Setting(f"{CORRECTION}:CSET1:STATe", "cal_table_on", ON_OFF, False, kept=True),
        Setting(f"{CORRECTION}:CSET2:STATe", "offset_table_on", ON_OFF, False, True, kept=True),
        Setting(f"{CORRECTION}:CSET2[:SELect]", "offset_table", Text(), '"CUSTOM_A"', kept=True),
        Setting("[SENSe#]:AVERage1[:STATe]", "averaging", ON_OFF, True),
        Setting(
            "[SENSe#]:AVERage1:COUNt",
            "count",
            whole(1, 1024),
            4,
            also={"auto_count": False, "averaging": True},
        ),
        Setting("[SENSe#]:AVERage1:COUNt:AUTO", "auto_count", ON_OFF, True),
        Setting("[SENSe#]:AVERage1:SDETect", "step_detection", ON_OFF, True),
        Setting("[SENSe#]:POWer:AC:RANGe:AUTO", "auto_range", ON_OFF, True),
        Setting("[SENSe#]:MRATe", "rate", Choice("NORMal DOUBle FAST"), "NORM"),
        Setting("INITiate#:CONTinuous INITiate:CONTinuous:SEQuence#", "continuous", ON_OFF, False, True),
        Setting(trigger("SOURce"), "trigger_source", Choice("IMMediate BUS HOLD EXTernal"), "IMM"),
        Setting(trigger("DELay:AUTO"), "settle", ON_OFF, True, False),
        Setting(trigger("COUNt"), "trigger_count", whole(1, 1), 1),
        Setting("UNIT#:POWer", "unit", Choice("DBM W"), "DBM", "W", passive=True),
        Setting(
            "CALCulate#:GAIN[:MAGNitude]", "gain", OFFSET, 0.0, 2.2, also={"gain_on": True}, passive=True
        ),
        Setting("CALCulate#:GAIN:STATe", "gain_on", ON_OFF, False, True, passive=True),
        Setting("CALCulate#:RELative:STATe", "relative", ON_OFF, False, passive=True),
        Setting("CALCulate#:LIMit:STATe", "limits", ON_OFF, False, passive=True),
        Setting("FORMat[:READings][:DATA]", "format", Choice("ASCii REAL"), "ASC", passive=True),
        Setting("FORMat[:READings]:BORDer", "byte_order", Choice("NORMal SWAPped"), "NORM", passive=True),
        Setting("OUTPut:ROSCillator[:STATe]", "reference", ON_OFF, False, passive=True),
        Setting("DISPlay:ENABle", "display", ON_OFF, True, passive=True),
        Setting("SYSTem:LANGuage", "language", Choice("SCPI"), "SCPI", passive=True),
    )

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        self.sensor_name = (spec.sensor or self.DEFAULT_SENSOR) if self.DEFAULT_SENSOR else spec.model
        inputs = "AB" if spec.model in TWO_CHANNELS else "A"
        super().__init__(spec, rf, inputs, find_sensor(self.SENSORS, self.sensor_name, spec.model))
        self.suffix_limits = {
            **dict.fromkeys(("SENS", "INIT", "TRIG", "SEQ", "ABOR", "CAL"), len(inputs)),
            **dict.fromkeys(("CONF", "READ", "FETC", "MEAS", "CALC", "UNIT"), self.WINDOWS),
            "SWE": 4,
        }
        self._sources: dict[int, int] = {}
        self._resolutions: dict[int, float] = {}
        self._previous_mw: dict[int, float] = {}
        for channel in self.sensors:
            self.put("cal_table_on", not self.kind.eeprom, channel)

    def format_real(self, value: float) -> str:
        mantissa, exponent = f"{value:+.8E}".split("E")
        return f"{mantissa}E{int(exponent):+04d}"

    def reset(self) -> None:
        super().reset()
        self._sources.clear()
        self._resolutions.clear()

    def change(self, row: Setting, value: Any, suffixes: tuple[int, ...]) -> None:
        if row.key == "cal_table_on" and value and self.kind.eeprom:
            raise ScpiError(-241)
        super().change(row, value, suffixes)
        if not row.passive:
            self.results.pop(suffixes[0] if suffixes else 1, None)

    def trigger_level_dbm(self, channel: int) -> float | None:
        return None

    def real_time_s(self, channel: int, sample: SensorSample) -> float:
        rate = self.get("rate", channel)
        if rate == "FAST" or not self.get("averaging", channel):
            count = 1
        elif self.get("auto_count", channel):
            count = 128 if sample.burst_mw < to_mw(self.kind.least_dbm + 10) else 4
        else:
            count = self.get("count", channel)
        return count / READINGS_PER_S[rate]

    def record(self, channel: int, sample: SensorSample) -> None:
        previous_mw, self._previous_mw[channel] = self._previous_mw.get(channel, 0.0), sample.burst_mw
        if self._reads_unsettled(channel):
            count = self.get("count", channel)
            sample = sample._replace(burst_mw=previous_mw + (sample.burst_mw - previous_mw) / count)
        super().record(channel, sample)
        bit = 2 * channel
        self.set_condition("power", self.condition("power") & ~bit | bit * sample.overloaded)
        if sample.overloaded:
            self.queue_error(ScpiError(-231, "Input Overload" + self._label(channel)))

    def window_mw(self, window: int, channel: int, sample: SensorSample) -> float:
        """What the window is fed, before corrections."""
        return sample.power_mw(sample.duty_cycle)

    def _reads_unsettled(self, channel: int) -> bool:
        """Without the trigger delay, a result comes before the filter has filled."""
        return (
            not self.get("settle", channel)
            and not self.get("continuous", channel)
            and self.get("averaging", channel)
            and self.get("rate", channel) != "FAST"
            and self.trigger_level_dbm(channel) is None
        )

    def _label(self, channel: int) -> str:
        return f" Ch{'AB'[channel - 1]}" if len(self.sensors) > 1 else ""

    def _source(self, window: int) -> int:
        return self._sources.get(window, (window - 1) % len(self.sensors) + 1)

    def _bind(self, window: int, text: str, pattern: str) -> None:
        found = re.fullmatch(pattern, text.replace(" ", ""), re.I)
        if not found or int(found[1] or 1) not in self.sensors:
            raise ScpiError(-224)
        self._sources[window] = int(found[1] or 1)

    def _take_parameters(self, call: Call, *, configuring: bool) -> int:
        """Expected value, resolution and source list. Returns the window's channel."""
        window = call.suffix
        expected, resolution, source = (*call.arguments, "DEF", "DEF", "DEF")[:3]
        if not is_word("DEFault", expected):
            Number(-200, 200, {"DBM": 1.0, "W": 1.0}).parse(expected)
        if not is_word("DEFault", resolution):
            digits = Number(0.001, 4).parse(resolution)
            digits = {0.1: 2, 0.01: 3, 0.001: 4}.get(digits, digits)
            if configuring:
                self._resolutions[window] = digits
            elif digits != self._resolutions.get(window, 3):
                raise ScpiError(-221)
        if not is_word("DEFault", source):
            self._bind(window, source, r"\(@(\d)\)")
        return self._source(window)

    def _correction_db(self, window: int, channel: int) -> float:
        if self.kind.eeprom or self.get("cal_table_on", channel):
            total_db = -response_db(self.get("frequency", channel))
        else:
            total_db = -to_dbm(self.get("cal_factor", channel) / 100)
        if self.get("offset_table_on", channel):
            total_db += OFFSET_TABLE_DB
        if self.get("rate", channel) == "FAST":
            return total_db
        if self.get("offset_on", channel):
            total_db += self.get("offset", channel)
        if self.get("duty_on", channel):
            total_db -= to_dbm(self.get("duty", channel) / 100)
        if self.get("gain_on", window):
            total_db += self.get("gain", window)
        return total_db

    def _show(self, window: int, channel: int, sample: SensorSample) -> float | bytes:
        power_mw = self.window_mw(window, channel, sample) * to_mw(self._correction_db(window, channel))
        value = to_dbm(power_mw) if self.get("unit", window) == "DBM" else power_mw / 1000
        value = self.deliver(sample.points) or value
        if self.get("format") == "REAL":
            return struct.pack(">d" if self.get("byte_order") == "NORM" else "<d", value)
        return value

    @command(f"CONFigure{POWER}", 3)
    def configure(self, call: Call) -> None:
        channel = self._take_parameters(call, configuring=True)
        presets = {"continuous": False, "trigger_source": "IMM", "settle": True}
        for key, value in (presets | {"auto_count": True, "averaging": True}).items():
            self.write_setting(key, value, channel)

    @command("CONFigure#?")
    def configuration(self, call: Call) -> str:
        resolution = self._resolutions.get(call.suffix, 3)
        return f'":POW:AC +2.000000E+01,{resolution:+g},(@{self._source(call.suffix)})"'

    @command(f"FETCh{POWER}?", 3)
    def fetch(self, call: Call) -> float | bytes:
        channel = self._take_parameters(call, configuring=False)
        return self._show(call.suffix, channel, self.result(channel))

    @command(f"READ{POWER}?", 3)
    def read(self, call: Call) -> float | bytes:
        channel = self._take_parameters(call, configuring=False)
        return self._show(call.suffix, channel, self.fresh_result(channel))

    @command(f"MEASure{POWER}?", 3)
    def measure(self, call: Call) -> float | bytes:
        self.configure(call)
        return self.read(call)

    @command("CALCulate#:MATH[:EXPRession]", 1)
    def set_math(self, call: Call) -> None:
        self._bind(call.suffix, unquote(call.argument), r"\(SENSE?(\d?)\)")

    @command("CALCulate#:MATH[:EXPRession]?")
    def math(self, call: Call) -> str:
        return f'"(SENS{self._source(call.suffix)})"'

    @command(f"{CORRECTION}:LOSS2{VALUE}", 1)
    def set_loss(self, call: Call) -> None:
        self.write_setting("offset", -OFFSET.parse(call.argument), call.suffix)

    @command(f"{CORRECTION}:LOSS2{VALUE}?")
    def loss(self, call: Call) -> float:
        return -float(self.get("offset", call.suffix))

    @command(f"{CORRECTION}:FDOFfset|GAIN4{VALUE}?")
    def table_offset(self, call: Call) -> float:
        return OFFSET_TABLE_DB if self.get("offset_table_on", call.suffix) else 0.0

    @command("[SENSe#]:SPEed", 1)
    def set_speed(self, call: Call) -> None:
        speed = int(whole(20, 200).parse(call.argument))
        if speed not in SPEEDS:
            raise ScpiError(-224)
        self.write_setting("rate", SPEEDS[speed], call.suffix)

    @command("[SENSe#]:SPEed?")
    def speed(self, call: Call) -> int:
        return next(speed for speed, rate in SPEEDS.items() if rate == self.get("rate", call.suffix))

    @command("INITiate:CONTinuous:ALL", 1)
    def set_all_continuous(self, call: Call) -> None:
        for channel in self.sensors:
            self.write_setting("continuous", ON_OFF.parse(call.argument), channel)

    @command("SYSTem:PRESet", 1)
    def preset(self, call: Call) -> None:
        self.reset()
        for channel in self.sensors:
            self.put("continuous", True, channel)

    @command("SERVice:SENSor#:TYPE?")
    def sensor_type(self, call: Call) -> str:
        return self.sensor_name if self.kind.eeprom else "A"

    @command("SERVice:SENSor#:SNUMber?")
    def sensor_serial_number(self, call: Call) -> str:
        if not self.kind.eeprom:
            raise ScpiError(-241)
        return f"{self.serial_number}{call.suffix}"

    def zero(self, channel: int) -> bool:
        return self.sensors[channel].zero()

    @command("CALibration#:ZERO:AUTO", 1)
    def on_zero(self, call: Call) -> None:
        if Choice("ONCE OFF|0").parse(call.argument) == "ONCE":
            self.hold(self.now() + self.chore_time_s(ZERO_TIME_S))
            if not self.zero(call.suffix):
                raise ScpiError(-231, "ZERO ERROR" + self._label(call.suffix))

    def calibrate(self, channel: int) -> bool:
        """The sensor is on the bench's cable and not on the reference port, so this fails."""
        return False

    @command("CALibration#:AUTO", 1)
    def on_calibrate(self, call: Call) -> None:
        if Choice("ONCE OFF|0 ON|1").parse(call.argument) == "ONCE" and not self.calibrate(call.suffix):
            raise ScpiError(-231, "CAL ERROR" + self._label(call.suffix))

    @command("CALibration#[:ALL]?")
    def zero_and_calibrate(self, call: Call) -> int:
        self.hold(self.now() + self.chore_time_s(ZERO_TIME_S))
        return int(not (self.zero(call.suffix) and self.calibrate(call.suffix)))


class E441xTwin(EpmTwin):
    """An E4418B or E4419B, the older EPM meters."""

    IDENTITY = "Agilent Technologies,{model},{serial},A2.09.01"
    WINDOWS = 2
    # These meters know SPEed and not MRATe.
    SETTINGS = (Setting("", "rate", Choice("NORMal DOUBle FAST"), "NORM"),)
