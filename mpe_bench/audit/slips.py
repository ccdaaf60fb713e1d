"""The usual mistakes. Each is a change to the row's inputs that may reproduce a wrong figure."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from mpe_bench.audit.case import Case, Recomputed
from mpe_bench.audit.figures import QUANTITIES, Figure
from mpe_bench.audit.results import Slip
from mpe_bench.exposure.limits import W_M2_PER_MW_CM2
from mpe_bench.exposure.rules import GROUND_REFLECTION, RULE_SETS
from mpe_bench.units import DIPOLE_DBI, mw_to_dbm

Variant = tuple[str, str, Case]
LIMITS = ("limit", "field-limit")
_FROM_LIMIT = (*LIMITS, "ratio", "margin", "safe-distance", "minimum-distance", "max-gain")
_MAX_CHAINS_TRIED = 8


def implied_gain_dbi(figure: Figure, right: Recomputed, case: Case) -> float | None:
    """The gain that gives the figure, with all else as stated."""
    exponent = QUANTITIES[figure.quantity].gain_exponent
    gain, value = right.first("gain"), right.first(figure.quantity)
    if not (exponent and gain and value and case.chains_dbm) or figure.linear <= 0:
        return None
    return mw_to_dbm(gain) + mw_to_dbm(figure.linear / value) / exponent


def explain(
    figure: Figure, case: Case, printed_limit: float | None, recompute: Callable[[Case], Recomputed]
) -> tuple[Slip, ...]:
    """Each slip that gives the figure on its own; failing that, the limit or the gain that does."""

    def gives(variant: Case) -> bool:
        return any(map(figure.matches, recompute(variant).values.get(figure.quantity, ())))

    right = recompute(case)
    found: dict[str, Slip] = {}
    value = right.first(figure.quantity) if figure.quantity in ("density", "limit") else None
    if value and (figure.matches(value * W_M2_PER_MW_CM2) or figure.matches(value / W_M2_PER_MW_CM2)):
        found["density-unit"] = Slip("density-unit", "W/m² and mW/cm² were mixed up: they differ tenfold")
    variants = (
        [] if figure.quantity in LIMITS else [*_gains(case), *_powers(case, figure), *_conditions(case)]
    )
    for code, text, variant in [*variants, *(_limits(case) if figure.quantity in _FROM_LIMIT else ())]:
        # There are so many limits that one may fit by chance.
        if code not in found and not (found and code == "wrong-limit") and gives(variant):
            found[code] = Slip(code, text)
    if figure.quantity in LIMITS:
        return tuple(found.values()) or (Slip("wrong-limit", "this is not the limit at this frequency"),)
    if printed_limit and figure.quantity in _FROM_LIMIT and gives(replace(case, limit_mw_cm2=printed_limit)):
        return (Slip("wrong-limit", "it follows from the limit that the row prints"),)
    gain_dbi, stated = implied_gain_dbi(figure, right, case), right.first("gain")
    if not found and gain_dbi is not None and stated:
        text = f"a gain of {gain_dbi:.1f} dBi gives this figure, not the stated {mw_to_dbm(stated):.1f} dBi"
        return (Slip("other-gain", text),)
    return tuple(found.values())


def _limits(case: Case) -> Iterator[Variant]:
    if case.limit_mw_cm2 or not case.span_mhz:
        return
    if case.rules in ("ised-5", "ised-6"):
        text = "the Canadian limit of RSS-102 Issue 4 was used, which was superseded in 2015 (--rules ised-4)"
        yield "superseded-limit", text, replace(case, rules="ised-4")
    if case.population == "general":
        yield "wrong-population", "the occupational limit was used", replace(case, population="occupational")
    else:
        yield "wrong-population", "the limit for the public was used", replace(case, population="general")
    low_mhz, high_mhz = case.span_mhz
    if high_mhz > low_mhz:
        text = "the limit was taken at the top of the range, not where it is strictest"
        yield "wrong-limit", text, replace(case, span_mhz=(high_mhz, high_mhz))
    for row in RULE_SETS[case.rules].tables[case.population]:
        if row.density and not row.low_mhz <= low_mhz <= row.high_mhz:
            text = f"the limit for {row.low_mhz:g} to {row.high_mhz:g} MHz ({row.density}) was used"
            limit = row.density(low_mhz) * RULE_SETS[case.rules].mw_cm2_per_unit
            yield "wrong-limit", text, replace(case, limit_mw_cm2=limit)
    for rules in ("fcc", "ised-6", "eu"):
        text = f"the limit of {RULE_SETS[rules].title} was used (--rules {rules})"
        yield "wrong-limit", text, replace(case, rules=rules)


def _gains(case: Case) -> Iterator[Variant]:
    if not case.gains_dbi or not case.chains_dbm:
        return

    def each(change: Callable[[float], float]) -> Case:
        return replace(case, gains_dbi=tuple(map(change, case.gains_dbi)))

    if min(case.gains_dbi) > 0:
        yield "dbi-as-factor", "the gain in dBi was used as a factor", each(mw_to_dbm)
    yield (
        "gain-as-voltage",
        "the gain was converted as 10^(dBi/20), not 10^(dBi/10)",
        each(lambda dbi: dbi / 2),
    )
    yield "gain-left-out", "the antenna gain was left out", replace(case, gains_dbi=(0.0,), combining=None)
    if len(case.chains_dbm) > 1:
        for combining in ("correlated", "uncorrelated"):
            text = f"the antennas were combined as {combining} (--combining {combining})"
            yield "combining", text, replace(case, combining=combining)


def _powers(case: Case, figure: Figure) -> Iterator[Variant]:
    if QUANTITIES[figure.quantity].gain_exponent and figure.quantity != "gain":
        if figure.quantity == "erp":
            yield "erp-for-eirp", "the EIRP is given as the ERP: 2.15 dB too much", _raised(case, DIPOLE_DBI)
        else:
            yield "erp-for-eirp", "ERP was used for EIRP, which loses 2.15 dB", _raised(case, -DIPOLE_DBI)
    if case.tolerance_db:
        yield "tolerance-left-out", "the tune-up tolerance was left out", replace(case, tolerance_db=0.0)
    count = len(case.chains_dbm)
    if case.measured_dbm and len(case.gains_dbi) in (0, 1, len(case.measured_dbm)):
        measured = replace(case, chains_dbm=case.measured_dbm, tolerance_db=0.0)
        yield "tolerance-left-out", "the measured power was used, not the tune-up maximum", measured
    for chain in range(count if 1 < count <= _MAX_CHAINS_TRIED else 0):
        yield "chain-left-out", f"only one of the {count} chains was counted", _only(case, [chain])
        others = [other for other in range(count) if other != chain]
        yield "chain-left-out", f"one of the {count} chains was left out", _only(case, others)
    if count == 1 and (level_dbm := case.chains_dbm[0] + case.tolerance_db) > 0:
        as_mw = replace(case, chains_dbm=(mw_to_dbm(level_dbm),), tolerance_db=0.0)
        yield "dbm-as-mw", "the power in dBm was used as if in mW", as_mw


def _conditions(case: Case) -> Iterator[Variant]:
    if case.duty_cycle < 1:
        yield "duty-left-out", "the duty cycle was left out", replace(case, duty_cycle=1.0)
    if case.feed_loss_db:
        yield "loss-left-out", "the feed loss was left out", replace(case, feed_loss_db=0.0)
    if case.reflection == 1:
        text = f"ground reflection was counted, a factor of {GROUND_REFLECTION} (--reflection ground)"
        yield "reflection", text, replace(case, reflection=GROUND_REFLECTION)
    else:
        yield "reflection", "the reflection was left out", replace(case, reflection=1.0)


def _raised(case: Case, by_db: float) -> Case:
    return replace(
        case,
        chains_dbm=tuple(level + by_db for level in case.chains_dbm),
        eirp_dbm=None if case.eirp_dbm is None else case.eirp_dbm + by_db,
    )


def _only(case: Case, chains: list[int]) -> Case:
    gains_dbi = (
        tuple(case.gains_dbi[chain] for chain in chains) if len(case.gains_dbi) > 1 else case.gains_dbi
    )
    chains_dbm = tuple(case.chains_dbm[chain] for chain in chains)
    return replace(case, chains_dbm=chains_dbm, measured_dbm=(), gains_dbi=gains_dbi)
