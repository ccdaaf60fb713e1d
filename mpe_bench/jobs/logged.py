"""What the log holds, with verdicts."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from mpe_bench.assessment import Assessment, assess
from mpe_bench.core.note import Note
from mpe_bench.errors import InputError
from mpe_bench.inputs.input_file import PathArg
from mpe_bench.log.path_tests import PathTest
from mpe_bench.log.records import Run
from mpe_bench.log.store import Listing, Log
from mpe_bench.version import VERSION

if TYPE_CHECKING:
    from mpe_bench.calibration.result import PathResult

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
    """A logged run with its verdict; by default the latest that is no calibration or verification."""
    stored = read_run(run, log=log)
    return assess(replace(stored, notes=(*stored.notes, *_later_failures(stored, log))))


def _later_failures(run: Run, log: PathArg | None) -> list[Note]:
    with Log(log) as reader:
        if run.kind == "evaluate" or not any(reader.path_tests.verifications(after=run.id)):
            return []
        from mpe_bench.calibration.hindsight import doubts  # brings the readers of loss files

        return [Note("path-failed-later", f"{text}.", prominent=True) for text in doubts(reader, run)]


def load_path_test(number: int | None = None, *, log: PathArg | None = None) -> PathResult | None:
    """The calibration or verification of that number, by default the log's latest. None if that is a run."""
    with Log(log) as reader:
        number = reader.latest() if number is None else number
        if number is None or number not in reader.path_tests.kinds():
            return None
        return _judged(reader.path_tests.read(number))


def _judged(test: PathTest) -> PathResult:
    from mpe_bench.calibration.loss import judge_calibration  # these bring the readers of loss files
    from mpe_bench.calibration.verification import judge_verification

    return judge_calibration(test) if test.kind == "calibrate" else judge_verification(test)


def _listed(test: PathTest) -> Listing:
    return Listing(
        run=test.id,
        kind=test.kind,
        started=test.started,
        finished=test.finished,
        software=test.software,
        simulated=test.simulated,
        name=test.name,
        verdict=_judged(test).verdict,
        worst_ratio=None,
    )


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
        runs += [_listed(reader.path_tests.read(number)) for number in reader.path_tests.kinds()]
    return sorted(runs, key=lambda each: each.run)
