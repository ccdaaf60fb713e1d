"""The connection to an analyser, kept through the silences in which it aligns itself."""

import time
from collections.abc import Callable
from typing import TypeVar

from mpe_instruments.analysers.sweeper import Sweeper
from mpe_instruments.errors import LinkError
from mpe_instruments.roles import Identity
from mpe_instruments.scpi import Scpi

T = TypeVar("T")


class AnalyserSession:
    """Only an analyser that has answered is waited for, so a wrong address fails within the timeout."""

    def __init__(self, scpi: Scpi, sweeper: Sweeper) -> None:
        self._scpi, self._sweeper = scpi, sweeper
        self._identity: Identity | None = None  # None once it is closed, or has stayed silent

    def connect(self) -> Identity:
        return self.do(self._connect)

    def close(self) -> None:
        self._identity = None
        self._scpi.link.close()

    def do(self, action: Callable[[], T]) -> T:
        """An action that an alignment cut short is done again, from a reset."""
        try:
            return action()
        except LinkError as error:
            if not self._is_back_from_alignment():
                if advice := self._sweeper.address_advice(self._scpi.link.connection.resource):
                    raise LinkError(f"{error}. {advice}") from error
                raise
        self._sweeper.reset()
        return action()

    def _connect(self) -> Identity:
        self._identity = identity = self._scpi.connect()
        self._sweeper.reset()
        return identity

    def _is_back_from_alignment(self) -> bool:
        deadline = time.monotonic() + self._sweeper.longest_alignment_s
        was_silent = False
        while self._identity and (started := time.monotonic()) < deadline:
            try:
                # A new link each time, so that no late reply is taken for a later one.
                same_analyser = self._scpi.connect() == self._identity
                return same_analyser and (self._sweeper.has_aligned() or was_silent)
            except LinkError:
                was_silent = time.monotonic() - started > self._scpi.link.connection.timeout_s / 2
                if not was_silent:
                    return False  # refused or dropped, which no alignment does
        self._identity = None
        return False
