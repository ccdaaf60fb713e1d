"""The device file. It becomes a Device once every mode's channels are known: a power table may bring them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import get_args

from mpe_bench.core.note import Note
from mpe_bench.errors import InputError, suggest
from mpe_bench.exposure.emission import Conditions, Population
from mpe_bench.formats.text import resolve_path
from mpe_bench.formats.yaml_file import KeyPath, load_yaml
from mpe_bench.inputs.bands import WIFI, Tuning
from mpe_bench.inputs.choices import parse_rules
from mpe_bench.inputs.device import Channel, Device, Product, ReportDetails
from mpe_bench.inputs.input_file import InputFile, PathArg
from mpe_bench.inputs.mode import Mode, channel_labels
from mpe_bench.inputs.mode_section import ModeSection
from mpe_bench.inputs.schema.device import DeviceKeys, ModeKeys

DISTANCE_ASSUMED = Note("distance-assumed", "The device file states no distance; 20 cm was used.", True)
SIMULATED_TARGETS = Note("simulated-targets", "The settings and targets come from a simulated trim.", True)


class DeviceFile:
    """A validated device file."""

    def __init__(self, file: InputFile, rules: Sequence[str] | None = None) -> None:
        """`rules` replace the file's own."""
        self._yaml = load_yaml(file.content, file.name)
        self._keys = keys = self._yaml.validate(DeviceKeys)
        self.radios = [radio.name for radio in keys.radios]
        self._require_distinct(("radios",), self.radios)
        self.modes: dict[str, list[Mode]] = {}
        for r, radio in enumerate(keys.radios):
            self._require_distinct(("radios", r, "modes"), [mode.name for mode in radio.modes])
            self.modes[radio.name] = [
                Mode(ModeSection(self._yaml, radio, mode, ("radios", r, "modes", m)))
                for m, mode in enumerate(radio.modes)
            ]
        self.conditions = self._conditions()
        if rules:
            names = [rules] if isinstance(rules, str) else rules
            self.conditions = replace(self.conditions, rules=parse_rules(names))
        self.report, logo = self._report(file)
        self.power_limits = tuple(dict.fromkeys(name for names in keys.power_limits for name in names))
        self.simulated = keys.simulated
        self.files = (file, *logo)

    def is_measured(self, radio: str) -> bool:
        return self._keys.radios[self.radios.index(radio)].measure

    def unlisted_mode(self, radio: str, name: str) -> Mode:
        """A mode that a power table names, for a radio that lists none."""
        index = self.radios.index(radio)
        own = ModeKeys.model_construct(name=name)
        return Mode(ModeSection(self._yaml, self._keys.radios[index], own, ("radios", index)))

    def channels(self, supplied: Mapping[Mode, Sequence[Tuning]] | None = None) -> dict[Mode, list[Channel]]:
        """Every channel in file order. `supplied` fills in where the file lists none."""
        supplied = supplied or {}
        channels: dict[Mode, list[Channel]] = {}
        for index, radio in enumerate(self._keys.radios):
            modes = self.modes[radio.name] or [mode for mode in supplied if mode.radio == radio.name]
            if not modes:
                message = f"{radio.name} has no modes: list them, or give its rows in a power table"
                raise self._yaml.error(("radios", index, "modes"), message)
            for mode in modes:
                if not (tunings := mode.channels.listed or supplied.get(mode) or mode.channels.implied):
                    raise mode.error("channels", f"{mode} has no channels: list them, or give a power table")
                channels[mode] = [mode.channel(tuning) for tuning in tunings]
                mode.check_every_key_was_used()
                mode.check_against(self.conditions, channels[mode])
            for key, label in channel_labels(radio):
                if not any(mode.used(key, label) for mode in modes):
                    message = f"no channel '{label}' of {radio.name} takes this {key}"
                    raise self._yaml.error(("radios", index, *key.split(".", 1)), message)
        return channels

    def device(self, channels: Mapping[Mode, Sequence[Channel]]) -> Device:
        for mode, of_mode in channels.items():
            for emission in (channel.emission for channel in of_mode):
                if (
                    emission.origin == "declared"
                    and emission.target_dbm is None
                    and emission.eirp_dbm is None
                ):
                    raise mode.error(
                        "target", f"{mode} is not measured here, so it needs a 'target' or 'eirp'"
                    )
        flat = [channel for of_mode in channels.values() for channel in of_mode]
        return Device(
            Product(**dict(self._keys.device)),
            self.conditions,
            _note_wifi_bands(flat),
            self.report,
            self._notes(flat),
            power_limits=self.power_limits,
        )

    def _notes(self, channels: Sequence[Channel]) -> tuple[Note, ...]:
        notes = []
        if self._keys.exposure.distance is None and any(
            each.emission.distance_cm is None for each in channels
        ):
            notes.append(DISTANCE_ASSUMED)
        notes += _chain_count_notes(channels)
        if self.simulated:
            notes.append(SIMULATED_TARGETS)
        if self._yaml.encoding_note:
            notes.append(Note("encoding-guessed", self._yaml.encoding_note))
        return tuple(notes)

    def as_declared(self) -> Device:
        """Every channel at its declared power."""
        return self.device(self.channels())

    def to_measure(self) -> Device:
        """The measured radios' channels await their readings; the others are as declared."""
        channels = self.channels()
        return self.device({mode: [_awaiting(each) for each in channels[mode]] for mode in channels})

    def _require_distinct(self, where: KeyPath, names: Sequence[str]) -> None:
        seen: set[str] = set()
        for index, name in enumerate(names):
            if name.casefold() in seen:
                raise self._yaml.error((*where, index, "name"), f"the name '{name}' is used twice")
            seen.add(name.casefold())

    def _conditions(self) -> Conditions:
        keys, groups = self._keys.exposure, self._keys.simultaneous
        for g, group in enumerate(groups or ()):
            for name in group:
                if name not in self.radios:
                    raise self._yaml.error(
                        ("simultaneous", g), f"no radio '{name}': {suggest(name, self.radios)}"
                    )
            if len(set(group)) != len(group) or len(group) < 2:
                raise self._yaml.error(("simultaneous", g), "a group is two or more different radios")
        strictest, *others = [each for each in get_args(Population) if each in keys.population]
        return Conditions(
            rules=tuple(dict.fromkeys(rules for names in keys.rules for rules in names)),
            population=strictest,
            distance_cm=20.0 if keys.distance is None else keys.distance,
            warn_at=keys.warn_at,
            reflection=keys.reflection,
            body=keys.body,
            accept_far_field=keys.accept_far_field,
            simultaneous=None if groups is None else tuple(tuple(group) for group in groups),
            other_populations=tuple(others),
        )

    def _report(self, file: InputFile) -> tuple[ReportDetails, list[InputFile]]:
        details = dict(self._keys.report)
        found = []
        for key in ("logo", "template"):
            if details[key] is not None:
                try:
                    found.append(InputFile.read(key, resolve_path(details[key], file.folder)))
                except InputError as error:
                    raise self._yaml.error(("report", key), str(error)) from None
                details[key] = found[-1].path
        return ReportDetails(**details), [each for each in found if each.role == "logo"]


def load_device(path: PathArg, *, rules: Sequence[str] | None = None) -> DeviceFile:
    """Read and validate a device file. `rules` replace the rule sets that it names."""
    return DeviceFile(InputFile.read("device", path), rules)


def as_device_file(device: DeviceFile | PathArg, rules: Sequence[str] | None = None) -> DeviceFile:
    if not isinstance(device, DeviceFile):
        return load_device(device, rules=rules)
    return DeviceFile(device.files[0], rules) if rules else device


def _awaiting(channel: Channel) -> Channel:
    if not channel.measure:
        return channel
    unread = (None,) * len(channel.emission.chains)
    return replace(channel, emission=replace(channel.emission, origin="measured", chains_dbm=unread))


def _chain_count_notes(channels: Sequence[Channel]) -> Iterator[Note]:
    """A gain that is missing from one band's list silently takes a chain away."""
    counts: dict[tuple[str, str], dict[int, str]] = {}
    for emission in (channel.emission for channel in channels):
        counts.setdefault((emission.radio, emission.mode), {})[len(emission.chains)] = emission.channel
    for (radio, mode), examples in counts.items():
        if len(examples) > 1:
            listed = " and ".join(f"{count} on channel {label}" for count, label in sorted(examples.items()))
            text = f"{radio} {mode} has different numbers of chains: {listed}. Check its 'antennas'."
            yield Note("chain-counts-differ", text, prominent=True)


def _note_wifi_bands(channels: Sequence[Channel]) -> tuple[Channel, ...]:
    """One radio's modes are never summed, which is wrong for a dual-band concurrent one."""
    bands: dict[str, dict[str, None]] = {}
    for emission in (channel.emission for channel in channels):
        for band in WIFI:
            if band.low_mhz <= emission.frequency_mhz <= band.high_mhz:
                bands.setdefault(emission.radio, {})[band.name] = None
    notes = {
        radio: Note(
            "spans-wifi-bands",
            f"{radio} has modes in {' and '.join(names)}, which are taken never to transmit together. "
            "If they can, they must be evaluated as separate radios.",
        )
        for radio, names in bands.items()
        if len(names) > 1
    }
    return tuple(
        replace(each, emission=replace(each.emission, notes=(*each.emission.notes, note)))
        if (note := notes.get(each.emission.radio))
        else each
        for each in channels
    )
