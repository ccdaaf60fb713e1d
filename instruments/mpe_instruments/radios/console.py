"""A radio with a text console, on a serial line, a raw socket or telnet."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress

from mpe_instruments.dialogue import Dialect, Dialogue, Login, Refused, Step
from mpe_instruments.errors import InstrumentError
from mpe_instruments.radios.stopping import insist, try_all
from mpe_instruments.radios.templates import fill, names_chain
from mpe_instruments.roles import Connection, Transmission

UNREAD_REPLY_S = 0.05


class DialogueRadio(ABC):
    """A radio that is keyed by lines of text. `setup` is sent after each connect."""

    def __init__(
        self, connection: Connection, dialect: Dialect, setup: Sequence[Step], stop: Sequence[Step]
    ) -> None:
        self._dialogue = Dialogue(connection, dialect)
        self._setup, self._stop = tuple(setup), tuple(stop)
        self._reads_replies = bool(dialect.prompt) or any(step.expect for step in stop)

    def describe(self, transmission: Transmission) -> tuple[str, ...]:
        return tuple(step.line for step in (*self._setup, *self._start_steps(transmission)))

    def connect(self) -> None:
        self._dialogue.connect()
        try:
            self._send(*self._setup)
        except Refused:
            with suppress(InstrumentError):  # it may refuse because it is transmitting
                try_all(self._send, self._stop)
            raise

    def start(self, transmission: Transmission) -> None:
        self._send(*self._start_steps(transmission))

    def stop(self) -> None:
        link = self._dialogue.link
        try_all(lambda step: insist(link, self.connect, lambda: self._send(step)), self._stop)

    def close(self) -> None:
        self._dialogue.close(0.0 if self._reads_replies else UNREAD_REPLY_S)

    def _send(self, *steps: Step) -> None:
        for step in steps:
            try:
                self._ask(step)
            except Refused as refusal:
                remedies = [remedy for pattern, remedy in step.remedies if re.search(pattern, refusal.reply)]
                if not remedies:
                    raise
                for remedy in (*remedies, step):
                    self._ask(remedy)

    def _ask(self, step: Step) -> None:
        self._dialogue.ask(step)

    @abstractmethod
    def _start_steps(self, transmission: Transmission) -> Sequence[Step]:
        """Raises SetupError for what can't be sent."""


class ConsoleRadio(DialogueRadio):
    """The user's own lines. `expect` and `refuse` are searched for in each line of every reply."""

    def __init__(
        self,
        connection: Connection,
        start: Sequence[str],
        stop: Sequence[str],
        expect: str | None = None,
        line_ending: str = "\n",
        *,
        setup: Sequence[str] = (),
        prompt: str | None = None,
        refuse: str | None = None,
        login: Login | None = None,
    ) -> None:
        self._start = tuple(start)
        self._expect = () if expect is None else (expect,)
        super().__init__(
            connection,
            Dialect(line_ending=line_ending, prompt=prompt, refuse=refuse, login=login),
            setup=[Step(fill(line), self._expect) for line in setup],
            stop=[Step(fill(line), self._expect) for line in stop],
        )

    @property
    def per_chain(self) -> bool:
        return names_chain(self._start)

    def duty_cycle(self, transmission: Transmission) -> float | None:
        return None

    def _start_steps(self, transmission: Transmission) -> list[Step]:
        return [Step(fill(line, transmission, shell=True), self._expect) for line in self._start]
