"""Commands with placeholders, such as "tx {mode} {frequency_mhz}"."""

import re
from collections.abc import Iterable
from string import Formatter

from mpe_instruments.errors import SetupError
from mpe_instruments.roles import Transmission

PLACEHOLDERS = (
    "radio",
    "mode",
    "channel",
    "frequency_mhz",
    "bandwidth_mhz",
    "chain",
    "chain_mask",
    "setting",
    "phy",
)
CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0a-\x1f\x7f\x85\u2028\u2029]")
DECIMAL = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")


def check_template(text: str, allow_placeholders: bool = True) -> None:
    """Raises SetupError for what no values could make right."""
    for _, name, spec in _parse(text):
        if name is None:
            continue
        if not allow_placeholders:
            raise SetupError(f"{{{name}}} has no value here: stop is also sent before any channel is chosen")
        if name not in PLACEHOLDERS:
            known = ", ".join(f"{{{each}}}" for each in PLACEHOLDERS)
            raise SetupError(f"no placeholder {{{name}}}: there are {known}; write {{{{ for a brace")
        if re.search(r"\d{3}", spec):
            raise SetupError(f"the format in {{{name}:{spec}}} is too wide")
        _format(name, "1", spec)


def names_chain(templates: Iterable[str]) -> bool:
    return any(name in ("chain", "chain_mask") for text in templates for _, name, _ in _parse(text))


def fill(text: str, transmission: Transmission | None = None) -> str:
    check_template(text, allow_placeholders=transmission is not None)
    parts = []
    for literal, name, spec in _parse(text):
        parts.append(literal)
        if name and transmission:
            parts.append(_format(name, _value(name, transmission), spec))
    return "".join(parts)


def _parse(text: str) -> list[tuple[str, str | None, str]]:
    try:
        fields = list(Formatter().parse(text))
    except ValueError:
        raise SetupError(f"a brace in '{text}' has no partner; write {{{{ or }}}} for a brace") from None
    return [(literal, f"{name}!{how}" if how else name, spec or "") for literal, name, spec, how in fields]


def _value(name: str, transmission: Transmission) -> str:
    if name == "chain_mask":
        return str(sum(1 << chain for chain in set(transmission.chains)))
    if name == "chain":
        if len(transmission.chains) != 1:
            raise SetupError("{chain} stands for one chain; {chain_mask} can name several")
        return str(transmission.chains[0])
    value = getattr(transmission, name)
    if value is None:
        key = name.removesuffix("_mhz")
        raise SetupError(
            f"a command uses {{{name}}}, but {transmission.radio} {transmission.mode} has no {key}"
        )
    text = value if isinstance(value, str) else f"{value:.9f}".rstrip("0").rstrip(".")
    if CONTROL_CHARACTER.search(text):
        raise SetupError(f"{{{name}}} is {text!r}: a line break or control character can't go into a command")
    return re.sub(r"\.0+$", "", text) if name == "setting" and DECIMAL.fullmatch(text) else text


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
