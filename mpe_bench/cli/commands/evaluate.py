from pathlib import Path
from typing import Annotated

from typer import Option

from mpe_bench.cli import options, terminal
from mpe_bench.cli.exits import Exit


def command(
    device: options.DeviceArgument,
    powers: Annotated[
        list[Path] | None,
        Option(metavar="TABLE", help="A power table: CSV, TSV, XLSX, XLS or ODS. Repeatable."),
    ] = None,
    run: Annotated[
        list[int] | None, Option("--run", metavar="RUN", help="Take a logged run's readings. Repeatable.")
    ] = None,
    prefer: Annotated[
        list[str] | None,
        Option(metavar="RUN|TABLE", help="The source that counts where two give the same point. Repeatable."),
    ] = None,
    sheet: Annotated[
        list[str] | None,
        Option("--sheet", metavar="NAME", help="Read this sheet; by default all. Repeatable."),
    ] = None,
    columns: options.Columns = None,
    accept_changes: options.AcceptChanges = False,
    rules: options.Rules = None,
    out: options.Out = None,
    log: options.Log = None,
    fail_on: options.FailOn = "fail",
    no_input: options.NoInput = False,
    as_json: options.Json = False,
) -> Exit:
    """Evaluate a table, old readings or the declared targets.

    No instrument is used. The evaluation is logged as a run.
    """
    from mpe_bench.cli.outcome import Delivery
    from mpe_bench.inputs.device_file import load_device
    from mpe_bench.jobs.evaluate import evaluate
    from mpe_bench.jobs.logged import read_run

    device_file = load_device(device, rules=rules)
    old_runs = [read_run(each, log=log) for each in run or ()]
    outcome = Delivery(out or (), as_json, fail_on).check(device_file, *(powers or ()), *old_runs, log=log)
    assessment = evaluate(
        device_file,
        powers=powers or None,
        run=run or None,
        prefer=prefer,
        sheet=sheet,
        columns=columns or (),
        log=log,
        accept_changes=accept_changes,
    )
    for note in assessment.notes if as_json else ():
        if note.code == "table-columns":
            terminal.say(note.text)
    return outcome.deliver(assessment)
