"""The driver that a bench file's `model` and `like` stand for."""

import re
from difflib import get_close_matches

from mpe_bench.core.note import Note
from mpe_bench.errors import InputError, suggest
from mpe_bench.inputs.meter_file import shipped_model, shipped_names
from mpe_instruments.registry import Model, find_model, model_names, nearest_model

MODEL_NAME = re.compile(r"[\w .&+/()-]+", re.ASCII)


def listed_model(name: str) -> Model | None:
    """One with a driver, or with a meter file that is shipped."""
    return find_model(name) or shipped_model(name)


def listed_names() -> list[str]:
    return [*model_names(), *shipped_names()]


def model_named(name: str, like: str | None = None) -> Model:
    listed = listed_model(name)
    if like is None:
        if listed is None:
            raise InputError(f"no driver for '{name}': {_advice(name)}")
        return listed
    lender = listed_model(like)
    if lender is None:
        raise InputError(
            f"'like' needs a listed model, but '{like}' is not listed: {suggest(like, listed_names())}"
        )
    if listed and listed.name == lender.name:
        return listed
    if listed and listed.role != lender.role:
        raise InputError(
            f"{listed.name} has a driver of its own, "
            f"and is not the same kind of instrument as {lender.name}: remove 'like'"
        )
    if not MODEL_NAME.fullmatch(name):
        raise InputError(f"'{name}' is not a model name: give 'model' the second field of the reply to *IDN?")
    return lender.sibling(name.strip())


def borrowed_driver_note(instrument: str, model: Model) -> Note:
    return Note(
        "driven-like",
        f"'{instrument}' ({model.name}) is driven with the commands and limits of the {model.like}, "
        "as the bench file says with 'like'.",
        prominent=True,
    )


def cw_only_note(instrument: str, model: Model) -> Note:
    return Note(
        "cw-only",
        f"'{instrument}' ({model.name}) is for CW only. Its readings hold only for a signal that is "
        "continuous and has a constant envelope.",
        prominent=True,
    )


def _advice(name: str) -> str:
    shipped = get_close_matches(name.upper(), shipped_names(), n=1, cutoff=0.7)
    if nearest := shipped_model(shipped[0]) if shipped else nearest_model(name):
        return (
            f"did you mean '{nearest.name}'? If '{name}' is right and takes the same commands, "
            f"keep it and add 'like: {nearest.name}'"
        )
    return (
        "the Instruments page of the manual lists the models. If yours takes the same commands as one of "
        "them, add the key 'like' with that model's name. Any other meter can be described in a .yaml file"
    )
