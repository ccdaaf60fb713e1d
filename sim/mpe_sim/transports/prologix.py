"""A Prologix adapter, on Ethernet or USB, and the GPIB instruments behind it."""

import re
import time
from collections.abc import Mapping
from typing import Self

from mpe_sim.transports import serial
from mpe_sim.transports.exchange import MessageExchange
from mpe_sim.transports.loop import HOST, Loop
from mpe_sim.twin import TimedReply, Twin

# As the last user left them.
SETTINGS = {
    "mode": 1,
    "addr": 5,
    "auto": 1,
    "eoi": 0,
    "eos": 1,
    "eot_enable": 1,
    "read_tmo_ms": 500,
    "savecfg": 1,
}
MOST = {"addr": 30, "eos": 3, "read_tmo_ms": 3000}
ENDINGS = (b"\r\n", b"\r", b"\n", b"")
END_OF_TEXT = b"\x04"
_LINE = re.compile(rb"((?:\x1b.|[^\x1b\r\n])*+)[\r\n]", re.S)
_SPECIAL = re.compile(rb"\x1b(.)|\+", re.S)


class AdapterTwin:
    """A line that starts with ++ is for the adapter. Any other goes on the bus, less each unescaped +.

    A reply stays in its instrument until ++read, which gives up after 3 s at most.
    """

    def __init__(self, twins: Mapping[int, Twin]) -> None:
        self._bus = {address: MessageExchange(twin) for address, twin in twins.items()}
        self._settings = dict(SETTINGS)
        self._buffer = b""

    def connect(self) -> Self:
        self._buffer = b""
        return self

    def receive(self, data: bytes) -> list[TimedReply]:
        self._buffer += data
        replies = []
        while found := _LINE.match(self._buffer):
            line, self._buffer = found[1], self._buffer[found.end() :]
            if line.startswith(b"++"):
                replies += self._obey(line[2:].decode("latin-1").split())
            elif line:
                replies += self._write(_SPECIAL.sub(rb"\1", line))
        return replies

    def end(self) -> None:
        """The adapter keeps its settings for the next client."""

    @property
    def _addressed(self) -> MessageExchange | None:
        return self._bus.get(self._settings["addr"])

    def _obey(self, words: list[str]) -> list[TimedReply]:
        match words:
            case ["read", *_]:
                return self._read()
            case ["clr"]:
                if self._addressed:
                    self._addressed.clear()
            case ["spoll"]:
                return _say(self._addressed.status_byte()) if self._addressed else []
            case ["ver"]:
                return _say("Prologix GPIB-ETHERNET Controller version 01.06.06.00")
            case [name] if name in SETTINGS:
                return _say(self._settings[name])
            case [name, text, *_] if name in SETTINGS and text.isdecimal() and int(text) <= MOST.get(name, 1):
                self._settings[name] = int(text)
            case _:
                return _say("Unrecognized command")
        return []

    def _write(self, data: bytes) -> list[TimedReply]:
        if self._addressed:
            self._addressed.write(data + ENDINGS[self._settings["eos"]], end=bool(self._settings["eoi"]))
        return self._read() if self._settings["auto"] else []

    def _read(self) -> list[TimedReply]:
        timeout_s = self._settings["read_tmo_ms"] / 1000
        reply = self._addressed.take(timeout_s) if self._addressed else None
        if reply is None:
            return [TimedReply(b"", time.monotonic() + timeout_s)]  # it says nothing, and is busy until then
        if reply.data and self._settings["eot_enable"]:
            return [reply._replace(data=reply.data + END_OF_TEXT)]
        return [reply]


def _say(answer: str | int) -> list[TimedReply]:
    return [TimedReply(f"{answer}\r\n".encode("ascii"), 0.0)]


def serve(loop: Loop, twins: Mapping[int, Twin], *, on_usb: bool) -> str:
    """Serves twins by their GPIB addresses. Returns the adapter's resource."""
    adapter = AdapterTwin(twins)
    stage = max(twin.stage for twin in twins.values())
    if on_usb:
        return f"PRLGX-ASRL0::{serial.open_line(loop, 'Prologix', stage, adapter)}::INTFC"
    return f"PRLGX-TCPIP0::{HOST}::{loop.listen(stage, adapter.connect)}::INTFC"
