"""A power meter as data: what to send, and how to read what comes back."""

import re
from dataclasses import dataclass
from typing import Literal

from mpe_instruments.roles import Limits

NUMBER = "{number}"
FREQUENCY = "{frequency}"
PowerUnit = Literal["dBm", "mW", "W"]


@dataclass(frozen=True)
class Description:
    """Patterns are regular expressions. Every reply is one line."""

    name: str
    vendor: str
    limits: Limits
    identity_query: str
    identity: str | None  # text that the reply holds, if that is not the model's name
    serial_query: str | None
    firmware_query: str | None
    setup: tuple[str, ...]
    frequency_command: str
    frequency_per_mhz: float
    frequency_decimals: int
    frequency_query: str | None
    zero_command: str | None
    zero_time_s: float
    reading_query: str
    reading_pattern: str  # the whole line, with NUMBER where the power stands
    reading_unit: PowerUnit
    reading_covers_s: float
    reading_time_s: float
    decimal_comma: bool
    acknowledge: str | None  # the reply to a command; None if commands get none
    error: str | None
    under_range: str | None
    over_range: str | None
    error_query: str | None
    no_error: str
    line_ending: str
    baud_rate: int | None

    @property
    def number_pattern(self) -> str:
        point = "[.,]" if self.decimal_comma else r"\."
        return rf"[+-]?(?:[0-9]+(?:{point}[0-9]*)?|{point}[0-9]+)(?:[eE][+-]?[0-9]+)?"

    def power_in(self, line: str) -> float | None:
        """The number in a reading's reply, in `reading_unit`."""
        found = re.fullmatch(self.reading_pattern.replace(NUMBER, f"(?P<number>{self.number_pattern})"), line)
        return float(found["number"].replace(",", ".")) if found and found["number"] else None
