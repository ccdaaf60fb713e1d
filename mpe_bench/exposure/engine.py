"""From emissions to verdicts. Every command's verdict is made here."""

import math
from collections.abc import Iterator, Sequence
from itertools import zip_longest

import numpy as np

from mpe_bench.core.verdict import worst
from mpe_bench.exposure.band import band_of
from mpe_bench.exposure.emission import Conditions, Emission
from mpe_bench.exposure.farfield import Floats, Transmitters, far_field
from mpe_bench.exposure.judge import Finding, judge, refuse
from mpe_bench.exposure.results import Evaluation, Result
from mpe_bench.exposure.rules import RULE_SETS, RuleSet
from mpe_bench.exposure.simultaneous import Radio, group
from mpe_bench.exposure.source import OFF_DBM, Source, source_of
from mpe_bench.exposure.validity import fault_in_conditions, fault_in_emission

BATCH = 512  # emissions at a time: only the results outlive a batch


def evaluate(emissions: Sequence[Emission], conditions: Conditions) -> Evaluation:
    """A result for each emission and rule set, and a sum for each group of radios and rule set."""
    groups = _groups(emissions, conditions)
    radios = {(rules, name): Radio(name) for rules in conditions.rules for names in groups for name in names}
    results: list[Result] = []
    for start in range(0, len(emissions), BATCH):
        for finding in _findings(emissions[start : start + BATCH], conditions):
            results.append(finding.result)
            if radio := radios.get((finding.result.rules, finding.result.radio)):
                radio.add(finding)
    sums = tuple(
        group({name: radios[rules, name] for name in names}, RULE_SETS[rules], conditions)
        for names in groups
        for rules in conditions.rules
    )
    verdicts = [result.verdict for result in results] + [each.verdict for each in sums]
    return Evaluation(worst(verdicts), tuple(results), sums)


def _groups(emissions: Sequence[Emission], conditions: Conditions) -> list[tuple[str, ...]]:
    if conditions.simultaneous is not None:
        return [names for names in conditions.simultaneous if names]
    names = tuple(dict.fromkeys(emission.radio for emission in emissions))
    return [names] if len(names) > 1 else []


def _findings(emissions: Sequence[Emission], conditions: Conditions) -> Iterator[Finding]:
    common_fault = fault_in_conditions(conditions)
    faults = [common_fault or fault_in_emission(emission) for emission in emissions]
    sound = [emission for emission, fault in zip(emissions, faults, strict=True) if not fault]
    sources = [source_of(emission) for emission in sound]
    judged = [_under(RULE_SETS[rules], sound, sources, conditions) for rules in conditions.rules]
    for emission, fault in zip(emissions, faults, strict=True):
        for rules, findings in zip(conditions.rules, judged, strict=True):
            yield refuse(emission, fault, rules, conditions) if fault else next(findings)


def _under(
    rule_set: RuleSet, emissions: Sequence[Emission], sources: Sequence[Source], conditions: Conditions
) -> Iterator[Finding]:
    bands = [
        band_of(rule_set.id, each.frequency_mhz, each.frequency_high_mhz or each.frequency_mhz, conditions)
        for each in emissions
    ]
    depth = max(len(source.levels_dbm) for source in sources)
    transmitters = Transmitters(
        chains_dbm=_by_chain([source.levels_dbm for source in sources], depth),
        chain_gains_dbi=_by_chain([source.chain_gains_dbi for source in sources], depth),
        gain_dbi=np.array([source.gain_dbi for source in sources], float),
        coherent=np.array([source.coherent for source in sources]),
        feed_loss_db=np.array([emission.antennas.feed_loss_db for emission in emissions], float),
        duty_cycle=np.array([emission.duty_cycle for emission in emissions], float),
        frequency_mhz=np.array([band.strictest_mhz for band in bands], float),
        reflection=np.array([band.reflection for band in bands], float),
        peak_limit_mw_cm2=np.array([band.peak_limit_mw_cm2 for band in bands]),
    )
    field = far_field(transmitters, rule_set.curve(conditions.population), conditions.distance_cm)
    for emission, source, band, row in zip(
        emissions, sources, bands, np.array(field).T.tolist(), strict=True
    ):
        figures = [value if math.isfinite(value) else None for value in row]
        yield judge(emission, source, figures, band, rule_set, conditions)


def _by_chain(rows: Sequence[Sequence[float]], depth: int) -> Floats:
    padded = np.full((depth, len(rows)), OFF_DBM)
    for chain, values in enumerate(zip_longest(*rows, fillvalue=OFF_DBM)):
        padded[chain] = values
    return padded
