"""What the log holds, with verdicts."""

from mpe_bench.assessment import Assessment, assess
from mpe_bench.inputs.input_file import PathArg
from mpe_bench.log.records import Run
from mpe_bench.log.store import Listing, Log
from mpe_bench.version import VERSION


def read_run(run: int | None = None, *, log: PathArg | None = None) -> Run:
    with Log(log) as reader:
        return reader.read_run(run)


def load_run(run: int | None = None, *, log: PathArg | None = None) -> Assessment:
    """A logged run, by default the latest, with its verdict."""
    return assess(read_run(run, log=log))


def list_runs(log: PathArg | None = None) -> list[Listing]:
    """A verdict is worked out afresh unless this very version noted it when the run ended."""
    with Log(log) as reader:
        runs = reader.listing()
        for index, each in enumerate(runs):
            if each.verdict is None or each.software != VERSION:
                fresh = assess(reader.read_run(each.run))
                runs[index] = each._replace(verdict=fresh.verdict, worst_ratio=fresh.worst_ratio)
    return runs
