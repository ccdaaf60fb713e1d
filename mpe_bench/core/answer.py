"""What every kind of check answers with, so that a report can say what failed without knowing the kind."""

from collections.abc import Sequence
from typing import Protocol

from mpe_bench.core.note import Note
from mpe_bench.core.verdict import Verdict


class LimitResult(Protocol):
    """One thing held against one limit."""

    @property
    def subject(self) -> str:
        """What was judged, such as "WLAN 11a channel 36"."""

    @property
    def rules(self) -> str:
        """Whose limit it is, such as "fcc"."""

    @property
    def verdict(self) -> Verdict: ...

    @property
    def margin_db(self) -> float | None: ...

    @property
    def notes(self) -> Sequence[Note]: ...


class CheckAnswer(Protocol):
    """All that one kind of check found."""

    @property
    def verdict(self) -> Verdict: ...

    @property
    def outcomes(self) -> Sequence[LimitResult]: ...
