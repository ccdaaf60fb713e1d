"""Radios that transmit together: each one's worst share of its own limit, summed."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from mpe_bench.core.note import Note
from mpe_bench.core.verdict import is_pass, worst
from mpe_bench.exposure import notes
from mpe_bench.exposure.decision import Decision, margin_db, settled, within_limit
from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.results import Group, Member
from mpe_bench.exposure.rules import RuleSet
from mpe_bench.exposure.shares import RadioShares, WorstShare


class SumOfShares(NamedTuple):
    """The radios' worst shares, added."""

    members: tuple[Member, ...]
    ratio: float  # of the shares that there are
    highest: float  # with uncertainty
    has_every_term: bool


def decide(radios: Sequence[RadioShares], rule_set: RuleSet, warn_at: float) -> tuple[Decision, SumOfShares]:
    """The first step that applies gives the verdict. The sum is the one that it rests on."""
    densities = _sum([radio.density for radio in radios])
    if densities.ratio > 1:
        return Decision("fail"), densities

    total = _sum([radio.compliance for radio in radios])
    members_verdict = worst(worst(radio.verdicts) for radio in radios)
    if members_verdict == "fail":
        return Decision("fail"), total
    if not is_pass(members_verdict):
        return Decision(members_verdict, (notes.MEMBER_UNDECIDED,)), total

    total, on_sum = _choose_sum(total, radios, rule_set)
    if obstacle := _obstacle(total, radios):
        return Decision("inconclusive", (*on_sum, obstacle)), total
    verdict, uncertain = within_limit(total.ratio, total.highest, rule_set, warn_at)
    return Decision(verdict, (*on_sum, *uncertain)), total


def _choose_sum(
    shares: SumOfShares, radios: Sequence[RadioShares], rule_set: RuleSet
) -> tuple[SumOfShares, tuple[Note, ...]]:
    """The sum of the shares, unless powers of less than 1 mW in all make a better case."""
    if shares.has_every_term and all(member.basis == "density" for member in shares.members):
        return shares, ()
    milliwatts = _sum([radio.one_mw for radio in radios])
    is_better = not shares.has_every_term or milliwatts.ratio < shares.ratio
    if milliwatts.has_every_term and milliwatts.ratio < 1 and is_better:
        return milliwatts, (notes.ONE_MW_SUM,)
    return shares, _on_terms(shares, rule_set)


def _on_terms(total: SumOfShares, rule_set: RuleSet) -> tuple[Note, ...]:
    if rule_set.sums_exemptions:
        has_sar = any(member.sar_w_kg for member in total.members)
        return (notes.REPORTED_SAR_SUM,) if has_sar else ()
    if any(route.estimates_sar for route in rule_set.routes):
        return (notes.ESTIMATED_SAR_SUM,)
    return (notes.CONSERVATIVE_SUM,)


def _obstacle(total: SumOfShares, radios: Sequence[RadioShares]) -> Note | None:
    """What keeps radios that each pass from passing together."""
    if not total.has_every_term:
        return notes.NO_TERM
    if total.ratio > 1:
        return notes.SUM_NOT_EXEMPT
    peak_fields = [radio.peak_field for radio in radios if radio.peak_field]
    if len(peak_fields) > 1 and math.fsum(peak_fields) > 1:
        return notes.STIMULATION_SUM
    if settled(math.fsum(radio.pulse_ratio for radio in radios)) > 1:
        return notes.PEAK_NOT_COVERED
    return None


def group(radios: Sequence[RadioShares], rule_set: RuleSet, conditions: Conditions) -> Group:
    """The verdict with its figures. A sum that lacks a reading is shown only if it already fails."""
    decision, total = decide(radios, rule_set, conditions.warn_at)
    has_readings = not any(radio.lacks_readings for radio in radios)
    is_whole = has_readings and total.has_every_term
    ratio = total.ratio if is_whole or decision.verdict == "fail" else None
    return Group(
        radios=tuple(radio.name for radio in radios),
        rules=rule_set.id,
        ratio=ratio,
        margin_db=margin_db(ratio),
        safe_distance_cm=_safe_distance_cm(radios),
        verdict=decision.verdict,
        members=_with_gains(total, radios) if is_whole else total.members,
        exemption_sum=_exemption_sum(radios) if rule_set.sums_exemptions and has_readings else None,
        notes=decision.notes,
        population=conditions.population,
    )


def _sum(shares: Sequence[WorstShare]) -> SumOfShares:
    members = tuple(share.member() for share in shares)
    return SumOfShares(
        members=members,
        ratio=settled(math.fsum(member.ratio or 0.0 for member in members)),
        highest=settled(math.fsum(share.highest for share in shares)),
        has_every_term=all(member.ratio is not None for member in members)
        and not any(share.has_gaps for share in shares),
    )


def _exemption_sum(radios: Sequence[RadioShares]) -> float | None:
    """Beside a portable radio this sum is the verdict, so a mobile one enters with its evaluated share."""
    decides = any(radio.is_portable for radio in radios)
    total = _sum([radio.compliance if decides else radio.exemption for radio in radios])
    return total.ratio if total.has_every_term else None


def _safe_distance_cm(radios: Sequence[RadioShares]) -> float | None:
    """√(ΣR²), as if all the antennas stood in one place."""
    distance_cm = math.hypot(*[radio.safe_distance_cm or math.inf for radio in radios])
    return distance_cm if math.isfinite(distance_cm) else None


def _with_gains(total: SumOfShares, radios: Sequence[RadioShares]) -> tuple[Member, ...]:
    """Each radio may have the gain that uses up what the others leave."""
    members = []
    for member, radio in zip(total.members, radios, strict=True):
        left = 1 - (total.ratio - (member.ratio or 0.0))
        if left > 0 and member.basis == "density" and math.isfinite(radio.max_gain_dbi):
            member = member._replace(max_gain_dbi=radio.max_gain_dbi + 10 * math.log10(left))
        members.append(member)
    return tuple(members)
