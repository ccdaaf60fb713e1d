"""What the engine answers. Field names are the keys of the JSON result; None is "unknown"."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mpe_bench.core.emission import Body, Emission, Origin
from mpe_bench.core.note import Note
from mpe_bench.core.verdict import WORST_FIRST, Verdict, worst
from mpe_bench.exposure.emission import Population
from mpe_bench.exposure.notes import LOWER_BOUND

# Users' programs import the types of the engine's answer from here.
__all__ = ["WORST_FIRST", "Evaluation", "Exemption", "Group", "Member", "Result", "Verdict", "severity"]


class Exemption(NamedTuple):
    """One exemption route that is valid for a result."""

    route: str
    compared_mw: float
    threshold_mw: float
    exempt: bool
    compared: str  # which power that is: "conducted", "ERP" or "EIRP"
    value: float | None = None  # the route's own figure, where it has one: (P/d)·√f
    unrounded_value: float | None = None  # the same without the prescribed rounding


class Result(NamedTuple):
    """One emission under one rule set, for one population."""

    radio: str
    mode: str
    channel: str
    frequency_mhz: float  # for a range, where the rule is strictest
    rules: str
    origin: Origin
    chains: tuple[int, ...]
    chains_dbm: tuple[float | None, ...]  # readings, or the targets of a declared emission
    total_mw: float | None
    total_dbm: float | None
    evaluated_dbm: float | None  # all chains at the tune-up maximum, before duty cycle and feed loss
    gain_dbi: float | None  # the gain really used
    feed_loss_db: float
    duty_cycle: float
    eirp_dbm: float | None  # time-averaged: evaluated + gain - feed loss + 10 log(duty cycle)
    distance_cm: float
    density_mw_cm2: float | None
    e_field_v_m: float | None
    h_field_a_m: float | None
    limit_mw_cm2: float | None
    basis: str  # what `ratio` compares: "density", "reported-sar", or an exemption route
    ratio: float | None
    margin_db: float | None
    uncertainty_db: float | None
    safe_distance_cm: float | None
    max_gain_dbi: float | None
    verdict: Verdict
    exemptions: tuple[Exemption, ...]
    notes: tuple[Note, ...]
    population: Population = "general"
    body: Body = "head-trunk"
    sar_w_kg: float | None = None  # a reported SAR, where it is the basis

    @property
    def subject(self) -> str:
        return f"{self.radio} {self.mode} channel {self.channel}"

    @property
    def deciding_exemption(self) -> Exemption | None:
        """The route that `ratio` is about, if it is about one."""
        return next((each for each in self.exemptions if each.route == self.basis), None)


class Member(NamedTuple):
    """A radio's worst case within a simultaneous group."""

    radio: str
    mode: str
    channel: str
    frequency_mhz: float
    basis: str
    ratio: float | None
    max_gain_dbi: float | None  # given the other radios' share
    distance_cm: float | None = None
    sar_w_kg: float | None = None  # where the basis is a reported or an estimated SAR


class Group(NamedTuple):
    """Radios that transmit together, under one rule set, for one population."""

    radios: tuple[str, ...]
    rules: str
    ratio: float | None
    margin_db: float | None
    safe_distance_cm: float | None
    verdict: Verdict
    members: tuple[Member, ...]
    exemption_sum: float | None  # the FCC's sum for several sources, where it can be formed
    notes: tuple[Note, ...]
    population: Population = "general"

    @property
    def subject(self) -> str:
        return " + ".join(self.radios)


class Evaluation(NamedTuple):
    """`results` runs through the emissions; within each through the rule sets; and then the populations."""

    verdict: Verdict
    results: tuple[Result, ...]
    simultaneous: tuple[Group, ...]

    @property
    def outcomes(self) -> tuple[Result | Group, ...]:
        return (*self.results, *self.simultaneous)

    @property
    def exposure_verdict(self) -> Verdict:
        return exposure_verdict(self.results, self.simultaneous)


def exposure_verdict(results: Iterable[Result], groups: Iterable[Group]) -> Verdict:
    return worst(each.verdict for outcomes in (results, groups) for each in outcomes)


def by_emission(results: Sequence[Result], emissions: Sequence[Emission]) -> list[Sequence[Result]]:
    """The results of each emission, in order."""
    count = len(results) // len(emissions) if emissions else 0
    return [results[index * count : (index + 1) * count] for index in range(len(emissions))]


def is_lower_bound(outcome: Result | Group) -> bool:
    """Whether a reading is missing, so that the true figures could only be higher."""
    return outcome.verdict == "incomplete" or LOWER_BOUND in outcome.notes


def severity(outcome: Result | Group) -> tuple[int, float]:
    """A sort key that puts the worst first: by verdict, then by share of the limit."""
    return WORST_FIRST.index(outcome.verdict), -(outcome.ratio or 0.0)
