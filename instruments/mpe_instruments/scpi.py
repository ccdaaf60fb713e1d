"""SCPI over a link: identity, the error queue, numbers, and settings that are sent only when they change."""

import re
import time
from collections.abc import Collection, Mapping

from mpe_instruments.errors import BadReading, LinkError, SetupError
from mpe_instruments.link import Link
from mpe_instruments.roles import Connection, Identity

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
ERROR = re.compile(r'(?:^|;)\s*([+-]?\d{1,6})\s*,\s*"(.*)"$', re.ASCII)
SENTINEL = 9e37  # 9.91E37 is SCPI's not-a-number, and ±9.9E37 its infinity
QUEUE_LENGTH = 32
STALE_LINES = 4
RESET_S = 2.0
POLL_S = 0.01

Settings = Mapping[str, str | float]


class QueuedError(BadReading):
    """The instrument's error queue was not empty."""

    def __init__(self, model: str, errors: list[tuple[int, str]]) -> None:
        super().__init__(f"{model} reports " + "; ".join(f'{code} "{text}"' for code, text in errors))
        self.errors = errors

    def only(self, codes: Collection[int]) -> bool:
        return all(code in codes for code, _ in self.errors)


class Scpi:
    """One conversation with a SCPI instrument."""

    def __init__(self, connection: Connection, model: str) -> None:
        self.link = Link(connection)
        self.model = model
        self._sent: dict[str, str | float] = {}

    def connect(self) -> Identity:
        """Open a new link and check who answers, before anything is changed."""
        self._sent.clear()
        self.link.open()
        self.link.write("*IDN?")
        # On a serial line or USB a late reply outlives its connection; it comes before this one.
        for _ in range(STALE_LINES):
            fields = [field.strip(' "') for field in self.link.read().split(",")]
            if len(fields) >= 4 and fields[0][:1].isalpha():
                identity = Identity(fields[0], fields[1], fields[2], ",".join(fields[3:]))
                return require_model(self.link, identity, self.model)
        raise self.link.reject("no identity in reply to *IDN?")

    def reset(self) -> None:
        self._sent.clear()
        # Some instruments abandon a message at an error. This puts the cause of that silence on record.
        self.link.query(":SYST:ERR?")
        self.link.write("*RST;*CLS")
        self.ask("*OPC?", needs_s=RESET_S)

    def changes(self, settings: Settings) -> list[str]:
        """The commands for those settings that differ from the last sent. The caller must send them."""
        changed = {header: value for header, value in settings.items() if self._sent.get(header) != value}
        self._sent.update(changed)
        return [f"{header} {v if isinstance(v, str) else format(v, '.12g')}" for header, v in changed.items()]

    def forget_settings(self) -> None:
        """After a command that changes settings on the side."""
        self._sent.clear()

    def command(self, *commands: str, tolerate: Collection[int] = ()) -> None:
        """Send commands that have no reply, and check the error queue."""
        if not commands:
            return
        # Two messages: an instrument drops the rest of a message after a header that it doesn't know.
        self.link.write(_join(commands))
        try:
            self.ask()
        except QueuedError as error:
            if not error.only(tolerate):
                raise

    def ask(self, *commands: str, needs_s: float = 0.0) -> list[str]:
        """The replies to the queries among `commands`. The error queue is read in the same round trip."""
        reply = self.link.query(_join((*commands, "SYST:ERR?")), needs_s)
        if not (match := ERROR.search(reply)):
            raise self.link.reject(f"the malformed reply {reply[:80]!r}")
        if code := int(match[1]):
            self._sent.clear()
            raise QueuedError(self.model, [(code, match[2]), *self._more_errors()])
        replies = reply[: match.start()].split(";") if match.start() else []
        if len(replies) != sum("?" in command for command in commands):
            raise self.link.reject(f"the wrong number of replies: {reply[:80]!r}")
        return [each.strip() for each in replies]

    def ask_or_explain(self, query: str) -> str:
        """For a query that may well be refused: after silence, a new link reads why from the queue.

        It is sent alone, because no query may follow one whose reply is free text.
        """
        try:
            reply = self.link.query(f":{query}")
        except LinkError:
            self.link.open()
            self.ask()
            self.link.close()
            raise
        self.ask()
        return reply

    def ask_numbers(self, *commands: str, needs_s: float = 0.0) -> list[float]:
        return [self.number(reply) for reply in self.ask(*commands, needs_s=needs_s)]

    def number(self, reply: str) -> float:
        """May be a sentinel. `float` alone would take "nan" and "1_0"."""
        if not NUMBER.fullmatch(reply.strip()):
            raise self.link.reject(f"{reply[:80]!r} where a number should be")
        return float(reply)

    def poll(self, query: str, mask: int, wanted: int, limit_s: float) -> bool:
        """Whether the masked bits of a status register came to be `wanted` in time."""
        deadline = time.monotonic() + limit_s
        while self.register(self.link.query(query)) & mask != wanted:
            if time.monotonic() > deadline:
                return False
            time.sleep(POLL_S)
        return True

    def register(self, reply: str) -> int:
        if not 0 <= (value := self.number(reply)) < 1 << 16 or not value.is_integer():
            raise self.link.reject(f"{reply[:80]!r} where a status register should be")
        return int(value)

    def _more_errors(self) -> list[tuple[int, str]]:
        errors = []
        for _ in range(QUEUE_LENGTH):
            if not (match := ERROR.match(reply := self.link.query(":SYST:ERR?"))):
                raise self.link.reject(f"the malformed reply {reply[:80]!r}")
            if not int(match[1]):
                break
            errors.append((int(match[1]), match[2]))
        return errors


def require_model(link: Link, identity: Identity, model: str) -> Identity:
    if identity.model.upper() != model.upper():
        link.close()
        raise SetupError(
            f"{link.connection.resource} answers as {identity.vendor} {identity.model}, not as {model}. "
            f"If that is the right instrument, write 'model: {identity.model}' in the bench file"
        )
    return identity


def _join(commands: Collection[str]) -> str:
    return ";".join(command if command.startswith("*") else f":{command}" for command in commands)
