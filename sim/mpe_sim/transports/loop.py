"""One thread that serves every connection.

A line to a console often gets no reply, so the client's next message may reach a meter before
the line has been read. With a thread for each device that race would change readings.
"""

import contextlib
import queue
import selectors
import socket
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Protocol

from mpe_sim.twin import Stage, TimedReply

HOST = "127.0.0.1"
TICK_S = 0.001  # a selector rounds its timeout up to this, so the last bit of a wait is slept


class Wire(Protocol):
    """A socket, or something that behaves like one. It must not block."""

    def fileno(self) -> int: ...
    def recv(self, size: int, /) -> bytes: ...
    def send(self, data: bytes, /) -> int: ...
    def close(self) -> None: ...


class ClientSession(Protocol):
    """One client's conversation, in some protocol."""

    def receive(self, data: bytes) -> list[TimedReply]: ...
    def end(self) -> None: ...


class Loop:
    """The serving thread, and the connections that it watches."""

    def __init__(self) -> None:
        self.selector = selectors.DefaultSelector()
        self.waiting: set[ClientConnection] = set()
        """Connections whose next reply is not yet due."""
        self.failure: Exception | None = None
        self._callers: queue.SimpleQueue[threading.Event] = queue.SimpleQueue()
        self._bell, self._ringer = socket.socketpair()
        self.selector.register(self._bell, selectors.EVENT_READ)
        self._running = False
        self._thread = threading.Thread(target=self._run, name="mpe-sim", daemon=True)

    def listen(self, stage: Stage, new_session: Callable[[], ClientSession], greeting: bytes = b"") -> int:
        """Returns the port."""
        return Listener(self, stage, new_session, greeting).port

    def start(self) -> None:
        self._running = True
        self._thread.start()

    def catch_up(self) -> None:
        """Returns once everything sent so far has been acted on."""
        if self._running:
            done = threading.Event()
            self._callers.put(done)
            self._ringer.send(b"!")
            done.wait()

    def stop(self) -> None:
        if self._running:
            self._running = False
            self._ringer.send(b"!")
            self._thread.join()
        for key in list(self.selector.get_map().values()):
            if key.data:
                key.data.close()
        self.selector.close()
        self._bell.close()
        self._ringer.close()

    def serve_before(self, stage: int) -> None:
        while ready := [
            key.data
            for key, events in self.selector.select(0)
            if events & selectors.EVENT_READ and key.data and key.data.stage < stage
        ]:
            for endpoint in ready:
                endpoint.read()

    def _run(self) -> None:
        while True:
            due = min((connection.due for connection in self.waiting), default=None)
            timeout_s = None if due is None else min(due - time.monotonic(), 3600.0) - TICK_S
            if timeout_s is not None and -TICK_S < timeout_s <= 0:
                time.sleep(timeout_s + TICK_S)
            for key, events in self.selector.select(timeout_s):
                if key.data is None:
                    if not self._answer_bell():
                        return
                elif events & selectors.EVENT_READ:
                    key.data.read()
                else:
                    key.data.flush()
            for connection in list(self.waiting):
                connection.flush()

    def _answer_bell(self) -> bool:
        self._bell.recv(4096)
        running = self._running
        callers = [self._callers.get() for _ in range(self._callers.qsize())]
        self.serve_before(max(Stage) + 1)
        for caller in callers:
            caller.set()
        return running


class Listener:
    """A port on loopback, which gives each client a session."""

    def __init__(
        self, loop: Loop, stage: Stage, new_session: Callable[[], ClientSession], greeting: bytes
    ) -> None:
        self.stage = stage
        self._loop = loop
        self._new_session = new_session
        self._greeting = greeting
        self._socket = socket.create_server((HOST, 0))
        self._socket.setblocking(False)
        self.port: int = self._socket.getsockname()[1]
        loop.selector.register(self._socket, selectors.EVENT_READ, self)

    def read(self) -> None:
        with contextlib.suppress(BlockingIOError, ConnectionError):
            client, _ = self._socket.accept()
            client.setblocking(False)
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            connection = ClientConnection(self._loop, self.stage, client, self._new_session())
            if self._greeting:
                connection.post([TimedReply(self._greeting, 0.0)])

    def close(self) -> None:
        self._loop.selector.unregister(self._socket)
        self._socket.close()


class ClientConnection:
    """Replies leave in order, so a late one holds up those behind it."""

    def __init__(
        self, loop: Loop, stage: Stage, wire: Wire, session: ClientSession, *, can_hang_up: bool = True
    ) -> None:
        self.stage = stage
        self._loop = loop
        self._wire = wire
        self._session = session
        self._can_hang_up = can_hang_up
        self._outbox: deque[TimedReply] = deque()
        self._events = selectors.EVENT_READ
        self._open = True
        loop.selector.register(wire, self._events, self)

    @property
    def due(self) -> float:
        return self._outbox[0].due

    def read(self) -> None:
        if not self._open:
            return
        try:
            data = self._wire.recv(65536)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if not data:
            self.close()
            return
        if self.stage > Stage.RADIO:
            self._loop.serve_before(self.stage)
        try:
            replies = self._session.receive(data)
        except Exception as error:
            # A bug in one twin must not leave the clients of the others waiting.
            self._loop.failure = self._loop.failure or error
            replies = [TimedReply(None, 0.0)]
        self.post(replies)

    def post(self, replies: list[TimedReply]) -> None:
        self._outbox.extend(replies)
        self.flush()

    def flush(self) -> None:
        self._loop.waiting.discard(self)
        events = selectors.EVENT_READ
        while self._open and self._outbox:
            if self.due > time.monotonic():
                self._loop.waiting.add(self)
                break
            data = self._outbox.popleft().data
            if data is None:
                if self._can_hang_up:
                    self.close()
            elif rest := self._send(data):
                self._outbox.appendleft(TimedReply(rest, 0.0))
                events |= selectors.EVENT_WRITE
                break
        if self._open and events != self._events:
            self._events = events
            self._loop.selector.modify(self._wire, events, self)

    def close(self) -> None:
        self._open = False
        self._loop.waiting.discard(self)
        self._loop.selector.unregister(self._wire)
        self._wire.close()
        self._session.end()

    def _send(self, data: bytes) -> bytes:
        """Returns what is left to send."""
        try:
            return data[self._wire.send(data) :]
        except BlockingIOError:
            return data
        except OSError:
            # The client is gone, but what it sent last may still wait to be read.
            return b""
