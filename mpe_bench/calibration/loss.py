"""A calibration's losses and their uncertainty, or why it is void."""

import math
from collections.abc import Iterator

from mpe_bench.calibration.causes import routing_problems
from mpe_bench.calibration.levels import MeasuredLevels
from mpe_bench.calibration.result import Calibration, LossPoint, unfinished
from mpe_bench.exposure.uncertainty import Contribution, expanded_db
from mpe_bench.inputs.loss.curve import NOISE_DB
from mpe_bench.log.path_tests import PathTest

MOST_DRIFT_DB = 0.2
# Typical figures, since the bench can't measure them. docs/calibration.md lists them.
GENERATOR_VSWR, OTHER_VSWR = 1.8, 1.15
METER_LINEARITY_DB, ANALYSER_LINEARITY_DB = 0.1, 0.2
LEAST_DRIFT_DB = 0.03
CONNECTORS_DB = 0.1  # at k = 2
DB_PER_NEPER = 20 / math.log(10)


def judge_calibration(test: PathTest) -> Calibration:
    levels = MeasuredLevels(test)
    places = [(index, mhz) for index, path in enumerate(test.paths) for mhz in path.frequencies_mhz]
    drifts_db = (levels.below_reference_db("drift", index, mhz) for index, mhz in places)
    drift_db = max((abs(each) for each in drifts_db if each is not None), default=None)
    points = tuple(_point(test, levels, index, mhz, drift_db) for index, mhz in places)
    problems = [
        *unfinished(test),
        *routing_problems(test, levels),
        *levels.unsteady_places(),
        *_gains(points),
    ]
    if drift_db is not None and drift_db > MOST_DRIFT_DB:
        problems.append(
            f"The reference drifted by {drift_db:.2f} dB, and {MOST_DRIFT_DB:g} dB is allowed. Let the "
            "generator and the sensor warm up, and check the generator's cable."
        )
    return Calibration(
        test=test,
        verdict="incomplete" if problems else "pass",
        points=points,
        problems=tuple(problems),
        drift_db=drift_db,
    )


def _point(
    test: PathTest, levels: MeasuredLevels, index: int, mhz: float, drift_db: float | None
) -> LossPoint:
    loss_db, uncertainty_db = levels.below_reference_db("path", index, mhz), None
    level_dbm, last = levels.level_dbm("path", index, mhz), levels.last("path", index, mhz)
    if loss_db is not None and level_dbm is not None and last and last.floor_dbm is not None:
        terms = budget(
            loss_db=loss_db,
            above_floor_db=level_dbm - last.floor_dbm,
            drift_db=drift_db or 0.0,
            generator_loss_db=test.generator_loss_db,
            on_analyser=test.paths[index].on_analyser,
        )
        repeats_dbm = [levels.repeats_dbm(step, index, mhz) for step in ("reference", "path")]
        uncertainty_db = expanded_db(terms, repeats_dbm)
    return LossPoint(
        path=test.paths[index],
        frequency_mhz=mhz,
        loss_db=loss_db,
        reference_dbm=levels.level_dbm("reference", index, mhz),
        uncertainty_db=uncertainty_db,
    )


def budget(
    *, loss_db: float, above_floor_db: float, drift_db: float, generator_loss_db: float, on_analyser: bool
) -> list[Contribution]:
    """The generator's level error and the sensor's calibration factor cancel, and are not in it."""
    return [
        Contribution("mismatch", math.sqrt(2) * _mismatch_db(loss_db, generator_loss_db), "u-shaped"),
        Contribution(
            "linearity", ANALYSER_LINEARITY_DB if on_analyser else METER_LINEARITY_DB, "rectangular"
        ),
        Contribution("drift", max(drift_db, LEAST_DRIFT_DB), "rectangular"),
        Contribution("zero and noise", DB_PER_NEPER / 2 * 10 ** (-above_floor_db / 10), "rectangular"),
        Contribution("connectors", CONNECTORS_DB, "normal"),
    ]


def _mismatch_db(loss_db: float, generator_loss_db: float) -> float:
    """The standard uncertainty of a substitution, after Harris and Warner (IEE Proc. H 128, 1981)."""
    other = _reflection(OTHER_VSWR)  # of the sensor, and of each end of the path
    source = max(_reflection(GENERATOR_VSWR) * 10 ** (-generator_loss_db / 10), other)
    through = 10 ** (-max(loss_db, 0.0) / 10)
    products = (source * other, other * other, source * other, source * other * through)
    return DB_PER_NEPER / math.sqrt(2) * math.hypot(*products)


def _reflection(vswr: float) -> float:
    return (vswr - 1) / (vswr + 1)


def _gains(points: tuple[LossPoint, ...]) -> Iterator[str]:
    gains = {point.path: point for point in points if (point.loss_db or 0.0) < -NOISE_DB}
    for path, point in gains.items():
        yield (
            f"There is {-(point.loss_db or 0.0):.2f} dB of gain in {path} at {point.frequency_mhz:.10g} MHz, "
            "but a path must be passive. Was an attenuator left on the sensor during the reference?"
        )
