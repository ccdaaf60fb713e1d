"""From emissions to verdicts on exposure. Every command's is made here."""

from collections.abc import Iterator, Sequence

from mpe_bench.core.emission import Emission
from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.evidence import Evidence, gather
from mpe_bench.exposure.judge import judge, refuse
from mpe_bench.exposure.results import Evaluation, Result, exposure_verdict
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.exposure.shares import RadioShares
from mpe_bench.exposure.simultaneous import group
from mpe_bench.exposure.source import source_of
from mpe_bench.exposure.validity import fault_in_conditions, fault_in_emission


def evaluate(emissions: Sequence[Emission], conditions: Conditions) -> Evaluation:
    """A result for each emission and rule set, and a sum for each group of radios and rule set."""
    groups = _groups(emissions, conditions)
    shares = {
        (rules, name): RadioShares(name) for rules in conditions.rules for names in groups for name in names
    }
    results = []
    for emission in emissions:
        for result, evidence in _judged(emission, conditions):
            results.append(result)
            if radio := shares.get((result.rules, result.radio)):
                radio.add(result, evidence)
    sums = [
        group([shares[rules, name] for name in dict.fromkeys(names)], RULE_SETS[rules], conditions)
        for names in groups
        for rules in conditions.rules
    ]
    return Evaluation(exposure_verdict(results, sums), tuple(results), tuple(sums))


def _groups(emissions: Sequence[Emission], conditions: Conditions) -> list[tuple[str, ...]]:
    if conditions.simultaneous is not None:
        return [names for names in conditions.simultaneous if names]
    names = tuple(dict.fromkeys(emission.radio for emission in emissions))
    return [names] if len(names) > 1 else []


def _judged(emission: Emission, conditions: Conditions) -> Iterator[tuple[Result, Evidence | None]]:
    if fault := fault_in_conditions(conditions) or fault_in_emission(emission):
        for rules in conditions.rules:
            yield refuse(emission, fault, rules, conditions), None
        return
    source = source_of(emission)
    for rules in conditions.rules:
        evidence = gather(emission, source, RULE_SETS[rules], conditions)
        yield judge(evidence), evidence
