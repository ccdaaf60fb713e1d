"""Messages in a plain byte stream: a raw socket or a serial line."""

import time

from mpe_sim.transports.loop import HOST, Loop
from mpe_sim.twin import TimedReply, Twin


class StreamSession:
    """Cuts a client's bytes into a twin's messages."""

    def __init__(self, twin: Twin) -> None:
        self._twin = twin
        self._buffer = b""
        self._last_heard = 0.0

    def receive(self, data: bytes) -> list[TimedReply]:
        now = time.monotonic()
        if now - self._last_heard > self._twin.byte_gap_s:
            self._buffer = b""
        self._last_heard = now
        self._buffer += data
        replies = []
        while length := self._twin.message_length(self._buffer):
            message, self._buffer = self._buffer[:length], self._buffer[length:]
            if reply := self._twin.respond(message):
                replies.append(reply)
        return replies

    def end(self) -> None:
        """The device keeps its state for the next client."""


def listen(loop: Loop, twin: Twin) -> int:
    return loop.listen(twin.stage, lambda: StreamSession(twin), twin.greeting)


def serve(loop: Loop, twin: Twin) -> str:
    return f"TCPIP::{HOST}::{listen(loop, twin)}::SOCKET"
