"""One mode of one radio: its own keys over the radio's, resolved channel by channel."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TypeVar

from mpe_bench import units
from mpe_bench.core.emission import Emission
from mpe_bench.errors import InputError, suggest
from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.engine import needs_gain
from mpe_bench.exposure.farfield import eirp_from_field_dbm
from mpe_bench.inputs.bands import ANY_TUNING, Tuning
from mpe_bench.inputs.device import Channel, SettingRange
from mpe_bench.inputs.inheritance import beyond_radios_sar
from mpe_bench.inputs.mode_antennas import ModeAntennas
from mpe_bench.inputs.mode_channels import ModeChannels
from mpe_bench.inputs.mode_section import ModeSection
from mpe_bench.inputs.operation import operation_of
from mpe_bench.inputs.schema.device import SharedKeys
from mpe_bench.power_limits.facts import Operation

T = TypeVar("T")
TuneUp = tuple[tuple[float, ...] | None, float | None]  # the chains' targets in dBm, and the tolerance in dB
POWER_KEYS = ("target", "eirp", "erp", "field")
MOBILE_CM = 20  # 47 CFR 2.1091(b)


class Mode:
    """A mode of a device file, with what it inherits from its radio."""

    def __init__(self, section: ModeSection) -> None:
        self._keys, self._own, self._radio = section.keys, section.own, section.radio
        self.radio, self.name = section.radio.name, section.own.name
        self.error = section.error
        self.channels = ModeChannels(section)
        self._eirp_dbm = self._radiated_dbm()
        self._antennas = ModeAntennas(section, is_radiated=self._eirp_dbm is not None)
        self.measure = section.radio.measure and self._eirp_dbm is None
        self._used_keys: set[tuple[str, str]] = set()
        self._tune_ups: dict[tuple[int, ...], TuneUp] = {}  # by the chains, where one target holds for all

    def __str__(self) -> str:
        return f"{self.radio} {self.name}"

    def channel(self, tuning: Tuning) -> Channel:
        keys = self._keys
        chains, antennas = self._antennas.on(tuning)
        target_dbm, tolerance_db = self._tune_up(tuning, chains)
        emission = Emission(
            radio=self.radio,
            mode=self.name,
            channel=tuning.label,
            frequency_mhz=tuning.low_mhz,
            frequency_high_mhz=tuning.high_mhz if tuning.high_mhz != tuning.low_mhz else None,
            chains=chains,
            antennas=antennas,
            duty_cycle=keys.duty_cycle or 1.0,
            target_dbm=target_dbm,
            tolerance_db=tolerance_db,
            eirp_dbm=self._eirp_dbm,
            notes=self.channels.numbering_notes(tuning),
            distance_cm=keys.distance,
            body=keys.body,
            sar_w_kg=keys.sar,
        )
        setting = self._by_channel("setting", self._own.setting, self._radio.setting, tuning)
        return Channel(
            emission=emission,
            measure=self.measure,
            bandwidth_mhz=keys.bandwidth,
            test_duty_cycle=keys.test_duty_cycle,
            setting=setting,
            setting_range=self._setting_range,
            phy=keys.phy,
            values=self._values(tuning),
            operation=self._operation(tuning),
        )

    def check_every_key_was_used(self) -> None:
        """A target under a misspelt channel would leave the real channel on a lower default."""
        for key, label in channel_labels(self._own):
            if not self.used(key, label):
                message = f"{self} has no channel '{label}'"
                if self.channels.listed:
                    message += f": {suggest(label, (tuning.label for tuning in self.channels.listed))}"
                raise self.error(key, message)

    def check_against(self, conditions: Conditions, channels: Sequence[Channel]) -> None:
        """What a mode must state depends on the rules and the distance."""
        if key := beyond_radios_sar(self._own, self._radio, conditions):
            raise self.error(
                key, f"with this '{key}', {self} can't take the radio's 'sar': state one on the mode"
            )
        keys = self._keys
        distance_cm = conditions.distance_cm if keys.distance is None else keys.distance
        if keys.device_class == "mobile" and distance_cm < MOBILE_CM:
            raise self.error(
                "device_class",
                f"'mobile' means {MOBILE_CM} cm or more from people, but {self} is at {distance_cm:g} cm: "
                "write 'portable'",
            )
        has_no_gain = keys.antennas is None and keys.directional_gain is None and self._eirp_dbm is None
        if has_no_gain and any(needs_gain(channel.emission, conditions) for channel in channels):
            raise self._antennas.missing()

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

    def _operation(self, tuning: Tuning) -> Operation:
        if self._keys.band and self._keys.bandwidth is None:  # the channel plan gives each its own widths
            return operation_of(self._keys, tuning)
        return self._operation_everywhere

    @cached_property
    def _operation_everywhere(self) -> Operation:
        return operation_of(self._keys, ANY_TUNING)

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
            raise self._antennas.missing()
        elif len(entries) != len(chains):
            raise self.error("target", f"{len(entries)} targets, but {self} uses {len(chains)} chain(s)")
        tolerances_db = [db for db in (self._keys.tolerance, *(db for _, db in entries)) if db is not None]
        return tuple(dbm for dbm, _ in entries), max(tolerances_db, default=None)

    def _radiated_dbm(self) -> float | None:
        keys = self._keys
        if len(given := [key for key in POWER_KEYS if getattr(keys, key) is not None]) > 1:
            raise self.error(given[1], f"give one of {' and '.join(given)}, not both")
        if self._own.field_distance is not None and keys.field is None:
            raise self.error(
                "field_distance",
                "this key is used only with 'field'. For the distance to people, write 'distance'",
            )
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
                    f"with its own '{key}', this mode can't take the radio's '{radiated}': "
                    "state one on the mode"
                )
                raise self.error(key, message)

    @cached_property
    def _setting_range(self) -> SettingRange | None:
        if (keys := self._keys.setting_range) is None:
            return None
        if not 1 <= (keys.max - keys.min) / keys.step <= 10_000:
            raise self.error("setting_range", "max must lie from 1 to 10,000 steps above min")
        return SettingRange(keys.min, keys.max, keys.step, keys.direction == "back-off")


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
