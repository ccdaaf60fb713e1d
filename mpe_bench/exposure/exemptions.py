"""Holds an emission's powers against each exemption route that is valid for it."""

from collections.abc import Iterable
from typing import NamedTuple

from mpe_bench.core.note import Note
from mpe_bench.exposure import notes
from mpe_bench.exposure.channel_limits import Threshold
from mpe_bench.exposure.decision import settled
from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.results import Exemption
from mpe_bench.exposure.source import Source
from mpe_bench.units import DIPOLE_DBI


class TriedRoute(NamedTuple):
    """One exemption route, and how an emission stands against it."""

    ratio: float  # at most 1 exactly when it is exempt
    exemption: Exemption
    threshold: Threshold
    notes: tuple[Note, ...]


def try_routes(thresholds: Iterable[Threshold], source: Source, conditions: Conditions) -> list[TriedRoute]:
    """A route that needs an unknown power is left out."""
    powers_dbm = {}
    if source.conducted_dbm is not None:
        powers_dbm["conducted"] = source.conducted_dbm
    if source.eirp_dbm is not None:
        powers_dbm |= {"EIRP": source.eirp_dbm, "ERP": source.eirp_dbm - DIPOLE_DBI}
    tried = []
    for threshold in thresholds:
        compares = threshold.route.compares
        if powers_dbm.keys() >= set(compares):
            greatest = max(compares, key=powers_dbm.__getitem__)
            tried.append(_try(threshold, greatest, 10 ** (powers_dbm[greatest] / 10), conditions))
    return tried


def _try(threshold: Threshold, compared: str, power_mw: float, conditions: Conditions) -> TriedRoute:
    route, said = threshold.route, threshold.caveats
    ratio = unrounded = settled(power_mw / threshold.power_mw)
    figure = route.figure(power_mw, threshold.frequency_mhz, conditions) if route.figure else None
    if figure:
        if figure.rounded <= figure.limit:
            ratio = min(unrounded, 1.0)
        else:
            ratio = max(unrounded, figure.rounded / figure.limit)
        if (ratio <= 1) != (unrounded <= 1):
            said += (notes.PRESCRIBED_ROUNDING,)
    exemption = Exemption(
        route=route.id,
        compared_mw=power_mw,
        threshold_mw=threshold.power_mw,
        exempt=ratio <= 1,
        compared=compared,
        value=figure.rounded if figure else None,
        unrounded_value=figure.unrounded if figure else None,
    )
    return TriedRoute(ratio, exemption, threshold, said)
