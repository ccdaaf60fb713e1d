"""Mini-Circuits RC switch boxes on their Telnet port. They speak no SCPI, and every command answers."""

import re
import time

from mpe_instruments.errors import InstrumentError, SetupError
from mpe_instruments.link import Link
from mpe_instruments.model import Model
from mpe_instruments.roles import Connection, Identity
from mpe_instruments.scpi import STALE_LINES, require_model

NAME = re.compile(r"RC-([1-8])(SPDT|SP4T|SP6T)-[A-Z0-9][A-Z0-9+-]*")
THROWS = {"SPDT": 2, "SP4T": 4, "SP6T": 6}
SETTLE_S = 0.025


class MiniCircuitsSwitch:
    """A box of one to eight switches, lettered from A."""

    def __init__(self, connection: Connection, model: Model, ports: tuple[str, ...]) -> None:
        self._link = Link(connection)
        self._name, self._settle_s = model.name, model.switch_time_s
        self._letters, self._kind = "ABCDEFGH"[: int(model.driven_as[3])], model.driven_as[4:8]
        self._positions: dict[str, int] = {}
        for port in ports:
            self._parse(port)

    def connect(self) -> Identity:
        self._positions.clear()
        self._link.open()
        model, serial = self._query("MN?"), self._query("SN?")
        if not (model.startswith("MN=") and serial.startswith("SN=")):
            raise self._link.reject(f"{model[:80]!r} where a Mini-Circuits model name should be")
        identity = Identity("Mini-Circuits", model[3:], serial[3:], self._query("FIRMWARE?"))
        return require_model(self._link, identity, self._name)

    def select(self, port: str) -> None:
        letter, position = self._parse(port)
        settled = time.monotonic()
        if self._positions.pop(letter, None) != position:
            settled += self._settle_s
            spdt = self._kind == "SPDT"
            command = f"SET{letter}={position - 1}" if spdt else f"{self._kind}{letter}:STATE:{position}"
            if (status := self._query(command)) != "1":
                raise InstrumentError(f"{self._name} refused {command}: it answered {status[:80]!r}")
        if (found := self._read_position(letter)) != position:
            raise InstrumentError(
                f"{self._name} switch {letter} is at port {found}, not {position}: is it stuck?"
            )
        if (left_s := settled - time.monotonic()) > 0:
            time.sleep(left_s)
        self._positions[letter] = position

    def close(self) -> None:
        self._link.close()

    def _parse(self, port: str) -> tuple[str, int]:
        throws = THROWS[self._kind]
        if not (match := re.fullmatch(f"([{self._letters}]?)([1-{throws}])", port.upper())):
            others = f", or A1 to {self._letters[-1]}{throws}" if len(self._letters) > 1 else ""
            raise SetupError(f"{self._name} has no port '{port}': write 1 to {throws}{others}")
        return match[1] or "A", int(match[2])

    def _read_position(self, letter: str) -> int:
        reply = self._query("SWPORT?" if self._kind == "SPDT" else f"{self._kind}{letter}:STATE?")
        if not re.fullmatch("[0-9]{1,3}", reply):
            raise self._link.reject(f"{reply[:80]!r} where a switch position should be")
        return (int(reply) >> self._letters.index(letter) & 1) + 1 if self._kind == "SPDT" else int(reply)

    def _query(self, command: str) -> str:
        self._link.write(command)
        for _ in range(STALE_LINES):  # the box greets with an empty line
            if reply := self._link.read():
                return reply
        raise self._link.reject(f"only empty lines in reply to {command}")


def parse_model(name: str) -> Model | None:
    """The name says how many switches of which kind are in the box; the suffix is their frequency range."""
    if not NAME.fullmatch(name):
        return None
    return Model(name, "switch", MiniCircuitsSwitch, inputs=(), switch_time_s=SETTLE_S)


COMMON = (
    "1SPDT-A18",
    "2SPDT-A18",
    "4SPDT-A18",
    "8SPDT-A18",
    "1SP4T-A18",
    "2SP4T-A18",
    "1SP6T-A12",
    "2SP6T-A12",
)
MODELS = tuple(model for name in COMMON if (model := parse_model(f"RC-{name}")))
