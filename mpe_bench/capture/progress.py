"""How a run tells of itself while it goes."""

import logging

from mpe_bench.core.emission import Emission
from mpe_bench.errors import InputError
from mpe_bench.log.records import Reading, Run


class Progress:
    """Override what you want to see. A reading is in the log before it arrives here."""

    def started(self, run: Run, points: int) -> None:
        """The run has its number, and so many points to measure."""

    def doing(self, text: str) -> None:
        """Something slow other than reading has begun."""

    def reading(self, reading: Reading) -> None:
        """A new reading, or an earlier one that has just been voided."""

    def channel(self, index: int, emission: Emission, points_left: int) -> None:
        """A channel with its powers so far, when the sweep leaves it."""

    def warning(self, text: str) -> None:
        logging.getLogger("mpe_bench").warning(text)


def as_progress(given: Progress | None) -> Progress:
    """Checked before the radio is keyed. Any object with the same methods will do."""
    if given is not None and not hasattr(given, "reading"):
        raise InputError("give 'progress' as an instance of a subclass of api.Progress")
    return given or Progress()
