"""One mode of one radio: its own keys over the radio's, resolved channel by channel."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from mpe_bench import units
from mpe_bench.core.emission import Antennas, Emission
from mpe_bench.core.gain import array_gain_dbi
from mpe_bench.core.note import Note
from mpe_bench.errors import InputError, suggest
from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.engine import needs_gain
from mpe_bench.exposure.farfield import eirp_from_field_dbm
from mpe_bench.formats.yaml_file import KeyPath, YamlFile
from mpe_bench.inputs.bands import Tuning, occupied_mhz
from mpe_bench.inputs.device import Channel, SettingRange
from mpe_bench.inputs.gain_map import overlapping_entries
from mpe_bench.inputs.inheritance import beyond_radios_sar, with_inherited
from mpe_bench.inputs.operation import operation_of
from mpe_bench.inputs.schema.device import ModeKeys, RadioKeys, SharedKeys
from mpe_bench.power_limits.facts import Operation

T = TypeVar("T")
TuneUp = tuple[tuple[float, ...] | None, float | None]  # the chains' targets in dBm, and the tolerance in dB
BASE_CHANNEL_MHZ = 22  # the widest Wi-Fi channel that is not bonded
SAME_MHZ = 1e-6
ANY_TUNING = Tuning("", 0, 0)  # for what is the same on every channel
POWER_KEYS = ("target", "eirp", "erp", "field")
CHANNEL_RANGE = re.compile(r"([0-9]{1,3}) ?(?:-|~|to) ?([0-9]{1,3})")


class Mode:
    """A mode of a device file, with what it inherits from its radio."""

    def __init__(self, yaml: YamlFile, radio: RadioKeys, own: ModeKeys, where: KeyPath) -> None:
        """`where` leads to the mode, or only to the radio when a power table named the mode."""
        self._yaml, self._radio, self._own, self._where = yaml, radio, own, where
        self.radio, self.name = radio.name, own.name
        self._keys = with_inherited(own, radio)
        self._eirp_dbm = self._radiated_dbm()
        self.measure = radio.measure and self._eirp_dbm is None
        self._used_keys: set[tuple[str, str]] = set()
        self._tune_ups: dict[tuple[int, ...], TuneUp] = {}  # by the chains, where one target holds for all

    def __str__(self) -> str:
        return f"{self.radio} {self.name}"

    def error(self, key: str, message: str) -> InputError:
        """An error at the line where `key` stands: on the mode, on the radio, or missing from the mode."""
        path = key.split(".", 1)
        on_radio = path[0] in self._radio.model_fields_set - self._own.model_fields_set
        return self._yaml.error((*(self._where[:2] if on_radio else self._where), *path), message)

    @contextmanager
    def _at(self, key: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.error(key, str(error)) from None

    @cached_property
    def listed(self) -> list[Tuning]:
        """The channels that the file gives."""
        with self._at("channels"):
            tunings = [tuning for entry in self._own.channels or () for tuning in self._tunings(entry)]
            seen: set[object] = set()
            for tuning in tunings:
                if seen & {tuning.label, tuning[1:]}:
                    raise InputError(f"channel {tuning.label} repeats the label or frequency of another")
                seen |= {tuning.label, tuning[1:]}
        return tunings

    @property
    def implied(self) -> list[Tuning]:
        """What stands in when nothing gives channels: the whole of a cellular uplink."""
        band = self._keys.band
        return band.all_channels(None) if band and not band.centres_mhz else []

    def tuning(self, text: str) -> Tuning:
        """A channel number in the mode's band, a frequency or a range."""
        if self._keys.band and CHANNEL_RANGE.fullmatch(text):
            raise InputError(f"'{text}': list the channel numbers one by one, or give a range its unit")
        if not re.fullmatch(r"[0-9]{1,6}", text):
            return Tuning.unlabelled(*units.parse_frequency_range_mhz(text))
        if self._keys.band is None:
            raise InputError(f"'{text}' needs a unit ({text} MHz), or a band if it is a channel number")
        return self._keys.band.channel(int(text))

    def _tunings(self, entry: str | Mapping[str, tuple[float, float]]) -> list[Tuning]:
        if not isinstance(entry, str):
            return [Tuning(label, *span) for label, span in entry.items()]
        if self._keys.band and (ends := CHANNEL_RANGE.fullmatch(units.normalise(entry))):
            if self._keys.band.is_cellular:
                raise InputError(f"'{entry}' needs its unit, as in {entry} MHz")
            return self._keys.band.channel_range(int(ends[1]), int(ends[2]), self._keys.bandwidth)
        if entry.lower() not in ("all", "low-mid-high"):
            return [self.tuning(entry)]
        if (band := self._keys.band) is None:
            raise InputError(f"'{entry}' needs a band")
        choose = band.all_channels if entry.lower() == "all" else band.low_mid_high
        return choose(self._keys.bandwidth)

    def channel(self, tuning: Tuning) -> Channel:
        keys = self._keys
        chains, antennas = self._antennas(tuning)
        target_dbm, tolerance_db = self._tune_up(tuning, chains)
        emission = Emission(
            self.radio,
            self.name,
            tuning.label,
            tuning.low_mhz,
            tuning.high_mhz if tuning.high_mhz != tuning.low_mhz else None,
            chains,
            antennas,
            keys.duty_cycle or 1.0,
            target_dbm,
            tolerance_db,
            self._eirp_dbm,
            notes=self._numbering_notes(tuning),
            distance_cm=keys.distance,
            body=keys.body,
            sar_w_kg=keys.sar,
        )
        setting = self._by_channel("setting", self._own.setting, self._radio.setting, tuning)
        return Channel(
            emission,
            self.measure,
            keys.bandwidth,
            keys.test_duty_cycle,
            setting,
            self._setting_range,
            keys.phy,
            values=self._values(tuning),
            operation=self._operation(tuning),
        )

    def check_every_key_was_used(self) -> None:
        """A target under a misspelt channel would leave the real channel on a lower default."""
        for key, label in channel_labels(self._own):
            if not self.used(key, label):
                message = f"{self} has no channel '{label}'"
                if self.listed:
                    message += f": {suggest(label, (tuning.label for tuning in self.listed))}"
                raise self.error(key, message)

    def check_against(self, conditions: Conditions, channels: Sequence[Channel]) -> None:
        """What a mode must state depends on the rules and the distance."""
        if key := beyond_radios_sar(self._own, self._radio, conditions):
            raise self.error(key, f"with this '{key}', {self} can't take the radio's 'sar': give it its own")
        keys = self._keys
        has_no_gain = keys.antennas is None and keys.directional_gain is None and self._eirp_dbm is None
        if has_no_gain and any(needs_gain(channel.emission, conditions) for channel in channels):
            raise self._lacks_antennas()

    def _lacks_antennas(self) -> InputError:
        return self.error("antennas", f"{self} needs 'antennas': one gain per chain, such as [3 dBi, 3 dBi]")

    def used(self, key: str, label: str) -> bool:
        return (key, label) in self._used_keys

    def _by_channel(
        self, key: str, own: T | dict[str, T] | None, radios: T | dict[str, T] | None, tuning: Tuning
    ) -> T | None:
        return None if getattr(self._keys, key) is None else self._for_channel(key, own, radios, tuning)

    def _values(self, tuning: Tuning) -> tuple[tuple[str, str], ...]:
        """Name by name, the mode's own or else the radio's."""
        own, radios = self._own.values or {}, self._radio.values or {}
        if not own and not radios:
            return ()
        from mpe_instruments.radios.templates import is_value_name  # brings the radios' drivers

        values = []
        for name in sorted(own | radios):
            key = f"values.{name}"
            if not is_value_name(name):
                raise self.error(
                    key,
                    f"'{name}' can't name a value. Use letters, digits and _, and not a name that is "
                    "filled in from another key, such as channel, frequency, phy or setting",
                )
            values.append((name, self._for_channel(key, own.get(name), radios.get(name), tuning)))
        return tuple(values)

    def _for_channel(
        self, key: str, own: T | dict[str, T] | None, radios: T | dict[str, T] | None, tuning: Tuning
    ) -> T:
        for entries in (own, radios):
            if isinstance(entries, dict):
                for label in (tuning.label, *(text for text in entries if _names(text, tuning)), "default"):
                    if label in entries:
                        self._used_keys.add((key, label))
                        return entries[label]
            elif entries is not None:
                return entries
        raise self.error(key, f"no {key} for channel {tuning.label} of {self}: add it, or a 'default'")

    def _by_band(self, key: str, entries: T | dict[str, T], tuning: Tuning) -> list[T]:
        if not isinstance(entries, dict):
            return [entries]
        occupied = occupied_mhz(tuning, self._keys.band, self._keys.bandwidth)
        if self._own.bandwidth is None:  # the radio's bandwidth does not narrow a mode's wide channel
            by_number = occupied_mhz(tuning, self._keys.band, None)
            if by_number[1] - by_number[0] > BASE_CHANNEL_MHZ:
                occupied = min(occupied[0], by_number[0]), max(occupied[1], by_number[1])
        try:
            return overlapping_entries(entries, tuning, occupied)
        except InputError as error:
            raise self.error(key, f"{error} ({self}, channel {tuning.label})") from None

    def _operation(self, tuning: Tuning) -> Operation:
        if self._keys.band and self._keys.bandwidth is None:  # the channel plan gives each its own widths
            return operation_of(self._keys, tuning)
        return self._operation_everywhere

    @cached_property
    def _operation_everywhere(self) -> Operation:
        return operation_of(self._keys, ANY_TUNING)

    def _antennas(self, tuning: Tuning) -> tuple[tuple[int, ...], Antennas]:
        keys = self._keys
        if isinstance(keys.antennas, dict) or isinstance(keys.directional_gain, dict):
            return self._resolve_antennas(tuning)
        return self._antennas_everywhere

    @cached_property
    def _antennas_everywhere(self) -> tuple[tuple[int, ...], Antennas]:
        return self._resolve_antennas(ANY_TUNING)

    def _resolve_antennas(self, tuning: Tuning) -> tuple[tuple[int, ...], Antennas]:
        """A channel takes the highest gain of all the bands that it overlaps."""
        keys = self._keys
        stated_dbi = None
        if keys.directional_gain is not None:
            stated_dbi = max(self._by_band("directional_gain", keys.directional_gain, tuning))
        if keys.antennas is not None:
            lists = self._by_band("antennas", keys.antennas, tuning)
            if len({len(gains) for gains in lists}) > 1:
                raise self.error("antennas", f"overlapping bands give {self} different numbers of antennas")
            gains_dbi = [max(gains) for gains in zip(*lists, strict=True)]
        elif self._eirp_dbm is None and stated_dbi is not None and not keys.chains:
            raise self._lacks_antennas()
        else:
            gains_dbi = []
        chains = tuple(keys.chains or range(len(gains_dbi) or 1))
        if gains_dbi and chains[-1] >= len(gains_dbi):
            raise self.error("chains", f"chain {chains[-1]} has no antenna: chains count from 0")
        if (keys.streams or 1) > len(chains):
            if not gains_dbi and self._eirp_dbm is None:
                raise self._lacks_antennas()
            raise self.error("streams", f"{self} has more streams than chains")
        in_use_dbi = tuple(gains_dbi[chain] for chain in chains) if gains_dbi else ()
        antennas = Antennas(
            gains_dbi=in_use_dbi,
            combining=keys.combining or "correlated",
            streams=keys.streams or 1,
            directional_gain_dbi=stated_dbi,
            feed_loss_db=keys.feed_loss or 0.0,
        )
        return chains, self._with_own_array_gain(antennas)

    def _with_own_array_gain(self, antennas: Antennas) -> Antennas:
        """The radio's directional gain may not hide a higher one that the mode's chains or streams give."""
        own, stated_dbi = self._own, antennas.directional_gain_dbi
        if stated_dbi is None or own.directional_gain is not None or not (own.chains or own.streams):
            return antennas
        implied_dbi = array_gain_dbi(antennas)
        if implied_dbi is not None and implied_dbi > stated_dbi:
            return replace(antennas, directional_gain_dbi=None)
        return antennas

    def _tune_up(self, tuning: Tuning, chains: tuple[int, ...]) -> TuneUp:
        if isinstance(self._keys.target, dict):
            return self._resolve_tune_up(tuning, chains)
        if chains not in self._tune_ups:
            self._tune_ups[chains] = self._resolve_tune_up(tuning, chains)
        return self._tune_ups[chains]

    def _resolve_tune_up(self, tuning: Tuning, chains: Sequence[int]) -> TuneUp:
        entries = self._by_channel("target", self._own.target, self._radio.target, tuning)
        if entries is None:
            return None, self._keys.tolerance
        if len(entries) == 1:
            entries = entries * len(chains)
        elif self._keys.antennas is None and not self._keys.chains:
            raise self._lacks_antennas()
        elif len(entries) != len(chains):
            raise self.error("target", f"{len(entries)} targets, but {self} uses {len(chains)} chain(s)")
        tolerances_db = [db for db in (self._keys.tolerance, *(db for _, db in entries)) if db is not None]
        return tuple(dbm for dbm, _ in entries), max(tolerances_db, default=None)

    def _radiated_dbm(self) -> float | None:
        keys = self._keys
        if len(given := [key for key in POWER_KEYS if getattr(keys, key) is not None]) > 1:
            raise self.error(given[1], f"give one of {' and '.join(given)}, not both")
        if self._own.field_distance is not None and keys.field is None:
            raise self.error("field_distance", "this belongs to a 'field'. For people, write 'distance'")
        if given and given[0] not in {"target", *self._own.model_fields_set}:
            self._refuse_other_antennas(given[0])
        if keys.field is not None:
            if keys.field_distance is None:
                raise self.error("field", "a field strength needs 'field_distance', such as 3 m")
            return eirp_from_field_dbm(keys.field, keys.field_distance)
        return keys.eirp if keys.erp is None else keys.erp + units.DIPOLE_DBI

    def _refuse_other_antennas(self, radiated: str) -> None:
        """A radiated power holds for the antennas that it was stated with."""
        for key in ("antennas", "directional_gain", "feed_loss", "combining", "streams"):
            own, radios = getattr(self._own, key), getattr(self._radio, key)
            if None not in (own, radios) and own != radios:
                message = (
                    f"with its own '{key}', this mode can't take the radio's '{radiated}': give it its own"
                )
                raise self.error(key, message)

    @cached_property
    def _setting_range(self) -> SettingRange | None:
        if (keys := self._keys.setting_range) is None:
            return None
        if not 1 <= (keys.max - keys.min) / keys.step <= 10_000:
            raise self.error("setting_range", "max must lie from 1 to 10,000 steps above min")
        return SettingRange(keys.min, keys.max, keys.step, keys.direction == "back-off")

    def _numbering_notes(self, tuning: Tuning) -> tuple[Note, ...]:
        band = self._keys.band
        if band is None:
            return ()
        if not band.low_mhz <= tuning.low_mhz <= tuning.high_mhz <= band.high_mhz:
            return (Note("outside-band", f"{tuning.low_mhz:g} MHz lies outside {band.name}."),)
        if band.centres_mhz and re.fullmatch(r"[0-9]{1,6}", tuning.label):
            centre_mhz = band.centres_mhz.get(int(tuning.label))
            if centre_mhz is None or abs(centre_mhz - tuning.low_mhz) > SAME_MHZ:
                text = f"Channel {tuning.label} of {band.name} is not at {tuning.low_mhz:g} MHz."
                return (Note("channel-number", f"{text} The frequency was used."),)
            if (
                band.name == "ble"
                and tuning.label in ("37", "38")
                and len(self.listed) < len(band.centres_mhz)
            ):
                text = "BLE channels count in order of frequency: the advertising channels are 0, 12 and 39."
                return (Note("channel-number", text, True),)
        return ()


def channel_labels(keys: SharedKeys) -> Iterator[tuple[str, str]]:
    """Each key that is given as a map by channel, with each channel that it names."""
    values = {f"values.{name}": entries for name, entries in (keys.values or {}).items()}
    for key, entries in {"target": keys.target, "setting": keys.setting, **values}.items():
        if isinstance(entries, dict):
            yield from ((key, label) for label in entries if label != "default")


def _names(text: str, tuning: Tuning) -> bool:
    """Whether `text` is this channel's frequency."""
    with suppress(InputError):
        return text[-2:].lower() == "hz" and units.parse_frequency_range_mhz(text) == tuning[1:]
    return False
