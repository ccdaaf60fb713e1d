"""A generator that the operator sets."""

from mpe_instruments.model import NO_METHODS
from mpe_instruments.roles import GeneratorOperator, Limits, Tone


class ManualGenerator:
    """Stands for any generator that has no driver."""

    def __init__(self, operator: GeneratorOperator) -> None:
        self._operator = operator
        self._known_off = False

    def connect(self) -> None:
        """There is nothing to connect to."""

    def read_limits(self) -> Limits:
        return NO_METHODS

    def start(self, tone: Tone) -> None:
        tone.require_safe()
        self._known_off = False
        self._operator.start_generator(tone)

    def stop(self) -> None:
        if not self._known_off:  # nobody is asked twice
            self._operator.stop_generator()
            self._known_off = True

    def close(self) -> None:
        """There is nothing to close."""
