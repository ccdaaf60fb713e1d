"""Reads a console line back into the channel that a bench file's template was filled in with."""

import re
import shlex
import string
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from mpe_sim.spec import ChannelSpec

CHANNEL_FIELDS = ("radio", "mode", "channel", "frequency_mhz", "bandwidth_mhz", "phy")
FREQUENCY_FIELDS = {"frequency_khz": 1_000, "frequency_hz": 1_000_000}
FREE_FIELDS = ("chain", "chain_mask", "setting")  # any other field is a property of the channel
BASES = {"x": 16, "X": 16, "b": 2, "o": 8}


class Request(NamedTuple):
    """What one line says. None is for what its template does not name."""

    channels: frozenset[int] | None
    """Indexes of the channels that fit."""
    chains: tuple[int, ...] | None
    setting: str | None


class Field(NamedTuple):
    """A placeholder of a template."""

    name: str
    spec: str
    quoted: bool

    def as_sent_for(self, channel: ChannelSpec) -> str:
        value: str | float | None
        if self.name in FREQUENCY_FIELDS:
            value = round(channel.frequency_mhz * FREQUENCY_FIELDS[self.name], 3)
        elif self.name in CHANNEL_FIELDS:
            value = getattr(channel, self.name)
        else:
            value = dict(channel.values).get(self.name)
        text = _render(value, self.spec)
        return shlex.quote(text) if self.quoted else text


def _render(value: str | float | None, spec: str) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        if not spec.endswith(tuple("bdeEfFgGoxX")):
            return format(value, spec)
        value = float(value)
    return format(int(value) if value == int(value) else value, spec)


def _integer(text: str, spec: str) -> int:
    return int(text, BASES[spec[-1]]) if spec[-1:] in BASES else round(float(text))


def _parts(template: str) -> list[tuple[str, Field | None]]:
    """Literal text, then the field that follows it."""
    try:
        return [
            (text, Field(name, spec or "", conversion == "q") if name else None)
            for text, name, spec, conversion in string.Formatter().parse(template.strip())
        ]
    except ValueError as error:
        raise ValueError(f"the template '{template}' is malformed: {error}") from None


def loose_pattern(template: str) -> re.Pattern[str]:
    """Matches the template whatever stands in its fields."""
    return re.compile("".join(re.escape(text) + (".*" if field else "") for text, field in _parts(template)))


class StartTemplate:
    """One of a control's start lines."""

    def __init__(self, template: str, channels: Sequence[ChannelSpec]) -> None:
        parts = _parts(template)
        self._fields = [field for _, field in parts if field]
        self.literal = not self._fields
        named = [field for field in self._fields if field.name not in FREE_FIELDS]
        self._channels: dict[tuple[str, ...], set[int]] = defaultdict(set)
        for index, channel in enumerate(channels):
            try:
                self._channels[tuple(field.as_sent_for(channel) for field in named)].add(index)
            except ValueError:
                # No client can fill the template in for this channel either.
                continue
        # Names may hold spaces, so only the values that exist can tell where a field ends.
        known = iter(zip(*self._channels, strict=True))
        pattern = ""
        for text, field in parts:
            pattern += re.escape(text)
            if field and field.name not in FREE_FIELDS:
                values = sorted(set(next(known, ())), key=len, reverse=True)
                pattern += f"({'|'.join(map(re.escape, values))})"
            elif field:
                pattern += "(.*?)" if field.name == "setting" else "( *[0-9a-fA-FxXo.]+?)"
        self._pattern = re.compile(pattern)

    def read(self, line: str) -> Request | None:
        if not (found := self._pattern.fullmatch(line)):
            return None
        values, setting = [], None
        chains: tuple[int, ...] | None = None
        try:
            for (name, spec, quoted), text in zip(self._fields, found.groups(), strict=True):
                if name == "chain":
                    chains = (_integer(text, spec),)
                elif name == "chain_mask":
                    mask = _integer(text, spec)
                    chains = tuple(bit for bit in range(mask.bit_length()) if mask >> bit & 1)
                elif name == "setting":
                    text = "".join(shlex.split(text)) if quoted else text
                    setting = str(_integer(text, spec)) if spec[-1:] in BASES else text.strip()
                else:
                    values.append(text)
        except (ValueError, OverflowError):
            return None
        if not values:
            return Request(None, chains, setting)
        channels = self._channels.get(tuple(values))
        return Request(frozenset(channels), chains, setting) if channels else None
