"""Telnet's commands (RFC 854), taken out of a stream. Every option is declined."""

import re

IAC = b"\xff"
WILL, WONT, DO, DONT = b"\xfb", b"\xfc", b"\xfd", b"\xfe"
DECLINE = {DO: WONT, WILL: DONT}
COMMAND = re.compile(rb"\xff(?:([\xfb-\xfe])(.)|\xfa.{0,256}?\xff\xf0|[^\xfa-\xfe])", re.DOTALL)
LONGEST_COMMAND = 260


class Telnet:
    """One connection's negotiation. A server that is no telnet server never starts one."""

    def __init__(self) -> None:
        self.negotiated = False
        self._unfinished = b""

    def split(self, data: bytes) -> tuple[bytes, bytes]:
        """The text in what has arrived, and the answer that the server waits for."""
        rest, text, answer = self._unfinished + data, b"", b""
        while True:
            before, marker, after = rest.partition(IAC)
            text, rest = text + before, marker + after
            if not (command := COMMAND.match(rest)):
                break
            if command[1] in DECLINE:
                self.negotiated = True
                answer += IAC + DECLINE[command[1]] + command[2]
            rest = rest[command.end() :]
        self._unfinished = rest if len(rest) <= LONGEST_COMMAND else b""
        return text, answer
