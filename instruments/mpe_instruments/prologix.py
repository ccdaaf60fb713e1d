"""GPIB instruments behind a Prologix adapter, on Ethernet or USB.

The adapter is opened as a plain socket or serial line. PyVISA-py's own Prologix sessions lose any
reading that takes more than 3 s, ignore an instrument's timeout, and exist in no other VISA library.
"""

import math
import re
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any
from weakref import WeakValueDictionary

from mpe_instruments.errors import LinkError, SetupError
from mpe_instruments.roles import Connection
from mpe_instruments.visa import open_resource
from mpe_instruments.workarounds import WatchedSocket

PORT = 1234
BAUD_RATE = 115200
PATIENCE_MS = 3000
"""The longest that an adapter can be told to wait for an instrument."""
TRAVEL_S = 0.25
MAX_REPLY_BYTES = 1 << 21
# savecfg comes first: otherwise each setting is written to the adapter's EEPROM.
SET_UP = ("savecfg 0", "mode 1", "auto 0", "eoi 1", "eos 3", "eot_enable 0")
SECONDARY_OFFSET = 96

_ADAPTERS: WeakValueDictionary[str, "Adapter"] = WeakValueDictionary()
_ADAPTERS_LOCK = threading.Lock()


def port_of(adapter: str) -> str:
    """The adapter's own socket or serial line, as a VISA resource."""
    if found := re.fullmatch(r"PRLGX-TCPIP[0-9]*::([^:\s]+)(?:::([0-9]+))?::INTFC", adapter, re.I):
        return f"TCPIP::{found[1].lower()}::{found[2] or PORT}::SOCKET"
    if found := re.fullmatch(r"PRLGX-ASRL[0-9]*::(?:COM(?=[0-9]))?(.+)::INTFC", adapter, re.I):
        return f"ASRL{found[1]}::INSTR"
    raise SetupError(
        f"'{adapter}' is not the address of a Prologix adapter. "
        "On Ethernet, write it like PRLGX-TCPIP0::gpib.example::1234::INTFC. "
        "On USB, write it like PRLGX-ASRL0::COM4::INTFC or PRLGX-ASRL0::/dev/ttyUSB0::INTFC"
    )


def bus_address(resource: str) -> str:
    """The primary and any secondary address, as the adapter takes them."""
    found = re.fullmatch(r"GPIB[0-9]*::([0-9]{1,2})(?:::([0-9]{1,2}))?(?:::INSTR)?", resource, re.I)
    if not found or int(found[1]) > 30 or int(found[2] or 0) > 30:
        raise SetupError(
            f"'{resource}' can't be reached through a Prologix adapter. "
            "Give the instrument's GPIB address, from 0 to 30, like GPIB0::13::INSTR"
        )
    return f"{int(found[1])} {int(found[2]) + SECONDARY_OFFSET}" if found[2] else str(int(found[1]))


class Adapter:
    """The one connection that an adapter allows. Its instruments take turns, and any of them may drop it."""

    def __init__(self, port: Connection) -> None:
        self._lock = threading.RLock()
        self._port = port
        self._resource: Any = None
        self._socket: WatchedSocket | None = None
        self._address: str | None = None
        self._turn_of: str | None = None

    @contextmanager
    def turn(self, address: str) -> Iterator[None]:
        with self._lock:
            try:
                self._turn_of = address
                if self._resource is None:
                    self._resource, self._socket = open_resource(self._port)
                    self.tell(*SET_UP, f"read_tmo_ms {PATIENCE_MS}")
                if address != self._address:
                    self.tell(f"addr {address}")
                    self._discard_leftovers()
                    self._address = address
                yield
            except BaseException:
                self._drop()
                raise
            finally:
                self._turn_of = None

    def hang_up(self, address: str) -> None:
        """From any thread. It wakes a reader of that instrument, and leaves another's turn alone."""
        if self._lock.acquire(blocking=False):
            try:
                self._drop()
            finally:
                self._lock.release()
        elif address == self._turn_of and self._socket:
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_RDWR)

    def _drop(self) -> None:
        resource, self._resource, self._address = self._resource, None, None
        if resource is not None:
            with suppress(Exception):
                resource.close()

    def tell(self, *commands: str) -> None:
        self._write("".join(f"++{command}\n" for command in commands).encode("ascii"))

    def send(self, message: bytes) -> None:
        self._write(re.sub(rb"[\r\n\x1b+]", b"\x1b\\g<0>", message) + b"\n")

    def fetch(self, timeout_s: float) -> bytes:
        """A whole reply: a line, or a definite-length block and its line ending."""
        deadline = time.monotonic() + timeout_s
        reply = self._first_byte(deadline)
        if reply != b"\n":
            reply += self._read_line(deadline)
        if block := re.match(rb"#([1-9])([0-9]+)", reply):
            digits = int(block[1])
            length = min(2 + digits + int(block[2][:digits]), MAX_REPLY_BYTES)
            if len(reply) <= length:  # that line feed was one of the block's bytes
                reply += self._read(length - len(reply), deadline) + self._read_line(deadline)
        return reply

    def _first_byte(self, deadline: float) -> bytes:
        """The adapter gives up on a slow instrument without a word. The reply waits, so we ask again."""
        while True:
            self.tell("read eoi")
            given_up_at = time.monotonic() + PATIENCE_MS / 1000 + TRAVEL_S
            try:
                return self._read(1, min(deadline, given_up_at))
            except TimeoutError:
                if given_up_at >= deadline:
                    raise

    def _discard_leftovers(self) -> None:
        """Whatever comes before the adapter's answer to a question of ours was meant for somebody else."""
        self.tell("read_tmo_ms")
        deadline = time.monotonic() + PATIENCE_MS / 1000 + self._port.timeout_s
        try:
            while not self._read_line(deadline).endswith(f"{PATIENCE_MS}\r\n".encode("ascii")):
                continue
        except TimeoutError:
            raise LinkError(
                f"{self._port.resource} does not answer as a Prologix adapter. "
                "Check its address, and that no other program is using it"
            ) from None

    def _write(self, data: bytes) -> None:
        self._resource.timeout = math.ceil(self._port.timeout_s * 1000)
        self._resource.write_raw(data)

    def _read_line(self, deadline: float) -> bytes:
        return self._read(MAX_REPLY_BYTES, deadline, by_line=True)

    def _read(self, count: int, deadline: float, *, by_line: bool = False) -> bytes:
        from pyvisa import VisaIOError, constants

        if (remaining_s := deadline - time.monotonic()) <= 0:
            raise TimeoutError
        self._resource.timeout = math.ceil(remaining_s * 1000)
        self._resource.read_termination = "\n" if by_line else None
        if self._socket:
            self._socket.deadline = deadline + 1
        try:
            return bytes(self._resource.read_bytes(count, break_on_termchar=by_line))
        except VisaIOError as error:
            if error.error_code == constants.StatusCode.error_timeout:
                raise TimeoutError from error
            raise


class GpibInstrument:
    """One instrument behind an adapter, with those parts of a PyVISA resource that a link uses."""

    def __init__(self, connection: Connection, adapter: str) -> None:
        self.timeout = math.ceil(connection.timeout_s * 1000)
        self.read_termination: str | None = None
        self._address = bus_address(connection.resource)
        self._unread = b""
        port = replace(connection, resource=port_of(adapter), adapter=None, baud_rate=BAUD_RATE)
        with _ADAPTERS_LOCK:
            self._adapter = _ADAPTERS.setdefault(port.resource, Adapter(port))

    def clear(self) -> None:
        with self._adapter.turn(self._address):
            self._adapter.tell("clr")

    def write_raw(self, message: bytes) -> None:
        self._unread = b""
        with self._adapter.turn(self._address):
            self._adapter.send(message)

    def read_bytes(self, count: int, chunk_size: int = 0, break_on_termchar: bool = False) -> bytes:
        if not self._unread:
            with self._adapter.turn(self._address):
                self._unread = self._adapter.fetch(self.timeout / 1000)
        data, self._unread = self._unread[:count], self._unread[count:]
        if len(data) < count and not break_on_termchar:
            raise TimeoutError
        return data

    def close(self) -> None:
        self._adapter.hang_up(self._address)
