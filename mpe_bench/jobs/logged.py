"""What the log holds, with verdicts."""

from mpe_bench.assessment import Assessment, assess
from mpe_bench.errors import InputError
from mpe_bench.inputs.input_file import PathArg
from mpe_bench.log.records import Run
from mpe_bench.log.store import Listing, Log
from mpe_bench.version import VERSION

RunArg = int | Assessment | Run
"""A run's number, or what an earlier call returned."""


def read_run(run: RunArg | None = None, *, log: PathArg | None = None) -> Run:
    """As the log holds it by now."""
    given = run.run if isinstance(run, Assessment) else run
    if isinstance(given, bool) or not isinstance(given, Run | int | None):
        raise InputError(f"a run is given by its number or its assessment, not as {run!r:.60}")
    with Log(log) as reader:
        stored = reader.read_run(given.id if isinstance(given, Run) else given)
        if isinstance(given, Run) and given.started != stored.started:
            raise InputError(f"run {given.id} of {reader.path} is another run: give its own log with log=")
    return stored


def load_run(run: RunArg | None = None, *, log: PathArg | None = None) -> Assessment:
    """A logged run, by default the latest, with its verdict."""
    return assess(read_run(run, log=log))


def list_runs(log: PathArg | None = None) -> list[Listing]:
    """A verdict is worked out afresh unless this very version noted it, and it is of exposure alone."""
    with Log(log) as reader:
        runs, with_power = reader.listing(), reader.runs_with_power_limits()
        for index, each in enumerate(runs):
            if each.verdict is None or each.software != VERSION or each.run in with_power:
                fresh = assess(reader.read_run(each.run))
                runs[index] = each._replace(
                    verdict=fresh.verdict,
                    worst_ratio=fresh.worst_ratio,
                    exposure_verdict=fresh.exposure_verdict,
                    power_verdict=fresh.power_verdict,
                )
            else:
                runs[index] = each._replace(exposure_verdict=each.verdict)
    return runs
