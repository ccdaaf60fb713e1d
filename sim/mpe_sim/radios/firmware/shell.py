"""What every test firmware shares: a line editor in front, and one transmitter behind."""

import re
import time
from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar

from mpe_sim import transmitter
from mpe_sim.rf import BURST_PERIOD_S, Bursts, RfModel
from mpe_sim.spec import ChannelSpec, ControlSpec
from mpe_sim.transmitter import PowerScale
from mpe_sim.twin import Stage, Twin

CONTINUOUS = Bursts(duty_cycle=1.0, period_s=BURST_PERIOD_S)
LINE_END = "\r\n"


class CommandFailed(Exception):
    """A command fails. The arguments are the lines that the firmware prints."""


@dataclass(frozen=True)
class KeyedSignal:
    """What a firmware was told to send. `setting` is its own number for the power."""

    frequency_mhz: float
    setting: float
    bursts: Bursts = CONTINUOUS
    modulated: bool = True
    antenna: int = 0
    bandwidth_mhz: float | None = None
    phy: str | None = None
    rate: str | None = None


def atoi(text: str) -> int:
    """As C reads a number: the digits at the start, or 0."""
    found = re.match(r"[-+]?[0-9]{1,10}", text)
    return int(found[0]) if found else 0


def integer(text: str) -> int | None:
    """A whole word as a decimal or hexadecimal number."""
    if re.fullmatch(r"0[xX][0-9a-fA-F]{1,8}", text):
        return int(text, 16)
    return int(text) if re.fullmatch(r"[-+]?[0-9]{1,10}", text) else None


def as_lines(lines: list[str]) -> str:
    return "".join(line + LINE_END for line in lines)


class FirmwareTwin(Twin):
    """A board that echoes a line, obeys it and prompts. It powers up in the last user's test."""

    stage = Stage.RADIO
    PROMPT: ClassVar[str] = ""
    ECHOES: ClassVar[bool] = True
    JOINS_CR_LF: ClassVar[bool] = True
    """Otherwise the LF is a second, empty line, which gets a prompt of its own."""
    SCALE: ClassVar[PowerScale]

    def __init__(self, spec: ControlSpec, rf: RfModel) -> None:
        super().__init__(spec.name, rf)
        self.channels = [channel for channel in rf.spec.channels if channel.radio in spec.radios]
        self.after_prompt: list[str] = []
        """Lines from another task, which this reply's prompt gets ahead of."""
        self._radios = spec.radios
        self._booted_at = time.monotonic()
        self._after_cr = False
        for radio in spec.radios:
            rf.power_scales[radio] = self.power_scale
        if self.channels:
            rf.leave_on(self.channels[0])
        self.power_up()

    @abstractmethod
    def power_up(self) -> None:
        """Take the state that the last user left."""

    @abstractmethod
    def obey(self, words: list[str]) -> list[str]:
        """Returns the lines to print, or raises Refused."""

    def power_scale(self, channel: ChannelSpec) -> PowerScale:
        return self.SCALE

    def error_line(self, text: str) -> str:
        return text + LINE_END

    @property
    def uptime_s(self) -> float:
        return time.monotonic() - self._booted_at

    def message_length(self, buffer: bytes) -> int | None:
        found = re.search(rb"[\r\n]", buffer)
        return found.end() if found else None

    def answer(self, message: bytes) -> bytes | None:
        after_cr, self._after_cr = self._after_cr, message.endswith(b"\r")
        if message == b"\n" and after_cr and self.JOINS_CR_LF:
            return None
        line = message[:-1].decode("latin-1")
        text = line + LINE_END if self.ECHOES else ""
        try:
            if words := line.split():
                text += as_lines(self.obey(words))
        except CommandFailed as refusal:
            text += "".join(map(self.error_line, refusal.args))
        text += self.PROMPT + as_lines(self.after_prompt)
        self.after_prompt = []
        return text.encode("latin-1") or None

    def transmit(self, carrier: KeyedSignal) -> None:
        self.silence()
        if not self.channels:
            return
        channel = max(self.channels, key=lambda channel: _likeness(channel, carrier))
        # A real radio goes wherever it is sent, listed in the device file or not.
        channel = replace(
            channel,
            frequency_mhz=carrier.frequency_mhz,
            bandwidth_mhz=(carrier.bandwidth_mhz or channel.bandwidth_mhz) if carrier.modulated else None,
        )
        rule = transmitter.rule_for(self.rf.scenario, channel)
        bursts = carrier.bursts
        if rule and rule.duty_cycle is not None:
            bursts = bursts._replace(duty_cycle=rule.duty_cycle)
        chains = channel.chains[carrier.antenna : carrier.antenna + 1]
        self.rf.key(channel, chains, carrier.setting, bursts)

    def silence(self) -> None:
        self.rf.unkey(self._radios)


class ZephyrShell(FirmwareTwin):
    """Zephyr's shell, whose errors have nothing in common but their colour."""

    PROMPT = "\x1b[1;32muart:~$ \x1b[m"

    def error_line(self, text: str) -> str:
        return f"\x1b[1;31m{text}{LINE_END}\x1b[m"


def _likeness(channel: ChannelSpec, carrier: KeyedSignal) -> tuple[bool, ...]:
    """No firmware is told a mode's name, so the mode is the one that fits best."""
    return (
        transmitter.same_frequency(channel.frequency_mhz, carrier.frequency_mhz),
        channel.phy == carrier.phy,
        dict(channel.values).get("rate", "").upper() == carrier.rate,
        channel.bandwidth_mhz == carrier.bandwidth_mhz,
        transmitter.setting_number(channel.setting) == carrier.setting,
    )
