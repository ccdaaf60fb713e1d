"""What all generators share: the output goes on only after its frequency and level were read back."""

import re
from typing import ClassVar

from mpe_instruments.errors import BadReading, SetupError
from mpe_instruments.model import Model
from mpe_instruments.roles import Connection, Identity, Limits, Tone
from mpe_instruments.scpi import RESET_S, Scpi

SAME_HZ, SAME_DB = 1.0, 0.011
SETTLE_S = 1.0
UNLEVELLED = "is unlevelled: it can't hold this level. Choose a lower one"
TRIPPED = "has tripped its reverse power protection. Disconnect the radio, and check the generator"
_SWITCH_WORDS = {"ON": "1", "OFF": "0"}
_UNIT = re.compile(r"(?i)(?:([kmg]?)hz|dbm?)$")
_PREFIXES = {"K": 1e3, "M": 1e6, "G": 1e9}


class ScpiGenerator:
    """Sends one command in a message, which every maker takes. A driver gives its maker's words."""

    output: ClassVar[str] = "OUTP"
    level: ClassVar[str] = "POW"
    level_unit: ClassVar[str] = ""
    frequency_unit: ClassVar[str] = ""
    plain_carrier: ClassVar[dict[str, str]]  # the settings that undo modulation and offsets
    has_error_queue: ClassVar[bool] = True

    def __init__(self, connection: Connection, model: Model) -> None:
        self._model = model
        self._scpi = Scpi(connection, model.name)

    def connect(self) -> Identity:
        identity = self._scpi.connect()
        link = self._scpi.link
        link.write(f":{self.output} OFF")
        link.write("*RST")
        link.query("*OPC?", RESET_S)
        link.write("*CLS")
        for header, value in self.plain_carrier.items():
            self._set(header, value)
        self._check_errors()
        return identity

    def read_limits(self) -> Limits:
        return self._model.limits

    def start(self, tone: Tone) -> None:
        tone.require_safe()
        try:
            self._tune(tone)
            self._set(self.output, "ON")
            self._scpi.link.query("*OPC?", SETTLE_S)
            if fault := self._read_level_fault():
                raise BadReading(f"{self._model.name} at {tone.level_dbm:g} dBm {fault}")
            self._check_errors()
        except (BadReading, SetupError):
            if self._scpi.link.is_open:
                self._scpi.link.write(f":{self.output} OFF")
            raise

    def stop(self) -> None:
        self._set(self.output, "OFF")

    def close(self) -> None:
        self._scpi.link.close()

    def _tune(self, tone: Tone) -> None:
        frequency_hz = round(tone.frequency_mhz * 1e6)
        self._scpi.link.write(f":FREQ {frequency_hz}{self.frequency_unit}")
        self._scpi.link.write(f":{self.level} {tone.level_dbm:.2f}{self.level_unit}")
        set_hz, set_dbm = self._read_number("FREQ"), self._read_number(self.level)
        if abs(set_hz - frequency_hz) > SAME_HZ or abs(set_dbm - tone.level_dbm) > SAME_DB:
            raise SetupError(
                f"{self._model.name} was told {tone.frequency_mhz:.10g} MHz and {tone.level_dbm:g} dBm, but "
                f"is at {set_hz / 1e6:.10g} MHz and {set_dbm:g} dBm. That may be the end of its range"
            )

    def _set(self, header: str, value: str) -> None:
        self._scpi.link.write(f":{header} {value}")
        if self._read_number(header) != float(_SWITCH_WORDS.get(value, value)):
            raise BadReading(f"{self._model.name} did not take '{header} {value}'")

    def _read_number(self, header: str) -> float:
        """A reply may be ON or OFF, have a unit, or have spaces among its digits."""
        reply = self._scpi.link.query(f":{header}?").replace(" ", "").upper()
        unit = _UNIT.search(reply)
        scale = _PREFIXES.get(unit[1], 1.0) if unit else 1.0
        return self._scpi.number(_SWITCH_WORDS.get(reply) or _UNIT.sub("", reply)) * scale

    def _read_register(self, header: str) -> int:
        return self._scpi.register(self._scpi.link.query(f":{header}?"))

    def _check_errors(self) -> None:
        if self.has_error_queue:
            self._scpi.ask()

    def _read_level_fault(self) -> str | None:
        """Why the output is not at the level that was set, where the generator can tell."""
        return None


def generator_model(name: str, driver: type[ScpiGenerator], max_mhz: float | None = None) -> Model:
    """Where an option sets the top frequency, the read-back finds it."""
    return Model(name, "generator", driver, inputs=(), limits=Limits(frozenset(), max_mhz=max_mhz))
