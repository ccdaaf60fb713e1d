"""A region's limits worked out for one channel and its antennas, in every case. No power enters here."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from mpe_bench.core.emission import Antennas
from mpe_bench.core.note import Note
from mpe_bench.power_limits import notes
from mpe_bench.power_limits.coverage import Coverage, coverage, overlaps, shared_mhz, unmet_keys
from mpe_bench.power_limits.facts import Operation
from mpe_bench.power_limits.gain import CDD_FREE_ANTENNAS, Gains, etsi, kdb_662911
from mpe_bench.power_limits.rule import GainMethod, Limit, Region, Rule, Span
from mpe_bench.power_limits.tables import region_named
from mpe_bench.power_limits.unknowns import WIDEST_MHZ, Case, cases, deciding_keys, occupied_mhz

STATED_GAIN_SLACK_DB = 0.05  # a gain stated to one decimal


class Setup(NamedTuple):
    """All that a channel's limits depend on."""

    tuned_mhz: Span  # a centre frequency twice, or a range
    bandwidth_mhz: float | None
    operation: Operation
    antennas: Antennas
    least_gain_dbi: float


class Ceiling(NamedTuple):
    """One limit, as it stands for one channel."""

    rule: Rule
    limit: Limit
    base_dbm: float  # after the bandwidth term, before any reduction for gain
    gain_dbi: float | None  # net of the feed loss
    spread_db: float  # how far the power in the limit's window may lie under the total
    straddling: bool  # the limit is for a part of the channel only
    notes: tuple[Note, ...]
    gain_method: GainMethod

    @property
    def level_dbm(self) -> float:
        if self.limit.reduction is None or self.gain_dbi is None:
            return self.base_dbm
        return self.base_dbm - self.limit.reduction.db(self.gain_dbi)


class Demands(NamedTuple):
    """What a region demands of a channel in one case."""

    ceilings: tuple[Ceiling, ...]
    gain_dbi: float | None  # for power, before the feed loss
    uncovered: Note | None  # why no rule covers the channel, or a part of it


class Possibilities(NamedTuple):
    """The different demands that the unstated keys leave open."""

    demands: tuple[Demands, ...]
    of_case: dict[Case, int]  # each case's place in `demands`
    open_keys: tuple[str, ...]
    b_key: str


@lru_cache(maxsize=4096)
def possibilities(region_id: str, setup: Setup) -> Possibilities:
    operation = setup.operation
    region = region_named(region_id, operation.power_limit)
    within_reach = (setup.tuned_mhz[0] - WIDEST_MHZ, setup.tuned_mhz[1] + WIDEST_MHZ)
    near = [rule for rule in region.rules if overlaps(rule.band_mhz, within_reach)]
    of_service = [rule for rule in near if operation.service in rule.services]
    covered = {
        case: coverage(of_service, operation, case, setup.tuned_mhz)
        for case in cases(of_service, operation, setup.bandwidth_mhz, setup.tuned_mhz, region.bandwidth_key)
    }
    # A value for which the rules have no place is not one that a lawful device could have.
    best = max(_extent(each) for each in covered.values())
    places: dict[Demands, int] = {}
    of_case = {
        case: places.setdefault(_demands(region, near, setup, case, each), len(places))
        for case, each in covered.items()
        if _extent(each) == best
    }
    open_keys = deciding_keys(of_case, region.bandwidth_key) if len(places) > 1 else ()
    return Possibilities(tuple(places), of_case, open_keys, region.bandwidth_key)


def _extent(covered: Coverage) -> tuple[bool, bool]:
    return not covered.gaps_mhz, bool(covered.rules)


def _demands(region: Region, near: Sequence[Rule], setup: Setup, case: Case, covered: Coverage) -> Demands:
    gains, on_gain = _gains(region, setup, case)
    ceilings = tuple(
        ceiling for rule in covered.rules for ceiling in _ceilings(region, rule, setup, case, gains, on_gain)
    )
    if setup.tuned_mhz[0] == setup.tuned_mhz[1] and len({rule.band_mhz for rule in covered.rules}) > 1:
        ceilings = tuple(_of_its_part(each, region, setup, case) for each in ceilings)
    uncovered = _why_uncovered(region, near, setup, case, covered)
    return Demands(ceilings, gains.power_dbi if gains else None, uncovered)


def _gains(region: Region, setup: Setup, case: Case) -> tuple[Gains | None, tuple[Note, ...]]:
    antennas, count = setup.antennas, len(setup.antennas.gains_dbi)
    gains: Gains | None = None
    said: tuple[Note, ...] = ()
    if count and region.gain_method == "ETSI":
        gains = etsi(antennas)
        said = (notes.ETSI_ARRAY,) if count > 1 else ()
    elif count:
        gains = kdb_662911(antennas, case.bandwidth or 0.0, is_802_11=setup.operation.service == "digital")
        said = (notes.CDD_ARRAY,) if antennas.combining == "cdd" and count > CDD_FREE_ANTENNAS else ()
    if (stated_dbi := antennas.directional_gain_dbi) is not None:
        has_two_gains = antennas.combining == "cdd" and region.gain_method != "ETSI"
        gains, said = _as_stated(stated_dbi, gains, has_two_gains=has_two_gains)
    if math.isfinite(least_dbi := setup.least_gain_dbi):
        gains = Gains(*(max(gain_dbi, least_dbi) for gain_dbi in gains or (least_dbi, least_dbi)))
    return gains, said


def _as_stated(
    stated_dbi: float, implied: Gains | None, *, has_two_gains: bool
) -> tuple[Gains, tuple[Note, ...]]:
    """Cyclic delay has one gain for power and a higher one for density. A stated gain may be the first."""
    if implied is None:
        return Gains(stated_dbi, stated_dbi), ()
    said = (notes.LOW_DIRECTIONAL_GAIN,) if stated_dbi < implied.power_dbi - STATED_GAIN_SLACK_DB else ()
    if has_two_gains and stated_dbi < implied.density_dbi:
        return Gains(stated_dbi, implied.density_dbi), (*said, notes.CDD_DENSITY_GAIN)
    return Gains(stated_dbi, stated_dbi), said


def _ceilings(
    region: Region, rule: Rule, setup: Setup, case: Case, gains: Gains | None, on_gain: tuple[Note, ...]
) -> Iterator[Ceiling]:
    occupied = occupied_mhz(case, setup.operation, region.bandwidth_key)
    for limit in rule.limits:
        gain_dbi = None
        if gains:
            directional_dbi = gains.density_dbi if limit.quantity == "psd" else gains.power_dbi
            gain_dbi = directional_dbi - setup.antennas.feed_loss_db
        said = [*on_gain, *_provenance(region, limit, gain_dbi)]
        if rule.also and limit is rule.limits[0]:
            said.append(notes.not_judged(rule.citation, rule.also))
        yield Ceiling(
            rule=rule,
            limit=limit,
            base_dbm=_base_dbm(limit, occupied),
            gain_dbi=gain_dbi,
            spread_db=_spread_db(limit, case, setup.operation),
            straddling=False,
            notes=tuple(said),
            gain_method=region.gain_method,
        )


def _base_dbm(limit: Limit, occupied_mhz: float) -> float:
    if limit.per_mhz_dbm is None:
        return limit.level_dbm
    return min(limit.level_dbm, limit.per_mhz_dbm + 10 * math.log10(occupied_mhz))


def _spread_db(limit: Limit, case: Case, operation: Operation) -> float:
    """At best the power lies evenly over the narrowest width that is known to hold it."""
    holding_99_mhz = operation.bandwidth_99_mhz and operation.bandwidth_99_mhz / 0.99
    widths_mhz = [width for width in (case.bandwidth, operation.bandwidth_26db_mhz, holding_99_mhz) if width]
    if limit.window_mhz is None:
        return 0.0
    return 10 * math.log10(max(min(widths_mhz, default=WIDEST_MHZ) / limit.window_mhz, 1))


def _of_its_part(ceiling: Ceiling, region: Region, setup: Setup, case: Case) -> Ceiling:
    """For a channel across a band's edge: only the bandwidth inside the band counts as B."""
    if not ceiling.rule.by_part:
        return ceiling
    centre_mhz, reach_mhz = setup.tuned_mhz[0], occupied_mhz(case, setup.operation, region.bandwidth_key) / 2
    inside_mhz = shared_mhz(ceiling.rule.band_mhz, (centre_mhz - reach_mhz, centre_mhz + reach_mhz))
    # Where only a skirt reaches into the band, no share of B lies there, and the whole of it counts.
    base_dbm = _base_dbm(ceiling.limit, inside_mhz) if inside_mhz > 0 else ceiling.base_dbm
    return ceiling._replace(base_dbm=base_dbm, straddling=True)


def _provenance(region: Region, limit: Limit, gain_dbi: float | None) -> list[Note]:
    known = {limit.known}
    if limit.reduction and gain_dbi is not None and limit.reduction.db(gain_dbi) > 0:
        known.add(limit.reduction.known)
    if "memory" in known:
        return [notes.unconfirmed(region.title)]
    return [notes.second_hand(region.title)] if "second-hand" in known else []


def _why_uncovered(
    region: Region, near: Sequence[Rule], setup: Setup, case: Case, covered: Coverage
) -> Note | None:
    if not covered.gaps_mhz:
        return None
    operation = setup.operation
    in_gaps = [rule for rule in near if any(overlaps(rule.band_mhz, gap) for gap in covered.gaps_mhz)]
    of_service = [rule for rule in in_gaps if operation.service in rule.services]
    if of_service:
        closest = min((unmet_keys(rule, operation, case) for rule in of_service), key=len)
        fitting = [rule for rule in in_gaps if unmet_keys(rule, operation, case) == ["service"]]
        return notes.not_covered(region.title, tuple(closest), _services(fitting))
    if covered.rules and setup.tuned_mhz[0] < setup.tuned_mhz[1]:
        return notes.no_rule_for_part(region.title, covered.gaps_mhz)
    return notes.no_rule(region.title, _services(in_gaps))


def _services(rules: Sequence[Rule]) -> tuple[str, ...]:
    return tuple(sorted({service for rule in rules for service in rule.services}))
