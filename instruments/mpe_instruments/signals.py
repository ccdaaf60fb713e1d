"""Holds Ctrl-C and its like back, for a short step that must not be left half done."""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

ENDING_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]


@contextmanager
def signals_deferred() -> Iterator[None]:
    """A signal that comes inside the block reaches its handler after it."""
    received: list[int] = []
    try:
        with ExitStack() as stack:
            if threading.current_thread() is threading.main_thread():  # no other thread is interrupted
                for number in ENDING_SIGNALS:
                    if callable(handler := signal.getsignal(number)):
                        stack.callback(signal.signal, number, handler)
                        signal.signal(number, lambda number, frame: received.append(number))
            yield
    finally:
        if received:
            signal.raise_signal(received[0])
