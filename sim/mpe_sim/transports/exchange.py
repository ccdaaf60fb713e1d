"""IEEE 488.2's message exchange, for the transports on which a reply waits until it is asked for."""

import time

from mpe_sim.transports.stream import StreamSession
from mpe_sim.twin import TimedReply, Twin

MESSAGE_AVAILABLE = 16


class MessageExchange:
    """A device's input buffer and output queue. A new message discards a reply that was not read."""

    def __init__(self, twin: Twin) -> None:
        self.twin = twin
        self.output: TimedReply | None = None
        self._input = StreamSession(twin)

    def write(self, data: bytes, *, end: bool) -> None:
        if self.output:
            self.output = None
            self.twin.interrupted()
        if end and not data.endswith(b"\n"):
            data += b"\n"
        for reply in self._input.receive(data):
            self.output = reply

    def take(self, timeout_s: float) -> TimedReply | None:
        """The whole reply, if it is ready in time. Otherwise it stays."""
        if self.output is None or self.output.due > time.monotonic() + timeout_s:
            return None
        reply, self.output = self.output, None
        return reply

    def status_byte(self) -> int:
        if self.output and self.output.due <= time.monotonic():
            return self.twin.status_byte() | MESSAGE_AVAILABLE
        return self.twin.status_byte()

    def clear(self) -> None:
        self.output = None
        self._input = StreamSession(self.twin)
        self.twin.clear()
