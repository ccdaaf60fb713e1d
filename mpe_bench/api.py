"""mpe-bench from Python. The names here are the public API; docs/python.md shows them in use."""

from os import PathLike
from pathlib import Path
from typing import Any

from mpe_bench.allowed_gain.results import AllowedGain
from mpe_bench.assessment import Assessment
from mpe_bench.audit import Audit
from mpe_bench.audit import audit_table as audit
from mpe_bench.calibration.export import check_destination, result_json, write_result
from mpe_bench.calibration.result import Calibration, LossPoint, PathResult, Verification
from mpe_bench.capture.progress import Progress
from mpe_bench.core.note import Note
from mpe_bench.errors import BenchError, InputError, LogError, MpeBenchError, OutputError, require_kind
from mpe_bench.exposure.results import Evaluation, Group, Result
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.bench_file import load_bench
from mpe_bench.inputs.device_file import DeviceFile, load_device
from mpe_bench.inputs.input_file import PathArg
from mpe_bench.jobs.calc import Calculation, calc
from mpe_bench.jobs.calibrate import calibrate
from mpe_bench.jobs.check import Check, check
from mpe_bench.jobs.compare import Comparison, compare
from mpe_bench.jobs.evaluate import evaluate
from mpe_bench.jobs.logged import load_path_test, load_run
from mpe_bench.jobs.measure import measure
from mpe_bench.jobs.resume import resume
from mpe_bench.jobs.trim import trim
from mpe_bench.jobs.verify import verify
from mpe_bench.log.records import Reading, Run
from mpe_bench.power_limits.results import PowerCheck
from mpe_bench.report.output import write_report
from mpe_bench.report.overwriting import paths_of, refuse_overwriting
from mpe_bench.report.result_json import assessment_json
from mpe_bench.session.session import RunStopped
from mpe_bench.trim.files import write_trim
from mpe_bench.trim.result import Trim

__all__ = [
    "AllowedGain",
    "Assessment",
    "Audit",
    "Bench",
    "BenchError",
    "Calculation",
    "Calibration",
    "Check",
    "Comparison",
    "DeviceFile",
    "Evaluation",
    "Group",
    "InputError",
    "LogError",
    "LossPoint",
    "MpeBenchError",
    "Note",
    "OutputError",
    "PathResult",
    "PowerCheck",
    "Progress",
    "Reading",
    "Result",
    "Run",
    "RunStopped",
    "Trim",
    "Verification",
    "audit",
    "calc",
    "calibrate",
    "check",
    "compare",
    "evaluate",
    "load_bench",
    "load_device",
    "load_path_test",
    "load_run",
    "measure",
    "report",
    "resume",
    "to_json",
    "trim",
    "verify",
]  # fmt: skip

_A_RUN = "the run as an assessment, such as measure(), evaluate() and load_run() return"


def report(subject: Assessment | Trim | PathResult, path: PathArg) -> tuple[str, ...]:
    """Write an exhibit or export; the extension picks the format. Returns any warnings."""
    require_kind(subject, Assessment | Trim | PathResult, _A_RUN)
    require_kind(path, str | PathLike, "the output file as a path")
    if isinstance(subject, PathResult):
        check_destination(subject, Path(path))
        return write_result(subject, Path(path))
    assessment = subject.assessment if isinstance(subject, Trim) else subject
    refuse_overwriting(Path(path), paths_of(assessment.run))
    return write_trim(subject, Path(path)) if isinstance(subject, Trim) else write_report(subject, Path(path))


def to_json(assessment: Assessment | PathResult) -> dict[str, Any]:
    """What --json prints."""
    require_kind(assessment, Assessment | PathResult, _A_RUN)
    return result_json(assessment) if isinstance(assessment, PathResult) else assessment_json(assessment)
