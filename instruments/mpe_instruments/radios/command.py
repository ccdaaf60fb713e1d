"""A radio that is keyed by running programs. It starts no shell of its own."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from mpe_instruments.errors import InstrumentError, LinkError, SetupError
from mpe_instruments.radios.stopping import try_all
from mpe_instruments.radios.templates import fill, names_chain
from mpe_instruments.roles import Recorder, Transmission

KEPT_OUTPUT_BYTES = 1 << 16
RECORDED_LINES = 20
BATCH_SPECIAL = re.compile(r'[&|<>^%!"]')
# These hand their arguments to a shell, here or at the far end.
SHELL_PROGRAMS = {"ssh", "plink", "dbclient", "rsh", "adb", "sh", "ash", "bash", "dash", "zsh", "su", "wsl"}


class CommandRadio:
    """Each command is an argument list. `expect` and `refuse` are searched for in each one's output."""

    def __init__(
        self,
        start: Sequence[Sequence[str]],
        stop: Sequence[Sequence[str]],
        timeout_s: float = 10.0,
        record: Recorder = lambda line: None,
        cwd: str | os.PathLike[str] | None = None,
        expect: str | None = None,
        *,
        setup: Sequence[Sequence[str]] = (),
        refuse: str | None = None,
    ) -> None:
        self._start = tuple(tuple(command) for command in start)
        self._stop = [[fill(argument) for argument in command] for command in stop]
        self._setup = [[fill(argument) for argument in command] for command in setup]
        self._refuse = None if refuse is None else re.compile(refuse)
        self._timeout_s, self._record, self._cwd = timeout_s, record, cwd
        self._expect = None if expect is None else re.compile(expect, re.MULTILINE)

    @property
    def per_chain(self) -> bool:
        return names_chain(argument for command in self._start for argument in command)

    def describe(self, transmission: Transmission) -> tuple[str, ...]:
        return tuple(shlex.join(command) for command in (*self._setup, *self._filled(transmission)))

    def missing_programs(self) -> list[str]:
        names = dict.fromkeys(command[0] for command in (*self._setup, *self._start, *self._stop))
        return [name for name in names if "{" not in name and self._find(name) is None]

    def _find(self, program: str) -> str | None:
        """A path is relative to `cwd`, where Windows would not look, and may use either slash."""
        if "/" not in program and "\\" not in program:
            return shutil.which(program)
        path = Path(self._cwd or "", program.replace("\\", "/")).absolute()
        # Searching the one folder tries the endings too, such as .exe.
        return shutil.which(path.name, path=path.parent)

    def duty_cycle(self, transmission: Transmission) -> float | None:
        return None

    def connect(self) -> None:
        try:
            for command in self._setup:
                self._run(command)
        except InstrumentError:
            with suppress(InstrumentError):  # it may refuse because it is transmitting
                self.stop()
            raise

    def start(self, transmission: Transmission) -> None:
        for command in self._filled(transmission):
            self._run(command)

    def stop(self) -> None:
        try_all(self._run, self._stop)

    def close(self) -> None:
        """There is nothing to close."""

    def _filled(self, transmission: Transmission) -> list[list[str]]:
        commands = [
            [fill(argument, transmission, shell=_reaches_shell(command)) for argument in command]
            for command in self._start
        ]
        for templates, command in zip(self._start, commands, strict=True):
            # Windows hands a batch file's arguments to its shell, however they are quoted.
            if (self._find(command[0]) or command[0]).lower().endswith((".bat", ".cmd")):
                for template, argument in zip(templates, command, strict=True):
                    if len(BATCH_SPECIAL.findall(argument)) > len(BATCH_SPECIAL.findall(template)):
                        raise SetupError(f"'{argument}' would not stay one argument of a batch file")
        return commands

    def _run(self, command: list[str]) -> None:
        shown = shlex.join(command)
        self._record(f"> {shown}")
        status, output = self._execute(command)
        lines = [line for line in output.splitlines() if line.strip()]
        for line in lines[-RECORDED_LINES:]:
            self._record(f"< {line}")
        said = repr(lines[-1][:200]) if lines else "nothing"
        if status:
            raise InstrumentError(f"{shown} exited with status {status} and printed {said}")
        if refusals := [line for line in lines if self._refuse and self._refuse.search(line)]:
            raise InstrumentError(f"{shown} printed {refusals[0][:200]!r}")
        if self._expect and not self._expect.search("\n".join(lines)):
            raise InstrumentError(f"{shown} printed {said}, not '{self._expect.pattern}'")

    def _execute(self, command: list[str]) -> tuple[int, str]:
        try:
            # A file, not a pipe: a daemon that the program leaves behind would hold a pipe open.
            with tempfile.TemporaryFile() as output:
                status = subprocess.run(
                    [self._find(command[0]) or command[0], *command[1:]],
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=subprocess.STDOUT,
                    cwd=self._cwd,
                    timeout=self._timeout_s,
                    check=False,
                    # Out of reach of a second Ctrl-C, which would kill the command that stops the radio.
                    start_new_session=sys.platform != "win32",
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                ).returncode
                output.seek(max(0, output.seek(0, os.SEEK_END) - KEPT_OUTPUT_BYTES))
                return status, output.read().decode("utf-8", "replace")
        except subprocess.TimeoutExpired:
            raise LinkError(f"{shlex.join(command)} did not finish within {self._timeout_s:.3g} s") from None
        except (OSError, ValueError) as error:
            raise SetupError(f"can't run '{command[0]}': {error}") from error


def _reaches_shell(command: Sequence[str]) -> bool:
    """Any word may be the program, as in "sudo ssh"."""
    return any(PureWindowsPath(word).name.lower().removesuffix(".exe") in SHELL_PROGRAMS for word in command)
