"""Mini-Circuits PWR sensors on Ethernet. They speak no SCPI, and answer every command."""

import re

from mpe_sim.levels import to_dbm
from mpe_sim.meters.sensor import Sensor, SensorSample, SensorType, response_db
from mpe_sim.rf import RfModel
from mpe_sim.spec import InstrumentSpec
from mpe_sim.twin import Twin

RANGES_DBM = {"GHS": (-30, 20), "FS": (-30, 20), "RMS": (-35, 20), "LRMS": (-45, 10)}
CONVERSION_TIME_S = 0.03
LOG_DETECTOR_ERROR_DB = 2.506
"""How far the mean of a noise-like signal's logarithm lies under its power."""
NOISE_LIKE_MHZ = 5.0
UNDER_RANGE = "-99.00 dBm"


class PwrSensorTwin(Twin):
    """-99 stands for under range, and also begins a refusal. Only the RMS models suit a modulated signal."""

    greeting = b"\n"

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        super().__init__(spec.name, rf)
        self._model = spec.model
        top_ghz, series = re.findall(r"([0-9]+)([A-Z]+)", spec.model)[0]
        self._reads_rms = series.endswith("RMS")
        self._sensor = Sensor(self, None, SensorType(*RANGES_DBM[series], top_ghz=float(top_ghz)))
        self._sensor.zero_internally()
        self._most = {"MODE": 2, "AVG:STATE": 1, "AVG:COUNT": 32}
        self._settings = {"MODE": 1, "AVG:STATE": 0, "AVG:COUNT": 1}
        self._frequency_mhz = 50.0

    def answer(self, message: bytes) -> bytes | None:
        text = message.decode("latin-1").strip().upper().removeprefix(":")
        return f"{self._obey(text)}\r\n".encode("ascii") if text else None

    def _obey(self, text: str) -> str:
        replies = {
            "MN?": f"MN={self.answers_as or self._model}",
            "SN?": f"SN={self.serial_number}",
            "FIRMWARE?": "A3",
            "FREQ?": f"{self._frequency_mhz:.6f} MHz",
            **{f"{name}?": str(value) for name, value in self._settings.items()},
        }
        if text in replies:
            return replies[text]
        if text == "POWER?":
            return self._read()
        name, _, argument = text.rpartition(":")
        if name == "FREQ" and re.fullmatch(r"[0-9]+(\.[0-9]*)?", argument):
            if not 0 < float(argument) <= self._sensor.kind.top_ghz * 1000:
                return "0"
            self._frequency_mhz = float(argument)
            return "1"
        if name in self._settings and re.fullmatch(r"[0-9]{1,4}", argument):
            if int(argument) > self._most[name]:
                return "0"
            self._settings[name] = int(argument)
            return "1"
        return f"-99 Unrecognized Command. Model={self._model} SN={self.serial_number}"

    def _read(self) -> str:
        sample = self._sensor.sample()
        self.rf.counts.readings += 1
        count = self._settings["AVG:COUNT"] if self._settings["AVG:STATE"] else 1
        self.hold(self.now() + self.reading_time_s(count * CONVERSION_TIME_S))
        level_dbm = self._detected_dbm(sample) - response_db(self._frequency_mhz * 1e6)
        if sentinel := self.deliver(sample.points):
            return f"{sentinel:.2E} dBm"
        return UNDER_RANGE if level_dbm < self._sensor.kind.least_dbm else f"{level_dbm:.2f} dBm"

    def _detected_dbm(self, sample: SensorSample) -> float:
        if self._reads_rms:
            return to_dbm(sample.power_mw(sample.duty_cycle))
        # A log detector averages decibels, which is right only for a steady carrier.
        on_dbm, off_dbm = to_dbm(sample.power_mw(1.0)), to_dbm(sample.floor_mw)
        if any((point.channel.bandwidth_mhz or 0) >= NOISE_LIKE_MHZ for point in sample.points):
            on_dbm -= LOG_DETECTOR_ERROR_DB
        return sample.duty_cycle * on_dbm + (1 - sample.duty_cycle) * off_dbm
