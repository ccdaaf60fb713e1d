"""An assessment, sorted once in the ways that the exhibit's sections ask for."""

from collections.abc import Iterable
from typing import NamedTuple

from mpe_bench.assessment import Assessment
from mpe_bench.core.note import Note
from mpe_bench.core.verdict import Verdict, is_pass
from mpe_bench.exposure.emission import Population
from mpe_bench.exposure.results import Group, Result, exposure_verdict
from mpe_bench.exposure.rules import RULE_SETS, RuleSet
from mpe_bench.report.exhibit import distances
from mpe_bench.report.findings import findings, grouped
from mpe_bench.report.placements import placements

PEOPLE: dict[Population, str] = {"general": "general population", "occupational": "workers"}


class Tier(NamedTuple):
    """One rule set's limits for one population."""

    rule_set: RuleSet
    population: Population
    title: str


class ExhibitCase:
    """What the exhibit is about."""

    def __init__(self, assessment: Assessment) -> None:
        self.run = assessment.run
        self.verdict = assessment.exposure_verdict  # the exhibit's claim is about exposure alone
        self.other_checks = assessment.other_checks
        self.power = assessment.power
        self.groups = assessment.simultaneous
        self.product = self.run.device.product
        self.details = self.run.device.report
        self.conditions = self.run.device.conditions
        self.placements = placements(assessment.emissions, self.conditions)
        self.portable = all(placement.portable for placement in self.placements)
        self.mobile = not any(placement.portable for placement in self.placements)
        self.populations = self.conditions.populations
        self.rule_sets = [RULE_SETS[rules] for rules in self.conditions.rules]
        self.tiers = [
            Tier(rule_set, population, self.title(rule_set.id, population))
            for rule_set in self.rule_sets
            for population in self.populations
        ]
        self.emissions = assessment.emissions
        self.modes = grouped(self.emissions, lambda emission: (emission.radio, emission.mode))
        self.allowed_gains = assessment.allowed_gains
        self.gains_in_every_region = assessment.highest_gains(in_every_region=True)
        self.findings = list(findings(assessment))
        self.by_rules = grouped(self.findings, lambda finding: finding.result.rules)
        self.by_channel = grouped(self.findings, lambda finding: finding.channel)
        # Power and gain are the same under every rule set, so the first speaks for the channel.
        self.channels = [under_each[0] for under_each in self.by_channel.values()]
        self.radios = list(dict.fromkeys(emission.radio for emission in self.emissions))
        self.readings = [reading for reading in self.run.readings if reading.status == "valid"]
        self.run_notes = assessment.notes
        self.note_numbers = _numbered(self.run_notes, (*assessment.results, *self.groups))

    @property
    def within_limits(self) -> bool:
        return is_pass(self.verdict)

    @property
    def for_canada(self) -> bool:
        return any(rules.startswith("ised") for rules in self.conditions.rules)

    @property
    def has_reported_sar(self) -> bool:
        return any(finding.result.sar_w_kg for finding in self.findings)

    @property
    def yardstick(self) -> str:
        """What the shares are shares of."""
        if self.mobile:
            return "limit"
        return "exemption threshold" if self.portable and not self.has_reported_sar else "limit or threshold"

    def title(self, rules: str, population: Population) -> str:
        """The rule set's, with the population if there are two."""
        title = RULE_SETS[rules].title
        return f"{title}, {PEOPLE[population]}" if len(self.populations) > 1 else title

    def separation(self, distance_cm: float) -> str:
        return distances.separation(distance_cm, self.details.distances)

    def scale_for(self, distances_cm: Iterable[float | None]) -> distances.DistanceScale:
        return distances.scale_for(self.details.distances, distances_cm)

    def results_under(self, tier: Tier) -> list[Result]:
        results = (finding.result for finding in self.by_rules.get(tier.rule_set.id, ()))
        return [result for result in results if result.population == tier.population]

    def groups_under(self, tier: Tier) -> list[Group]:
        return [
            each
            for each in self.groups
            if (each.rules, each.population) == (tier.rule_set.id, tier.population)
        ]

    def verdict_under(self, tier: Tier) -> Verdict:
        return exposure_verdict(self.results_under(tier), self.groups_under(tier))


def _numbered(run_notes: Iterable[Note], outcomes: Iterable[Result | Group]) -> dict[Note, int]:
    """The prominent notes first."""
    notes = dict.fromkeys((*run_notes, *(note for outcome in outcomes for note in outcome.notes)))
    return {note: number for number, note in enumerate(sorted(notes, key=lambda n: not n.prominent), start=1)}
