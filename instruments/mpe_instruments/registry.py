"""Finds a model by name: ours, and those that other packages register. Imports no PyVISA."""

import re
from collections.abc import Iterator
from functools import cache

from mpe_instruments.analysers import keysight as keysight_analysers
from mpe_instruments.analysers import rigol, siglent
from mpe_instruments.analysers import rohde_schwarz as rohde_schwarz_analysers
from mpe_instruments.errors import SetupError
from mpe_instruments.generators import keysight as keysight_generators
from mpe_instruments.generators import rigol as rigol_generators
from mpe_instruments.generators import rohde_schwarz as rohde_schwarz_generators
from mpe_instruments.generators import siglent as siglent_generators
from mpe_instruments.meters import anritsu
from mpe_instruments.meters import keysight as keysight_meters
from mpe_instruments.meters import rohde_schwarz as rohde_schwarz_meters
from mpe_instruments.model import Model
from mpe_instruments.switches import minicircuits, route

__all__ = ["Model", "find_model", "model_names", "nearest_model", "registered_models"]

ENTRY_POINT_GROUP = "mpe_bench.instruments"
LEAST_RESEMBLANCE = 0.55  # four characters of seven
NO_RESEMBLANCE = (False, 0, 0.0, 0.0, 0)
FAMILIES = (
    keysight_meters,
    rohde_schwarz_meters,
    anritsu,
    keysight_analysers,
    rohde_schwarz_analysers,
    siglent,
    rigol,
    minicircuits,
    route,
    keysight_generators,
    rohde_schwarz_generators,
    rigol_generators,
    siglent_generators,
)


def find_model(name: str) -> Model | None:
    """Capitals don't matter."""
    key = name.strip().upper()
    return _models().get(key) or minicircuits.parse_model(key)


def model_names() -> list[str]:
    return [model.name for model in registered_models()]


def registered_models() -> list[Model]:
    return list(_models().values())


def nearest_model(name: str) -> Model | None:
    """The listed model that an unknown name most resembles. Of equals, the one that can measure most."""
    from difflib import SequenceMatcher

    def resemblance(model: Model) -> tuple[bool, int, float, float, int]:
        ours, theirs = model.name.upper(), name.strip().upper()
        # In a family the letters stay and the digits change: NRP18S and NRP67S, but not NRP6A.
        same_letters = re.sub(r"[\d\W]", "", ours) == re.sub(r"[\d\W]", "", theirs)
        same_start = max(length for length in range(len(ours) + 1) if theirs.startswith(ours[:length]))
        ratio = SequenceMatcher(None, ours, theirs).ratio()
        if ratio < LEAST_RESEMBLANCE:
            return NO_RESEMBLANCE
        return same_letters, same_start, ratio, model.limits.max_mhz or 0.0, len(model.inputs)

    nearest = max(registered_models(), key=resemblance)
    return None if resemblance(nearest) == NO_RESEMBLANCE else nearest


@cache
def _models() -> dict[str, Model]:
    models: dict[str, Model] = {}
    ours = [("mpe-bench", model) for family in FAMILIES for model in family.MODELS]
    for source, model in (*ours, *_registered()):
        if model.name.upper() in models:
            raise SetupError(f"{source} registers a second driver for {model.name}")
        models[model.name.upper()] = model
    return models


def _registered() -> Iterator[tuple[str, Model]]:
    from importlib.metadata import entry_points

    for entry in entry_points(group=ENTRY_POINT_GROUP):
        source = f"the entry point '{entry.name} = {entry.value}'"
        try:
            loaded = entry.load()
        except Exception as error:
            raise SetupError(f"{source} can't be loaded: {error}") from error
        for model in loaded if isinstance(loaded, list | tuple) else [loaded]:
            if not isinstance(model, Model):
                raise SetupError(f"{source} is neither a Model nor a list of them")
            yield source, model
