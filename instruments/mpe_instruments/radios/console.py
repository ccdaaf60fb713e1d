"""A radio with a text console, on a serial line or TCP."""

import re
import time
from collections.abc import Sequence
from contextlib import suppress

from mpe_instruments.errors import InstrumentError, LinkError
from mpe_instruments.link import MAX_LINE_BYTES, Link
from mpe_instruments.radios.stopping import insist, try_all
from mpe_instruments.radios.templates import fill, names_chain
from mpe_instruments.roles import Connection, Transmission

PROMPT_QUIET_S = 0.05  # a prompt has no line ending, so it ends where the console falls silent


class ConsoleRadio:
    """`expect` is searched for in each line of a reply, less the command's echo, until the timeout."""

    def __init__(
        self,
        connection: Connection,
        start: Sequence[str],
        stop: Sequence[str],
        expect: str | None = None,
        line_ending: str = "\n",
    ) -> None:
        self._link = Link(connection, line_ending)
        self._start, self._stop = tuple(start), tuple(fill(line) for line in stop)
        self._expect = None if expect is None else re.compile(expect)

    @property
    def per_chain(self) -> bool:
        return names_chain(self._start)

    def describe(self, transmission: Transmission) -> tuple[str, ...]:
        return tuple(fill(line, transmission) for line in self._start)

    def duty_cycle(self, transmission: Transmission) -> float | None:
        return None

    def connect(self) -> None:
        self._link.open()
        self._link.discard_input(PROMPT_QUIET_S)

    def start(self, transmission: Transmission) -> None:
        for line in self.describe(transmission):
            self._send(line)

    def stop(self) -> None:
        try_all(lambda line: insist(self._link, self.connect, lambda: self._send(line)), self._stop)

    def close(self) -> None:
        # Closing a socket with unread input resets it, which can lose the last command.
        with suppress(InstrumentError):
            self._link.discard_input(0.0 if self._expect else PROMPT_QUIET_S)
        self._link.close()

    def _send(self, line: str) -> None:
        self._link.discard_input()
        self._link.write(line)
        if self._expect:
            self._await(self._expect, line)

    def _await(self, expect: re.Pattern[str], command: str) -> None:
        connection = self._link.connection
        deadline = time.monotonic() + connection.timeout_s
        pending, last, echo = bytearray(), "", command.strip()
        while time.monotonic() < deadline and len(pending) < MAX_LINE_BYTES:
            byte = self._link.poll_byte(PROMPT_QUIET_S)
            if byte not in b"\r\n":  # silence, too, is "in" it
                pending += byte
                continue
            text = pending.decode("utf-8", "replace").strip()
            is_echo = bool(echo) and text.endswith(echo)
            reply = text.removesuffix(echo).strip()
            found = bool(reply and expect.search(reply))
            if text and (byte or found):
                connection.record(f"< {text}")
            if found:
                return
            last = (text if reply else "") or last
            if byte:
                pending.clear()
                echo = "" if is_echo else echo
        if last:
            raise InstrumentError(
                f"the radio answered '{command}' with {last[:200]!r}, not '{expect.pattern}'"
            )
        self._link.close()
        raise LinkError(f"{connection.resource}: no reply to '{command}' within {connection.timeout_s:.3g} s")
