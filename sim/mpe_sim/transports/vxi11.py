"""The VXI-11 core channel: ONC RPC over TCP, on a port of its own and with no port mapper."""

import struct
import time
from dataclasses import dataclass

from mpe_sim.transports.exchange import MessageExchange
from mpe_sim.transports.loop import HOST, Loop
from mpe_sim.twin import TimedReply, Twin

CORE_PROGRAM = 0x0607AF
CREATE_LINK, WRITE, READ, READ_STB, TRIGGER, CLEAR, REMOTE, LOCAL, LOCK, UNLOCK = range(10, 20)
DESTROY_LINK = 23
NOT_ACCESSIBLE, LOCKED, NO_LOCK_HELD, IO_TIMEOUT = 3, 11, 12, 15
FLAG_END, FLAG_TERM_CHAR = 8, 128
REASON_COUNT, REASON_TERM_CHAR, REASON_END = 1, 2, 4
SUCCESS, PROGRAM_UNAVAILABLE, PROCEDURE_UNAVAILABLE = 0, 1, 3
LAST_FRAGMENT = 0x80000000
MAX_RECEIVE_BYTES = 1 << 20
# The words that follow the error code in each procedure's result.
RESULT_WORDS = {CREATE_LINK: 3, WRITE: 1, READ: 2, READ_STB: 1}


def _words(*values: int) -> bytes:
    return struct.pack(f">{len(values)}I", *values)


def _opaque(data: bytes) -> bytes:
    return _words(len(data)) + data + bytes(-len(data) % 4)


def _status(procedure: int, error: int = 0) -> TimedReply:
    return TimedReply(_words(error) + bytes(4 * RESULT_WORDS.get(procedure, 0)), 0.0)


class Arguments:
    """Reads XDR."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._at = 0

    def words(self, count: int) -> tuple[int, ...]:
        self._at += 4 * count
        return struct.unpack_from(f">{count}I", self._data, self._at - 4 * count)

    def opaque(self) -> bytes:
        (length,) = self.words(1)
        data = self._data[self._at : self._at + length]
        self._at += length + -length % 4
        return data


@dataclass
class Lock:
    """An instrument's exclusive lock, which all its links share."""

    holder: "Vxi11Link | None" = None


class Vxi11Link:
    """One client's connection, which carries one link."""

    def __init__(self, twin: Twin, lock: Lock) -> None:
        self._lock = lock
        self._exchange = MessageExchange(twin)
        self._buffer = b""
        self._record = b""

    def receive(self, data: bytes) -> list[TimedReply]:
        self._buffer += data
        replies = []
        while len(self._buffer) >= 4:
            mark = int.from_bytes(self._buffer[:4])
            end = 4 + (mark & ~LAST_FRAGMENT)
            if end > 2 * MAX_RECEIVE_BYTES:
                return [TimedReply(None, 0.0)]
            if len(self._buffer) < end:
                break
            self._record += self._buffer[4:end]
            self._buffer = self._buffer[end:]
            if mark & LAST_FRAGMENT:
                record, self._record = self._record, b""
                try:
                    replies.append(self._call(Arguments(record)))
                except struct.error:
                    return [TimedReply(None, 0.0)]
        return replies

    def end(self) -> None:
        if self._lock.holder is self:
            self._lock.holder = None

    def _call(self, arguments: Arguments) -> TimedReply:
        call_id, _, _, program, _, procedure = arguments.words(6)
        for _ in ("credentials", "verifier"):
            arguments.words(1)
            arguments.opaque()
        if program != CORE_PROGRAM:
            outcome, result = PROGRAM_UNAVAILABLE, TimedReply(b"", 0.0)
        elif not (CREATE_LINK <= procedure <= UNLOCK or procedure == DESTROY_LINK):
            outcome, result = PROCEDURE_UNAVAILABLE, TimedReply(b"", 0.0)
        else:
            outcome, result = SUCCESS, self._perform(procedure, arguments)
        if result.data is None:
            return result
        body = _words(call_id, 1, 0, 0, 0, outcome) + result.data
        return TimedReply(_words(LAST_FRAGMENT | len(body)) + body, result.due)

    def _perform(self, procedure: int, arguments: Arguments) -> TimedReply:
        if procedure == CREATE_LINK:
            return self._create_link(arguments)
        if procedure == UNLOCK and self._lock.holder is not self:
            return _status(procedure, NO_LOCK_HELD)
        if procedure in (UNLOCK, DESTROY_LINK):
            self.end()
        elif self._lock.holder not in (None, self):
            return _status(procedure, LOCKED)
        elif procedure == WRITE:
            return self._write(arguments)
        elif procedure == READ:
            return self._read(arguments)
        elif procedure == READ_STB:
            return TimedReply(_words(0, self._exchange.status_byte()), 0.0)
        elif procedure == TRIGGER:
            self._exchange.twin.respond(b"*TRG\n")
        elif procedure == CLEAR:
            self._exchange.clear()
        elif procedure == LOCK:
            self._lock.holder = self
        return _status(procedure)

    def _create_link(self, arguments: Arguments) -> TimedReply:
        _, wants_lock, _ = arguments.words(3)
        if arguments.opaque().lower() not in (b"inst0", b"inst"):
            return _status(CREATE_LINK, NOT_ACCESSIBLE)
        if wants_lock:
            if self._lock.holder not in (None, self):
                return _status(CREATE_LINK, LOCKED)
            self._lock.holder = self
        return TimedReply(_words(0, 1, 0, MAX_RECEIVE_BYTES), 0.0)

    def _write(self, arguments: Arguments) -> TimedReply:
        *_, flags = arguments.words(4)
        data = arguments.opaque()
        self._exchange.write(data, end=bool(flags & FLAG_END))
        return TimedReply(_words(0, len(data)), 0.0)

    def _read(self, arguments: Arguments) -> TimedReply:
        _, size, timeout_ms, _, flags, term_char = arguments.words(6)
        if not (output := self._exchange.take(timeout_ms / 1000)):
            return _status(READ, IO_TIMEOUT)._replace(due=time.monotonic() + timeout_ms / 1000)
        data, due = output
        if data is None:
            return output
        part = data[:size]
        reason = 0
        if flags & FLAG_TERM_CHAR and (at := part.find(term_char & 0xFF)) >= 0:
            part, reason = part[: at + 1], REASON_TERM_CHAR
        if len(part) == size:
            reason |= REASON_COUNT
        if len(part) < len(data):
            self._exchange.output = TimedReply(data[len(part) :], due)
        elif part.endswith(b"\n"):  # a reply that a fault cut short has no end
            reason |= REASON_END
        return TimedReply(_words(0, reason) + _opaque(part), due)


def serve(loop: Loop, twin: Twin) -> str:
    lock = Lock()
    return f"TCPIP::{HOST},{loop.listen(twin.stage, lambda: Vxi11Link(twin, lock))}::inst0::INSTR"
