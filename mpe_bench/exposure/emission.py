"""What the engine is asked: the emissions of a device, and the conditions of exposure."""

from dataclasses import dataclass, replace
from typing import Literal

from mpe_bench.core.emission import Antennas, Body, Combining, Emission, Origin
from mpe_bench.core.note import Note

# Users' programs import the engine's argument types from here.
__all__ = ["Antennas", "Body", "Combining", "Conditions", "Emission", "Note", "Origin", "Population"]

Population = Literal["general", "occupational"]


@dataclass(frozen=True, slots=True)
class Conditions:
    """Who is exposed, how close, and under which rules."""

    rules: tuple[str, ...] = ("fcc",)  # aliases already resolved
    population: Population = "general"
    distance_cm: float = 20.0
    warn_at: float = 0.8  # share of the limit
    reflection: float | Literal["ground"] = 1.0  # factor on density; the rule set decides "ground"
    body: Body = "head-trunk"
    accept_far_field: str | None = None  # the reason to trust the formula inside λ/2π
    simultaneous: tuple[tuple[str, ...], ...] | None = None  # None: all radios together
    other_populations: tuple[Population, ...] = ()  # evaluated as well

    @property
    def populations(self) -> tuple[Population, ...]:
        return tuple(dict.fromkeys((self.population, *self.other_populations)))

    def for_population(self, population: Population) -> "Conditions":
        return replace(self, population=population, other_populations=())

    def at(self, emission: Emission) -> "Conditions":
        """With the emission's own distance and part of the body, where it has them."""
        if emission.distance_cm is None and emission.body is None:
            return self
        distance_cm = self.distance_cm if emission.distance_cm is None else emission.distance_cm
        return replace(self, distance_cm=distance_cm, body=emission.body or self.body)
