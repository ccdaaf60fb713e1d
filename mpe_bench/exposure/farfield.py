"""The far-field arithmetic of OET Bulletin 65."""

import math
from typing import NamedTuple

from mpe_bench.exposure.limits import IMPEDANCE_OHM, W_M2_PER_MW_CM2


class FarField(NamedTuple):
    """The exposure in the main beam. None where the power or the gain is unknown, and at no distance."""

    density_mw_cm2: float | None = None
    e_field_v_m: float | None = None
    h_field_a_m: float | None = None


def far_field(eirp_dbm: float | None, reflection: float, distance_cm: float) -> FarField:
    """S = Γ·EIRP / (4πR²), and the fields of a plane wave of that density."""
    if eirp_dbm is None or distance_cm == 0:
        return FarField()
    density_mw_cm2 = reflection * 10 ** (eirp_dbm / 10) / (4 * math.pi * distance_cm**2)
    e_field_v_m = math.sqrt(density_mw_cm2 * W_M2_PER_MW_CM2 * IMPEDANCE_OHM)
    return FarField(density_mw_cm2, e_field_v_m, h_field_a_m=e_field_v_m / IMPEDANCE_OHM)


def safe_distance_cm(eirp_dbm: float, reflection: float, limit_mw_cm2: float) -> float:
    """R = √(Γ·EIRP / (4π·limit))."""
    return math.sqrt(reflection * 10 ** (eirp_dbm / 10) / (4 * math.pi * limit_mw_cm2))


def eirp_from_field_dbm(field_v_m: float, distance_cm: float) -> float:
    """(E·d)²/30: the EIRP that gives this field strength in free space."""
    return 20 * math.log10(field_v_m * distance_cm / 100) + 10 * math.log10(1000 / 30)
