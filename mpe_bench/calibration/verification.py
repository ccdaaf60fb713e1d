"""A verification's verdict: each measured loss against the declared one, and each input against the level."""

from collections.abc import Iterator

from mpe_bench.calibration.causes import loss_problem, routing_problems
from mpe_bench.calibration.levels import MeasuredLevels
from mpe_bench.calibration.result import LossPoint, TestVerdict, Verification, unfinished
from mpe_bench.log.path_tests import PathTest

DEFAULT_TOLERANCE_DB = 0.5
MAX_TOLERANCE_DB = 2.0  # a wider one could pass a wrong 3 dB pad
# A sensor's own error cancels in a loss. Only the generator's setting shows it, and no better than this.
LEVEL_TOLERANCE_DB = 1.5


def judge_verification(test: PathTest) -> Verification:
    levels = MeasuredLevels(test)
    by_path = [_points(test, levels, index) for index in range(len(test.paths))]
    points = tuple(point for of_path in by_path for point in of_path)
    wrong = [
        *_level_problems(test, points),
        *routing_problems(test, levels),
        *filter(None, (loss_problem(of_path, test.tolerance_db or 0.0) for of_path in by_path)),
        *levels.unsteady_places(),
    ]
    problems = (*wrong, *unfinished(test))
    verdict: TestVerdict = "pass" if not problems and all(point.ok for point in points) else "incomplete"
    return Verification(test=test, verdict="fail" if wrong else verdict, points=points, problems=problems)


def _points(test: PathTest, levels: MeasuredLevels, index: int) -> list[LossPoint]:
    path, points, leaks = test.paths[index], [], levels.leaks(index)
    for frequency_mhz, parts_db in zip(path.frequencies_mhz, path.declared_db, strict=True):
        loss_db = levels.below_reference_db("path", index, frequency_mhz)
        reference_dbm = levels.level_dbm("reference", index, frequency_mhz)
        as_declared = loss_db is not None and abs(loss_db - sum(parts_db)) <= (test.tolerance_db or 0.0)
        points.append(
            LossPoint(
                path=path,
                frequency_mhz=frequency_mhz,
                loss_db=loss_db,
                reference_dbm=reference_dbm,
                declared_db=sum(parts_db),
                ok=as_declared
                and not leaks
                and abs(_level_error_db(test, reference_dbm)) <= LEVEL_TOLERANCE_DB,
            )
        )
    return points


def _level_error_db(test: PathTest, reference_dbm: float | None) -> float:
    return 0.0 if reference_dbm is None else reference_dbm - (test.level_dbm - test.generator_loss_db)


def _level_problems(test: PathTest, points: tuple[LossPoint, ...]) -> Iterator[str]:
    def distance_db(point: LossPoint) -> float:
        return abs(_level_error_db(test, point.reference_dbm))

    worst = {point.path.end: point for point in sorted(points, key=distance_db)}
    for (instrument, input), point in worst.items():
        if distance_db(point) > LEVEL_TOLERANCE_DB:
            yield (
                f"Connected directly to the generator, '{instrument}' input {input} reads "
                f"{point.reference_dbm:.2f} dBm at {point.frequency_mhz:.10g} MHz, and should read "
                f"{test.level_dbm - test.generator_loss_db:g} ± {LEVEL_TOLERANCE_DB:g} dBm. If the "
                "generator's cable has an attenuator or is long, give its loss with --generator-loss. "
                "Otherwise the sensor, the generator or one of their drivers is wrong."
            )
