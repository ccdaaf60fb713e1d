"""One entry under a bench file's `dut`: which keys each kind of control takes, and its commands."""

import re
import shlex
from collections.abc import Sequence

from mpe_bench.errors import InputError
from mpe_bench.formats.yaml_file import KeyPath, YamlFile
from mpe_bench.inputs.bench import Control
from mpe_bench.inputs.schema.bench import ControlKeys
from mpe_instruments.dialogue import Login
from mpe_instruments.errors import SetupError
from mpe_instruments.radios.firmware import FIRMWARES
from mpe_instruments.radios.templates import check_template

DEFAULT_SETTLE_S = 0.1
LINE_ENDINGS = {"lf": "\n", "cr": "\r", "crlf": "\r\n"}
# For each kind of control: the keys it needs, and the others that it takes.
CONTROL_KEYS = {
    "manual": ((), ()),
    "console": (
        ("resource", "start", "stop"),
        ("setup", "expect", "refuse", "prompt", "login", "baud_rate", "line_ending"),
    ),
    "command": (("start", "stop"), ("setup", "expect", "refuse")),
    "ble-hci": (("resource",), ("baud_rate", "packet_bytes")),
    "ble-2wire": (("resource",), ("baud_rate", "packet_bytes")),
    **dict.fromkeys(FIRMWARES, (("resource",), ("baud_rate", "setup"))),
}


def read_control(yaml: YamlFile, where: KeyPath, name: str, keys: ControlKeys) -> Control:
    _check_keys(yaml, where, keys)
    default_settle_s = 0.0 if keys.control == "manual" else DEFAULT_SETTLE_S
    return Control(
        name=name,
        kind=keys.control,
        resource=keys.resource,
        baud_rate=keys.baud_rate,
        setup=_commands(yaml, (*where, "setup"), keys, keys.setup or ()),
        start=_commands(yaml, (*where, "start"), keys, keys.start or ()),
        stop=_commands(yaml, (*where, "stop"), keys, keys.stop or ()),
        expect=keys.expect,
        refuse=keys.refuse,
        prompt=keys.prompt,
        login=Login(keys.login.user, keys.login.password_env) if keys.login else None,
        line_ending=LINE_ENDINGS[keys.line_ending],
        packet_bytes=keys.packet_bytes,
        settle_s=default_settle_s if keys.settle is None else keys.settle,
    )


def _check_keys(yaml: YamlFile, where: KeyPath, keys: ControlKeys) -> None:
    needed, optional = CONTROL_KEYS[keys.control]
    for key in needed:
        if key not in keys.model_fields_set:
            raise yaml.error((*where, "control"), f"a {keys.control} control needs '{key}'")
    if extra := sorted(keys.model_fields_set - {"control", "settle", *needed, *optional}):
        raise yaml.error((*where, extra[0]), f"a {keys.control} control has no use for this key")
    for key, pattern in (("prompt", keys.prompt), ("refuse", keys.refuse)):
        if pattern is not None and re.search(pattern, ""):
            message = f"'{pattern}' also fits an empty line. It is a regular expression: write \\$ for a $"
            raise yaml.error((*where, key), message)


def _commands(
    yaml: YamlFile, where: KeyPath, keys: ControlKeys, entries: Sequence[str | list[str]]
) -> tuple[tuple[str, ...], ...]:
    commands = []
    for index, entry in enumerate(entries):
        try:
            commands.append(_arguments(entry) if keys.control == "command" else _line(entry))
            for template in commands[-1]:
                check_template(template, allow_placeholders=where[-1] == "start")
        except (InputError, SetupError) as error:
            raise yaml.error((*where, index), str(error)) from None
    words = [each[0] for each in commands if len(each) == 1]
    if keys.control == "command" and len(words) > 1 and words == list(entries):
        # [wl, down] could be two programs or one with an argument; it is nearly always the latter.
        return (tuple(words),)
    return tuple(commands)


def _line(entry: str | list[str]) -> tuple[str, ...]:
    if not isinstance(entry, str):
        raise InputError("a console's command is one line of text, not a list")
    return (entry,)


def _arguments(entry: str | list[str]) -> tuple[str, ...]:
    """A line is split here, before any value is put in, so a value stays one argument."""
    if isinstance(entry, list):
        return tuple(entry)
    lexer = shlex.shlex(entry, posix=True)
    lexer.whitespace_split, lexer.escape, lexer.commenters = True, "", ""  # backslashes are Windows paths
    try:
        arguments = tuple(lexer)
    except ValueError:
        raise InputError("a quotation mark is not closed") from None
    if not arguments:
        raise InputError("the command is empty")
    return arguments
