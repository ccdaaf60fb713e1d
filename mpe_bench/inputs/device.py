"""A device as its file describes it, with every default and channel number resolved."""

import math
from dataclasses import dataclass, field
from typing import Literal

from mpe_bench.core.emission import Emission
from mpe_bench.core.note import Note
from mpe_bench.exposure.emission import Conditions
from mpe_bench.power_limits.facts import ChannelFacts, Operation

Paper = Literal["a4", "letter"]
DistanceUnit = Literal["cm", "in"]


@dataclass(frozen=True, slots=True)
class Product:
    """The names and identifiers of the device under test."""

    name: str
    model: str | None = None
    fcc_id: str | None = None
    ised_id: str | None = None
    hvin: str | None = None
    pmn: str | None = None
    fvin: str | None = None
    serial: str | None = None
    description: str | None = None


@dataclass(frozen=True, slots=True)
class ReportDetails:
    """What the exhibit says beyond the numbers."""

    number: str | None = None
    lab: str | None = None
    lab_address: str | None = None
    applicant: str | None = None
    applicant_address: str | None = None
    tested_by: str | None = None
    approved_by: str | None = None
    date: str | None = None  # of issue
    received: str | None = None
    ambient: str | None = None
    logo: str | None = None  # absolute path; the log keeps the picture itself
    template: str | None = None  # absolute path of the lab's .docx
    paper: Paper = "a4"
    distances: DistanceUnit = "cm"


@dataclass(frozen=True, slots=True)
class SettingRange:
    """The values that a radio's power setting can take, and which way is up."""

    low: float
    high: float
    step: float = 1.0
    back_off: bool = False  # a higher value gives less power

    def settings(self) -> list[str]:
        """As they are sent, from the least power to the most."""
        count = math.floor((self.high - self.low) / self.step + 1e-9) + 1
        values = [f"{round(self.low + i * self.step, 9):z.12g}" for i in range(count)]
        return values[::-1] if self.back_off else values


@dataclass(frozen=True, slots=True)
class Channel:
    """An emission, and how to make the radio produce it on the bench."""

    emission: Emission
    measure: bool = True
    bandwidth_mhz: float | None = None
    test_duty_cycle: float | None = None
    setting: str | None = None
    setting_range: SettingRange | None = None
    phy: str | None = None  # Bluetooth LE only
    values: tuple[tuple[str, str], ...] = ()  # the user's own names for the keying templates
    operation: Operation = field(default_factory=Operation)  # what the power limits ask about

    def facts(self, emission: Emission | None = None) -> ChannelFacts:
        """For the power limits. `emission` is the channel's own, with its readings."""
        return ChannelFacts(emission or self.emission, self.operation, self.bandwidth_mhz)


@dataclass(frozen=True, slots=True)
class Device:
    """The device under test, channel by channel."""

    product: Product
    conditions: Conditions
    channels: tuple[Channel, ...]
    report: ReportDetails = field(default_factory=ReportDetails)
    notes: tuple[Note, ...] = ()
    power_limits: tuple[str, ...] = ()  # the regions whose limits on transmit power are judged

    @property
    def has_power_limits(self) -> bool:
        return bool(self.power_limits) or any(each.operation.power_limit for each in self.channels)
