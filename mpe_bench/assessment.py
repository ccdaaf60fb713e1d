"""From a logged run to its verdict. Every command that gives a verdict on a run comes through here."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from mpe_bench.allowed_gain.engine import allowed_gains
from mpe_bench.allowed_gain.results import AllowedGain
from mpe_bench.checks import EXPOSURE, POWER, CheckKind, CheckMade, make_checks
from mpe_bench.core import spectrum
from mpe_bench.core.answer import CheckAnswer
from mpe_bench.core.emission import Emission
from mpe_bench.core.note import Note
from mpe_bench.core.verdict import Verdict, worst
from mpe_bench.exposure.results import Evaluation, Group, Result, exposure_verdict
from mpe_bench.exposure.uncertainty import Contribution, expanded_db
from mpe_bench.log.left_on import without_cleared
from mpe_bench.log.records import Plan, Reading, Run, SourceRun
from mpe_bench.power_limits.results import PowerCheck, PowerEvaluation

PEAK_METHODS = ("PKPM1", "PKSA")
NO_BUDGET = Note("no-uncertainty-budget", "The bench file has no uncertainty budget, so none is stated.")


@dataclass(frozen=True)
class Assessment:
    """A run and what follows from it."""

    run: Run
    emissions: tuple[Emission, ...]  # one per channel of the device, with its readings
    verdict: Verdict  # the worst of the checks
    results: tuple[Result, ...]  # of exposure: by emission, then by rule set
    simultaneous: tuple[Group, ...]  # of exposure
    checks: tuple[CheckMade, ...] = ()

    def answer(self, kind: CheckKind) -> CheckAnswer | None:
        """None if that check was not made."""
        return next((check.answer for check in self.checks if check.kind == kind), None)

    @property
    def exposure_verdict(self) -> Verdict:
        return exposure_verdict(self.results, self.simultaneous)

    @cached_property
    def power(self) -> PowerEvaluation | None:
        """None if no power limit was judged."""
        answer = self.answer(POWER)
        return answer if isinstance(answer, PowerEvaluation) else None

    @property
    def power_verdict(self) -> Verdict | None:
        return self.power.verdict if self.power else None

    @property
    def power_checks(self) -> tuple[PowerCheck, ...]:
        return self.power.checks if self.power else ()

    @cached_property
    def allowed_gains(self) -> tuple[AllowedGain, ...]:
        """The highest antenna gain for each radio, mode and rule set."""
        return self.highest_gains(in_every_region=False)

    def highest_gains(self, *, in_every_region: bool) -> tuple[AllowedGain, ...]:
        device = self.run.device
        return allowed_gains(
            [channel.facts(each) for channel, each in zip(device.channels, self.emissions, strict=True)],
            device.conditions,
            Evaluation(self.exposure_verdict, self.results, self.simultaneous),
            self.power,
            device.power_limits,
            in_every_region=in_every_region,
        )

    @property
    def other_checks(self) -> list[CheckMade]:
        """Those beside exposure."""
        return [check for check in self.checks if check.kind != EXPOSURE]

    @property
    def notes(self) -> tuple[Note, ...]:
        """Notes on the run as a whole; each result has its own too."""
        return tuple(dict.fromkeys((*self.run.device.notes, *without_cleared(self.run.notes))))

    @property
    def worst_ratio(self) -> float | None:
        ratios = (each.ratio for outcomes in (self.results, self.simultaneous) for each in outcomes)
        return max((ratio for ratio in ratios if ratio is not None), default=None)


def assess(run: Run) -> Assessment:
    by_channel: dict[int, list[Reading]] = defaultdict(list)
    for reading in run.readings:
        by_channel[reading.channel].append(reading)
    sources: dict[int, list[SourceRun]] = defaultdict(list)
    for source in run.plan.sources:
        for index in source.channels:
            sources[index].append(source)
    emissions = tuple(
        _as_measured(channel.emission, by_channel[index], sources.get(index) or [run.plan])
        if channel.emission.origin == "measured"
        else channel.emission
        for index, channel in enumerate(run.device.channels)
    )
    checks = make_checks(emissions, run.device)
    [exposure] = [check.answer for check in checks if isinstance(check.answer, Evaluation)]
    return Assessment(
        run=run,
        emissions=emissions,
        verdict=worst(check.verdict for check in checks),
        results=exposure.results,
        simultaneous=exposure.simultaneous,
        checks=checks,
    )


def _as_measured(
    emission: Emission, readings: Sequence[Reading], runs: Sequence[Plan | SourceRun]
) -> Emission:
    """A channel that was read in several runs is held to the most demanding of them."""
    budget = max((each.budget for each in runs), key=lambda each: expanded_db(each) or 0.0)
    return with_readings(emission, readings, budget, max(each.repeats for each in runs))


def with_readings(
    emission: Emission, readings: Iterable[Reading], budget: Sequence[Contribution], needed: int = 1
) -> Emission:
    """The emission with each chain at the mean of its valid readings, if it has as many as `needed`."""
    repeats_dbm: dict[int, list[float]] = {chain: [] for chain in emission.chains}
    valid: list[Reading] = []
    reasons: dict[int, str] = {}
    notes = list(emission.notes)
    for reading in readings:
        if reading.status == "valid" and reading.power_dbm is not None:
            repeats_dbm[reading.chain].append(reading.power_dbm)
            valid.append(reading)
            notes += reading.notes
        elif reading.status == "void" and reading.reason:
            reasons[reading.chain] = reading.reason
    notes += [Note("void-reading", text, True) for chain, text in reasons.items() if not repeats_dbm[chain]]
    for chain, taken in repeats_dbm.items():
        # The repeats that were never taken might have shown these to be low.
        if 0 < len(taken) < needed:
            notes.append(
                Note("too-few-repeats", f"Chain {chain} has {len(taken)} of {needed} repeats.", True)
            )
            taken.clear()
    if not budget:
        notes.append(NO_BUDGET)
    return replace(
        emission,
        chains_dbm=tuple(_mean_dbm(repeats) for repeats in repeats_dbm.values()),
        uncertainty_db=expanded_db(budget, list(repeats_dbm.values())),
        notes=tuple(dict.fromkeys(notes)),
        peak=bool(valid) and all(reading.method in PEAK_METHODS for reading in valid),
        spectrum=_spectrum(valid) if all(repeats_dbm.values()) else None,
    )


def _spectrum(readings: Sequence[Reading]) -> spectrum.SpectralFigures | None:
    """None unless every reading has a trace of average power."""
    by_chain: dict[int, list[spectrum.SpectralFigures]] = defaultdict(list)
    for reading in readings:
        trace, power_dbm = reading.trace, reading.power_dbm
        if trace is None or power_dbm is None or reading.method in PEAK_METHODS:
            return None
        span_mhz = trace.stop_mhz - trace.start_mhz
        by_chain[reading.chain].append(
            spectrum.of_trace(trace.levels_dbm, span_mhz, trace.rbw_mhz, power_dbm)
        )
    return spectrum.of_chains(list(by_chain.values()))


def _mean_dbm(levels_dbm: Sequence[float]) -> float | None:
    if len(levels_dbm) < 2:
        return levels_dbm[0] if levels_dbm else None
    return 10 * math.log10(math.fsum(10 ** (level / 10) for level in levels_dbm) / len(levels_dbm))
