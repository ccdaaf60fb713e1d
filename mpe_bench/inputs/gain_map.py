"""Gains that a device file gives by band or by frequency range."""

from collections.abc import Mapping
from typing import TypeVar

from mpe_bench import units
from mpe_bench.errors import InputError
from mpe_bench.inputs.bands import U_NII_EDGES_MHZ, Tuning, find_band

T = TypeVar("T")
# People write a range from centre to centre, such as 2412-2462 MHz. The widest base channel is 22 MHz.
EDGE_SLACK_MHZ = 11.0


def overlapping_entries(entries: Mapping[str, T], tuning: Tuning, occupied: tuple[float, float]) -> list[T]:
    """Every entry that the channel overlaps. `occupied` is its lowest and highest frequency in MHz."""
    spans = {name: _span_mhz(name) for name in entries}
    lowest_mhz, highest_mhz = occupied
    ends = (
        (tuning.low_mhz, min(lowest_mhz + EDGE_SLACK_MHZ, tuning.low_mhz)),
        (tuning.high_mhz, max(highest_mhz - EDGE_SLACK_MHZ, tuning.high_mhz)),
    )
    for centre_mhz, edge_mhz in ends:
        is_listed = any(centre_mhz in span and _is_centre_to_centre(name) for name, span in spans.items())
        for frequency_mhz in [centre_mhz] if is_listed else [centre_mhz, edge_mhz]:
            if not any(low <= frequency_mhz <= high for low, high in spans.values()):
                raise InputError(f"no gain is given for {frequency_mhz:g} MHz")
    return [
        entries[name]
        for name, (low, high) in spans.items()
        if (low <= tuning.high_mhz and tuning.low_mhz <= high) or (low < highest_mhz and lowest_mhz < high)
    ]


def _is_centre_to_centre(band_or_range: str) -> bool:
    """5150-5250 MHz is a band, although channel 50 has its centre at 5250 MHz."""
    return _is_range(band_or_range) and not U_NII_EDGES_MHZ.issuperset(_span_mhz(band_or_range))


def _is_range(band_or_range: str) -> bool:
    return band_or_range[:1].isdigit() and not band_or_range.startswith("802.")


def _span_mhz(band_or_range: str) -> tuple[float, float]:
    if _is_range(band_or_range):
        return units.parse_frequency_range_mhz(band_or_range)
    band = find_band(band_or_range)
    return band.low_mhz, band.high_mhz
