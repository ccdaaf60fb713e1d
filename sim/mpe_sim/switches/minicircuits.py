"""Mini-Circuits RC switches. They speak no SCPI, and answer every command."""

import re

from mpe_sim.rf import RfModel
from mpe_sim.spec import InstrumentSpec
from mpe_sim.switches.switch import Positions, Relays
from mpe_sim.twin import Stage, Twin


class RcSwitch(Twin):
    """A relay's position is its port number; 0 leaves an SP4T or SP6T open."""

    stage = Stage.SWITCH
    greeting = b"\n"

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        super().__init__(spec.name, rf)
        self._model = spec.model
        count, _, throws = spec.model.split("-")[1].removesuffix("T").partition("SP")
        self._letters = list("ABCDEFGH"[: int(count)])
        self._throws = 2 if throws == "D" else int(throws)
        self._relays = Relays(self, self._connects, dict.fromkeys(self._letters, self._throws))

    def answer(self, message: bytes) -> bytes | None:
        text = message.decode("latin-1").strip().upper().removeprefix(":")
        return f"{self._obey(text)}\n\r".encode("ascii") if text else None

    def _connects(self, positions: Positions, port: str) -> bool:
        letter, number = port[:-1].upper() or "A", port[-1:]
        if letter not in self._letters or number not in list("123456"[: self._throws]):
            raise ValueError(f"the {self._model} '{self.name}' has no port '{port}'")
        return positions[letter] == int(number)

    def _obey(self, text: str) -> str:
        model = self.answers_as or self._model
        identity = {"MN?": f"MN={model}", "SN?": f"SN={self.serial_number}", "FIRMWARE?": "E9"}
        if text in identity:
            return identity[text]
        if self._throws == 2 and (found := re.fullmatch(r"SET([A-H])=([0-9])", text)):
            return self._move({found[1]: int(found[2]) + 1})
        if self._throws > 2 and (found := re.fullmatch(rf"SP{self._throws}T([AB]):STATE(\?|:[0-9])", text)):
            if found[2] == "?":
                return str(self._relays.positions.get(found[1], 0))
            return self._move({found[1]: int(found[2][1])})
        if self._throws < 6 and text == "SWPORT?":
            return str(self._packed())
        if self._throws < 6 and (found := re.fullmatch(r"SETP=([0-9]{1,3})", text)):
            return self._move(self._unpacked(int(found[1])))
        return f"-99 Unrecognized Command. Model={self._model} SN={self.serial_number}"

    def _move(self, changes: Positions) -> str:
        if not all(relay in self._letters and 0 <= port <= self._throws for relay, port in changes.items()):
            return "0"
        self._relays.move(changes)
        return "1"

    def _packed(self) -> int:
        ports = [self._relays.positions[letter] for letter in self._letters]
        if self._throws == 2:
            return sum((port - 1) << place for place, port in enumerate(ports))
        return sum((1 << port >> 1) << 4 * place for place, port in enumerate(ports))

    def _unpacked(self, bits: int) -> Positions:
        if self._throws == 2:
            return {letter: (bits >> place & 1) + 1 for place, letter in enumerate(self._letters)}
        one_hot = {0: 0, 1: 1, 2: 2, 4: 3, 8: 4}
        return {letter: one_hot.get(bits >> 4 * place & 15, -1) for place, letter in enumerate(self._letters)}
