"""What a device prints, as plain lines: without telnet's commands, colour codes or cursor moves."""

import re
import time

from mpe_instruments.dialogue.telnet import Telnet
from mpe_instruments.link import MAX_LINE_BYTES, Link

ESCAPE = re.compile(r"\x1b(\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(\x07|\x1b\\)|[ -/]*[0-Z\\^-~])|[\0\a]")
LINE_END = re.compile(rb"[\r\n]")
# Linux prints its messages into whatever line is open, such as a prompt or an echo.
INTERRUPTED_LINE = re.compile(rb"(?<![^\r\n])([^\r\n]+?)((?:\[ *\d+\.\d{6}\] [^\r\n]*\r*\n)+)")


class Screen:
    """The text that has come in on one connection."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self._telnet = Telnet()
        self._lines: list[str] = []
        self._unfinished = b""

    @property
    def is_telnet(self) -> bool:
        return self._telnet.negotiated

    @property
    def last_line(self) -> str:
        """What stands after the last line ending: a prompt, or the start of a line."""
        return _plain(self._unfinished)

    def listen(self, wait_s: float) -> bool:
        """Takes in what arrives next. False if nothing came in time."""
        data = text = self._link.poll(wait_s)
        if self._link.is_socket:
            text, answer = self._telnet.split(data)
            if answer:
                self._link.write_unrecorded(answer)
        messages_first = INTERRUPTED_LINE.sub(rb"\2\1", self._unfinished + text)
        *lines, self._unfinished = LINE_END.split(messages_first)
        self._lines += [line for line in map(_plain, lines) if line.strip()]
        if len(self._unfinished) > MAX_LINE_BYTES:
            raise self._link.reject(f"a line of more than {MAX_LINE_BYTES} bytes")
        return bool(data)

    def listen_until_quiet(self, quiet_s: float, longest_s: float) -> None:
        deadline = time.monotonic() + longest_s
        while self.listen(quiet_s) and time.monotonic() < deadline:
            pass

    def take_lines(self) -> list[str]:
        """The whole lines that have not been taken yet."""
        lines, self._lines = self._lines, []
        return lines

    def take_last_line(self) -> str:
        line, self._unfinished = self.last_line, b""
        return line


def _plain(data: bytes) -> str:
    return ESCAPE.sub("", data.decode("utf-8", "replace"))
