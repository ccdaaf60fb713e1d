"""The readings that stand. A new one is guarded, committed with all that it overturns, and then shown."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from mpe_bench.assessment import with_readings
from mpe_bench.capture import guards
from mpe_bench.capture.nearness import near_levels_dbm, tuned_up_dbm
from mpe_bench.capture.plan import Leg, by_channel
from mpe_bench.capture.progress import Progress
from mpe_bench.exposure.emission import Emission
from mpe_bench.inputs.bench import Bench
from mpe_bench.log.records import Reading, Run, Status
from mpe_bench.log.store import Log

TRIAL = "a trial setting"
UNREPEATED = "not repeatable: "  # begins the reason of a sound reading, which later ones must still reach


def is_unrepeated(reading: Reading) -> bool:
    return (reading.reason or "").startswith(UNREPEATED)


class Ledger:
    def __init__(self, log: Log, run: Run, legs: Sequence[Leg], bench: Bench, progress: Progress) -> None:
        self._log, self._run, self._bench, self._progress = log, run, bench, progress
        self.channels = by_channel(legs)
        self.trial = False  # readings are logged as superseded, and none is repeated for being near
        self._near_dbm = near_levels_dbm(run.device, bench.budget)
        self._held: dict[Leg, list[Reading]] = {leg: [] for leg in legs}
        self._last_void: dict[Leg, Reading] = {}
        self._unsteady: set[Leg] = set()
        self._earlier_dbm: dict[Leg, float] = {}
        self._legs = {(leg.point.channel, leg.point.chain): leg for leg in legs}
        for reading in run.readings:
            if reading.status == "valid":
                self._held[self.leg_of(reading)].append(reading)
            elif reading.status == "void":
                self._remember_void(reading)

    def leg_of(self, reading: Reading) -> Leg:
        return self._legs[reading.channel, reading.chain]

    def is_missing(self, leg: Leg) -> bool:
        needed = max(self._bench.repeats, 2) if leg in self._unsteady else self._bench.repeats
        return len(self._held[leg]) < needed

    def wanting(self, legs: Sequence[Leg]) -> list[Leg]:
        """Those of one channel's legs that should be read now: the missing, and all if it is near."""
        repeats = self._bench.near_repeats if legs and self._is_near(legs[0]) else 0
        return [leg for leg in legs if self.is_missing(leg) or len(self._held[leg]) < repeats]

    def lacking(self, legs: Iterable[Leg]) -> list[Leg]:
        """What is worth a visit. No cable is connected a second time for extra readings."""
        wanted = (leg for of_channel in by_channel(legs).values() for leg in self.wanting(of_channel))
        return [leg for leg in wanted if self.is_missing(leg) or not leg.path.by_hand]

    def _is_near(self, leg: Leg) -> bool:
        levels_dbm = {each.point.chain: level for each, level in self._levels_dbm(leg.point.channel).items()}
        near_dbm = self._near_dbm[leg.point.channel]
        return not self.trial and tuned_up_dbm(leg.channel.emission, levels_dbm) >= near_dbm

    def _levels_dbm(self, channel: int) -> dict[Leg, float]:
        return {leg: max(_powers_dbm(held)) for leg in self.channels[channel] if (held := self._held[leg])}

    def emission(self, channel: int) -> Emission:
        legs = self.channels[channel]
        readings = [each._replace(status="valid") for leg in legs for each in self._held[leg]]
        readings += [self._last_void[leg] for leg in legs if leg in self._last_void]
        return with_readings(legs[0].channel.emission, readings, self._bench.budget)

    def record(self, readings: Sequence[Reading], max_dbm: Callable[[Leg], float | None]) -> dict[Leg, str]:
        """Takes one step's readings. Returns the legs that lost a reading, with the reason."""
        thresholds, legs = self._bench.guards, [self.leg_of(reading) for reading in readings]
        own: dict[Leg, str] = {}
        whole: dict[Leg, str] = {}  # these lose their earlier readings too
        levels_dbm = self._levels_dbm(readings[0].channel)
        for leg, reading in zip(legs, readings, strict=True):
            reason = guards.implausible(reading, leg, max_dbm(leg), thresholds)
            if reason := reason or guards.fallen(reading, self._earlier_dbm.get(leg), thresholds):
                own[leg] = reason
                continue
            repeats_dbm = _powers_dbm([*self._held[leg], reading])
            levels_dbm[leg] = max(repeats_dbm)
            if reason := guards.disagreeing(reading.chain, repeats_dbm, thresholds):
                whole[leg] = UNREPEATED + reason
        if len(levels_dbm) > 1:
            whole = guards.weak_chains(levels_dbm, thresholds) | whole
        lost = whole | own
        new = [
            reading._replace(status="void", reason=lost[leg]) if leg in lost else self._standing(reading)
            for leg, reading in zip(legs, readings, strict=True)
        ]
        self._commit(new, [each for leg, why in whole.items() for each in self._release(leg, "void", why)])
        return lost

    def _standing(self, reading: Reading) -> Reading:
        return reading._replace(status="superseded", reason=TRIAL) if self.trial else reading

    def withdraw(self, legs: Iterable[Leg], status: Status, reason: str) -> None:
        if changed := [each for leg in legs for each in self._release(leg, status, reason)]:
            self._commit([], changed)

    def forget(self, channel: int, at_least_dbm: Mapping[int, float]) -> None:
        """Before another setting is tried. `at_least_dbm` is what its chains must reach, if known."""
        for leg in self.channels[channel]:
            self._unsteady.discard(leg)
            self._last_void.pop(leg, None)
            self._earlier_dbm.pop(leg, None)
            if leg.point.chain in at_least_dbm:
                self._earlier_dbm[leg] = at_least_dbm[leg.point.chain]
            self._held[leg] = [each for each in self._held[leg] if each.status == "valid"]
        self.withdraw(self.channels[channel], "superseded", TRIAL)

    def abandon_search(self, channel: int) -> None:
        """The trials that the run was resumed with no longer count."""
        self.forget(channel, {})
        old = (each for each in self._run.readings if each.channel == channel and each.status != "void")
        if changed := [each._replace(status="superseded", reason="an abandoned search") for each in old]:
            self._commit([], changed)

    def _release(self, leg: Leg, status: Status, reason: str) -> list[Reading]:
        released, self._held[leg] = self._held[leg], []
        return [each._replace(status=status, reason=reason) for each in released]

    def _commit(self, new: Sequence[Reading], changed: Sequence[Reading]) -> None:
        stored = self._log.add_readings(self._run.id, new, changed)
        for reading in stored:
            if reading.status != "void":
                self._held[self.leg_of(reading)].append(reading._replace(transcript="", trace=None))
        for reading in (*changed, *stored):
            if reading.status == "void":
                self._remember_void(reading)
            self._progress.reading(reading)

    def _remember_void(self, reading: Reading) -> None:
        leg, power_dbm = self.leg_of(reading), reading.power_dbm
        self._last_void[leg] = reading
        if power_dbm is not None and is_unrepeated(reading):
            self._unsteady.add(leg)
            self._earlier_dbm[leg] = max(power_dbm, self._earlier_dbm.get(leg, power_dbm))


def _powers_dbm(readings: Iterable[Reading]) -> list[float]:
    return [power_dbm for reading in readings if (power_dbm := reading.power_dbm) is not None]
