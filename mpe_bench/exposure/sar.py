"""SAR as a term: reported from a measurement made elsewhere, or estimated as KDB 447498 D01 v06 does."""

import math

from mpe_bench.core.emission import Body, Emission
from mpe_bench.exposure.emission import Conditions, Population
from mpe_bench.exposure.source import Source
from mpe_bench.exposure.thresholds import kdb_v06_unrounded

REPORTED, ESTIMATED = "reported-sar", "estimated-sar"  # as the basis of a ratio
SAR_LOW_MHZ, SAR_TOP_MHZ = 0.1, 6000.0


def limit_w_kg(body: Body, population: Population) -> float:
    """47 CFR 1.1310(b) and (c): over 10 g for limbs, and over 1 g for the rest."""
    if population == "occupational":
        return 20.0 if body == "limb" else 8.0
    return 4.0 if body == "limb" else 1.6


def reported_w_kg(emission: Emission, source: Source) -> float | None:
    """It holds up to the tune-up maximum, and is scaled up where a chain measures more."""
    if emission.sar_w_kg is None or not emission.target_dbm:
        return emission.sar_w_kg
    maxima_dbm = [target + (emission.tolerance_db or 0.0) for target in emission.target_dbm]
    excess_db = max(level - maximum for level, maximum in zip(source.levels_dbm, maxima_dbm, strict=True))
    return emission.sar_w_kg * math.pow(10, excess_db / 10)


def estimated_w_kg(power_mw: float, frequency_mhz: float, conditions: Conditions) -> float:
    """Section 4.3.2, for a radio that is excluded from SAR testing on its own."""
    is_limb = conditions.body == "limb"
    if conditions.distance_cm > 5:
        return 1.0 if is_limb else 0.4
    return kdb_v06_unrounded(power_mw, frequency_mhz, conditions) / (18.75 if is_limb else 7.5)
