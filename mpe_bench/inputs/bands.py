"""Channel plans: which frequency a channel number means in each band."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from mpe_bench.errors import InputError, suggest


class Tuning(NamedTuple):
    """A channel's label, and its frequency or range."""

    label: str
    low_mhz: float
    high_mhz: float

    @classmethod
    def unlabelled(cls, low_mhz: float, high_mhz: float) -> "Tuning":
        top = f"-{high_mhz:.10g}" if high_mhz != low_mhz else ""
        return cls(f"{low_mhz:.10g}{top} MHz", low_mhz, high_mhz)


@dataclass(frozen=True)
class Band:
    name: str
    low_mhz: float
    high_mhz: float
    centres_mhz: Mapping[int, float] = field(default_factory=dict)  # empty for a cellular uplink
    by_width: Mapping[float, tuple[int, ...]] = field(default_factory=dict)  # where the width matters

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
_UPLINKS_MHZ = {
    1: (1920, 1980), 2: (1850, 1910), 3: (1710, 1785), 4: (1710, 1755), 5: (824, 849), 7: (2500, 2570),
    8: (880, 915), 12: (699, 716), 13: (777, 787), 14: (788, 798), 17: (704, 716), 20: (832, 862),
    25: (1850, 1915), 26: (814, 849), 28: (703, 748), 30: (2305, 2315), 38: (2570, 2620), 39: (1880, 1920),
    40: (2300, 2400), 41: (2496, 2690), 48: (3550, 3700), 66: (1710, 1780), 71: (663, 698), 85: (698, 716),
    77: (3300, 4200), 78: (3300, 3800), 79: (4400, 5000),
}  # fmt: skip
_CELLULAR = (
    *(
        Band(f"lte-{n}", float(low), float(high))
        for n, (low, high) in _UPLINKS_MHZ.items()
        if n not in (77, 78, 79)
    ),
    *(
        Band(f"nr-{n}", float(low), float(high))
        for n, (low, high) in _UPLINKS_MHZ.items()
        if n not in (4, 17)
    ),
)
BANDS = {band.name: band for band in (*WIFI, *_SHORT_RANGE, *_CELLULAR)}
_ALIASES = {"wifi-6e": "wifi-6", "bt": "bluetooth", "zigbee": "802.15.4", "thread": "802.15.4"}


def find_band(text: str) -> Band:
    """Takes the usual spellings too: "Wi-Fi 2.4 GHz", "LTE Band 13", "B13", "n77"."""
    name = re.sub(r"[\s_-]+", "-", text.strip().lower()).replace("wi-fi", "wifi")
    name = re.sub(r"-?ghz$", "", name)
    name = re.sub(r"^(?:lte-?(?:band|b)?|band|b)-?(\d+)$", r"lte-\1", name)
    name = re.sub(r"^(?:nr-?n?|n)(\d+)$", r"nr-\1", name)
    if band := BANDS.get(_ALIASES.get(name, name)):
        return band
    raise InputError(f"unknown band '{text}': {suggest(name, BANDS)}")
