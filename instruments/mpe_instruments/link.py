"""One connection: lines, bytes and blocks, each recorded, each with a time limit.

Any failure closes the link, so that a late reply has nowhere to arrive. A link belongs to one
thread at a time; `close` may be called from another.
"""

import math
import select
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from mpe_instruments.errors import BadReading, InstrumentError, LinkError
from mpe_instruments.prologix import GpibInstrument
from mpe_instruments.roles import Connection
from mpe_instruments.visa import open_resource
from mpe_instruments.workarounds import WatchedSocket

MAX_LINE_BYTES = 1 << 16
MAX_BLOCK_BYTES = 1 << 20
RECORDED_CHARACTERS = 400
POLLED_BYTES = 1024
VI_ERROR_TMO = -1073807339
VI_ERROR_NSUP_OPER = -1073807257


class Link:
    """One VISA connection, which records its traffic and closes after a failure."""

    def __init__(self, connection: Connection, line_ending: str = "\n") -> None:
        self.connection = connection
        self._line_ending = line_ending
        self.is_socket = connection.resource.upper().endswith("::SOCKET")
        self.is_serial = connection.resource.upper().startswith(("ASRL", "COM"))
        self._resource: Any = None
        self._socket: WatchedSocket | None = None
        self._timeout_s = 0.0
        self._by_line = False
        self._busy = False
        self._polled = b""

    @property
    def is_open(self) -> bool:
        return self._resource is not None

    def open(self) -> None:
        """Connect, dropping any old connection, and cancel what the instrument was doing."""
        self.close()
        self._polled = b""
        if self.connection.adapter:
            self._resource = GpibInstrument(self.connection, self.connection.adapter)
        else:
            self._resource, self._socket = open_resource(self.connection)
        self._timeout_s, self._by_line, self._busy = -1.0, False, False
        if self.is_serial:
            self._read_by_line(True)
        elif not self.is_socket:
            with self._talking(self.connection.timeout_s) as resource:
                try:
                    resource.clear()
                except Exception as error:
                    if _visa_code(error) != VI_ERROR_NSUP_OPER:
                        raise

    def close(self) -> None:
        resource, self._resource = self._resource, None
        if resource is None:
            return
        if self._socket and self._busy:
            # Wakes a blocked reader, and spares VXI-11 a farewell to a server that is silent.
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_RDWR)
        elif self._socket:
            self._socket.deadline = math.inf
        with suppress(Exception):
            resource.close()
        if self._socket:
            self._socket.close()

    def write(self, line: str) -> None:
        self.connection.record(f"> {line}")
        self._send((line + self._line_ending).encode("utf-8"))

    def write_bytes(self, data: bytes) -> None:
        self.connection.record(f"> {data.hex(' ')}")
        self._send(data)

    def write_unrecorded(self, data: bytes) -> None:
        """For a password, and for a protocol's own traffic."""
        self._send(data)

    def read(self, needs_s: float = 0.0, max_bytes: int = MAX_LINE_BYTES) -> str:
        """One line. `needs_s` is the time that the instrument needs, on top of the timeout."""
        self._read_by_line(True)
        with self._talking(self.connection.timeout_s + needs_s) as resource:
            data = resource.read_bytes(max_bytes, chunk_size=max_bytes, break_on_termchar=True)
        line: str = data.decode("utf-8", "replace").strip("\r\n\0 ")
        self.record_reply(line)
        if len(data) >= max_bytes:
            raise self.reject(f"a reply of more than {max_bytes} bytes")
        return line

    def query(self, line: str, needs_s: float = 0.0) -> str:
        self.write(line)
        return self.read(needs_s)

    def read_bytes(self, count: int) -> bytes:
        data = self._receive(count)
        self.record_reply(data.hex(" "))
        return data

    def read_block(self, needs_s: float = 0.0) -> bytes:
        """An IEEE 488.2 definite-length block, and the line ending after it."""
        header = self._receive(2, needs_s)
        if header[:1] == b"#" and header[1:].isdigit() and header != b"#0":
            header += self._receive(int(header[1:]))
        if not (header[:1] == b"#" and header[2:].isdigit() and int(header[2:]) <= MAX_BLOCK_BYTES):
            self.record_reply(repr(header))
            raise self.reject(f"{header!r} where a block of data should start")
        data = self._receive(int(header[2:]) + 1)
        self.record_reply(f"{header.decode('ascii')} and {len(data) - 1} bytes")
        ending = self._receive(1) if data[-1:] == b"\r" else data[-1:]
        if ending != b"\n":
            raise self.reject("a block of another length than its header says")
        return data[:-1]

    def poll_byte(self, wait_s: float) -> bytes:
        """The next byte, or none if none comes in time."""
        arrived = self.poll(wait_s)
        self._polled = arrived[1:]
        return arrived[:1]

    def poll(self, wait_s: float) -> bytes:
        """What arrives next, or nothing. Silence is no failure here, and nothing is recorded."""
        if self._polled:
            arrived, self._polled = self._polled, b""
            return arrived
        if count := self._count_waiting(wait_s):
            return self._receive(min(count, POLLED_BYTES))
        if self._socket and self.is_socket:
            return b""
        self._read_by_line(False)
        with self._talking(self.connection.timeout_s if self._socket else wait_s) as resource:
            try:
                return bytes(resource.read_bytes(1))
            except Exception as error:
                if _visa_code(error) != VI_ERROR_TMO:
                    raise
                return b""

    def _count_waiting(self, wait_s: float) -> int:
        """The bytes that are known to have come. Only PyVISA-py's socket can be waited on."""
        with self._talking(self.connection.timeout_s) as resource:
            if self.is_serial:
                return int(resource.bytes_in_buffer)
            if self._socket and self.is_socket and select.select([self._socket], [], [], wait_s)[0]:
                return len(self._socket.recv(POLLED_BYTES, socket.MSG_PEEK))
            return 0

    def discard_input(self, quiet_s: float = 0.0) -> None:
        """Drop what has arrived unasked: a banner, a prompt, a reply that came late."""
        data = bytearray()
        deadline = time.monotonic() + self.connection.timeout_s
        while len(data) < MAX_LINE_BYTES and time.monotonic() < deadline:
            if not (arrived := self.poll(quiet_s)):
                break
            data += arrived
        if text := data.decode("utf-8", "replace").strip():
            self.record_reply(f"(unasked) {text!r}")

    def reject(self, what: str) -> BadReading:
        """The error for a malformed reply. More of it may follow, so the link is closed."""
        self.close()
        return BadReading(f"{self.connection.resource} sent {what}")

    def record_reply(self, line: str) -> None:
        if len(line) > RECORDED_CHARACTERS:
            line = f"{line[:RECORDED_CHARACTERS]}... ({len(line)} characters)"
        self.connection.record(f"< {line}")

    def _send(self, data: bytes) -> None:
        with self._talking(self.connection.timeout_s) as resource:
            resource.write_raw(data)

    def _receive(self, count: int, needs_s: float = 0.0) -> bytes:
        self._read_by_line(False)
        with self._talking(self.connection.timeout_s + needs_s) as resource:
            return bytes(resource.read_bytes(count))

    def _read_by_line(self, by_line: bool) -> None:
        if by_line != self._by_line:
            with self._talking(self.connection.timeout_s) as resource:
                resource.read_termination = "\n" if by_line else None
            self._by_line = by_line

    @contextmanager
    def _talking(self, timeout_s: float) -> Iterator[Any]:
        name = self.connection.resource
        if (resource := self._resource) is None:
            raise LinkError(f"{name}: not connected")
        self._busy = True
        try:
            if timeout_s != self._timeout_s:
                resource.timeout, self._timeout_s = math.ceil(timeout_s * 1000), timeout_s
            if self._socket:
                self._socket.deadline = time.monotonic() + timeout_s + 1
            yield resource
        except BaseException as error:
            self.close()
            if isinstance(error, InstrumentError) or not isinstance(error, Exception):
                raise
            if isinstance(error, TimeoutError) or _visa_code(error) == VI_ERROR_TMO:
                raise LinkError(f"{name}: no reply within {timeout_s:.3g} s") from error
            raise LinkError(f"{name}: the connection failed: {error}") from error
        self._busy = False


def _visa_code(error: BaseException) -> int | None:
    return getattr(error, "error_code", None)
