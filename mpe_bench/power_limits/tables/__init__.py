"""The built-in limits, a file for each region, and the user's own."""

from typing import get_args

from mpe_bench.power_limits.facts import OwnLimit, Service
from mpe_bench.power_limits.rule import ANY, Limit, Quantity, Region, Rule
from mpe_bench.power_limits.tables.eu import EU
from mpe_bench.power_limits.tables.fcc import FCC
from mpe_bench.power_limits.tables.ised import ISED

REGIONS = {region.id: region for region in (FCC, ISED, EU)}
OWN = Region(
    id="own",
    title="Own limit",
    citation="the power_limit of the device file",
    checked="As the user states it.",
    rules=(),
)


def region_named(region_id: str, own: OwnLimit | None = None) -> Region:
    if region_id != OWN.id:
        return REGIONS[region_id]
    if own is None:
        return OWN
    levels_dbm: dict[Quantity, float | None] = {
        "conducted": own.conducted_dbm,
        "eirp": own.eirp_dbm,
        "erp": own.erp_dbm,
    }
    limits = tuple(
        Limit(quantity, f"{level_dbm:.2f} dBm", level_dbm, "text", radiated=quantity != "conducted")
        for quantity, level_dbm in levels_dbm.items()
        if level_dbm is not None
    )
    return OWN._replace(rules=(Rule("power_limit", ANY, limits, services=get_args(Service)),))
