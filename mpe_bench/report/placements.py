"""How close each radio comes to which part of the body."""

from collections.abc import Sequence
from typing import NamedTuple

from mpe_bench.core.emission import Body, Emission
from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.thresholds import is_portable


class RadioPlacement(NamedTuple):
    """A distance and a part of the body, with what is evaluated there."""

    distance_cm: float
    body: Body
    portable: bool
    names: tuple[str, ...]  # of whole radios, or else of their modes


def placements(emissions: Sequence[Emission], conditions: Conditions) -> list[RadioPlacement]:
    """In order of first appearance, and at least one."""
    places_of: dict[str, dict[tuple[float, Body, bool], dict[str, None]]] = {}
    for emission in emissions:
        places = places_of.setdefault(emission.radio, {})
        places.setdefault(_place(conditions.at(emission)), {})[emission.mode] = None
    names: dict[tuple[float, Body, bool], list[str]] = {}
    for radio, places in places_of.items():
        for place, modes in places.items():
            own = [radio] if len(places) == 1 else [f"{radio} {mode}" for mode in modes]
            names.setdefault(place, []).extend(own)
    return [RadioPlacement(*place, tuple(own)) for place, own in (names or {_place(conditions): []}).items()]


def _place(conditions: Conditions) -> tuple[float, Body, bool]:
    """From 20 cm, the part of the body makes no difference."""
    portable = is_portable(conditions)
    return conditions.distance_cm, conditions.body if portable else "head-trunk", portable
