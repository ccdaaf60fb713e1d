"""Ctrl-C, SIGTERM and a closed terminal all end a run the same way, and only once."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from mpe_bench import system
from mpe_instruments.signals import ENDING_SIGNALS

CLOSE_WAIT_S = 20.0  # the longest that Windows ever waits; after a closed window it is 5 s


@contextmanager
def interruptible() -> Iterator[threading.Event]:
    """The first signal raises KeyboardInterrupt and sets the event. Later ones leave the clean-up alone."""
    interrupted = threading.Event()

    def interrupt(*_: object) -> None:
        if not interrupted.is_set():
            interrupted.set()
            raise KeyboardInterrupt

    def interrupt_and_wait() -> None:
        if before:
            signal.raise_signal(signal.SIGINT)
            cleaned_up.wait(CLOSE_WAIT_S)

    cleaned_up = threading.Event()
    before = {}
    if threading.current_thread() is threading.main_thread():
        for number in ENDING_SIGNALS:
            # Under nohup a closed terminal is meant to change nothing.
            if number.name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN:
                before[number] = signal.signal(number, interrupt)
    try:
        with system.on_console_close(interrupt_and_wait):
            try:
                yield interrupted
            finally:
                cleaned_up.set()  # first: removing the handler waits for it to return
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
