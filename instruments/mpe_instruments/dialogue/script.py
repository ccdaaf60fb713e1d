"""The data that a dialogue runs on. Every pattern is a regular expression, searched for in one line."""

from collections.abc import Callable
from dataclasses import dataclass

from mpe_instruments.errors import InstrumentError


@dataclass(frozen=True)
class Login:
    """Who logs in. The password is read from the environment when it is asked for."""

    user: str
    password_env: str | None = None


@dataclass(frozen=True)
class Dialect:
    """How one device talks, whatever the command."""

    line_ending: str = "\n"
    prompt: str | None = None  # a reply ends here
    refuse: str | None = None
    one_line: bool = False  # every reply is one whole line, so no second one is waited for
    login: Login | None = None


@dataclass(frozen=True)
class Step:
    """A line to send, and what its reply must hold."""

    line: str
    expect: tuple[str, ...] = ()  # each of them, in any order
    harmless: str | None = None  # a refusal that is as good as success, such as "not transmitting"
    needs_s: float = 0.0  # on top of the timeout
    objection: Callable[[str], str | None] | None = None  # says what is wrong with a line of the reply
    remedies: tuple[tuple[str, "Step"], ...] = ()  # after a refusal like this: that step, then a second try


class Refused(InstrumentError):
    """The device answered, and not as it does on success."""

    def __init__(self, message: str, reply: str) -> None:
        super().__init__(message)
        self.reply = reply
