"""Finds a model by name: ours, and those that other packages register. Imports no PyVISA."""

from collections.abc import Iterator
from functools import cache

from mpe_instruments.analysers import keysight as keysight_analysers
from mpe_instruments.analysers import rigol, siglent
from mpe_instruments.analysers import rohde_schwarz as rohde_schwarz_analysers
from mpe_instruments.errors import SetupError
from mpe_instruments.meters import anritsu
from mpe_instruments.meters import keysight as keysight_meters
from mpe_instruments.meters import rohde_schwarz as rohde_schwarz_meters
from mpe_instruments.model import Model
from mpe_instruments.switches import minicircuits, route

__all__ = ["Model", "find_model", "model_names"]

ENTRY_POINT_GROUP = "mpe_bench.instruments"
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
)


def find_model(name: str) -> Model | None:
    """Capitals don't matter."""
    key = name.strip().upper()
    return _models().get(key) or minicircuits.parse_model(key)


def model_names() -> list[str]:
    return [model.name for model in _models().values()]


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
