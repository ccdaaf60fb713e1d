"""What a mode's keys say of how it operates, with what its band implies."""

from dataclasses import replace

from mpe_bench.inputs.bands import WIFI, Band, Tuning
from mpe_bench.inputs.schema.device import SharedKeys
from mpe_bench.power_limits.facts import Operation, OwnLimit, Service

# The widths of signals whose channel plan has none.
# Bluetooth's enhanced data rate is wider than its channel spacing of 1 MHz.
WIDTHS_MHZ = {"bluetooth": (1.0, 1.3), "ble": (1.0, 2.0), "802.15.4": (2.0,)}


def operation_of(keys: SharedKeys, tuning: Tuning) -> Operation:
    operation = Operation(
        service=keys.service or _usual_service(keys),
        device_class=keys.device_class,
        tpc=keys.tpc,
        radar_detection=keys.radar_detection,
        in_vehicle=bool(keys.in_vehicle),
        hop_channels=keys.hop_channels,
        bandwidth_26db_mhz=keys.bandwidth_26db,
        bandwidth_99_mhz=keys.bandwidth_99,
        usual_bandwidths_mhz=_usual_bandwidths_mhz(keys.band, tuning) if keys.bandwidth is None else (),
    )
    if own := keys.power_limit:
        limit = OwnLimit(conducted_dbm=own.conducted, eirp_dbm=own.eirp, erp_dbm=own.erp)
        return replace(operation, power_limit=limit)
    return operation


def _usual_service(keys: SharedKeys) -> Service:
    band = keys.band
    if band and band.is_cellular:
        return "cellular"
    if band and band.name == "bluetooth":
        return "hopping"
    never_hops = band is not None and (band.name == "ble" or bool(band.by_width))
    return "hopping" if keys.hop_channels and not never_hops else "digital"


def _usual_bandwidths_mhz(band: Band | None, tuning: Tuning) -> tuple[float, ...]:
    if band is None:
        return ()
    for plan in WIFI:
        if plan.centres_mhz is band.centres_mhz:
            return tuple(
                float(width_mhz)
                for width_mhz, numbers in plan.by_width.items()
                if any(plan.centres_mhz[number] == tuning.low_mhz for number in numbers)
            )
    return WIDTHS_MHZ.get(band.name, ())
