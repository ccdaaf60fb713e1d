"""Holds an emission's powers against each exemption route that is valid for it."""

from collections.abc import Iterable
from typing import NamedTuple

from mpe_bench.exposure import notes
from mpe_bench.exposure.band import Threshold
from mpe_bench.exposure.decision import settled
from mpe_bench.exposure.emission import Conditions, Note
from mpe_bench.exposure.results import Exemption
from mpe_bench.units import DIPOLE_DBI


class Claim(NamedTuple):
    """One route, tried."""

    ratio: float  # at most 1 exactly when it is exempt
    share: float  # what it adds to a sum: rounding in its favour earns nothing there
    exemption: Exemption
    threshold: Threshold
    notes: tuple[Note, ...]


def claims(
    thresholds: Iterable[Threshold],
    conducted_dbm: float | None,
    eirp_dbm: float | None,
    conditions: Conditions,
) -> list[Claim]:
    """Both powers are time-averaged. A route that needs an unknown one is left out."""
    powers_dbm = {} if eirp_dbm is None else {"EIRP": eirp_dbm, "ERP": eirp_dbm - DIPOLE_DBI}
    if conducted_dbm is not None:
        powers_dbm["conducted"] = conducted_dbm
    found = []
    for threshold in thresholds:
        compares = threshold.route.compares
        if compares[0] in powers_dbm and compares[-1] in powers_dbm:
            compared = max(compares, key=powers_dbm.__getitem__)
            found.append(_claim(threshold, compared, 10 ** (powers_dbm[compared] / 10), conditions))
    return found


def _claim(threshold: Threshold, compared: str, power_mw: float, conditions: Conditions) -> Claim:
    route, said, value = threshold.route, threshold.caveats, None
    ratio = unrounded = settled(power_mw / threshold.power_mw)
    if route.figure and (figure := route.figure(power_mw, threshold.frequency_mhz, conditions)):
        value, limit = figure
        ratio = min(unrounded, 1.0) if value <= limit else max(unrounded, value / limit)
        if (ratio <= 1) != (unrounded <= 1):
            said += (notes.PRESCRIBED_ROUNDING,)
    exemption = Exemption(route.id, power_mw, threshold.power_mw, ratio <= 1, compared, value)
    return Claim(ratio, max(ratio, unrounded), exemption, threshold, said)
