"""An assessment, sorted once in the ways that the exhibit's sections ask for."""

from collections.abc import Iterable

from mpe_bench.assessment import Assessment
from mpe_bench.core.verdict import Verdict, is_pass
from mpe_bench.exposure.emission import Note
from mpe_bench.exposure.results import Group, Result, exposure_verdict
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.exposure.thresholds import is_portable
from mpe_bench.report.findings import findings, grouped


class Case:
    """What the exhibit is about."""

    def __init__(self, assessment: Assessment) -> None:
        self.run = assessment.run
        self.verdict = assessment.exposure_verdict  # the exhibit's claim is about exposure alone
        self.other_checks = assessment.other_checks
        self.groups = assessment.simultaneous
        self.product = self.run.device.product
        self.details = self.run.device.report
        self.conditions = self.run.device.conditions
        self.portable = is_portable(self.conditions)
        self.rule_sets = [RULE_SETS[rules] for rules in self.conditions.rules]
        self.emissions = assessment.emissions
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

    def groups_under(self, rules: str) -> list[Group]:
        return [group for group in self.groups if group.rules == rules]

    def verdict_under(self, rules: str) -> Verdict:
        results = [finding.result for finding in self.by_rules.get(rules, ())]
        return exposure_verdict(results, self.groups_under(rules))


def _numbered(run_notes: Iterable[Note], outcomes: Iterable[Result | Group]) -> dict[Note, int]:
    """The prominent notes first."""
    notes = dict.fromkeys((*run_notes, *(note for outcome in outcomes for note in outcome.notes)))
    return {note: number for number, note in enumerate(sorted(notes, key=lambda n: not n.prominent), start=1)}
