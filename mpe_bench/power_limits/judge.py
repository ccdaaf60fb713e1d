"""The verdict on one channel in one region, over every case that the unstated keys leave open."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from mpe_bench.core.note import Note
from mpe_bench.core.verdict import WORST_FIRST, Verdict, is_pass, worst
from mpe_bench.power_limits import notes
from mpe_bench.power_limits.ceilings import Demands, Possibilities, Setup, possibilities
from mpe_bench.power_limits.compare import LimitComparison, compare, gain_room_db
from mpe_bench.power_limits.facts import ChannelFacts
from mpe_bench.power_limits.level import Level
from mpe_bench.power_limits.results import GainRoom, PowerCheck, PowerResult, least
from mpe_bench.power_limits.tables import REGIONS
from mpe_bench.power_limits.unknowns import deciding_keys

SHORT_OF_EXCLUSIVE_DB = 1e-6  # a limit of "less than" may not be reached


class CaseResult(NamedTuple):
    """How a channel fares in one case."""

    demands: Demands
    comparisons: list[LimitComparison]
    uncovered: Note | None
    verdict: Verdict


def judge(facts: ChannelFacts, level: Level, region: str, warn_at: float) -> PowerResult | None:
    """None where the region has no rule for the channel, and the user's own limit stands in."""
    possible = possibilities(region, setup_of(facts, level))
    outcomes = [_outcome(demands, facts, level, warn_at) for demands in possible.demands]
    if not any(outcome.comparisons or outcome.uncovered for outcome in outcomes):
        return None
    verdict, shown, on_keys = _over_all_cases(outcomes, possible, level)
    comparisons = sorted(shown.comparisons, key=_severity)
    said = (*on_keys, *_skyward(outcomes, level))
    if shown.demands.uncovered and not shown.uncovered:
        said += (notes.own_limit_stands_in(REGIONS[region].title),)
    checks = {
        each: _check(each, facts, region, verdict, said if each is comparisons[0] else ())
        for each in shown.comparisons
    }
    rows = list(checks.values())
    binding = checks[comparisons[0]] if comparisons else None
    if shown.uncovered:
        rows.append(_without_rule(facts, level, region, shown.uncovered))
    if binding is None or (shown.uncovered and is_pass(comparisons[0].verdict)):
        binding = rows[-1]
    return PowerResult(
        subject=str(facts.emission),
        region=region,
        verdict=verdict,
        checks=tuple(rows),
        binding=binding,
        rules_applied=tuple(dict.fromkeys(ceiling.rule for ceiling in shown.demands.ceilings)),
        headroom_db=least(each for outcome in outcomes for each in _headrooms_db(outcome)),
        highest_gain_dbi=least(each for outcome in outcomes for each in _highest_gains_dbi(outcome, level)),
        gain_room=_gain_room(outcomes, level),
    )


def setup_of(facts: ChannelFacts, level: Level) -> Setup:
    """Where a bandwidth is both stated and measured, the narrower counts: it gives the lower limit."""
    emission, operation = facts.emission, facts.operation
    if seen := emission.spectrum:
        operation = replace(
            operation,
            bandwidth_26db_mhz=_narrower(operation.bandwidth_26db_mhz, seen.bandwidth_26db_mhz),
            bandwidth_99_mhz=_narrower(operation.bandwidth_99_mhz, seen.bandwidth_99_mhz),
        )
    return Setup(
        tuned_mhz=(emission.frequency_mhz, emission.frequency_high_mhz or emission.frequency_mhz),
        bandwidth_mhz=facts.bandwidth_mhz,
        operation=operation,
        antennas=level.antennas,
        least_gain_dbi=level.least_gain_dbi,
    )


def _narrower(*widths_mhz: float | None) -> float | None:
    return min((width for width in widths_mhz if width), default=None)


def _outcome(demands: Demands, facts: ChannelFacts, level: Level, warn_at: float) -> CaseResult:
    comparisons = compare(demands.ceilings, facts, level, warn_at)
    verdicts = [each.verdict for each in comparisons]
    uncovered = demands.uncovered
    if uncovered and uncovered.code == "no-power-rule" and facts.operation.power_limit:
        uncovered = None
    if uncovered:
        verdicts.append("inconclusive" if level.complete else "incomplete")
    # With nothing to meet, the user's own limit stands in, and is judged apart.
    return CaseResult(demands, comparisons, uncovered, worst(verdicts) if verdicts else "pass")


def _over_all_cases(
    outcomes: Sequence[CaseResult], possible: Possibilities, level: Level
) -> tuple[Verdict, CaseResult, tuple[Note, ...]]:
    """The verdict, the case to show for it, and what to say of the keys that were tried."""
    if len(outcomes) == 1:
        return outcomes[0].verdict, outcomes[0], ()
    strictest = min(outcomes, key=_strictness)
    kinds = ["pass" if is_pass(outcome.verdict) else outcome.verdict for outcome in outcomes]
    if set(kinds) == {"fail"}:
        return "fail", max(outcomes, key=_strictness), (notes.fails_for_any(possible.open_keys),)
    if set(kinds) == {"pass"}:
        return strictest.verdict, strictest, (notes.holds_for_any(possible.open_keys),)
    if not level.complete:
        return "incomplete", strictest, ()
    if set(kinds) == {"inconclusive"}:
        return "inconclusive", strictest, ()
    keys = deciding_keys({case: kinds[place] for case, place in possible.of_case.items()}, possible.b_key)
    return "inconclusive", strictest, (notes.undecided(keys),)


def _severity(comparison: LimitComparison) -> tuple[int, float]:
    margin_db = comparison.margin_db
    return WORST_FIRST.index(comparison.verdict), math.inf if margin_db is None else margin_db


def _strictness(outcome: CaseResult) -> tuple[int, list[float]]:
    """Least for the strictest case. The limits on power count before those on an unmeasured density."""
    judged_db = sorted(_severity(each)[1] for each in outcome.comparisons if not each.unmeasured)
    bounded_db = sorted(_severity(each)[1] for each in outcome.comparisons if each.unmeasured)
    return WORST_FIRST.index(outcome.verdict), [*judged_db, math.inf, *bounded_db]


def _skyward(outcomes: Sequence[CaseResult], level: Level) -> tuple[Note, ...]:
    for ceiling in (ceiling for outcome in outcomes for ceiling in outcome.demands.ceilings):
        allowed_dbm = ceiling.rule.skyward_dbm
        if allowed_dbm is None or level.total_dbm is None or ceiling.limit.quantity == "psd":
            continue
        if level.total_dbm + (ceiling.gain_dbi or 0.0) > allowed_dbm:
            return (notes.SKYWARD,)
    return ()


def _headrooms_db(outcome: CaseResult) -> list[float | None]:
    return [None] if outcome.uncovered else [each.headroom_db for each in outcome.comparisons]


def _highest_gains_dbi(outcome: CaseResult, level: Level) -> list[float | None]:
    gain_dbi = outcome.demands.gain_dbi
    if outcome.uncovered or gain_dbi is None or not level.conducted:
        return [None]
    rooms_db = [gain_room_db(each) for each in outcome.comparisons]
    return [None if room_db is None else gain_dbi + room_db for room_db in rooms_db]


def _gain_room(outcomes: Sequence[CaseResult], level: Level) -> GainRoom | None:
    rooms = []
    for outcome in outcomes:
        if outcome.uncovered or not level.conducted:
            return None
        for comparison in outcome.comparisons:
            room_db, ceiling = gain_room_db(comparison), comparison.ceiling
            if room_db is None:
                return None
            short_db = SHORT_OF_EXCLUSIVE_DB if ceiling.limit.exclusive else 0.0
            rooms.append(GainRoom(room_db - short_db, ceiling.rule.citation))
    return min(rooms, default=None)


def _check(
    comparison: LimitComparison, facts: ChannelFacts, region: str, overall: Verdict, said: tuple[Note, ...]
) -> PowerCheck:
    emission, ceiling = facts.emission, comparison.ceiling
    # What fails only in the strictest case is not known to fail.
    verdict = overall if comparison.verdict == "fail" else comparison.verdict
    return PowerCheck(
        radio=emission.radio,
        mode=emission.mode,
        channel=emission.channel,
        frequency_mhz=float(emission.frequency_mhz),
        region=region,
        rule=ceiling.rule.citation,
        quantity=ceiling.limit.quantity,
        value_dbm=comparison.value_dbm,
        limit_dbm=ceiling.level_dbm,
        gain_dbi=ceiling.gain_dbi,
        margin_db=comparison.margin_db,
        verdict="not-measured" if comparison.unmeasured and is_pass(verdict) else verdict,
        notes=(*said, *comparison.notes),
        window_mhz=ceiling.limit.window_mhz,
        radiated=ceiling.limit.radiated,
    )


def _without_rule(facts: ChannelFacts, level: Level, region: str, why: Note) -> PowerCheck:
    emission = facts.emission
    return PowerCheck(
        radio=emission.radio,
        mode=emission.mode,
        channel=emission.channel,
        frequency_mhz=float(emission.frequency_mhz),
        region=region,
        rule=None,
        quantity="conducted" if level.conducted else "eirp",
        value_dbm=level.total_dbm,
        limit_dbm=None,
        gain_dbi=None,
        margin_db=None,
        verdict="inconclusive" if level.complete else "incomplete",
        notes=(why,),
        radiated=not level.conducted,
    )
