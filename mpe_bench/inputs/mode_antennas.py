"""The chains and antenna gains that a mode has on each channel."""

from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from mpe_bench.core.emission import Antennas
from mpe_bench.core.gain import array_gain_dbi
from mpe_bench.errors import InputError
from mpe_bench.inputs.bands import ANY_TUNING, Tuning, occupied_mhz
from mpe_bench.inputs.gain_map import overlapping_entries
from mpe_bench.inputs.mode_section import ModeSection

T = TypeVar("T")
BASE_CHANNEL_MHZ = 22  # the widest Wi-Fi channel that is not bonded


class ModeAntennas:
    """Resolves a mode's `antennas`, `chains`, `combining`, `streams` and `directional_gain`."""

    def __init__(self, section: ModeSection, *, is_radiated: bool) -> None:
        """`is_radiated`: the mode states a radiated power, and so needs no antennas."""
        self._section, self._is_radiated = section, is_radiated

    def on(self, tuning: Tuning) -> tuple[tuple[int, ...], Antennas]:
        """The chains in use on a channel, and their antennas."""
        keys = self._section.keys
        if isinstance(keys.antennas, dict) or isinstance(keys.directional_gain, dict):
            return self._resolve(tuning)
        return self._everywhere

    @cached_property
    def _everywhere(self) -> tuple[tuple[int, ...], Antennas]:
        return self._resolve(ANY_TUNING)

    def _resolve(self, tuning: Tuning) -> tuple[tuple[int, ...], Antennas]:
        """A channel takes the highest gain of all the bands that it overlaps."""
        keys = self._section.keys
        stated_dbi = None
        if keys.directional_gain is not None:
            stated_dbi = max(self._by_band("directional_gain", keys.directional_gain, tuning))
        if keys.antennas is not None:
            lists = self._by_band("antennas", keys.antennas, tuning)
            if len({len(gains) for gains in lists}) > 1:
                raise self._section.error(
                    "antennas", f"overlapping bands give {self._section} different numbers of antennas"
                )
            gains_dbi = [max(gains) for gains in zip(*lists, strict=True)]
        elif not self._is_radiated and stated_dbi is not None and not keys.chains:
            raise self.missing()
        else:
            gains_dbi = []
        chains = tuple(keys.chains or range(len(gains_dbi) or 1))
        if gains_dbi and chains[-1] >= len(gains_dbi):
            raise self._section.error("chains", f"chain {chains[-1]} has no antenna: chains count from 0")
        if (keys.streams or 1) > len(chains):
            if not gains_dbi and not self._is_radiated:
                raise self.missing()
            raise self._section.error("streams", f"{self._section} has more streams than chains")
        in_use_dbi = tuple(gains_dbi[chain] for chain in chains) if gains_dbi else ()
        antennas = Antennas(
            gains_dbi=in_use_dbi,
            combining=keys.combining or "correlated",
            streams=keys.streams or 1,
            directional_gain_dbi=stated_dbi,
            feed_loss_db=keys.feed_loss or 0.0,
        )
        return chains, self._with_own_array_gain(antennas)

    def _by_band(self, key: str, entries: T | dict[str, T], tuning: Tuning) -> list[T]:
        if not isinstance(entries, dict):
            return [entries]
        occupied = occupied_mhz(tuning, self._section.keys.band, self._section.keys.bandwidth)
        if self._section.own.bandwidth is None:  # the radio's bandwidth does not narrow a mode's wide channel
            by_number = occupied_mhz(tuning, self._section.keys.band, None)
            if by_number[1] - by_number[0] > BASE_CHANNEL_MHZ:
                occupied = min(occupied[0], by_number[0]), max(occupied[1], by_number[1])
        try:
            return overlapping_entries(entries, tuning, occupied)
        except InputError as error:
            raise self._section.error(key, f"{error} ({self._section}, channel {tuning.label})") from None

    def _with_own_array_gain(self, antennas: Antennas) -> Antennas:
        """The radio's directional gain may not hide a higher one that the mode's chains or streams give."""
        own, stated_dbi = self._section.own, antennas.directional_gain_dbi
        if stated_dbi is None or own.directional_gain is not None or not (own.chains or own.streams):
            return antennas
        implied_dbi = array_gain_dbi(antennas)
        if implied_dbi is not None and implied_dbi > stated_dbi:
            return replace(antennas, directional_gain_dbi=None)
        return antennas

    def missing(self) -> InputError:
        return self._section.error(
            "antennas", f"{self._section} needs 'antennas': one gain per chain, such as [3 dBi, 3 dBi]"
        )
