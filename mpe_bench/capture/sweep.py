"""Going through the points: read, retry a bounded number of times, and then ask or move on."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from threading import Event

from mpe_bench.capture.correction import reading_from
from mpe_bench.capture.ledger import UNREPEATED, Ledger
from mpe_bench.capture.plan import Leg, next_step, visits
from mpe_bench.capture.progress import Progress
from mpe_bench.capture.rig import Answer, Rig
from mpe_bench.errors import BenchError
from mpe_instruments.errors import InstrumentError, LinkError, OperatorStopped
from mpe_instruments.roles import Choice

SILENT_CHANNELS = 3  # so many in a row without an answer, and an instrument counts as gone


class Sweep:
    def __init__(
        self,
        rig: Rig,
        ledger: Ledger,
        progress: Progress,
        choose: Callable[[str], Choice] | None,
        interrupted: Event,
    ) -> None:
        """`choose` asks the operator what to do about a point; without one the point is skipped."""
        self.rig, self.ledger = rig, ledger
        self._progress, self._choose, self._interrupted = progress, choose, interrupted
        self._failures: Counter[Leg] = Counter()
        self._skipped: set[Leg] = set()
        self._silent: dict[str, set[int]] = {}

    def measure(self, legs: Sequence[Leg]) -> None:
        """A later chain may void one that was cabled earlier, so it can take more than one pass."""
        while missing := self._missing(legs):
            left = len(missing)
            for visit in visits(missing, self.rig.positions):
                self._visit(visit, None, self._choose)
                left -= len(visit)
                channel = visit[0].point.channel
                self._progress.channel(channel, self.ledger.emission(channel), left)

    def try_setting(
        self, channel: int, setting: str, at_least_dbm: Mapping[int, float], *, ask: bool
    ) -> None:
        """Measure one channel afresh at a power setting."""
        legs = self.ledger.channels[channel]
        self.ledger.forget(channel, at_least_dbm)
        for leg in legs:
            self._skipped.discard(leg)
            self._failures[leg] = 0
        while missing := self._missing(legs):
            for visit in visits(missing, self.rig.positions):
                self._visit(visit, setting, self._choose if ask else None)

    def _missing(self, legs: Sequence[Leg]) -> list[Leg]:
        return self.ledger.lacking(leg for leg in legs if leg not in self._skipped)

    def _visit(
        self, visit: Sequence[Leg], setting: str | None, choose: Callable[[str], Choice] | None
    ) -> None:
        rig, ledger = self.rig, self.ledger
        at_hand = [
            leg for leg in ledger.channels[visit[0].point.channel] if leg in visit or not leg.path.by_hand
        ]
        per_chain, step = rig.radios.control(visit[0]).per_chain, list[Leg]()
        while wanted := ledger.wanting([leg for leg in at_hand if leg not in self._skipped]):
            if self._interrupted.is_set():
                raise KeyboardInterrupt  # the first was swallowed, as happens inside a finaliser
            wanted.sort(key=lambda leg: leg not in step)  # repeats come while the chain is still keyed
            step = next_step(wanted, rig.positions, per_chain)
            answers = rig.measure(step, setting)
            readings = [reading_from(answer, rig, setting) for answer in answers]
            lost = ledger.record(readings, lambda leg: rig.limits(leg).max_dbm)
            self._note_silence(answers)
            if lost:
                self._recover(lost, choose)

    def _note_silence(self, answers: Sequence[Answer]) -> None:
        for leg, sample, _ in answers:
            if isinstance(sample, LinkError):
                self._silent.setdefault(leg.path.instrument, set()).add(leg.point.channel)
            else:
                self._silent.pop(leg.path.instrument, None)

    def _recover(self, lost: dict[Leg, str], choose: Callable[[str], Choice] | None) -> None:
        self._failures.update(lost.keys())
        for leg in lost:
            self.rig.doubt(leg)
        spent = [leg for leg in lost if self._failures[leg] > self.rig.bench.retries]
        # Where only an extra reading failed, the point stands as it is.
        stuck = [leg for leg in spent if self.ledger.is_missing(leg) and leg not in self._skipped]
        self._skipped.update(spent)
        if not stuck:
            self.rig.pause()
            return
        problem = f"{stuck[0].channel.emission}: " + "; ".join(lost[leg] for leg in stuck)
        for leg in stuck:
            self.ledger.withdraw([leg], "void", UNREPEATED + lost[leg])
        choice: Choice = "skip"
        if choose:
            with suppress(InstrumentError):
                self.rig.radios.off()  # hands may go to the cables now
            choice = choose(problem)
        if choice == "stop":
            raise OperatorStopped(f"stopped by the operator at {problem}")
        if choice == "retry":
            self._skipped.difference_update(stuck)
            for leg in stuck:
                self._failures[leg] = 0
        elif self.rig.unreachable or any(len(each) >= SILENT_CHANNELS for each in self._silent.values()):
            raise BenchError(f"the bench no longer answers. {problem}")
