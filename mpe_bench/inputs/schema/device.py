"""The keys of a device file."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, StrictStr

from mpe_bench import units
from mpe_bench.core.emission import Body, Combining
from mpe_bench.exposure.emission import Population
from mpe_bench.inputs.bands import Band, find_band
from mpe_bench.inputs.choices import parse_reflection, parse_regions, parse_rules, parse_warn_at
from mpe_bench.inputs.device import DistanceUnit, Paper
from mpe_bench.inputs.schema.fields import (
    NOT_EMPTY,
    POSITIVE,
    ByShape,
    Decibels,
    Distance,
    Duty,
    Frequency,
    Map,
    Name,
    Number,
    Other,
    PlainOrKeyed,
    Power,
    Section,
    Several,
    Text,
    require,
    scalar,
)
from mpe_bench.power_limits.facts import DeviceClass, Service

Gain = Annotated[float, scalar(units.parse_gain_dbi, "3 dBi")]
TuneUp = Annotated[tuple[float, float | None], scalar(units.parse_tune_up, "16 dBm")]
Span = Annotated[tuple[float, float], scalar(units.parse_frequency_range_mhz, "2412 MHz")]
ChannelEntry = Annotated[Annotated[Name, Other] | Annotated[dict[Name, Span], NOT_EMPTY, Map], ByShape]
PopulationName = Annotated[Population, BeforeValidator(lambda word: str(word).strip().lower())]
RuleNames = Annotated[tuple[str, ...], scalar(lambda name: parse_rules([name]), "fcc", StrictStr)]
RegionNames = Annotated[tuple[str, ...], scalar(lambda name: parse_regions([name]), "fcc", StrictStr)]


class ProductKeys(Section):
    """The names and identifiers of the device."""

    name: Name
    model: Text | None = None
    fcc_id: Text | None = None
    ised_id: Text | None = None
    hvin: Text | None = None
    pmn: Text | None = None
    fvin: Text | None = None
    serial: Text | None = None
    description: Text | None = None


class ReportKeys(Section):
    """What the exhibit says beyond the numbers, and how it looks."""

    number: Text | None = None
    lab: Text | None = None
    lab_address: Text | None = None
    applicant: Text | None = None
    applicant_address: Text | None = None
    tested_by: Text | None = None
    approved_by: Text | None = None
    date: Text | None = None
    """The date of issue; by default the run's."""
    received: Text | None = None
    ambient: Text | None = None
    logo: Text | None = None
    """A picture file."""
    template: Text | None = None
    """The lab's own .docx, for letterhead and styles."""
    paper: Paper = "a4"
    """A template keeps its own page size."""
    distances: DistanceUnit = "cm"
    """With `in`, the exhibit gives inches and feet."""


class ExposureKeys(Section):
    """Who is exposed, how close, and under which rules."""

    rules: Several[RuleNames] = Field(default_factory=lambda: [parse_rules(["fcc"])])
    population: Several[PopulationName] = Field(default=["general"])
    """One, or a list of both."""
    distance: Distance | None = None
    """From the antenna to the nearest person; 20 cm when left out."""
    warn_at: Annotated[float, scalar(parse_warn_at, "80 %")] = Field(default_factory=lambda: 0.8)
    """A share of the limit (80 %) or a margin (1 dB) from which a channel is near."""
    reflection: Annotated[float | Literal["ground"], scalar(parse_reflection, "ground", str | float)] = 1.0
    body: Body = "head-trunk"
    accept_far_field: Name | None = None
    """The reason to trust the far-field formula inside λ/2π."""


class SettingRangeKeys(Section):
    """The power settings that trim may try."""

    min: Number
    max: Number
    step: Annotated[Number, POSITIVE] = 1.0
    direction: Literal["up", "back-off"] = "up"
    """up: a higher setting gives more power. back-off: it gives less."""


class PowerLimitKeys(Section):
    """The user's own limit on transmit power."""

    conducted: Power | None = None
    eirp: Power | None = None
    erp: Power | None = None


OwnLimitKeys = Annotated[
    PowerLimitKeys, require(lambda keys: keys.model_fields_set, "conducted, eirp or erp")
]


class SharedKeys(Section):
    """What may stand on a radio or on a mode. The mode's value wins."""

    band: Annotated[Band, scalar(find_band, "wifi-2.4")] | None = None
    bandwidth: Frequency | None = None
    antennas: PlainOrKeyed[Several[Gain]] | None = None
    """One gain per chain, or a map from band or frequency range to such a list."""
    chains: Annotated[Several[Annotated[int, Field(ge=0)]], require(
        lambda chains: sorted(set(chains)) == chains, "each chain once, in rising order"
    )] | None = None  # fmt: skip
    """The chains in use, counted from 0; by default all."""
    combining: Combining | None = None
    streams: Annotated[int, Field(ge=1)] | None = None
    directional_gain: PlainOrKeyed[Gain] | None = None
    feed_loss: Decibels | None = None
    duty_cycle: Duty | None = None
    """The product's own, source-based duty cycle. It lowers exposure."""
    distance: Distance | None = None
    """From this antenna to the nearest person, in place of the one under exposure."""
    body: Body | None = None
    """In place of the one under exposure."""
    sar: Annotated[float, scalar(units.parse_sar_w_kg, "0.64 W/kg")] | None = None
    """A reported SAR, in place of an exemption: at the tune-up maximum, and at this distance or closer."""
    test_duty_cycle: Duty | None = None
    """The test signal's duty cycle. It is added back to an average reading."""
    target: PlainOrKeyed[Several[TuneUp]] | None = None
    """Conducted power of each chain: one value, a list by chain, or a map from channel to either."""
    tolerance: Annotated[float, scalar(units.parse_tolerance_db, "1 dB")] | None = None
    eirp: Power | None = None
    erp: Power | None = None
    field: Annotated[float, scalar(units.parse_field_v_m, "96 dBµV/m"), POSITIVE] | None = None
    field_distance: Annotated[Distance, POSITIVE] | None = None
    setting: PlainOrKeyed[Name] | None = None
    """The radio's own power value, for {setting}: one, or a map from channel to value."""
    setting_range: SettingRangeKeys | None = None
    phy: Literal["1M", "2M", "S8", "S2"] | None = None
    values: dict[Name, PlainOrKeyed[Name]] | None = None
    """Your own names for the keying commands: {rate: 6} fills {rate}. A value may be a map by channel."""
    service: Service | None = None
    """With the frequency, it picks the power limit. By default it follows the band."""
    device_class: DeviceClass | None = None
    tpc: bool | None = None
    """Whether the radio has transmit power control."""
    radar_detection: bool | None = None
    """Whether a client detects radar itself."""
    in_vehicle: bool | None = None
    """Whether a vehicle's maker builds the radio in. By default not."""
    hop_channels: Annotated[int, Field(ge=1)] | None = None
    """The fewest channels that the radio ever hops over."""
    bandwidth_26db: Frequency | None = None
    bandwidth_99: Frequency | None = None
    power_limit: OwnLimitKeys | None = None
    """Your own limit on all chains together, for a rule that is not built in."""


class ModeKeys(SharedKeys):
    """One way in which a radio transmits, with its channels."""

    name: Name
    channels: Several[ChannelEntry] | None = None
    """Numbers, frequencies or ranges; a map from label to frequency; all; or low-mid-high."""


class RadioKeys(SharedKeys):
    """One transmitter. Its modes never transmit together."""

    name: Name
    measure: bool = True
    modes: list[ModeKeys] = Field(default_factory=list)


class DeviceKeys(Section):
    """An mpe-bench device file."""

    device: ProductKeys
    report: ReportKeys = Field(default_factory=ReportKeys)
    exposure: ExposureKeys = Field(default_factory=ExposureKeys)
    power_limits: Several[RegionNames] = Field(default_factory=list)
    """Whose limits on transmit power are judged: fcc, ised, eu. Left out, only exposure is."""
    radios: Annotated[list[RadioKeys], NOT_EMPTY]
    simultaneous: list[list[Name]] | None = None
    """Groups of radios that transmit together. Left out: all do. []: none do."""
    simulated: bool = False
    """The targets come from a trim on the simulator, so an evaluation of them is simulated too."""
