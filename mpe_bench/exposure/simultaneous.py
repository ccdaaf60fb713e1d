"""Radios that transmit together: each one's worst share of its own limit, summed."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from mpe_bench.core.verdict import is_pass, worst
from mpe_bench.exposure import notes
from mpe_bench.exposure.decision import at_most, margin_db, on_uncertainty, pass_or_near, settled
from mpe_bench.exposure.emission import Conditions, Note
from mpe_bench.exposure.exemptions import Claim
from mpe_bench.exposure.judge import Finding
from mpe_bench.exposure.results import Group, Member, Verdict
from mpe_bench.exposure.rules import RuleSet

Share = tuple[float, str, float]  # a ratio, its basis, and the frequency at which it was taken


class Worst:
    """A radio's highest share, by one way of counting it."""

    def __init__(self, radio: str, share_of: Callable[[Finding], Share | None]) -> None:
        self.member = Member(radio, "", "", 0.0, "density", None, None)
        self.highest = 0.0  # with uncertainty, which may favour another channel
        self.gaps = False  # some result has no such share
        self._share_of = share_of

    def add(self, finding: Finding) -> None:
        result, held = finding.result, self.member
        if share := self._share_of(finding):
            ratio, basis, frequency_mhz = share
            self.highest = max(self.highest, at_most(ratio, result.uncertainty_db))
            # Names break a tie, so that the order of the rows changes nothing.
            if (ratio, held.mode, held.channel) > (held.ratio or 0.0, result.mode, result.channel):
                self.member = Member(
                    held.radio, result.mode, result.channel, frequency_mhz, basis, ratio, None
                )
            return
        self.gaps = True
        if held.ratio is None and (
            not held.frequency_mhz or (result.mode, result.channel) < (held.mode, held.channel)
        ):
            self.member = Member(
                held.radio, result.mode, result.channel, result.frequency_mhz, result.basis, None, None
            )


class Radio:
    """All that a group needs to know of one radio under one rule set, gathered in a single pass."""

    def __init__(self, name: str) -> None:
        self.density = Worst(name, _density_share)
        self.term = Worst(name, _term)
        self.exemption = Worst(name, _exemption_share)
        self.milliwatts = Worst(name, _one_mw_share)
        self.verdicts: set[Verdict] = set()
        self.complete = True  # a failing result may lack readings too
        self.safe_distance_cm = 0.0  # inf: unknown
        self.max_gain_dbi = math.inf  # -inf: unknown
        self.peak_field = 0.0  # below 10 MHz, as a share of the limit
        self.pulse_ratio = 0.0

    def add(self, finding: Finding) -> None:
        result = finding.result
        for way in self.density, self.term, self.exemption, self.milliwatts:
            way.add(finding)
        self.verdicts.add(result.verdict)
        self.pulse_ratio = max(self.pulse_ratio, finding.pulse_ratio)
        self.complete &= finding.complete
        self.safe_distance_cm = max(self.safe_distance_cm, result.safe_distance_cm or math.inf)
        self.max_gain_dbi = min(
            self.max_gain_dbi, -math.inf if result.max_gain_dbi is None else result.max_gain_dbi
        )
        if finding.stimulation and finding.density_ratio:
            self.peak_field = max(self.peak_field, math.sqrt(finding.density_ratio / result.duty_cycle))


class Sum(NamedTuple):
    members: tuple[Member, ...]
    known: float  # of the shares that there are
    highest: float
    whole: bool  # every result has a share


def group(by_name: Mapping[str, Radio], rule_set: RuleSet, conditions: Conditions) -> Group:
    radios = list(by_name.values())
    densities = _sum([radio.density for radio in radios])
    terms = _sum([radio.term for radio in radios])
    milliwatts = _sum([radio.milliwatts for radio in radios])
    exemptions = _sum([radio.exemption for radio in radios])
    members_verdict = worst(worst(radio.verdicts) for radio in radios)
    by_density = all(member.basis == "density" for member in terms.members) and terms.whole

    verdict: Verdict
    total, said = terms, list[Note]()
    if densities.known > 1:
        total, verdict = densities, "fail"
    elif not is_pass(members_verdict):
        verdict, said = members_verdict, [notes.MEMBER_UNDECIDED]
    else:
        if (
            milliwatts.whole
            and milliwatts.known < (min(terms.known, 1) if terms.whole else 1)
            and not by_density
        ):
            total, said = milliwatts, [notes.ONE_MW_SUM]
        elif not by_density and not rule_set.sums_exemptions:
            said = [notes.CONSERVATIVE_SUM]
        peak_fields = [radio.peak_field for radio in radios if radio.peak_field]
        if not total.whole or total.known > 1:
            verdict = "inconclusive"
            said.append(notes.SUM_NOT_EXEMPT if total.whole else notes.NO_TERM)
        elif len(peak_fields) > 1 and math.fsum(peak_fields) > 1:
            verdict = "inconclusive"
            said.append(notes.STIMULATION_SUM)
        elif settled(math.fsum(radio.pulse_ratio for radio in radios)) > 1:
            verdict = "inconclusive"
            said.append(notes.PEAK_NOT_COVERED)
        else:
            verdict = pass_or_near(total.known, total.highest, conditions.warn_at)
            said += on_uncertainty(total.known, total.highest, rule_set)

    whole = all(radio.verdicts and radio.complete for radio in radios)
    ratio = total.known if (whole and total.whole) or verdict == "fail" else None
    safe_cm = math.hypot(*[radio.safe_distance_cm or math.inf for radio in radios])
    return Group(
        radios=tuple(by_name),
        rules=rule_set.id,
        ratio=ratio,
        margin_db=margin_db(ratio),
        safe_distance_cm=safe_cm if math.isfinite(safe_cm) else None,
        verdict=verdict,
        members=_with_gains(total, radios) if whole and total.whole else total.members,
        exemption_sum=exemptions.known if rule_set.sums_exemptions and whole and exemptions.whole else None,
        notes=tuple(said),
    )


def _sum(ways: Sequence[Worst]) -> Sum:
    return Sum(
        members=tuple(way.member for way in ways),
        known=settled(math.fsum(way.member.ratio or 0.0 for way in ways)),
        highest=settled(math.fsum(way.highest for way in ways)),
        whole=all(way.member.ratio is not None and not way.gaps for way in ways),
    )


def _with_gains(total: Sum, radios: Sequence[Radio]) -> tuple[Member, ...]:
    """Each radio may have the gain that uses up what the others leave."""
    members = []
    for member, radio in zip(total.members, radios, strict=True):
        left = 1 - (total.known - (member.ratio or 0.0))
        usable = left > 0 and member.basis == "density" and math.isfinite(radio.max_gain_dbi)
        members.append(
            member._replace(max_gain_dbi=radio.max_gain_dbi + 10 * math.log10(left) if usable else None)
        )
    return tuple(members)


def _density_share(finding: Finding) -> Share | None:
    if finding.density_ratio is None:
        return None
    return finding.density_ratio, "density", finding.result.frequency_mhz


def _term(finding: Finding) -> Share | None:
    """The share by which the result shows compliance."""
    density = _density_share(finding)
    if finding.by_density or (density and not is_pass(finding.result.verdict)):
        return density
    route = _best_route(finding)
    return max(route, density) if route and density else route


def _exemption_share(finding: Finding) -> Share | None:
    """A term of 47 CFR 1.1307(b)(3)(ii)(B): an exemption ratio, or failing that an evaluated one."""
    return _best_route(finding) or (_density_share(finding) if finding.by_density else None)


def _one_mw_share(finding: Finding) -> Share | None:
    return next((_share(claim) for claim in finding.claims if claim.threshold.route.stands_alone), None)


def _best_route(finding: Finding) -> Share | None:
    return min(
        [_share(claim) for claim in finding.claims if not claim.threshold.route.stands_alone], default=None
    )


def _share(claim: Claim) -> Share:
    return claim.share, claim.exemption.route, claim.threshold.frequency_mhz
