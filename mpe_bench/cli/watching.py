"""A job at the bench, watched from the terminal."""

import sys
from collections.abc import Callable

from mpe_bench.assessment import Assessment
from mpe_bench.capture.progress import Progress
from mpe_bench.cli import terminal
from mpe_bench.cli.exits import Exit
from mpe_bench.cli.outcome import Outcome
from mpe_bench.cli.views.progress import PlainProgress
from mpe_bench.jobs.session import Ask, RunStopped


def watch(job: Callable[[Ask | None, Progress], Assessment], outcome: Outcome, no_input: bool) -> Exit:
    view = PlainProgress()
    if terminal.is_terminal(sys.stderr):
        from mpe_bench.cli.views.live import LiveProgress

        view = LiveProgress()
    ask = terminal.operator(no_input)
    try:
        with view:
            assessment = job(ask and view.asking(ask), view)
    except RunStopped as error:
        return outcome.deliver(error.assessment, str(error))
    except KeyboardInterrupt:
        kept = f" Its readings are logged; 'mpe-bench resume {view.run.id}' goes on." if view.run else ""
        terminal.say(f"\nThe run was interrupted.{kept}", "yellow")
        return Exit.INTERRUPTED
    return outcome.deliver(assessment)
