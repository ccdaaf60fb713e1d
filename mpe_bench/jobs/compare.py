"""Two runs side by side."""

from dataclasses import dataclass
from numbers import Real
from typing import NamedTuple

from mpe_bench.assessment import Assessment
from mpe_bench.core.verdict import Verdict
from mpe_bench.errors import require_kind
from mpe_bench.exposure.results import Group, Result
from mpe_bench.inputs.input_file import PathArg
from mpe_bench.jobs.logged import load_run
from mpe_bench.report.findings import findings

FLOAT_NOISE_DB = 1e-9


class Drift(NamedTuple):
    """One chain of one channel in both runs. A power is None where that run has none."""

    radio: str
    mode: str
    channel: str
    frequency_mhz: float
    chain: int | None  # None: a declared EIRP
    first_dbm: float | None
    second_dbm: float | None
    change_db: float | None


class VerdictChange(NamedTuple):
    """A result whose verdict differs between two runs."""

    subject: str  # a channel, or radios that transmit together
    rules: str  # a rule set, or such as "fcc power limits"
    first: Verdict
    second: Verdict


@dataclass(frozen=True, slots=True)
class Comparison:
    """Two runs, point by point."""

    first: Assessment
    second: Assessment
    points: tuple[Drift, ...]
    verdicts: tuple[VerdictChange, ...]

    @property
    def unmatched(self) -> tuple[Drift, ...]:
        """The points that don't have a power in both runs."""
        return tuple(point for point in self.points if point.change_db is None)

    def drifted(self, max_drift_db: float) -> tuple[Drift, ...]:
        """The points that moved by more than this, up or down."""
        require_kind(max_drift_db, Real, "'max_drift_db' as a number, such as 0.5")
        return tuple(each for each in self.points if abs(each.change_db or 0) > max_drift_db + FLOAT_NOISE_DB)


def compare(first: Assessment | int, second: Assessment | int, *, log: PathArg | None = None) -> Comparison:
    """Points are matched by radio, mode, frequency and chain."""
    one, other = (run if isinstance(run, Assessment) else load_run(run, log=log) for run in (first, second))
    before, after = _powers(one), _powers(other)
    points = []
    for key, point in (before | after).items():
        first_dbm, second_dbm = (side[key].first_dbm if key in side else None for side in (before, after))
        change_db = None if first_dbm is None or second_dbm is None else second_dbm - first_dbm
        points.append(point._replace(first_dbm=first_dbm, second_dbm=second_dbm, change_db=change_db))
    was, now = _verdicts(one), _verdicts(other)
    changes = (
        now[key]._replace(first=was[key].first)
        for key in was
        if key in now and was[key].first != now[key].first
    )
    return Comparison(one, other, tuple(points), tuple(changes))


def _powers(assessment: Assessment) -> dict[object, Drift]:
    powers: dict[object, Drift] = {}
    for _, e, result in findings(assessment):
        levels_dbm: dict[int | None, float | None] = dict(zip(result.chains, result.chains_dbm, strict=True))
        for chain, dbm in (levels_dbm if e.eirp_dbm is None else {None: e.eirp_dbm}).items():
            point = Drift(e.radio, e.mode, e.channel, e.frequency_mhz, chain, dbm, None, None)
            powers[e.radio, e.mode, e.frequency_mhz, e.frequency_high_mhz, chain] = point
    return powers


def _verdicts(assessment: Assessment) -> dict[object, VerdictChange]:
    verdicts: dict[object, VerdictChange] = {}
    conditions = assessment.run.device.conditions

    def tier(outcome: Result | Group) -> str:
        """The rule set, with the population if it is a second one."""
        is_second = outcome.population != conditions.population
        return f"{outcome.rules} {outcome.population}" if is_second else outcome.rules

    for _, e, result in findings(assessment):
        key = e.radio, e.mode, e.frequency_mhz, e.frequency_high_mhz, tier(result)
        verdicts[key] = VerdictChange(str(e), tier(result), result.verdict, result.verdict)
    for group in assessment.simultaneous:
        change = VerdictChange(group.subject, tier(group), group.verdict, group.verdict)
        verdicts[frozenset(group.radios), tier(group)] = change
    by_channel = assessment.power.by_channel if assessment.power else ()
    for e, powers in zip(assessment.emissions, by_channel, strict=False):
        for power in powers:
            rules = f"{power.region} power limits"
            key = e.radio, e.mode, e.frequency_mhz, e.frequency_high_mhz, rules
            verdicts[key] = VerdictChange(str(e), rules, power.verdict, power.verdict)
    return verdicts
