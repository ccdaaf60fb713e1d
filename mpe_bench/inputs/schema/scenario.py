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


class WhereKeys(Section):
    radio: Name | None = None
    mode: Name | None = None
    channel: Name | None = None
    frequency: Frequency | None = None


class AmplifierKeys(Section):
    setting: Number
    """The setting at which a linear amplifier would give `power`."""
    per_unit: Annotated[float, scalar(units.parse_db, "0.5 dB")]
    """Negative for a back-off; 0 dB for a radio that ignores its setting."""
    saturation: Power | None = None


class TransmitKeys(WhereKeys):
    power: Several[Power]
    """During a burst, at the antenna port: one value, or one per chain."""
    duty_cycle: Duty | None = None
    amplifier: AmplifierKeys | None = None


class FaultKeys(WhereKeys):
    kind: FaultKind
    chain: Annotated[int, Field(ge=0)] | None = None
    instrument: Name | None = None
    rate: Annotated[
        float, scalar(units.parse_fraction, "5 %"), require(lambda rate: 0 <= rate <= 1, "0 % to 100 %")
    ] | None = None  # fmt: skip
    times: Annotated[int, Field(ge=1)] | None = None
    delay: Duration | None = None
    loss: Decibels | None = None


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
