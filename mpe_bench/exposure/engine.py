"""From emissions to verdicts on exposure. Every command's is made here."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mpe_bench.core.emission import Emission
from mpe_bench.exposure import notes
from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.evidence import Evidence, gather
from mpe_bench.exposure.judge import judge, refuse
from mpe_bench.exposure.results import Evaluation, Result, exposure_verdict
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.exposure.shares import RadioShares
from mpe_bench.exposure.simultaneous import group
from mpe_bench.exposure.source import source_of
from mpe_bench.exposure.validity import fault_in_conditions, fault_in_emission

OVER_ANY_THRESHOLD_DBM = 100.0


def evaluate(emissions: Sequence[Emission], conditions: Conditions) -> Evaluation:
    """A result for each emission, rule set and population, and a sum for each group of radios."""
    groups = _groups(emissions, conditions)
    by_population = [conditions.for_population(population) for population in conditions.populations]
    cases = [(rules, each) for rules in conditions.rules for each in by_population]
    shares = {
        (name, rules, each.population): RadioShares(name)
        for names in groups
        for name in names
        for rules, each in cases
    }
    results = []
    for emission in emissions:
        for result, evidence in _judged(emission, conditions, cases):
            results.append(result)
            if radio := shares.get((result.radio, result.rules, result.population)):
                radio.add(result, evidence)
    sums = [
        group([shares[name, rules, each.population] for name in dict.fromkeys(names)], RULE_SETS[rules], each)
        for names in groups
        for rules, each in cases
    ]
    return Evaluation(exposure_verdict(results, sums), tuple(results), tuple(sums))


def needs_gain(emission: Emission, conditions: Conditions) -> bool:
    """Whether a verdict on it needs an antenna gain. If its power is unknown, that must hold for any."""
    declared = replace(
        emission,
        origin="declared",
        chains_dbm=(),
        target_dbm=emission.target_dbm or (OVER_ANY_THRESHOLD_DBM,) * len(emission.chains),
    )
    results = evaluate([declared], replace(conditions, simultaneous=())).results
    return any(notes.NO_GAIN in result.notes for result in results)


def _groups(emissions: Sequence[Emission], conditions: Conditions) -> list[tuple[str, ...]]:
    if conditions.simultaneous is not None:
        return [names for names in conditions.simultaneous if names]
    names = tuple(dict.fromkeys(emission.radio for emission in emissions))
    return [names] if len(names) > 1 else []


def _judged(
    emission: Emission, conditions: Conditions, cases: Sequence[tuple[str, Conditions]]
) -> Iterator[tuple[Result, Evidence | None]]:
    if fault := fault_in_conditions(conditions.at(emission)) or fault_in_emission(emission):
        for rules, each in cases:
            yield refuse(emission, fault, rules, each.at(emission)), None
        return
    source = source_of(emission)
    for rules, each in cases:
        evidence = gather(emission, source, RULE_SETS[rules], each.at(emission))
        yield judge(evidence), evidence
