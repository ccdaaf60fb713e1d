"""Each radio's worst share of its limit, in each of the ways that a sum may count it."""

import math
from collections.abc import Callable

from mpe_bench.core.verdict import Verdict, is_pass
from mpe_bench.exposure import sar
from mpe_bench.exposure.decision import Share, at_most
from mpe_bench.exposure.evidence import Evidence, deciding_sar, pulse_ratio
from mpe_bench.exposure.exemptions import TriedRoute
from mpe_bench.exposure.results import Member, Result

ShareOf = Callable[[Result, Evidence], Share | None]


def density_share(result: Result, evidence: Evidence) -> Share | None:
    return evidence.density


def compliance_share(result: Result, evidence: Evidence) -> Share | None:
    """The share by which the result shows compliance."""
    if reported := deciding_sar(evidence):
        return reported
    if evidence.best_route and evidence.best_route.threshold.route.estimates_sar:
        return _estimated_sar_share(evidence)
    density = evidence.density
    if density and (evidence.density_can_pass or not is_pass(result.verdict)):
        return density
    route = _best_route_share(evidence)
    return max(route, density) if route and density else route


def exemption_share(result: Result, evidence: Evidence) -> Share | None:
    """A term of 47 CFR 1.1307(b)(3)(ii)(B): an exemption ratio, or failing that an evaluated one."""
    if reported := deciding_sar(evidence):
        return reported
    return _best_route_share(evidence) or (evidence.density if evidence.density_can_pass else None)


def one_mw_share(result: Result, evidence: Evidence) -> Share | None:
    if deciding_sar(evidence):
        return None
    return next((_share(each) for each in evidence.routes if each.threshold.route.stands_alone), None)


def _estimated_sar_share(evidence: Evidence) -> Share | None:
    """Only a radio that is excluded from testing has an estimate. It rises with the frequency."""
    emission, conditions = evidence.emission, evidence.conditions
    if evidence.exempt_by is None:
        return None
    high_mhz = emission.frequency_high_mhz or emission.frequency_mhz
    sar_w_kg = sar.estimated_w_kg(evidence.exempt_by.exemption.compared_mw, high_mhz, conditions)
    ratio = sar_w_kg / sar.limit_w_kg(conditions.body, conditions.population)
    return Share(ratio, sar.ESTIMATED, high_mhz, sar_w_kg)


def _best_route_share(evidence: Evidence) -> Share | None:
    shares = [_share(each) for each in evidence.routes if not each.threshold.route.stands_alone]
    return min(shares, default=None)


def _share(route: TriedRoute) -> Share:
    return Share(route.ratio, route.exemption.route, route.threshold.frequency_mhz)


class WorstShare:
    """A radio's highest share, by one way of counting it."""

    def __init__(self, radio: str, share_of: ShareOf) -> None:
        self.radio = radio
        self.highest = 0.0  # with uncertainty, which may favour another channel
        self.has_gaps = False  # some result has no such share
        self._share_of = share_of
        self._rank = (math.inf, "", "")
        self._result: Result | None = None
        self._share: Share | None = None

    def add(self, result: Result, evidence: Evidence | None) -> None:
        share = self._share_of(result, evidence) if evidence else None
        if share:
            self.highest = max(self.highest, at_most(share.ratio, result.uncertainty_db))
        else:
            self.has_gaps = True
        # Names break a tie, so that the order of the rows changes nothing.
        rank = (-share.ratio if share else math.inf, result.mode, result.channel)
        if self._result is None or rank < self._rank:
            self._rank, self._result, self._share = rank, result, share

    def member(self) -> Member:
        result, share = self._result, self._share
        if result is None:
            return Member(
                radio=self.radio,
                mode="",
                channel="",
                frequency_mhz=0.0,
                basis="density",
                ratio=None,
                max_gain_dbi=None,
            )
        return Member(
            radio=self.radio,
            mode=result.mode,
            channel=result.channel,
            frequency_mhz=share.frequency_mhz if share else result.frequency_mhz,
            basis=share.basis if share else result.basis,
            ratio=share.ratio if share else None,
            max_gain_dbi=None,
            distance_cm=result.distance_cm,
            sar_w_kg=share.sar_w_kg if share and share.sar_w_kg else None,
        )


class RadioShares:
    """All that a group needs to know of one radio under one rule set, gathered in a single pass."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.density = WorstShare(name, density_share)
        self.compliance = WorstShare(name, compliance_share)
        self.exemption = WorstShare(name, exemption_share)
        self.one_mw = WorstShare(name, one_mw_share)
        self.verdicts: set[Verdict] = set()
        self.lacks_readings = False  # a failing result may lack them too
        self.is_portable = False  # in any of its modes
        self.safe_distance_cm = 0.0  # inf: unknown
        self.max_gain_dbi = math.inf  # -inf: unknown
        self.peak_field = 0.0  # below 10 MHz, as a share of the limit
        self.pulse_ratio = 0.0

    def add(self, result: Result, evidence: Evidence | None) -> None:
        """There is no evidence for an input that was refused."""
        for worst_share in self.density, self.compliance, self.exemption, self.one_mw:
            worst_share.add(result, evidence)
        self.verdicts.add(result.verdict)
        self.safe_distance_cm = max(self.safe_distance_cm, result.safe_distance_cm or math.inf)
        max_gain_dbi = -math.inf if result.max_gain_dbi is None else result.max_gain_dbi
        self.max_gain_dbi = min(self.max_gain_dbi, max_gain_dbi)
        if evidence is None or not evidence.source.complete:
            self.lacks_readings = True
        if evidence is None:
            return
        self.is_portable |= evidence.limits.portable
        self.pulse_ratio = max(self.pulse_ratio, pulse_ratio(evidence))
        if evidence.limits.stimulation and evidence.density:
            self.peak_field = max(self.peak_field, math.sqrt(evidence.density.ratio / result.duty_cycle))
