"""The usual mistakes. Each is a change to the row's inputs that may reproduce a wrong figure."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache

from mpe_bench.audit.figures import QUANTITIES, PrintedFigure
from mpe_bench.audit.recompute import RowInputs, only_chains, recompute
from mpe_bench.audit.results import Slip
from mpe_bench.audit.statement import Claim
from mpe_bench.exposure.rules import GROUND_REFLECTION, RULE_SETS
from mpe_bench.units import DIPOLE_DBI, mw_to_dbm

SlippedInputs = tuple[str, str, RowInputs]
"""A slip's code and text, and the row's inputs with that slip made."""

LIMITS = ("limit", "field-limit")
FROM_LIMIT = (*LIMITS, "ratio", "margin", "safe-distance", "minimum-distance", "max-gain")
_MAX_CHAINS_TRIED = 8


def implied_gain_dbi(claim: Claim) -> float | None:
    """The gain that gives the figure, with all else as stated."""
    figure, right = claim.figure, recompute(claim.inputs)
    exponent = QUANTITIES[figure.quantity].gain_exponent
    gain, value = right.first("gain"), right.first(figure.quantity)
    if not (exponent and gain and value and claim.inputs.chains_dbm) or figure.linear <= 0:
        return None
    return mw_to_dbm(gain) + mw_to_dbm(figure.linear / value) / exponent


@lru_cache(maxsize=256)
def slipped_inputs(claim: Claim) -> list[tuple[Slip, RowInputs]]:
    """Each slip that can be made on the way to this figure."""
    figure, inputs = claim.figure, claim.inputs
    variants = []
    if figure.quantity not in LIMITS:
        variants += [*_gains(inputs), *_powers(inputs, figure), *_conditions(inputs)]
    if figure.quantity in FROM_LIMIT:
        variants += _limits(inputs)
    return [(Slip(code=code, text=text), slipped) for code, text, slipped in variants]


def _limits(inputs: RowInputs) -> Iterator[SlippedInputs]:
    if inputs.limit_mw_cm2 or not inputs.span_mhz:
        return
    if inputs.rules in ("ised-5", "ised-6"):
        text = "the Canadian limit of RSS-102 Issue 4 was used, which was superseded in 2015 (--rules ised-4)"
        yield "superseded-limit", text, replace(inputs, rules="ised-4")
    if inputs.population == "general":
        yield (
            "wrong-population",
            "the occupational limit was used",
            replace(inputs, population="occupational"),
        )
    else:
        yield "wrong-population", "the limit for the public was used", replace(inputs, population="general")
    low_mhz, high_mhz = inputs.span_mhz
    if high_mhz > low_mhz:
        text = "the limit was taken at the top of the range, not where it is strictest"
        yield "wrong-limit", text, replace(inputs, span_mhz=(high_mhz, high_mhz))
    for row in RULE_SETS[inputs.rules].tables[inputs.population]:
        if row.density and not row.low_mhz <= low_mhz <= row.high_mhz:
            text = f"the limit for {row.low_mhz:g} to {row.high_mhz:g} MHz ({row.density}) was used"
            limit = row.density(low_mhz) * RULE_SETS[inputs.rules].mw_cm2_per_unit
            yield "wrong-limit", text, replace(inputs, limit_mw_cm2=limit)
    for rules in ("fcc", "ised-6", "eu"):
        text = f"the limit of {RULE_SETS[rules].title} was used (--rules {rules})"
        yield "wrong-limit", text, replace(inputs, rules=rules)


def _gains(inputs: RowInputs) -> Iterator[SlippedInputs]:
    if not inputs.gains_dbi or not inputs.chains_dbm:
        return

    def each(change: Callable[[float], float]) -> RowInputs:
        return replace(inputs, gains_dbi=tuple(map(change, inputs.gains_dbi)))

    if min(inputs.gains_dbi) > 0:
        yield "dbi-as-factor", "the gain in dBi was used as a factor", each(mw_to_dbm)
    yield (
        "gain-as-voltage",
        "the gain was converted as 10^(dBi/20), not 10^(dBi/10)",
        each(lambda dbi: dbi / 2),
    )
    yield "gain-left-out", "the antenna gain was left out", replace(inputs, gains_dbi=(0.0,), combining=None)
    if len(inputs.chains_dbm) > 1:
        for combining in ("correlated", "uncorrelated"):
            text = f"the antennas were combined as {combining} (--combining {combining})"
            yield "combining", text, replace(inputs, combining=combining)


def _powers(inputs: RowInputs, figure: PrintedFigure) -> Iterator[SlippedInputs]:
    if QUANTITIES[figure.quantity].gain_exponent and figure.quantity != "gain":
        if figure.quantity == "erp":
            yield (
                "erp-for-eirp",
                "the EIRP is given as the ERP: 2.15 dB too much",
                _raised(inputs, DIPOLE_DBI),
            )
        else:
            yield "erp-for-eirp", "ERP was used for EIRP, which loses 2.15 dB", _raised(inputs, -DIPOLE_DBI)
    if inputs.tolerance_db:
        yield "tolerance-left-out", "the tune-up tolerance was left out", replace(inputs, tolerance_db=0.0)
    count = len(inputs.chains_dbm)
    if inputs.measured_dbm and len(inputs.gains_dbi) in (0, 1, len(inputs.measured_dbm)):
        measured = replace(inputs, chains_dbm=inputs.measured_dbm, tolerance_db=0.0)
        yield "tolerance-left-out", "the measured power was used, not the tune-up maximum", measured
    for chain in range(count if 1 < count <= _MAX_CHAINS_TRIED else 0):
        yield "chain-left-out", f"only one of the {count} chains was counted", only_chains(inputs, [chain])
        others = [other for other in range(count) if other != chain]
        yield "chain-left-out", f"one of the {count} chains was left out", only_chains(inputs, others)
    if count == 1 and (level_dbm := inputs.chains_dbm[0] + inputs.tolerance_db) > 0:
        as_mw = replace(inputs, chains_dbm=(mw_to_dbm(level_dbm),), tolerance_db=0.0)
        yield "dbm-as-mw", "the power in dBm was used as if in mW", as_mw


def _conditions(inputs: RowInputs) -> Iterator[SlippedInputs]:
    if inputs.duty_cycle < 1:
        yield "duty-left-out", "the duty cycle was left out", replace(inputs, duty_cycle=1.0)
    if inputs.feed_loss_db:
        yield "loss-left-out", "the feed loss was left out", replace(inputs, feed_loss_db=0.0)
    if inputs.reflection == 1:
        text = f"ground reflection was counted, a factor of {GROUND_REFLECTION} (--reflection ground)"
        yield "reflection", text, replace(inputs, reflection=GROUND_REFLECTION)
    else:
        yield "reflection", "the reflection was left out", replace(inputs, reflection=1.0)


def _raised(inputs: RowInputs, by_db: float) -> RowInputs:
    return replace(
        inputs,
        chains_dbm=tuple(level + by_db for level in inputs.chains_dbm),
        eirp_dbm=None if inputs.eirp_dbm is None else inputs.eirp_dbm + by_db,
    )
