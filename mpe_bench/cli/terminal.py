"""Results go to stdout and everything else to stderr. A closed pipe never ends a run."""

import codecs
import errno
import io
import json
import os
import shutil
import sys
import textwrap
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TextIO

import typer

from mpe_bench import system
from mpe_bench.errors import OutputError
from mpe_bench.report.text import code_point, legible

Line = tuple[str, str | None]
"""Text and its colour."""
# For a stream whose code page lacks our symbols.
PLAIN_SPELLINGS = {
    "λ": "lambda", "π": "pi", "√": "sqrt", "Σ": "sum", "Δ": "delta", "≤": "<=", "≥": ">=", "≈": "~",
    "×": "x", "·": "*", "²": "2", "½": "1/2", "µ": "u", "°": "deg", "…": "...", "–": "-", "—": "-", "−": "-",
    "±": "+/-", "→": "->", "’": "'", "\u00a0": " ",
}  # fmt: skip
DOUBLE_PRESS_S = 0.3
_reserved_stdout: list[TextIO] = []


def reserve_stdout() -> None:
    """From here on only `show` reaches stdout. What a library prints, in Python or in C, goes to stderr."""
    with suppress(OSError, AttributeError):  # one of the two is closed
        original, results = sys.stdout, os.dup(sys.stdout.fileno())
        os.dup2(sys.stderr.fileno(), original.fileno())
        _reserved_stdout.append(os.fdopen(results, "w", encoding=original.encoding, errors=original.errors))


def tolerate_any_text() -> None:
    """A redirected stream on Windows has a code page without λ or CJK."""
    codecs.register_error("mpe-bench", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="mpe-bench")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    return PLAIN_SPELLINGS.get(character) or code_point(character), error.start + 1


def is_terminal(stream: TextIO | None) -> bool:
    return system.is_console(stream) and os.environ.get("TERM") != "dumb"


def say(text: str, colour: str | None = None, end: str = "\n") -> None:
    with suppress(OSError):
        _write(sys.stderr, [(text, colour)], end)


def show(*lines: Line | str) -> None:
    stream = _reserved_stdout[0] if _reserved_stdout else sys.stdout
    try:
        _write(stream, [(line, None) if isinstance(line, str) else line for line in lines])
    except OSError as error:
        if error.errno == errno.EPIPE or (error.errno == errno.EINVAL and system.is_windows()):
            return  # a closed pipe: the reader has seen enough
        raise OutputError(f"the output can't be written: {error.strerror}") from error


def show_json(document: object) -> None:
    show(json.dumps(document, indent=2, allow_nan=False))


def _write(stream: TextIO | None, lines: list[Line], end: str = "\n") -> None:
    if stream is None:
        return
    plain = not any(colour for _, colour in lines) or not is_terminal(stream) or "NO_COLOR" in os.environ
    try:
        texts = (
            typer.style(legible(text), fg=hue) if hue and not plain else legible(text) for text, hue in lines
        )
        if plain:
            stream.write("\n".join(texts) + end)
            stream.flush()
        else:
            typer.echo("\n".join(texts) + end, stream, nl=False)  # it knows the old Windows console
    except OSError:
        # Otherwise Python would fail again on flushing at exit, and change the exit code.
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        raise


def operator(no_input: bool) -> Callable[[str], str] | None:
    """How to ask whoever is at the terminal, if anybody is."""
    return None if no_input or not system.is_console(sys.stdin) else _ask


def _ask(prompt: str) -> str:
    # An Enter too many would confirm a step that was not done, and the last channel would be read again.
    time.sleep(DOUBLE_PRESS_S)
    system.discard_typed_ahead(sys.stdin)
    width = max(shutil.get_terminal_size().columns - 4, 20)
    say("\n".join(textwrap.fill(line, width) for line in prompt.splitlines()), "cyan", end=" ")
    try:
        line = sys.stdin.readline()
    except (OSError, UnicodeDecodeError):
        line = ""
    except KeyboardInterrupt:
        say("")
        raise
    if not line:
        say("")
        raise EOFError
    return line
