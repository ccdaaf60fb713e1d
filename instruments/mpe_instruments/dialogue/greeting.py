"""From a new connection to the first prompt, through a boot or a login."""

import os
import re
import time

from mpe_instruments.dialogue.screen import Screen
from mpe_instruments.dialogue.script import Dialect, Login
from mpe_instruments.errors import LinkError, SetupError
from mpe_instruments.link import Link

QUIET_S = 0.05  # a prompt has no line ending, so it ends where the device falls silent
NUDGE_S = 0.5
SHELL_PROMPT = r"[#$>%] ?$"
USER_PROMPT = re.compile(r"(?i)(?<!last )(login|user ?name|user) ?: *$")
PASSWORD_PROMPT = re.compile(r"(?i)password[^:]*: *$")


def password_of(login: Login | None) -> str:
    """Empty if there is none."""
    return os.environ.get(login.password_env, "") if login and login.password_env else ""


class Greeting:
    """Nothing that the device prints here is recorded or quoted, since it may echo the password."""

    def __init__(self, link: Link, screen: Screen, dialect: Dialect) -> None:
        self._link, self._screen, self._dialect = link, screen, dialect
        self._sent_user = self._sent_password = False

    def reach_prompt(self) -> str:
        """Returns the prompt as the device writes it."""
        connection, pattern = self._link.connection, self._dialect.prompt or SHELL_PROMPT
        heard_at = time.monotonic()
        deadline = heard_at + connection.timeout_s
        if self._link.is_serial or not self._dialect.login:
            self._nudge()
        while time.monotonic() < deadline:
            self._screen.take_lines()
            if self._screen.listen(QUIET_S):
                heard_at = time.monotonic()
            elif self._answer(self._screen.last_line):
                self._screen.take_last_line()
            elif re.search(pattern, self._screen.last_line):
                return self._screen.take_last_line().strip()
            elif not self._sent_user and time.monotonic() - heard_at > min(NUDGE_S, connection.timeout_s / 4):
                self._nudge()
                heard_at = time.monotonic()
        problem = f"{connection.resource}: no prompt like '{pattern}' within {connection.timeout_s:.3g} s"
        if self._screen.last_line.strip() and not self._dialect.login:
            problem += f"; the last line is {self._screen.last_line[:80]!r}"
        raise LinkError(problem)

    def _nudge(self) -> None:
        """A device that is already running shows its prompt only after an empty line."""
        self._send("")

    def _answer(self, question: str) -> bool:
        asks_user, asks_password = USER_PROMPT.search(question), PASSWORD_PROMPT.search(question)
        if not (asks_user or asks_password):
            return False
        resource, login = self._link.connection.resource, self._dialect.login
        if login is None:
            raise SetupError(f"{resource} asks for a login. Give the control a 'login' with its 'user'")
        if self._sent_password:
            raise SetupError(f"{resource} refused the login of '{login.user}'. Check user and password")
        if asks_password:
            self._send(self._password(login))
            self._sent_password = True
        elif not self._sent_user:
            self._link.connection.record(f"> (login as {login.user})")
            self._send(login.user)
            self._sent_user = True
        return True

    def _password(self, login: Login) -> str:
        asks = f"{self._link.connection.resource} asks for a password"
        if login.password_env is None:
            raise SetupError(f"{asks}. Put it in an environment variable, and name that in 'password_env'")
        if login.password_env not in os.environ:
            raise SetupError(f"{asks}, but the environment variable {login.password_env} is not set")
        if re.search(r"[\r\n]", password := password_of(login)):
            raise SetupError(f"{asks}, but the environment variable {login.password_env} holds a line break")
        return password

    def _send(self, line: str) -> None:
        self._link.write_unrecorded((line + self._dialect.line_ending).encode("utf-8", "surrogateescape"))
