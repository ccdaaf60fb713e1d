from mpe_bench.cli import options
from mpe_bench.cli.exits import Exit
from mpe_bench.errors import InputError


def command(
    run: options.RunArgument = None,
    out: options.Out = None,
    log: options.Log = None,
    fail_on: options.FailOn = "fail",
    as_json: options.Json = False,
) -> Exit:
    """Write a logged run's exhibit or export.

    The extension picks the format. The exit code follows the run's verdict.
    """
    from mpe_bench.cli.outcome import Delivery
    from mpe_bench.jobs.logged import load_path_test, load_run

    if not out:
        raise InputError("say what to write, as in --out exhibit.pdf")
    outcome = Delivery(out, as_json, fail_on, brief=True)
    if result := load_path_test(run, log=log):
        from mpe_bench.cli.path_outcome import deliver_paths

        return deliver_paths(result, outcome, log)
    assessment = load_run(run, log=log)
    stored = assessment.run
    return outcome.check(stored, log=log, kind=stored.kind, regions=stored.trimmed_regions).deliver(
        assessment
    )
