"""A meter that does what its user's description says. It proves the wiring and no more."""

import math
import re

from mpe_sim.meters.sensor import Sensor, SensorType, response_db
from mpe_sim.radios import replies
from mpe_sim.rf import RfModel
from mpe_sim.spec import MeterSpec
from mpe_sim.twin import Twin

_LINE_END = re.compile(rb"[\r\n]")
_PLACE = "\uffff"  # stands for the number while the rest of a reply is invented
_PER_MW = {"mW": 1.0, "W": 1e-3}


class DescribedTwin(Twin):
    """Knows the description's lines and no others."""

    def __init__(self, name: str, spec: MeterSpec, rf: RfModel) -> None:
        super().__init__(name, rf)
        self._spec = spec
        self._sensor = Sensor(self, None, SensorType(spec.least_dbm, spec.most_dbm, spec.top_mhz / 1000))
        self._frequency = 0.0
        self._error = False
        self._tuning = re.compile(
            "([0-9.]+)".join(map(re.escape, spec.frequency_command.split("{frequency}")))
        )
        self._accepted = spec.acknowledge and replies.example(spec.acknowledge, "OK")
        self._no_error = replies.example(spec.no_error, '+0,"No error"')
        self._reading = replies.example(spec.reading_reply.replace("{number}", _PLACE), _PLACE)

    def message_length(self, buffer: bytes) -> int | None:
        found = _LINE_END.search(buffer)
        return found.end() if found else None

    def answer(self, message: bytes) -> bytes | None:
        line = message.decode("utf-8", "replace").strip()
        reply = self._obey(line) if line else None
        return f"{reply}\r\n".encode() if reply else None

    def _obey(self, line: str) -> str | None:
        spec = self._spec
        if line == spec.reading_query:
            return self._read()
        if line == spec.identity_query:
            return f"{spec.identity.replace(',', ' ')},twin,{self.serial_number},{spec.identity}"
        if line in spec.serial_queries:
            return self.serial_number
        if line == spec.frequency_query:
            return f"{self._frequency:.6f}"
        if line == spec.error_query:
            error, self._error = self._error, False
            return "ERROR" if error else self._no_error
        if tuning := self._tuning.fullmatch(line):
            self._frequency = float(tuning[1])
        elif line == spec.zero_command:
            self._sensor.zero()
            self.hold(self.now() + self.chore_time_s(spec.zero_time_s))
        elif line not in spec.setup:
            self._error = True
            return self._accepted and replies.refusal(spec.acknowledge, None, "unknown command")
        return self._accepted

    def _read(self) -> str:
        spec, sample = self._spec, self._sensor.sample()
        self.rf.counts.readings += 1
        self.hold(self.now() + self.reading_time_s(spec.reading_time_s))
        correction_db = response_db(self._frequency / spec.frequency_per_mhz * 1e6)
        level_dbm = 10 * math.log10(sample.power_mw(sample.duty_cycle)) - correction_db
        number = (
            level_dbm if spec.reading_unit == "dBm" else 10 ** (level_dbm / 10) * _PER_MW[spec.reading_unit]
        )
        return self._reading.replace(_PLACE, f"{self.deliver(sample.points) or number:.7G}")
