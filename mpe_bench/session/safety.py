"""What every spell at the bench begins with: somebody to ask, and whatever transmits switched off."""

from collections.abc import Callable
from contextlib import suppress
from threading import Event

from mpe_bench.capture.keying import Radios
from mpe_bench.capture.progress import Progress
from mpe_bench.errors import BenchError
from mpe_instruments.errors import InstrumentError, OperatorStopped
from mpe_instruments.operator import TerminalOperator


def person_at_bench(ask: Callable[[str], str] | None, interrupted: Event) -> TerminalOperator:
    def prompt(text: str) -> str:
        # After a signal there may be nobody to answer.
        if ask is None or interrupted.is_set():
            raise OperatorStopped("nobody confirmed it")
        return ask(text)

    return TerminalOperator(prompt)


def ensure_off(radios: Radios, progress: Progress, may_be_on: Callable[[Exception], str]) -> None:
    """An interrupt doesn't cut it short. `may_be_on` words the error."""
    try:
        try:
            progress.doing("connecting")
            radios.ensure_off(radios.specs)
        except KeyboardInterrupt:
            with suppress(OperatorStopped):
                radios.ensure_off(radios.specs)
            raise
    except (InstrumentError, OperatorStopped) as error:
        raise BenchError(may_be_on(error)) from error
