"""Commands with placeholders, such as "tx {mode} {frequency_mhz}"."""

import re
import shlex
from collections.abc import Iterable
from string import Formatter
from typing import NamedTuple

from mpe_instruments.errors import SetupError
from mpe_instruments.roles import Transmission

PLACEHOLDERS = (
    "radio",
    "mode",
    "channel",
    "frequency_mhz",
    "frequency_khz",
    "frequency_hz",
    "bandwidth_mhz",
    "chain",
    "chain_mask",
    "setting",
    "phy",
)
WITHOUT_UNIT = ("frequency", "bandwidth")  # more likely a slip than a name of the user's
VALUE_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
PER_MHZ = {"frequency_khz": 1e3, "frequency_hz": 1e6}
CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0a-\x1f\x7f\x85\u2028\u2029]")
SHELL_CHARACTER = re.compile(r"[;|&$`<>]")
DECIMAL = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")


class Part(NamedTuple):
    """Literal text, and the placeholder that follows it: {name!conversion:spec}."""

    literal: str
    name: str | None
    spec: str
    conversion: str | None


def is_value_name(name: str) -> bool:
    """Whether a user may give this name to a value."""
    return bool(VALUE_NAME.fullmatch(name)) and name not in (*PLACEHOLDERS, *WITHOUT_UNIT)


def check_template(text: str, allow_placeholders: bool = True) -> None:
    """Raises SetupError for what no values could make right."""
    for _, name, spec, conversion in _parse(text):
        if name is None:
            continue
        if not allow_placeholders:
            raise SetupError(f"{{{name}}} has no value here: this is also sent before any channel is chosen")
        if name not in PLACEHOLDERS and not is_value_name(name):
            raise SetupError(f"no placeholder {{{name}}}: there are {_listed()}; write {{{{ for a brace")
        if conversion not in (None, "q", "s"):
            raise SetupError(f"there is no !{conversion}: !q quotes a value for a shell, and !s leaves it")
        if re.search(r"\d{3}", spec):
            raise SetupError(f"the format in {{{name}:{spec}}} is too wide")
        _format(name, "1", spec)


def names_chain(templates: Iterable[str]) -> bool:
    return any(part.name in ("chain", "chain_mask") for text in templates for part in _parse(text))


def fill(text: str, transmission: Transmission | None = None, *, shell: bool = False) -> str:
    """With `shell`, the line may reach one, so a value that a shell would act on is refused."""
    check_template(text, allow_placeholders=transmission is not None)
    line = ""
    for literal, name, spec, conversion in _parse(text):
        line += literal
        if not (name and transmission):
            continue
        value = _format(name, _value(name, transmission), spec)
        if conversion == "q":
            value = _quoted(name, value, line)
        elif shell and conversion is None and (found := SHELL_CHARACTER.search(value)):
            raise SetupError(
                f"{{{name}}} is '{value}', and a shell would act on its '{found[0]}'. Write {{{name}!q}} "
                f"to quote it, or {{{name}!s}} if no shell reads the command"
            )
        line += value
    return line


def _quoted(name: str, value: str, before: str) -> str:
    quoted = shlex.quote(value)
    if quoted != value:
        try:
            shlex.split(before)
        except ValueError:  # its own quotes would be plain characters there
            raise SetupError(f"{{{name}!q}} adds its own quotes: remove those around it") from None
    return quoted


def _listed() -> str:
    return ", ".join(f"{{{each}}}" for each in PLACEHOLDERS)


def _parse(text: str) -> list[Part]:
    try:
        fields = list(Formatter().parse(text))
    except ValueError:
        raise SetupError(f"a brace in '{text}' has no partner; write {{{{ or }}}} for a brace") from None
    return [Part(literal, name, spec or "", conversion) for literal, name, spec, conversion in fields]


def _value(name: str, transmission: Transmission) -> str:
    value = _look_up(name, transmission)
    text = value if isinstance(value, str) else f"{value:.9f}".rstrip("0").rstrip(".")
    if CONTROL_CHARACTER.search(text):
        raise SetupError(f"{{{name}}} is {text!r}: a line break or control character can't go into a command")
    return re.sub(r"\.0+$", "", text) if name == "setting" and DECIMAL.fullmatch(text) else text


def _look_up(name: str, transmission: Transmission) -> str | float:
    lacks = f"a command uses {{{name}}}, but {transmission.radio} {transmission.mode} has no"
    if name == "chain_mask":
        return sum(1 << chain for chain in set(transmission.chains))
    if name == "chain":
        if len(transmission.chains) != 1:
            raise SetupError("{chain} stands for one chain; {chain_mask} can name several")
        return transmission.chains[0]
    if name in PER_MHZ:
        return f"{transmission.frequency_mhz * PER_MHZ[name]:.3f}".rstrip("0").rstrip(".")
    if name not in PLACEHOLDERS:
        if (own := dict(transmission.values).get(name)) is None:
            raise SetupError(f"{lacks} '{name}' under 'values'. The other placeholders are {_listed()}")
        return own
    value: str | float | None = getattr(transmission, name)
    if value is None:
        raise SetupError(f"{lacks} {name.removesuffix('_mhz')}")
    return value


def _format(name: str, text: str, spec: str) -> str:
    """Channels and settings are text, yet take a number's format where they read as one."""
    if not spec:
        return text
    value: str | float = text
    if DECIMAL.fullmatch(text) and not spec.endswith("s"):
        value = int(float(text)) if float(text).is_integer() else float(text)
    try:
        formatted = format(value, spec)
    except (ValueError, OverflowError):
        raise SetupError(f"{{{name}:{spec}}} can't format '{text}'") from None
    if CONTROL_CHARACTER.search(formatted):
        raise SetupError(f"{{{name}:{spec}}} makes a control character of '{text}'")
    return formatted
