"""The errors that a user can cause or mend. Anything else is a bug of ours."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from types import UnionType


class MpeBenchError(Exception):
    """Its message names the cause and is fit to show without a traceback."""


class InputError(MpeBenchError, ValueError):
    """A file, an option or a request is wrong. Nothing was measured."""


class BenchError(MpeBenchError):
    """The bench could not be used: an instrument is absent, busy or not the one named."""


class LogError(MpeBenchError):
    """The log could not be read or written."""


class OutputError(MpeBenchError):
    """An exhibit or export could not be written. The run is still in the log."""


@contextmanager
def concerning(what: str) -> Iterator[None]:
    """Puts an option or a place in front of the message of an InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{what}: {error}") from None


def require_kind(given: object, kinds: type | UnionType, wanted: str) -> None:
    """For an argument of the Python API. `wanted` ends a sentence, as in "the log as a path"."""
    if not isinstance(given, kinds):
        shown = repr(given) if isinstance(given, str | int | float | None) else f"a {type(given).__name__}"
        raise InputError(f"give {wanted}, not as {shown:.60}")


def suggest(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, or else the choices."""
    from difflib import get_close_matches

    by_lower = {choice.lower(): choice for choice in known}
    alike = [choice for choice in by_lower if _could_be_a_slip(name.lower(), choice)]
    if nearest := get_close_matches(name.lower(), alike, n=1):
        return f"did you mean '{by_lower[nearest[0]]}'?"
    choices = list(by_lower.values())
    return f"expected one of: {', '.join(choices[:20]) or '(none)'}{', …' if len(choices) > 20 else ''}"


def _could_be_a_slip(typed: str, known: str) -> bool:
    """Another number or one more word names another thing: band 42 is not band 4."""
    typed_digits, known_digits = (sorted(filter(str.isdigit, name)) for name in (typed, known))
    if typed_digits and typed_digits != known_digits:
        return False
    return known.startswith(typed) or abs(len(typed) - len(known)) <= 3
