"""Two ways to a console that have traps of their own: telnet, and a serial port that resets the board."""

import os
import sys
import time

from mpe_sim.radios.console import Console
from mpe_sim.transports.loop import HOST, ClientConnection, Loop
from mpe_sim.transports.serial import Terminal
from mpe_sim.transports.stream import StreamSession
from mpe_sim.twin import TimedReply, Twin

# Each request, and what declines it: DO terminal type, WILL echo.
OPTION_REQUESTS = {b"\xff\xfd\x18": b"\xff\xfc\x18", b"\xff\xfb\x01": b"\xff\xfe\x01"}
LOGIN_PROMPT = "dut login: "
BOOT_MESSAGE = b"rst:0x1 (POWERON_RESET)\r\nerror: no saved settings\r\n"


class TelnetSession:
    """Silent until its option requests are answered, as GNU telnetd is. Then it may ask for a login."""

    def __init__(self, console: Console) -> None:
        self._console, self._shell = console, StreamSession(console)
        self._unanswered = set(OPTION_REQUESTS.values())
        self._buffer = b""
        self._user: str | None = None
        self._logged_in = console.spec.user is None

    def receive(self, data: bytes) -> list[TimedReply]:
        if self._logged_in and not self._unanswered:
            return self._shell.receive(data)
        self._buffer += data
        if self._unanswered:
            self._unanswered = {answer for answer in self._unanswered if answer not in self._buffer}
            if self._unanswered:
                return []
            self._buffer = b""
            return [TimedReply((self._shell_prompt if self._logged_in else LOGIN_PROMPT).encode(), 0.0)]
        if not (length := self._console.message_length(self._buffer)):
            return []
        line, self._buffer = self._buffer[:length].decode("utf-8", "replace").strip("\r\n"), b""
        # It echoes the password too, as some embedded logins do.
        return [TimedReply(f"{line}\r\n{self._log_in(line)}".encode(), 0.0)]

    def end(self) -> None:
        """The radio keeps its state for the next client."""

    @property
    def _shell_prompt(self) -> str:
        return self._console.prompt or "# "

    def _log_in(self, line: str) -> str:
        spec = self._console.spec
        if self._user is None and not line:
            return LOGIN_PROMPT
        if self._user is None and spec.password is not None:
            self._user = line
            return "Password: "
        given = (line, None) if self._user is None else (self._user, line)
        self._user, self._logged_in = None, given == (spec.user, spec.password)
        return self._shell_prompt if self._logged_in else f"Login incorrect\r\n{LOGIN_PROMPT}"


class ResettingSession:
    """Takes a pseudo-terminal's packets, which show the flush with which a client opens the port."""

    FLUSHED = 1  # TIOCPKT_FLUSHREAD

    def __init__(self, console: Console) -> None:
        self._console, self._shell = console, StreamSession(console)
        self._deaf_until = 0.0

    def receive(self, data: bytes) -> list[TimedReply]:
        status, text = data[0], data[1:]
        if status & self.FLUSHED:
            self._console.reset()
            self._deaf_until = time.monotonic() + self._console.spec.boot_s
            return [
                TimedReply(BOOT_MESSAGE, 0.0),
                TimedReply(self._console.prompt.encode(), self._deaf_until),
            ]
        return [] if time.monotonic() < self._deaf_until else self._shell.receive(text)

    def end(self) -> None:
        """A serial line does not end."""


def serve_telnet(loop: Loop, twin: Twin) -> str:
    assert isinstance(twin, Console)
    port = loop.listen(twin.stage, lambda: TelnetSession(twin), b"".join(OPTION_REQUESTS))
    return f"TCPIP::{HOST}::{port}::SOCKET"


def serve_resetting(loop: Loop, twin: Twin) -> str:
    assert isinstance(twin, Console)
    if sys.platform == "win32":
        raise ValueError(f"'{twin.name}' can't be on a serial line: Windows has no pseudo-terminals")
    else:
        import fcntl
        import struct
        import termios
        import tty

        device_end, client_end = os.openpty()
        tty.setraw(client_end)
        os.set_blocking(device_end, False)
        fcntl.ioctl(device_end, termios.TIOCPKT, struct.pack("i", 1))
        terminal = Terminal(device_end, client_end)
        ClientConnection(loop, twin.stage, terminal, ResettingSession(twin), can_hang_up=False)
        return f"ASRL{os.ttyname(client_end)}::INSTR"
