"""Switches that take SCPI's ROUTe:CLOSe: Keysight 11713 and 34980A, and Rohde & Schwarz OSP."""

import re
import time
from abc import ABC, abstractmethod

from mpe_instruments.errors import InstrumentError, SetupError
from mpe_instruments.model import Model
from mpe_instruments.roles import Connection, Identity
from mpe_instruments.scpi import Scpi

SETTLE_S = 0.025
UNDEFINED_HEADER = -113


class _RouteSwitch(ABC):
    """Never reset: that would move relays which belong to somebody else's paths."""

    spelling: str
    example: str

    def __init__(self, connection: Connection, model: Model, ports: tuple[str, ...]) -> None:
        self._scpi = Scpi(connection, model.name)
        self._driven_as = model.driven_as
        self._settle_s = model.switch_time_s
        self._ports = tuple(self._parse(port) for port in ports)
        self._driven: set[str] = set()

    def connect(self) -> Identity:
        self._driven.clear()
        identity = self._scpi.connect()
        self._scpi.command("*CLS")
        return identity

    def select(self, port: str) -> None:
        wanted = self._states(self._parse(port))
        # A read-back may only repeat somebody else's last command, so the first selection always drives.
        if not (wrong := self._misplaced(wanted) if port in self._driven else list(wanted)):
            return
        settled = time.monotonic() + self._settle_s
        self._move({channel: wanted[channel] for channel in wrong})
        if wrong := self._misplaced(wanted):
            raise InstrumentError(
                f"{self._scpi.model} did not switch to {port}: is {' or '.join(wrong)} stuck?"
            )
        self._driven.add(port)
        time.sleep(max(0.0, settled - time.monotonic()))

    def close(self) -> None:
        self._scpi.link.close()

    def _parse(self, port: str) -> str:
        if not re.fullmatch(self.spelling, port.upper()):
            raise SetupError(f"{self._scpi.model} has no port '{port}': write it like {self.example}")
        return port.upper()

    def _misplaced(self, wanted: dict[str, bool]) -> list[str]:
        states = self._scpi.ask_numbers(*(f"ROUT:CLOS? (@{channel})" for channel in wanted))
        return [channel for channel, state in zip(wanted, states, strict=True) if state != wanted[channel]]

    def _move(self, states: dict[str, bool]) -> None:
        """Breaks before it makes."""
        order = sorted(states, key=states.__getitem__)
        self._scpi.ask(*(f"ROUT:{'CLOS' if states[each] else 'OPEN'} (@{each})" for each in order), "*OPC?")

    @abstractmethod
    def _states(self, port: str) -> dict[str, bool]:
        """Whether each channel that matters is closed when this port is selected."""


class Keysight11713(_RouteSwitch):
    """The bench's other channels in the same bank are opened. Other banks may serve other inputs."""

    spelling = r"!?[12](0[1-9]|10)"
    example = "101, or !109 for that line open"

    def _states(self, port: str) -> dict[str, bool]:
        channel = port.lstrip("!")
        bank = [each.lstrip("!") for each in self._ports if each.lstrip("!")[:-2] == channel[:-2]]
        return dict.fromkeys(bank, False) | {channel: channel == port}


class KeysightMainframe(Keysight11713):
    """A 34980A with RF multiplexers or a microwave switch driver."""

    spelling = r"[1-8](?!000)[0-9]{3}"
    example = "1002: the slot, then three digits"

    def _move(self, states: dict[str, bool]) -> None:
        # An RF multiplexer refuses OPEN: closing one channel opens the others of its bank.
        super()._move({channel: closed for channel, closed in states.items() if closed})
        if still_closed := [each for each in self._misplaced(states) if not states[each]]:
            super()._move(dict.fromkeys(still_closed, False))


class RohdeSchwarzOsp(_RouteSwitch):
    """An OSP. A port names one state of one relay."""

    spelling = r"F[0-9]{2}[MA][0-9]{2}\([0-9]{4,5}\)"
    example = "F01M01(0201): frame, module, state and relay"

    def connect(self) -> Identity:
        identity = super().connect()
        if self._driven_as not in ("OSP120", "OSP130"):  # in virtual mode no relay moves
            self._scpi.command("CONF:VIRT:MODE OFF", tolerate=(UNDEFINED_HEADER,))
        return identity

    def _states(self, port: str) -> dict[str, bool]:
        return {port: True}


MODELS = tuple(
    Model(name, "switch", driver, inputs=(), switch_time_s=SETTLE_S)
    for driver, names in (
        (Keysight11713, ("11713B", "11713C")),
        (KeysightMainframe, ("34980A",)),
        (RohdeSchwarzOsp, ("OSP120", "OSP130", "OSP220", "OSP230", "OSP320")),
    )
    for name in names
)
