"""The kinds of parameter that a command takes, and a table row for a plain setting."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from mpe_sim.scpi.errors import ScpiError
from mpe_sim.scpi.parser import same_keywords, short_form, unquote

_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?)\s*([A-Z%]*)", re.I | re.A)

HERTZ = {"HZ": 1.0, "KHZ": 1e3, "MHZ": 1e6, "GHZ": 1e9}
SECONDS = {"S": 1.0, "MS": 1e-3, "US": 1e-6, "NS": 1e-9}
DB = {"DB": 1.0}
DBM = {"DBM": 1.0}
PERCENT = {"PCT": 1.0, "%": 1.0}


def is_word(word: str, text: str) -> bool:
    return text.upper() in (short_form(word), word.upper())


def number_and_unit(text: str) -> tuple[float, str]:
    found = _NUMBER.fullmatch(text)
    if not found:
        raise ScpiError(-104)
    if not math.isfinite(value := float(found[1])):
        raise ScpiError(-222)
    return value, found[2].upper()


@dataclass(frozen=True)
class Number:
    """A number within a range, with any of `units`, or MINimum or MAXimum."""

    least: float
    most: float
    units: Mapping[str, float] = field(default_factory=dict)
    whole: bool = False

    def parse(self, text: str) -> float:
        if is_word("MINimum", text):
            value = self.least
        elif is_word("MAXimum", text):
            value = self.most
        else:
            value, unit = number_and_unit(text)
            if unit and unit not in self.units:
                raise ScpiError(-131)
            value *= self.units.get(unit, 1.0)
        if not self.least <= value <= self.most:
            raise ScpiError(-222)
        return round(value) if self.whole else float(value)


def whole(least: int, most: int) -> Number:
    return Number(least, most, whole=True)


class Boolean:
    """ON, OFF or a number."""

    def parse(self, text: str) -> bool:
        if text.upper() in ("ON", "OFF"):
            return text.upper() == "ON"
        if not _NUMBER.fullmatch(text):
            raise ScpiError(-224)
        return round(number_and_unit(text)[0]) != 0


ON_OFF = Boolean()


class Choice:
    """One of some keywords, kept in its short form. `A|B` takes B as another name for A."""

    def __init__(self, words: str) -> None:
        self._meanings = {
            spelling: short_form(group.split("|")[0])
            for group in words.split()
            for word in group.split("|")
            for spelling in (short_form(word), word.upper())
        }

    def parse(self, text: str) -> str:
        if text.upper() not in self._meanings:
            raise ScpiError(-224)
        return self._meanings[text.upper()]


class QuotedChoice:
    """One of some keyword paths in quotes, such as "POWer:AVG". It is kept as listed, quotes and all."""

    def __init__(self, patterns: str) -> None:
        self._patterns = patterns.split()

    def parse(self, text: str) -> str:
        for pattern in self._patterns:
            if same_keywords(pattern, unquote(text)):
                return f'"{pattern}"'
        raise ScpiError(-224)


class Text:
    """A string in quotes."""

    def parse(self, text: str) -> str:
        return f'"{unquote(text)}"'


@dataclass(frozen=True)
class Setting:
    """A value that `header` sets and `header?` reads. Several headers are separated by spaces."""

    header: str
    key: str
    kind: Number | Boolean | Choice | QuotedChoice | Text
    preset: Any
    dirty: Any = None
    """What the last user left, if that is not the preset value."""
    kept: bool = False
    """Whether it survives *RST."""
    also: Mapping[str, Any] = field(default_factory=dict)
    """Other settings that change with it."""
    passive: bool = False
    """Whether a result stays valid when it changes."""
