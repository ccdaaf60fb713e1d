"""What the power limits are asked: an emission, and what the rules want to know beside it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from mpe_bench.core.emission import Emission

Service = Literal["digital", "hopping", "hybrid", "cellular"]
UnlicensedClass = Literal[
    "client",
    "indoor-ap",
    "outdoor-ap",
    "point-to-point",
    "subordinate",
    "standard-power-ap",
    "standard-power-client",
    "fixed-client",
    "geofenced-ap",
    "geofenced-client",
    "very-low-power",
]
CellularClass = Literal["portable", "mobile"]
DeviceClass = Literal[UnlicensedClass, CellularClass]


@dataclass(frozen=True, slots=True)
class OwnLimit:
    """The user's own limits, for a rule that is not built in."""

    conducted_dbm: float | None = None
    eirp_dbm: float | None = None
    erp_dbm: float | None = None


@dataclass(frozen=True, slots=True)
class Operation:
    """How a radio operates, as far as the rules ask. None is "not stated"."""

    service: Service = "digital"
    device_class: DeviceClass | None = None
    tpc: bool | None = None
    radar_detection: bool | None = None
    in_vehicle: bool = False
    hop_channels: int | None = None
    bandwidth_26db_mhz: float | None = None
    bandwidth_99_mhz: float | None = None
    usual_bandwidths_mhz: tuple[float, ...] = ()  # what the channel plan has on this channel
    power_limit: OwnLimit | None = None


class ChannelFacts(NamedTuple):
    """One channel, with all that is known of it."""

    emission: Emission
    operation: Operation = Operation()
    bandwidth_mhz: float | None = None  # nominal
