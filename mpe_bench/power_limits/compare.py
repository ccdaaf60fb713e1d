"""A channel's power against the limits of one case."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from mpe_bench.core.note import Note
from mpe_bench.core.verdict import Verdict
from mpe_bench.power_limits import notes
from mpe_bench.power_limits.ceilings import Ceiling
from mpe_bench.power_limits.facts import ChannelFacts
from mpe_bench.power_limits.level import Level, sum_dbm
from mpe_bench.units import DIPOLE_DBI

FLOAT_NOISE_DB = 1e-9  # what a trip through mW may add to a value that sits exactly on a limit


class LimitComparison(NamedTuple):
    """One limit, and how a channel stands to it."""

    ceiling: Ceiling
    verdict: Verdict
    notes: tuple[Note, ...]
    value_dbm: float | None = None
    margin_db: float | None = None
    unmeasured: bool = False  # the value is the least density that the total allows
    headroom_db: float | None = None  # at the tune-up maximum; None where the limit cannot be shown to hold


def compare(
    ceilings: Sequence[Ceiling], facts: ChannelFacts, level: Level, warn_at: float
) -> list[LimitComparison]:
    comparisons = [_against(_for_unequal_chains(each, level), facts, level, warn_at) for each in ceilings]
    if not _could_be_shared_out(comparisons):
        return comparisons
    undecided: Verdict = "inconclusive" if level.complete else "incomplete"
    return [
        each._replace(verdict=undecided, notes=(*each.notes, notes.STRADDLES))
        if each.ceiling.straddling and each.verdict == "fail"
        else each
        for each in comparisons
    ]


def gain_room_db(comparison: LimitComparison) -> float | None:
    """How far the gain may rise before the tune-up maximum reaches the limit."""
    ceiling, headroom_db = comparison.ceiling, comparison.headroom_db
    reduction = ceiling.limit.reduction
    if headroom_db is None or ceiling.limit.radiated:
        return headroom_db
    under_base_db = _settled(headroom_db + ceiling.base_dbm - ceiling.level_dbm)
    if under_base_db < 0:
        return -math.inf
    if reduction is None or ceiling.gain_dbi is None:
        return math.inf
    return reduction.above_dbi + under_base_db * reduction.gain_per_db - ceiling.gain_dbi


def _for_unequal_chains(ceiling: Ceiling, level: Level) -> Ceiling:
    """More is radiated than the directional gain says where the stronger chain feeds the better antenna."""
    limit, antennas = ceiling.limit, level.antennas
    has_best_gain = antennas.combining == "cdd" and limit.quantity != "psd"
    if not limit.radiated or ceiling.gain_dbi is None or has_best_gain or ceiling.gain_method == "ETSI":
        return ceiling
    summed_dbi = level.summed_gain_dbi - antennas.feed_loss_db
    if summed_dbi <= ceiling.gain_dbi + FLOAT_NOISE_DB:
        return ceiling
    return ceiling._replace(gain_dbi=summed_dbi, notes=(*ceiling.notes, notes.UNEQUAL_CHAINS))


def _against(ceiling: Ceiling, facts: ChannelFacts, level: Level, warn_at: float) -> LimitComparison:
    limit, emission = ceiling.limit, facts.emission
    if level.total_dbm is None or level.maximum_dbm is None:
        return LimitComparison(ceiling, "incomplete", (notes.NO_POWER,))
    has_value = ceiling.gain_dbi is not None if limit.radiated else level.conducted
    if not has_value:
        return LimitComparison(ceiling, "inconclusive" if level.complete else "incomplete", (notes.NO_GAIN,))

    at_ports_dbm, unmeasured, said = _at_ports_dbm(ceiling, facts, level.total_dbm)
    value_dbm = at_ports_dbm + _antenna_db(ceiling)
    margin_db = _settled(ceiling.level_dbm - value_dbm)
    headroom_db: float | None = _settled(margin_db - (level.maximum_dbm - level.total_dbm))
    verdict: Verdict
    if _is_over(margin_db, ceiling):
        verdict = "fail"
        if limit.quantity != "psd" and limit.window_mhz and margin_db + ceiling.spread_db >= 0:
            verdict = "inconclusive" if level.complete else "incomplete"
            said.append(notes.IN_ANY_WINDOW)
        if facts.emission.peak and not limit.peak:
            said.append(notes.PEAK_OVERSTATES)
    elif not level.complete:
        verdict = "incomplete"
    else:
        verdict = _pass_or_near(
            margin_db, headroom_db or 0.0, ceiling, emission.uncertainty_db, warn_at, said
        )

    if lacking := _what_is_lacking(ceiling, facts, level):
        said.append(lacking)
        headroom_db = None
        verdict = "inconclusive" if verdict in ("pass", "near") else verdict
    elif limit.peak and emission.origin == "declared":
        said.append(notes.DECLARED_AS_PEAK)
    if unmeasured and verdict == "near":
        said = [notes.PSD_NOT_MEASURED, notes.PSD_LIKELY_OVER]
    # A density that was not measured, and is far from its limit, rests on no figure.
    provenance = () if unmeasured and verdict == "pass" else ceiling.notes
    return LimitComparison(
        ceiling, verdict, (*said, *provenance), value_dbm, margin_db, unmeasured, headroom_db
    )


def _at_ports_dbm(ceiling: Ceiling, facts: ChannelFacts, total_dbm: float) -> tuple[float, bool, list[Note]]:
    """The conducted power that the limit is about, and whether that is only the least it could be."""
    limit = ceiling.limit
    if limit.quantity != "psd":
        return total_dbm, False, []
    densities_dbm = dict(facts.emission.spectrum.densities_dbm) if facts.emission.spectrum else {}
    if limit.window_mhz in densities_dbm:
        return densities_dbm[limit.window_mhz], False, [notes.PSD_FROM_TRACE]
    return total_dbm - ceiling.spread_db, True, [notes.PSD_NOT_MEASURED]


def _antenna_db(ceiling: Ceiling) -> float:
    if not ceiling.limit.radiated or ceiling.gain_dbi is None:
        return 0.0
    return ceiling.gain_dbi - (DIPOLE_DBI if ceiling.limit.quantity == "erp" else 0.0)


def _what_is_lacking(ceiling: Ceiling, facts: ChannelFacts, level: Level) -> Note | None:
    """Without it the value can show a failure, but no pass."""
    if not level.complete:
        return notes.LOWER_BOUND
    if ceiling.limit.reduction and ceiling.gain_dbi is None:
        return notes.NO_GAIN
    if ceiling.limit.peak and not facts.emission.peak and facts.emission.origin != "declared":
        return notes.NEEDS_PEAK
    return None


def _pass_or_near(
    margin_db: float,
    headroom_db: float,
    ceiling: Ceiling,
    uncertainty_db: float | None,
    warn_at: float,
    said: list[Note],
) -> Verdict:
    reasons = []
    if _is_over(headroom_db, ceiling):
        reasons.append(notes.TUNE_UP_OVER)
    if uncertainty_db and margin_db <= uncertainty_db:
        reasons.append(notes.WITHIN_UNCERTAINTY)
    said += reasons
    return "near" if reasons or _settled(margin_db + 10 * math.log10(warn_at)) <= 0 else "pass"


def _is_over(margin_db: float, ceiling: Ceiling) -> bool:
    """Written so that NaN is over."""
    return not (margin_db > 0 if ceiling.limit.exclusive else margin_db >= 0)


def _could_be_shared_out(comparisons: Sequence[LimitComparison]) -> bool:
    """Whether a channel across a band's edge could divide its power so that each part meets its limits."""
    if not any(each.ceiling.straddling for each in comparisons):
        return False
    margins_db: dict[tuple[float, float], list[float]] = {}
    for each in comparisons:
        if each.margin_db is not None:
            margins_db.setdefault(each.ceiling.rule.band_mhz, []).append(each.margin_db)
    # Each part may hold the total plus its margin. Together they must hold the total.
    return len(margins_db) < 2 or sum_dbm(min(margins) for margins in margins_db.values()) >= 0


def _settled(margin_db: float) -> float:
    return 0.0 if abs(margin_db) <= FLOAT_NOISE_DB else margin_db
