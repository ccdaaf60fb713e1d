"""The Raditeq (DARE) RadiPower RPR3006W. It speaks no SCPI, and answers every command."""

import re

from mpe_sim.levels import on_fraction, to_dbm, to_mw
from mpe_sim.meters.sensor import Sensor, SensorSample, SensorType, response_db
from mpe_sim.rf import RfModel
from mpe_sim.spec import InstrumentSpec
from mpe_sim.twin import Twin

SENSOR = SensorType(least_dbm=-50, most_dbm=10, top_ghz=6)
RMS, PEAK_HOLD = 0, 1
AUTOMATIC = 0
FILTER_SAMPLES = {1: 10, 2: 30, 3: 100, 4: 300, 5: 1000, 6: 3000, 7: 5000}
SAMPLE_S = 1e-6
PRESETS = {"MODE": RMS, "FILTER": AUTOMATIC, "POWER_UNIT": 0, "POWER_OFFSET": 0.0, "FREQUENCY": 0.0}
LEFT_AT = {"MODE": PEAK_HOLD, "POWER_UNIT": 1, "POWER_OFFSET": 30.0, "FREQUENCY": 1_300_000.0}
RANGES = {
    "MODE": (0, 3),
    "FILTER": (1, 7),
    "POWER_UNIT": (0, 1),
    "POWER_OFFSET": (-100, 100),
    "FREQUENCY": (10_000, 6_000_000),
}


class RadiPowerTwin(Twin):
    """One reading covers 5 ms at most, so that of a bursted signal depends on when it is taken."""

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        super().__init__(spec.name, rf)
        self._model = spec.model
        self._sensor = Sensor(self, None, SENSOR)
        self._sensor.zero_internally()
        self._settings = PRESETS | LEFT_AT
        self._held_mw = to_mw(SENSOR.most_dbm - 1)

    def message_length(self, buffer: bytes) -> int | None:
        found = re.search(rb"[\r\n]", buffer)
        return found.end() if found else None

    def answer(self, message: bytes) -> bytes | None:
        text = message.decode("latin-1").strip()
        return f"{self._obey(text)}\n".encode("latin-1") if text else None

    def _obey(self, text: str) -> str:
        match text.upper().split():
            case ["*IDN?"]:
                return f"D.A.R.E!!, {self.answers_as or self._model}, 2.4.3"
            case ["ID_NUMBER?"]:
                return self.serial_number
            case ["RESET"]:
                self._settings = dict(PRESETS)
                return "OK"
            case ["POWER?"]:
                return self._read()
            case ["FREQUENCY?"]:
                return f"{self._settings['FREQUENCY']:.0f} kHz"
            case ["POWER_OFFSET?"]:
                return _with_comma(f"{self._settings['POWER_OFFSET']:.2f} dB")
            case ["MODE?" | "FILTER?" | "POWER_UNIT?" as query]:
                return f"{self._settings[query[:-1]]:.0f}"
            case ["FILTER", "AUTO"]:
                self._settings["FILTER"] = AUTOMATIC
                return "OK"
            case [name, argument] if name in RANGES:
                return self._set(name, argument)
        return f"ERROR 1;[{text}];"

    def _set(self, name: str, argument: str) -> str:
        pattern = r"-?[0-9]+([.,][0-9]+)?" if name == "POWER_OFFSET" else r"[0-9]+"
        if not re.fullmatch(pattern, argument):
            return "ERROR 50"
        value, (least, most) = float(argument.replace(",", ".")), RANGES[name]
        if not least <= value <= most:
            return "ERROR 51" if value < least else "ERROR 52"
        self._settings[name] = value
        return "OK"

    def _read(self) -> str:
        if not self._settings["FREQUENCY"]:
            return "ERROR_601"
        sample = self._sensor.sample()
        self.rf.counts.readings += 1
        level_dbm = to_dbm(self._detected_mw(sample)) - response_db(self._settings["FREQUENCY"] * 1e3)
        if sentinel := self.deliver(sample.points):
            return f"{sentinel:.2E} dBm"
        if sample.overloaded:
            return "ERROR_602"
        if level_dbm < SENSOR.least_dbm:
            return "ERROR_603"
        level_dbm += self._settings["POWER_OFFSET"]
        if self._settings["POWER_UNIT"]:
            return _with_comma(f"{to_mw(level_dbm - 30):.3E} W")
        return _with_comma(f"{level_dbm:.2f} dBm")

    def _detected_mw(self, sample: SensorSample) -> float:
        if self._settings["MODE"] == PEAK_HOLD:
            # What is there at one query is also in the hold that the next one reads.
            held_mw, self._held_mw = self._held_mw, sample.power_mw(1.0)
            return max(held_mw, self._held_mw)
        automatic_filter = 3 if sample.burst_mw > to_mw(-20) else 7
        window_s = FILTER_SAMPLES[int(self._settings["FILTER"]) or automatic_filter] * SAMPLE_S
        self.hold(self.now() + self.reading_time_s(window_s))
        start_s = self.rng.uniform(0, sample.period_s)
        return sample.power_mw(on_fraction(start_s, window_s, sample.period_s, sample.duty_cycle))


def _with_comma(text: str) -> str:
    return text.replace(".", ",")
