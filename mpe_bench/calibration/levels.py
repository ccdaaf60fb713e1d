"""The levels that a test's readings come to, and the losses between them."""

from statistics import fmean

from mpe_bench.log.path_tests import PathReading, PathTest, Step

LEAK_WITHIN_DB = 20.0  # under a path's own level; any sound switch isolates far better


class MeasuredLevels:
    """A test's readings by their place. A level is the mean of the repeats, if they agree."""

    def __init__(self, test: PathTest) -> None:
        self._test = test
        self._tries: dict[tuple[Step, object, float], list[PathReading]] = {}
        for each in test.readings:
            if each.step != "isolation":
                self._tries.setdefault(self._key(each.step, each.path, each.frequency_mhz), []).append(each)

    def _key(self, step: Step, path: int, frequency_mhz: float) -> tuple[Step, object, float]:
        """Paths that end at one input share its reference."""
        return step, path if step == "path" else self._test.paths[path].end, frequency_mhz

    def last(self, step: Step, path: int, frequency_mhz: float) -> PathReading | None:
        return next(reversed(self._tries.get(self._key(step, path, frequency_mhz), [])), None)

    def is_silent(self, path: int, frequency_mhz: float) -> bool:
        """Whether no signal came through in the end."""
        tries = self._tries.get(self._key("path", path, frequency_mhz), [])
        return [each.status for each in tries if each.status != "void"][-1:] == ["no-signal"]

    def repeats_dbm(self, step: Step, path: int, frequency_mhz: float) -> list[float]:
        """Those since the operator last had to mend something."""
        levels_dbm: list[float] = []
        for each in self._tries.get(self._key(step, path, frequency_mhz), ()):
            if each.status == "no-signal":
                levels_dbm.clear()
            elif each.status == "valid" and each.raw_dbm is not None:
                levels_dbm.append(each.raw_dbm + each.duty_db)
        return levels_dbm

    def spread_db(self, step: Step, path: int, frequency_mhz: float) -> float:
        repeats_dbm = self.repeats_dbm(step, path, frequency_mhz)
        return max(repeats_dbm, default=0.0) - min(repeats_dbm, default=0.0)

    def is_unsteady(self, step: Step, path: int, frequency_mhz: float) -> bool:
        return self.spread_db(step, path, frequency_mhz) > self._test.repeat_spread_db

    def level_dbm(self, step: Step, path: int, frequency_mhz: float) -> float | None:
        repeats_dbm = self.repeats_dbm(step, path, frequency_mhz)
        return fmean(repeats_dbm) if repeats_dbm and not self.is_unsteady(step, path, frequency_mhz) else None

    def below_reference_db(self, step: Step, path: int, frequency_mhz: float) -> float | None:
        """For the step "path" that is its loss, and for "drift" the drift."""
        reference_dbm = self.level_dbm("reference", path, frequency_mhz)
        level_dbm = self.level_dbm(step, path, frequency_mhz)
        return None if reference_dbm is None or level_dbm is None else reference_dbm - level_dbm

    def leaks(self, path: int) -> list[int]:
        """The other paths that show the signal that was sent down this one."""
        others = []
        for each in self._test.readings:
            if (each.step, each.path, each.status) == (
                "isolation",
                path,
                "valid",
            ) and each.raw_dbm is not None:
                own_dbm = self.level_dbm("path", path, each.frequency_mhz)
                if own_dbm is None or each.raw_dbm > own_dbm - LEAK_WITHIN_DB:
                    others.append(each.read_through)
        return others

    def unsteady_places(self) -> list[str]:
        """A sentence for each input or path whose repeats disagree."""
        sentences = {}
        for (step, place, frequency_mhz), (first, *_) in self._tries.items():
            if self.is_unsteady(step, first.path, frequency_mhz):
                path, spread_db = (
                    self._test.paths[first.path],
                    self.spread_db(step, first.path, frequency_mhz),
                )
                what = path if step == "path" else f"the generator on '{path.instrument}' input {path.input}"
                sentences[step, place] = (
                    f"The repeated readings of {what} disagree by {spread_db:.2f} dB at "
                    f"{frequency_mhz:.10g} MHz. Check the connectors."
                )
        return list(sentences.values())
