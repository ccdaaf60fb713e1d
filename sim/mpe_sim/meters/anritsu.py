"""Anritsu ML2495A and ML2496A in CW mode. They speak no SCPI, and a reply repeats its header."""

from mpe_sim.levels import to_dbm, to_mw
from mpe_sim.meters.sensor import SensorSample, SensorType, find_sensor, fit_sensors, response_db
from mpe_sim.rf import RfModel
from mpe_sim.scpi.errors import ScpiError
from mpe_sim.scpi.values import DB, HERTZ, Choice, Number, whole
from mpe_sim.spec import InstrumentSpec
from mpe_sim.twin import Twin

SENSORS = {
    "MA2491A": SensorType(-60, 20, 18),
    "MA2490A": SensorType(-60, 20, 8),
    "MA2411B": SensorType(-20, 20, 40),
    "MA2472D": SensorType(-70, 20, 18),
}
# Header: kind, preset value, and what the last user left. SN... take an input, the others a display channel.
SETTINGS: dict[str, tuple[Choice | Number, str | float, str | float]] = {
    "CHCFG": (Choice("A B"), "A", "A"),
    "CHMODE": (Choice("CW PMOD"), "PMOD", "CW"),
    "CHUNIT": (Choice("DBM DBW W"), "DBM", "W"),
    "CWREL": (Choice("OFF|0 ON|1"), "OFF", "ON"),
    "CWAVG": (Choice("OFF MOV RPT AUTO"), "AUTO", "MOV"),
    "SNCFSRC": (Choice("FREQ MAN VGHZ"), "FREQ", "MAN"),
    "SNCFRQ": (Number(1e4, 400e9, HERTZ), 50e6, 12e9),
    "SNOFTYP": (Choice("OFF FIXED TABLE"), "OFF", "FIXED"),
    "SNOFIX": (Number(-200, 200, DB), 0.0, -10.0),
    "SNRGH": (Choice("AUTO|0"), "AUTO", "AUTO"),
}
OFFSET_TABLE_DB = -1.7
REFERENCE_DBM = 4.4
CONVERSION_TIME_S = 0.01
ZERO_TIME_S = 15.0


class AnritsuTwin(Twin):
    """An ML2495A or ML2496A."""

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        super().__init__(spec.name, rf)
        self._model = spec.model
        self._sensor_name = spec.sensor or "MA2491A"
        inputs = "AB" if spec.model == "ML2496A" else "A"
        sensors = fit_sensors(self, inputs, find_sensor(SENSORS, self._sensor_name, spec.model))
        self._sensors = dict(zip(inputs, sensors.values(), strict=True))
        self._values: dict[tuple[str, str], str | float] = {("CHCFG", "1"): inputs[-1]}
        self._was_reset = False
        self._active = "1"
        self._counts: dict[str, int] = {}
        self._previous_mw: dict[str, float] = {}
        self._events = 128  # power on
        self._last_error = "0"

    def answer(self, message: bytes) -> bytes | None:
        replies = []
        for text in filter(None, map(str.strip, message.decode("latin-1").upper().split(";"))):
            header, _, rest = text.partition(" ")
            try:
                reply = self._obey(header, [part.strip() for part in rest.split(",")] if rest else [])
            except ScpiError as error:
                self._events |= error.event_bit
                self._last_error = str(error.code)
                continue
            if reply is not None:
                replies.append(reply)
        return f"{';'.join(replies)}\n".encode("ascii") if replies else None

    def _obey(self, header: str, arguments: list[str]) -> str | None:
        name = header.removesuffix("?")
        match header, arguments:
            case "*IDN?", []:
                return f"ANRITSU,{self.answers_as or self._model},{self.serial_number},2.20"
            case "*OPC?", []:
                return "1"
            case "*RST", []:
                self._was_reset, self._counts = True, {}
                self._values = {("CHCFG", "2"): list(self._sensors)[-1]}
            case "*CLS", []:
                self._events, self._last_error = 0, "0"
            case "*OPC", []:
                self._events |= 1
            case ("*WAI" | "TR3", []):
                pass
            case "*ESR?", []:
                events, self._events = self._events, 0
                return str(events)
            case ("SYERLST" | "SYERLST?", []):
                error, self._last_error = self._last_error, "0"
                return f"SYERLST {error}"
            case "CHACTIV", [channel]:
                self._active = self._selector(name, channel)
            case "CHACTIV?", []:
                return f"CHACTIV {self._active}"
            case ("SNTYPE" | "SNTYPE?", [letter]):
                return f"SNTYPE {self._selector(name, letter)},{self._sensor_name},{self.serial_number}"
            case "SNZERO", [letter]:
                self.hold(self.now() + self.chore_time_s(ZERO_TIME_S))
                if not self._sensors[self._selector(name, letter)].zero():
                    raise ScpiError(-231)
            case "CWO", [channel]:
                return f"CWO {channel},{self._read(self._selector(name, channel), settle=False)}"
            case ("TR1" | "TR2", [channel]):
                return self._read(self._selector(name, channel), settle=header == "TR2")
            case "CWAVG", [channel, mode, count]:
                self._counts[self._selector(name, channel)] = int(whole(1, 512).parse(count or "1"))
                self._values[name, channel] = SETTINGS[name][0].parse(mode)
            case "CWAVG?", [channel]:
                mode = str(self._get(name, self._selector(name, channel)))
                return f"CWAVG {channel},{mode},{self._counts.get(channel, 16)}"
            case _, [selector] if name in SETTINGS and name != header:
                value = self._get(name, self._selector(name, selector))
                return f"{name} {selector},{value if isinstance(value, str) else format(value, '.12g')}"
            case _, [selector, text] if header in SETTINGS:
                if header == "CHCFG" and text not in self._sensors:
                    raise ScpiError(-224)
                self._values[name, self._selector(name, selector)] = SETTINGS[name][0].parse(text)
            case _:
                raise ScpiError(-113)
        return None

    def _selector(self, header: str, text: str) -> str:
        if text not in (self._sensors if header.startswith("SN") else ("1", "2")):
            raise ScpiError(-224)
        return text

    def _get(self, header: str, selector: str) -> str | float:
        _, preset, dirty = SETTINGS[header]
        return self._values.get((header, selector), preset if self._was_reset else dirty)

    def _read(self, channel: str, *, settle: bool) -> str:
        if self._get("CHMODE", channel) != "CW":
            raise ScpiError(-221)
        letter = str(self._get("CHCFG", channel))
        sample = self._sensors[letter].sample()
        self.rf.counts.readings += 1
        level_dbm = to_dbm(self._filtered_mw(channel, letter, sample, settle))
        if self._get("SNCFSRC", letter) == "FREQ":
            level_dbm -= response_db(float(self._get("SNCFRQ", letter)))
        offsets_db = {"OFF": 0.0, "FIXED": float(self._get("SNOFIX", letter)), "TABLE": OFFSET_TABLE_DB}
        level_dbm += offsets_db[str(self._get("SNOFTYP", letter))]
        if self._get("CWREL", channel) == "ON":
            level_dbm -= REFERENCE_DBM
        if sentinel := self.deliver(sample.points):
            return f"{sentinel:.3E}"
        texts = {
            "DBM": f"{level_dbm:.3f}",
            "DBW": f"{level_dbm - 30:.3f}",
            "W": f"{to_mw(level_dbm - 30):.4E}",
        }
        return texts[str(self._get("CHUNIT", channel))]

    def _filtered_mw(self, channel: str, letter: str, sample: SensorSample, settle: bool) -> float:
        """Until the average has refilled, part of it is what the last reading saw."""
        count = 1 if self._get("CWAVG", channel) == "OFF" else self._counts.get(channel, 16)
        refill_s = self.reading_time_s(count * CONVERSION_TIME_S)
        power_mw = sample.power_mw(sample.duty_cycle)
        if settle:
            self.hold(self.now() + refill_s)
        elif (age_s := self.now() - self.rf.changed_at) < refill_s:
            previous_mw = self._previous_mw.get(letter, sample.floor_mw)
            return previous_mw + (power_mw - previous_mw) * age_s / refill_s
        self._previous_mw[letter] = power_mw
        return power_mw
