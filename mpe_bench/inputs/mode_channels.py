"""The channels of a mode: numbers, frequencies, ranges and words such as `all`."""

import re
from collections.abc import Mapping
from functools import cached_property

from mpe_bench import units
from mpe_bench.core.note import Note
from mpe_bench.errors import InputError
from mpe_bench.inputs.bands import Tuning
from mpe_bench.inputs.mode_section import ModeSection

SAME_MHZ = 1e-6
CHANNEL_RANGE = re.compile(r"([0-9]{1,3}) ?(?:-|~|to) ?([0-9]{1,3})")


class ModeChannels:
    """Resolves a mode's `channels` in its `band`."""

    def __init__(self, section: ModeSection) -> None:
        self._section = section

    @cached_property
    def listed(self) -> list[Tuning]:
        """The channels that the file gives."""
        with self._section.at("channels"):
            tunings = [
                tuning for entry in self._section.own.channels or () for tuning in self._tunings(entry)
            ]
            seen: set[object] = set()
            for tuning in tunings:
                if seen & {tuning.label, tuning[1:]}:
                    raise InputError(f"channel {tuning.label} repeats the label or frequency of another")
                seen |= {tuning.label, tuning[1:]}
        return tunings

    @property
    def implied(self) -> list[Tuning]:
        """What stands in when nothing gives channels: the whole of a cellular uplink."""
        band = self._section.keys.band
        return band.all_channels(None) if band and not band.centres_mhz else []

    def tuning(self, text: str) -> Tuning:
        """A channel number in the mode's band, a frequency or a range."""
        if self._section.keys.band and CHANNEL_RANGE.fullmatch(text):
            raise InputError(f"'{text}': list the channel numbers one by one, or give a range its unit")
        if not re.fullmatch(r"[0-9]{1,6}", text):
            return Tuning.unlabelled(*units.parse_frequency_range_mhz(text))
        if self._section.keys.band is None:
            raise InputError(f"'{text}' needs a unit ({text} MHz), or a band if it is a channel number")
        return self._section.keys.band.channel(int(text))

    def _tunings(self, entry: str | Mapping[str, tuple[float, float]]) -> list[Tuning]:
        if not isinstance(entry, str):
            return [Tuning(label, *span) for label, span in entry.items()]
        if self._section.keys.band and (ends := CHANNEL_RANGE.fullmatch(units.normalise(entry))):
            if self._section.keys.band.is_cellular:
                raise InputError(f"'{entry}' needs its unit, as in {entry} MHz")
            return self._section.keys.band.channel_range(
                int(ends[1]), int(ends[2]), self._section.keys.bandwidth
            )
        if entry.lower() not in ("all", "low-mid-high"):
            return [self.tuning(entry)]
        if (band := self._section.keys.band) is None:
            raise InputError(f"'{entry}' needs a band")
        choose = band.all_channels if entry.lower() == "all" else band.low_mid_high
        return choose(self._section.keys.bandwidth)

    def numbering_notes(self, tuning: Tuning) -> tuple[Note, ...]:
        band = self._section.keys.band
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
