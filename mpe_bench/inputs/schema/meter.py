"""The keys of a meter file."""

import re
from typing import Annotated, Literal

from pydantic import Field

from mpe_bench import units
from mpe_bench.inputs.schema.bench import Pattern
from mpe_bench.inputs.schema.fields import POSITIVE, Duration, Name, Power, Section, Several, require, scalar
from mpe_instruments.meters.description import FREQUENCY, NUMBER, PowerUnit

SHORTEST_READING_S = 0.001


def _reading_pattern(text: str) -> str:
    if text.count(NUMBER) != 1:
        raise ValueError(f"write {NUMBER} once, where the power stands, as in '{NUMBER} dBm'")
    try:
        re.compile(text.replace(NUMBER, "(?P<number>0)"))
    except re.error as error:
        raise ValueError(f"'{text}' is no regular expression: {error}") from None
    return text


Reply = Annotated[Pattern, require(lambda text: not re.search(text, ""), "a pattern that fits no empty line")]


class IdentityKeys(Section):
    """How the meter says what it is."""

    query: Name = "*IDN?"
    contains: Name | None = None
    """Text that the reply must hold; by default the meter's name."""
    serial: Name | None = None
    """The query for the serial number, if that is not the third of the reply's four fields."""
    firmware: Name | None = None
    """The query for the firmware's version."""


class FrequencyKeys(Section):
    """How the meter is told the frequency."""

    command: Annotated[Name, require(lambda text: FREQUENCY in text, f"a line with {FREQUENCY} in it")]
    unit: Literal["Hz", "kHz", "MHz", "GHz"]
    query: Name | None = None
    """Reads the frequency back, in the same unit."""


class ZeroKeys(Section):
    """How the meter is zeroed."""

    command: Name
    time: Duration
    """The longest that zeroing takes."""


class ReadingKeys(Section):
    """How a reading is asked for and understood."""

    query: Name
    """It must start a fresh measurement."""
    reply: Annotated[str, scalar(_reading_pattern, "{number} dBm")] = NUMBER
    """A regular expression for the whole reply, with {number} where the power stands."""
    unit: PowerUnit
    decimal_comma: bool = False
    """Whether the number may have a comma in place of its point."""
    covers: Annotated[
        Duration,
        require(lambda time_s: time_s >= SHORTEST_READING_S, "1 ms or more: set the meter to average"),
    ]
    """The time over which one reading averages."""
    time: Annotated[Duration, POSITIVE] | None = None
    """How long one reading takes, if that is longer than it covers."""


class ErrorKeys(Section):
    """The replies that mean an error."""

    reply: Reply | None = None
    """A regular expression for a reply that is an error."""
    under_range: Reply | None = None
    over_range: Reply | None = None
    query: Name | None = None
    """Asks for the last error, as SYST:ERR? does."""
    none: Reply = r"^\+?0+\b"
    """The answer to that query when all is well."""


class RangeKeys(Section):
    """The frequencies and powers that the meter can measure."""

    frequency: Annotated[tuple[float, float], scalar(units.parse_frequency_range_mhz, "10-6000 MHz")]
    min_power: Power
    max_power: Power


class MeterKeys(Section):
    """An mpe-bench meter file."""

    name: Name
    vendor: Name
    range: RangeKeys
    cw_only: bool
    """Whether it reads only a steady carrier correctly, as a logarithmic detector does."""
    baud_rate: Annotated[int, Field(gt=0)] | None = None
    line_ending: Literal["lf", "cr", "crlf"] = "lf"
    identity: IdentityKeys = Field(default_factory=IdentityKeys)
    acknowledge: Reply | None = None
    """A regular expression for the reply to a command, if commands get one."""
    errors: ErrorKeys = Field(default_factory=ErrorKeys)
    setup: Several[Name] | None = None
    """Sent after each connect. Switch every offset and duty-cycle correction off here."""
    frequency: FrequencyKeys
    zero: ZeroKeys | None = None
    reading: ReadingKeys
