"""What is wrong with a path, and what most likely causes it."""

from collections.abc import Iterator, Sequence
from statistics import fmean

from mpe_bench.calibration.levels import MeasuredLevels
from mpe_bench.calibration.result import LossPoint
from mpe_bench.log.path_tests import PathRecord, PathTest

PAD_STEPS_DB = (3, 4, 6, 7, 10, 14, 17, 20, 24, 27, 30, 40)  # common pads, and the differences between them
MATCH_DB = 0.3


def routing_problems(test: PathTest, levels: MeasuredLevels) -> Iterator[str]:
    """Signals that arrive in the wrong place, or nowhere."""
    silent = {
        index: [mhz for mhz in path.frequencies_mhz if levels.is_silent(index, mhz)]
        for index, path in enumerate(test.paths)
    }
    stuck = {
        path.switch
        for index, path in enumerate(test.paths)
        if path.switch
        and any(test.paths[n].switch == path.switch for n in levels.leaks(index))
        and not silent[index]
    }
    for index, path in enumerate(test.paths):
        seen = " and on ".join(test.paths[other].route for other in levels.leaks(index))
        if seen and silent[index]:
            yield (
                f"The signal sent down {path} arrives on {seen}, and not on {path.route}. "
                "Likely cause: swapped cables, or wrong ports in the bench file."
            )
        elif seen:
            cause = f"a relay of '{path.switch}' is stuck" if path.switch in stuck else "the paths are joined"
            yield f"The signal sent down {path} also arrives on {seen}. Likely cause: {cause}."
        elif silent[index]:
            yield _silence(path, silent[index], path.switch in stuck)


def _silence(path: PathRecord, silent_mhz: Sequence[float], stuck: bool) -> str:
    where = "" if len(silent_mhz) == len(path.frequencies_mhz) else f" at {silent_mhz[0]:.10g} MHz"
    cause = "an open connector, the wrong cable, or so much loss that it needs a higher --level"
    if stuck:
        cause = f"the stuck relay of '{path.switch}'"
    elif path.switch:
        cause = f"a stuck relay, {cause}"
    return f"No signal well above the noise floor comes through {path}{where}. Likely cause: {cause}."


def loss_problem(points: Sequence[LossPoint], tolerance_db: float) -> str | None:
    """`points` are those of one path."""
    errors_db = {point: point.error_db for point in points if point.error_db is not None}
    worst = max(errors_db, key=lambda point: abs(errors_db[point]), default=None)
    if worst is None or abs(error_db := errors_db[worst]) <= tolerance_db:
        return None
    parts_db = worst.path.declared_db[worst.path.frequencies_mhz.index(worst.frequency_mhz)]
    cause = _cause(error_db, [*errors_db.values()], parts_db)
    return (
        f"The loss of {worst.path} is {worst.loss_db:.2f} dB at {worst.frequency_mhz:.10g} MHz, but the "
        f"bench file declares {worst.declared_db:.2f} dB, so a run would read {abs(error_db):.2f} dB too "
        f"{'low' if error_db > 0 else 'high'}. Likely cause: {cause}."
    )


def _cause(worst_db: float, errors_db: Sequence[float], parts_db: Sequence[float]) -> str:
    is_flat, mean_db = max(errors_db) - min(errors_db) <= 2 * MATCH_DB, fmean(errors_db)
    causes = []
    # A gain of x dB that is entered as a loss leaves the path 2x dB under what is declared.
    if part_db := next((x for x in (*parts_db, sum(parts_db)) if abs(worst_db + 2 * x) <= MATCH_DB), None):
        causes.append(f"the {part_db:.2f} dB in its 'loss' has the wrong sign, and is really a gain")
    if is_flat and any(abs(abs(mean_db) - step_db) <= MATCH_DB for step_db in PAD_STEPS_DB):
        way = "more" if mean_db > 0 else "less"
        causes.append(f"a wrong pad (attenuator), with {abs(mean_db):.0f} dB {way} than declared")
    if causes:
        return ", or ".join(causes)
    if not is_flat:
        return "a damaged cable or connector, or another cable's loss: the error changes with frequency"
    if worst_db > 0:
        return "a loose connector, or a cable or pad that 'loss' leaves out or subtracts with the wrong sign"
    return "a cable or pad that 'loss' counts but that is not in the path"
