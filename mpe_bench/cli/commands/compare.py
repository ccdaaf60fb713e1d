from typing import Annotated

from typer import Argument, Option

from mpe_bench.cli import options, terminal
from mpe_bench.cli.exits import Exit
from mpe_bench.errors import InputError


def command(
    first: Annotated[int, Argument(metavar="RUN", help="The run to compare with.")],
    second: Annotated[int, Argument(metavar="RUN", help="The run that may have changed.")],
    max_drift: Annotated[
        str | None,
        Option(
            metavar="DB", help="Exit with 1 if a point moved by more, or with 3 if one is in only one run."
        ),
    ] = None,
    log: options.Log = None,
    as_json: options.Json = False,
) -> Exit:
    """Set two runs side by side, per channel and chain."""
    from mpe_bench.cli.views.comparison import comparison_json, describe_comparison
    from mpe_bench.jobs.compare import compare
    from mpe_bench.units import parse_db

    if (max_drift_db := options.parsed("--max-drift", parse_db, max_drift)) is not None and max_drift_db < 0:
        raise InputError("--max-drift counts both ways: write it as a positive number")
    comparison = compare(first, second, log=log)
    if as_json:
        terminal.show_json(comparison_json(comparison, max_drift_db))
    else:
        terminal.show(*describe_comparison(comparison, max_drift_db))
    if max_drift_db is None:
        return Exit.OK
    if comparison.drifted(max_drift_db):
        return Exit.OVER_LIMIT
    return Exit.NO_VERDICT if comparison.unmatched else Exit.OK
