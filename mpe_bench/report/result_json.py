"""The JSON result that every command prints. `calc` starts through here, so it imports nothing heavy."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from math import isfinite
from typing import TYPE_CHECKING, Any

from mpe_bench.checks import verdicts_by_key

if TYPE_CHECKING:
    from mpe_bench.allowed_gain.results import AllowedGain
    from mpe_bench.assessment import Assessment
    from mpe_bench.core.note import Note
    from mpe_bench.exposure.results import Evaluation
    from mpe_bench.power_limits.results import PowerEvaluation

FORMAT = 1


def result_json(
    evaluation: Evaluation | Assessment,
    *,
    run: int | None = None,
    simulated: bool = False,
    notes: Iterable[Note] = (),
    power: PowerEvaluation | None = None,
    gains: Iterable[AllowedGain] = (),
) -> dict[str, Any]:
    """Unrounded, with None for what is unknown."""
    return {
        "format": FORMAT,
        "run": run,
        "simulated": simulated,
        "verdict": evaluation.verdict,
        "exposure_verdict": evaluation.exposure_verdict,
        "power_verdict": power.verdict if power else None,
        "results": _plain(evaluation.results),
        "simultaneous": _plain(evaluation.simultaneous),
        "power_checks": _plain(power.checks if power else ()),
        "allowed_gains": _plain(tuple(gains)),
        "notes": _plain(tuple(notes)),
    }


def assessment_json(assessment: Assessment) -> dict[str, Any]:
    """The result of a logged run, with what identifies the run, the device and the bench."""
    run = assessment.run
    result = result_json(
        assessment,
        run=run.id,
        simulated=run.simulated,
        notes=assessment.notes,
        power=assessment.power,
        gains=assessment.allowed_gains,
    )
    return result | {
        **verdicts_by_key(assessment.checks),
        "kind": run.kind,
        "source_run": run.source_run,
        "source_runs": run.source_runs,
        "started": run.started,
        "finished": run.finished,
        "software": run.software,
        "device": asdict(run.device.product),
        "conditions": {name: _plain(value) for name, value in asdict(run.device.conditions).items()},
        "power_limits": list(run.device.power_limits),
        "equipment": [asdict(instrument) for instrument in run.equipment],
    }


def _plain(value: Any) -> Any:
    """Named tuples as objects, other tuples as lists, and no number that JSON can't hold."""
    if isinstance(value, float):
        return value if isfinite(value) else None
    if isinstance(value, tuple):
        fields = getattr(value, "_fields", None)
        return dict(zip(fields, map(_plain, value), strict=True)) if fields else list(map(_plain, value))
    return value
