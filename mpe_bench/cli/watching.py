"""A job at the bench, watched from the terminal."""

import sys
from collections.abc import Callable

from mpe_bench.assessment import Assessment
from mpe_bench.cli import terminal
from mpe_bench.cli.exits import Exit
from mpe_bench.cli.outcome import Delivery
from mpe_bench.cli.views.progress import PlainProgress
from mpe_bench.session.session import RunStopped


def watch(job: Callable[..., Assessment], outcome: Delivery, no_input: bool) -> Exit:
    """`job` takes `ask` and `progress`."""
    view = PlainProgress()
    if terminal.is_terminal(sys.stderr):
        from mpe_bench.cli.views.live import LiveProgress

        view = LiveProgress()
    ask = terminal.operator(no_input)
    try:
        with view:
            assessment = job(ask=ask and view.asking(ask), progress=view)
    except RunStopped as error:
        return outcome.deliver(error.assessment, str(error))
    except KeyboardInterrupt:
        kept = f" Its readings are logged; 'mpe-bench resume {view.run.id}' goes on." if view.run else ""
        terminal.say(f"\nThe run was interrupted.{kept}", "yellow")
        return Exit.INTERRUPTED
    return outcome.deliver(assessment)
