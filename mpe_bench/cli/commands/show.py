from typing import Annotated

from typer import Option

from mpe_bench.cli import options
from mpe_bench.cli.exits import Exit


def command(
    run: options.RunArgument = None,
    readings: Annotated[bool, Option("--readings", help="List each reading with its corrections.")] = False,
    transcript: Annotated[
        bool, Option("--transcript", help="The same, with each one's SCPI traffic.")
    ] = False,
    log: options.Log = None,
    fail_on: options.FailOn = "fail",
    as_json: options.Json = False,
) -> Exit:
    """Show a logged run, calibration or verification.

    You can show a run while it is still being measured.
    """
    from mpe_bench.cli.outcome import Delivery
    from mpe_bench.jobs.logged import load_path_test, load_run

    outcome = Delivery(
        (), as_json, fail_on, every_row=True, readings=readings or transcript, transcript=transcript
    )
    if result := load_path_test(run, log=log):
        from mpe_bench.cli.path_outcome import deliver_paths

        return deliver_paths(result, outcome)
    return outcome.deliver(load_run(run, log=log))
