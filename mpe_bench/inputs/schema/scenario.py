"""The keys of a scenario file."""

from typing import Annotated

from pydantic import Field

from mpe_bench import units
from mpe_bench.inputs.schema.fields import (
    Decibels,
    Duration,
    Duty,
    Frequency,
    Name,
    Number,
    Power,
    Section,
    Several,
    require,
    scalar,
)
from mpe_sim.spec import FaultKind


def _reading_time(text: str) -> float | None:
    return None if text.lower() == "real" else units.parse_time_s(text)


SignedDecibels = Annotated[float, scalar(units.parse_db, "0.5 dB")]
Chain = Annotated[int, Field(ge=0)]


class WhereKeys(Section):
    """The channels that an entry is about."""

    radio: Name | None = None
    mode: Name | None = None
    channel: Name | None = None
    frequency: Frequency | None = None


class AmplifierKeys(Section):
    """How the power follows the setting."""

    setting: Number
    """The setting at which a linear amplifier would give `power`."""
    per_unit: SignedDecibels
    """Negative for a back-off; 0 dB for a radio that ignores its setting."""
    saturation: Power | None = None


class TransmitKeys(WhereKeys):
    """What the device really sends."""

    power: Several[Power]
    """During a burst, at the antenna port: one value, or one per chain."""
    duty_cycle: Duty | None = None
    amplifier: AmplifierKeys | None = None


class FaultKeys(WhereKeys):
    """Something that goes wrong, where and how often."""

    kind: FaultKind
    chain: Chain | None = None
    instrument: Name | None = None
    rate: Annotated[
        float, scalar(units.parse_fraction, "5 %"), require(lambda rate: 0 <= rate <= 1, "0 % to 100 %")
    ] | None = None  # fmt: skip
    times: Annotated[int, Field(ge=1)] | None = None
    delay: Duration | None = None
    loss: Decibels | None = None


class ExtraLossKeys(Section):
    """What a path loses beyond its declared loss. Negative if it loses less."""

    radio: Name | None = None
    chain: Chain | None = None
    loss: SignedDecibels = Field(default_factory=float)
    per_ghz: SignedDecibels = Field(default_factory=float)
    """A further loss for each GHz of the frequency."""


class GeneratorKeys(Section):
    """How the generator's level differs from its setting."""

    level_error: SignedDecibels | None = None
    """By default seeded, within 0.5 dB, and different at each frequency."""
    drift: SignedDecibels | None = None
    """With each move of the generator's cable after the first; by default seeded, within 0.005 dB."""
    cable_loss: Decibels = Field(default_factory=float)
    """Of the generator's own cable and pad."""


class ScenarioKeys(Section):
    """An mpe-bench scenario file: what a simulated device really does."""

    seed: Annotated[int, Field(ge=0)] = 1
    noise: Decibels = Field(default_factory=lambda: 0.02)
    reading_time: Annotated[float | None, scalar(_reading_time, "0 ms")] = Field(default_factory=float)
    """A time, or "real" for each model's own."""
    transmit: list[TransmitKeys] = Field(default_factory=list)
    path_loss: Several[Decibels] | None = None
    """The true loss of each chain; by default what the bench file declares."""
    faults: list[FaultKeys] = Field(default_factory=list)
    extra_loss: list[ExtraLossKeys] = Field(default_factory=list)
    swapped_chains: list[Chain] | None = None
    """Two chains whose cables end at each other's port or input."""
    stuck_on_chain: Chain | None = None
    """The switch stays on this chain's port, and reports whatever it was told."""
    generator: GeneratorKeys = Field(default_factory=GeneratorKeys)
