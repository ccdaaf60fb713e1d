"""What is judged: one radio in one mode on one channel, with its antennas."""

from dataclasses import dataclass
from typing import Literal

from mpe_bench.core.note import Note
from mpe_bench.core.spectrum import SpectralFigures

Combining = Literal["correlated", "uncorrelated", "cdd", "beamforming"]
Body = Literal["head-trunk", "limb", "implant"]
Origin = Literal["declared", "measured", "imported"]


@dataclass(frozen=True, slots=True)
class Antennas:
    """What lies between the radio's ports and the air."""

    gains_dbi: tuple[float, ...] = ()  # one per chain in use; empty when unknown
    combining: Combining = "correlated"
    streams: int = 1
    directional_gain_dbi: float | None = None  # used as stated
    feed_loss_db: float = 0.0


@dataclass(frozen=True, slots=True)
class Emission:
    """One radio in one mode on one channel, with what is known of its power.

    A declared emission is evaluated from `target_dbm` or `eirp_dbm`. Any other needs a value in
    `chains_dbm` for each of `chains`; a target never stands in for a missing one.
    """

    radio: str
    mode: str
    channel: str
    frequency_mhz: float
    frequency_high_mhz: float | None = None  # the top of a range
    chains: tuple[int, ...] = (0,)
    antennas: Antennas = Antennas()
    duty_cycle: float = 1.0  # source-based, as a fraction
    target_dbm: tuple[float, ...] | None = None  # one per chain in use
    tolerance_db: float | None = None  # the upper tune-up tolerance
    eirp_dbm: float | None = None  # for a device known only by its radiated power
    origin: Origin = "declared"
    chains_dbm: tuple[float | None, ...] = ()  # at the antenna port; None: no valid reading
    uncertainty_db: float | None = None  # expanded, k = 2
    notes: tuple[Note, ...] = ()
    peak: bool = False  # every chain was read with a peak detector
    spectrum: SpectralFigures | None = None  # where an analyser read every chain
    distance_cm: float | None = None  # to the nearest person; None: as for the whole device
    body: Body | None = None  # None: as for the whole device
    sar_w_kg: float | None = None  # reported elsewhere, at the tune-up maximum

    def __str__(self) -> str:
        return f"{self.radio} {self.mode} channel {self.channel}"
