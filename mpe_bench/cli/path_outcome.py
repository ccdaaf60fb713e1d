"""The end of a command that has a calibration or a verification to show for itself."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from mpe_bench.calibration.export import check_destination, readings_json, result_json, write_result
from mpe_bench.calibration.result import PathResult
from mpe_bench.cli import terminal
from mpe_bench.cli.exits import Exit, exit_for
from mpe_bench.cli.outcome import Delivery
from mpe_bench.cli.views import path_tests as view
from mpe_bench.cli.views.progress import PlainProgress
from mpe_bench.log.store import log_path


def watch_paths(job: Callable[..., PathResult], *, as_json: bool, no_input: bool) -> Exit:
    """`job` takes `ask` and `progress`."""
    try:
        result = job(ask=terminal.operator(no_input), progress=PlainProgress())
    except KeyboardInterrupt:
        terminal.say("\nInterrupted. It can't be resumed: run the command again.", "yellow")
        return Exit.INTERRUPTED
    return deliver_paths(result, Delivery(as_json=as_json))


def deliver_paths(result: PathResult, outcome: Delivery, log: Path | None = None) -> Exit:
    test, code = result.test, exit_for(result.verdict)
    for path in outcome.out:
        check_destination(result, path, log_path(log))
    writers = {path: partial(write_result, result, path) for path in outcome.out}
    written, remarks = outcome.write_each(writers, test.id)
    if outcome.as_json:
        more = {"readings": readings_json(test, transcript=outcome.transcript)} if outcome.readings else {}
        terminal.show_json(result_json(result) | more)
    elif outcome.brief:
        terminal.show(view.heading(test), view.verdict_line(result))
    else:
        readings = view.describe_readings(test, transcript=outcome.transcript) if outcome.readings else []
        terminal.show(*readings, *view.describe(result))
    for text, colour in remarks:
        terminal.say(text, colour)
    return Exit.NO_VERDICT if code == Exit.OK and not written else code
