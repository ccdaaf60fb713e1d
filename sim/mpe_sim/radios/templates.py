"""Reads a console line back into the channel that a bench file's template was filled in with."""

import re
import string
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from mpe_sim.spec import ChannelSpec

CHANNEL_FIELDS = ("radio", "mode", "channel", "frequency_mhz", "bandwidth_mhz", "phy")
CHAIN_FIELDS = ("chain", "chain_mask")
BASES = {"x": 16, "X": 16, "b": 2, "o": 8}


class Request(NamedTuple):
    """What one line says. None is for what its template does not name."""

    channels: frozenset[int] | None
    """Indexes of the channels that fit."""
    chains: tuple[int, ...] | None
    setting: str | None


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


def _parts(template: str) -> list[tuple[str, str | None, str]]:
    """Literal text, then the field and format spec that follow it."""
    try:
        parts = [
            (text, name, spec or "") for text, name, spec, _ in string.Formatter().parse(template.strip())
        ]
    except ValueError as error:
        raise ValueError(f"the template '{template}' is malformed: {error}") from None
    for _, name, _ in parts:
        if name not in (None, "setting", *CHANNEL_FIELDS, *CHAIN_FIELDS):
            raise ValueError(f"the template '{template}' names the unknown field '{name}'")
    return parts


def loose_pattern(template: str) -> re.Pattern[str]:
    """Matches the template whatever stands in its fields."""
    return re.compile("".join(re.escape(text) + (".*" if name else "") for text, name, _ in _parts(template)))


class StartTemplate:
    def __init__(self, template: str, channels: Sequence[ChannelSpec]) -> None:
        parts = _parts(template)
        self._fields = [(name, spec) for _, name, spec in parts if name]
        self.literal = not self._fields
        named = [(name, spec) for name, spec in self._fields if name in CHANNEL_FIELDS]
        self._channels: dict[tuple[str, ...], set[int]] = defaultdict(set)
        for index, channel in enumerate(channels):
            try:
                self._channels[tuple(_render(getattr(channel, n), spec) for n, spec in named)].add(index)
            except ValueError:
                # No client can fill the template in for this channel either.
                continue
        # Names may hold spaces, so only the values that exist can tell where a field ends.
        known = iter(zip(*self._channels, strict=True))
        pattern = ""
        for text, name, _ in parts:
            pattern += re.escape(text)
            if name in CHANNEL_FIELDS:
                values = sorted(set(next(known, ())), key=len, reverse=True)
                pattern += f"({'|'.join(map(re.escape, values))})"
            elif name:
                pattern += "(.*?)" if name == "setting" else "( *[0-9a-fA-FxXo.]+?)"
        self._pattern = re.compile(pattern)

    def read(self, line: str) -> Request | None:
        if not (found := self._pattern.fullmatch(line)):
            return None
        values, setting = [], None
        chains: tuple[int, ...] | None = None
        try:
            for (name, spec), text in zip(self._fields, found.groups(), strict=True):
                if name == "chain":
                    chains = (_integer(text, spec),)
                elif name == "chain_mask":
                    mask = _integer(text, spec)
                    chains = tuple(bit for bit in range(mask.bit_length()) if mask >> bit & 1)
                elif name == "setting":
                    setting = str(_integer(text, spec)) if spec[-1:] in BASES else text.strip()
                else:
                    values.append(text)
        except (ValueError, OverflowError):
            return None
        if not values:
            return Request(None, chains, setting)
        channels = self._channels.get(tuple(values))
        return Request(frozenset(channels), chains, setting) if channels else None
