"""Channel plans: which frequency a channel number means in each band."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from mpe_bench.errors import InputError, suggest
from mpe_bench.inputs.cellular_bands import UPLINKS_MHZ


class Tuning(NamedTuple):
    """A channel's label, and its frequency or range."""

    label: str
    low_mhz: float
    high_mhz: float

    @classmethod
    def unlabelled(cls, low_mhz: float, high_mhz: float) -> "Tuning":
        top = f"-{high_mhz:.10g}" if high_mhz != low_mhz else ""
        return cls(f"{low_mhz:.10g}{top} MHz", low_mhz, high_mhz)


ANY_TUNING = Tuning("", 0, 0)  # for what is the same on every channel


@dataclass(frozen=True)
class Band:
    """A named stretch of spectrum, with its channel numbers."""

    name: str
    low_mhz: float
    high_mhz: float
    centres_mhz: Mapping[int, float] = field(default_factory=dict)  # empty for a cellular uplink
    by_width: Mapping[float, tuple[int, ...]] = field(default_factory=dict)  # where the width matters

    @property
    def is_cellular(self) -> bool:
        return self.name in UPLINKS_MHZ

    def nominal_width_mhz(self, centre_mhz: float) -> float | None:
        """The width that a Wi-Fi channel's number implies: 20 MHz for 36, 80 MHz for 42."""
        for width_mhz, numbers in self.by_width.items():
            if any(self.centres_mhz[number] == centre_mhz for number in numbers):
                return width_mhz
        return None

    def channel(self, number: int) -> Tuning:
        if not self.centres_mhz:
            raise InputError(f"{self.name} has no channel numbers here: give a frequency, or 'all'")
        if number not in self.centres_mhz:
            span = f"{min(self.centres_mhz)} to {max(self.centres_mhz)}"
            raise InputError(f"{self.name} has no channel {number}: its numbers run from {span}")
        return Tuning(str(number), self.centres_mhz[number], self.centres_mhz[number])

    def all_channels(self, bandwidth_mhz: float | None) -> list[Tuning]:
        if not self.centres_mhz:
            return [Tuning.unlabelled(self.low_mhz, self.high_mhz)]
        if not self.by_width:
            return [self.channel(number) for number in self.centres_mhz]
        # An occupied bandwidth (22 MHz for 802.11b, 36.4 MHz for HT40) picks the nearest nominal width.
        for width_mhz, numbers in self.by_width.items():
            if (bandwidth_mhz or 20) <= 1.2 * width_mhz:
                return [self.channel(number) for number in numbers]
        raise InputError(f"{self.name} has no channels that are {bandwidth_mhz:g} MHz wide")

    def channel_range(self, first: int, last: int, bandwidth_mhz: float | None) -> list[Tuning]:
        """The channels of one width, from `first` to `last`: 36-48 is 36, 40, 44 and 48."""
        ends = [self.channel(first), self.channel(last)]
        if first > last:
            raise InputError(f"'{first}-{last}' runs backwards: write the lower channel first")
        width_mhz = bandwidth_mhz or self.nominal_width_mhz(ends[0].low_mhz)
        of_width = self.all_channels(width_mhz)
        for end in ends:
            if end not in of_width and self.nominal_width_mhz(end.low_mhz):
                labels = ", ".join(each.label for each in of_width)
                raise InputError(f"{end.label} is not one of the {width_mhz or 20:g} MHz channels: {labels}")
        between = [each for each in of_width if first < int(each.label) < last]
        return list(dict.fromkeys([ends[0], *between, ends[1]]))

    def low_mid_high(self, bandwidth_mhz: float | None) -> list[Tuning]:
        if self.centres_mhz:
            every = self.all_channels(bandwidth_mhz)
            return list(dict.fromkeys([every[0], every[(len(every) - 1) // 2], every[-1]]))
        middle_mhz = (self.low_mhz + self.high_mhz) / 2
        reach_mhz = (self.high_mhz - self.low_mhz - (bandwidth_mhz or 0)) / 2
        if reach_mhz < 0:
            raise InputError(f"{self.name} is narrower than {bandwidth_mhz:g} MHz")
        places = {"low": -reach_mhz, "mid": 0.0, "high": reach_mhz} if reach_mhz else {"mid": 0.0}
        return [Tuning(label, middle_mhz + off, middle_mhz + off) for label, off in places.items()]


def _runs(step: int, *ends: tuple[int, int]) -> tuple[int, ...]:
    return tuple(chain.from_iterable(range(first, last + 1, step) for first, last in ends))


WIFI = (
    Band(
        "wifi-2.4",
        2400,
        2495,
        {n: 2407.0 + 5 * n for n in range(1, 14)} | {14: 2484.0},
        {20: _runs(1, (1, 13)), 40: _runs(1, (3, 11))},
    ),
    Band(
        "wifi-5",
        4900,
        5895,
        {n: 5000.0 + 5 * n for n in range(32, 178)} | {n: 4000.0 + 5 * n for n in range(182, 197)},
        {
            20: _runs(4, (36, 64), (100, 144), (149, 177)),
            40: _runs(8, (38, 62), (102, 142), (151, 175)),
            80: (42, 58, 106, 122, 138, 155, 171),
            160: (50, 114, 163),
        },
    ),
    Band(
        "wifi-6",
        5925,
        7125,
        {n: 5950.0 + 5 * n for n in range(1, 234)} | {2: 5935.0},
        {
            20: (2, *_runs(4, (1, 233))),
            40: _runs(8, (3, 227)),
            80: _runs(16, (7, 215)),
            160: _runs(32, (15, 207)),
            320: _runs(32, (31, 191)),
        },
    ),
)
_SHORT_RANGE = (
    Band("bluetooth", 2400, 2483.5, {k: 2402.0 + k for k in range(79)}),
    Band("ble", 2400, 2483.5, {k: 2402.0 + 2 * k for k in range(40)}),  # RF channels, as test reports count
    Band("802.15.4", 2400, 2483.5, {k: 2405.0 + 5 * (k - 11) for k in range(11, 27)}),
    Band("802.15.4-868", 868, 868.6, {0: 868.3}),
    Band("802.15.4-915", 902, 928, {k: 906.0 + 2 * (k - 1) for k in range(1, 11)}),
)


def _u_nii(name: str, wifi: Band, low_mhz: float, high_mhz: float) -> Band:
    """Numbered like the Wi-Fi band. `all` gives the channels whose centre lies inside."""
    by_width = {}
    for width_mhz, numbers in wifi.by_width.items():
        inside = [number for number in numbers if low_mhz <= wifi.centres_mhz[number] <= high_mhz]
        # A channel that reaches above 5850 MHz needs a U-NII-4 grant, wherever its centre is.
        reaching = [number for number in numbers if wifi.centres_mhz[number] + width_mhz / 2 > 5850]
        if name == "3":
            inside = [number for number in inside if number not in reaching]
        elif name == "4":
            inside = reaching
        if inside:
            by_width[width_mhz] = tuple(inside)
    return Band(f"U-NII-{name}", low_mhz, high_mhz, wifi.centres_mhz, by_width)


_U_NII = (
    _u_nii("1", WIFI[1], 5150, 5250),
    _u_nii("2A", WIFI[1], 5250, 5350),
    _u_nii("2C", WIFI[1], 5470, 5725),
    _u_nii("3", WIFI[1], 5725, 5850),
    _u_nii("4", WIFI[1], 5850, 5895),
    _u_nii("5", WIFI[2], 5925, 6425),
    _u_nii("6", WIFI[2], 6425, 6525),
    _u_nii("7", WIFI[2], 6525, 6875),
    _u_nii("8", WIFI[2], 6875, 7125),
)
U_NII_EDGES_MHZ = frozenset(edge for band in _U_NII for edge in (band.low_mhz, band.high_mhz))
_CELLULAR = tuple(Band(name, float(low), float(high)) for name, (low, high) in UPLINKS_MHZ.items())
BANDS = {band.name.lower(): band for band in (*WIFI, *_SHORT_RANGE, *_U_NII, *_CELLULAR)}
_ALIASES = {
    "wifi-6e": "wifi-6",
    "bt": "bluetooth",
    "zigbee": "802.15.4",
    "thread": "802.15.4",
    "u-nii-2": "u-nii-2a",
    "u-nii-2e": "u-nii-2c",
}
_ROMAN = {
    "x" * tens + ones: 10 * tens + value
    for tens in range(3)
    for value, ones in enumerate(("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"))
}
_SPELLINGS = (
    (r"-?ghz$", ""),
    (r"^(?:lte-?(?:band|b)?|band|b)-?(\d+)$", r"lte-\1"),
    (r"^(?:5g-?)?(?:nr-?(?:band-?)?n?|n)(\d+)$", r"nr-\1"),
    (r"^(?:w-?cdma|umts)-?(?:band|b)?-?(\d+|[ivx]+)$", r"wcdma-\1"),
    (r"^(?:e-?gsm|gsm|gprs|edge|dcs|pcs)-?(\d+)$", r"gsm-\1"),
    (r"^u-?nii-?(\d)-?", r"u-nii-\1"),
)


def find_band(text: str) -> Band:
    """Takes the usual spellings too: "Wi-Fi 2.4 GHz", "UNII-2C", "LTE Band 13", "n77", "WCDMA Band V"."""
    name = re.sub(r"[\s_-]+", "-", text.strip().lower()).replace("wi-fi", "wifi")
    for pattern, replacement in _SPELLINGS:
        name = re.sub(pattern, replacement, name)
    family, _, number = name.rpartition("-")
    if family == "wcdma" and number in _ROMAN:
        name = f"wcdma-{_ROMAN[number]}"
    if band := BANDS.get(_ALIASES.get(name, name)):
        return band
    if family in ("lte", "nr", "wcdma"):
        raise InputError(
            f"no uplink is known for '{text}': leave out 'band', and give frequencies as channels"
        )
    raise InputError(f"unknown band '{text}': {suggest(name, (band.name for band in BANDS.values()))}")


def occupied_mhz(tuning: Tuning, band: Band | None, bandwidth_mhz: float | None) -> tuple[float, float]:
    """The lowest and the highest frequency of the signal itself."""
    if bandwidth_mhz is None and band:
        plans = [plan for plan in WIFI if plan.centres_mhz is band.centres_mhz]
        bandwidth_mhz = plans[0].nominal_width_mhz(tuning.low_mhz) if plans else None
    half_mhz = (bandwidth_mhz or 0) / 2
    low_mhz, high_mhz = tuning.low_mhz - half_mhz, tuning.high_mhz + half_mhz
    if band and band.is_cellular:  # a range is the whole uplink, and its channels lie inside it
        return max(low_mhz, min(band.low_mhz, tuning.low_mhz)), min(
            high_mhz, max(band.high_mhz, tuning.high_mhz)
        )
    return low_mhz, high_mhz
