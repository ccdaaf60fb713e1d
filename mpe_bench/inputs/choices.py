"""Values that are not quantities, as both files and options spell them."""

from collections.abc import Iterable
from typing import Literal

from mpe_bench import units
from mpe_bench.errors import InputError, suggest
from mpe_bench.exposure.rules import ALIASES, RULE_SETS
from mpe_bench.power_limits.tables import REGIONS


def parse_rules(names: Iterable[str]) -> tuple[str, ...]:
    """Rule set ids with aliases resolved. Each name may itself be a list: "fcc,ised"."""
    resolved = []
    for name in ",".join(names).lower().split(","):
        known = ALIASES.get(name.strip(), name.strip())
        if known not in RULE_SETS:
            raise InputError(f"unknown rule set '{known}': {suggest(known, [*RULE_SETS, *ALIASES])}")
        resolved.append(known)
    return tuple(dict.fromkeys(resolved))


def parse_regions(names: Iterable[str]) -> tuple[str, ...]:
    """The regions whose power limits are asked for. Each name may itself be a list: "fcc,eu"."""
    regions = [name.strip().lower() for listed in names for name in listed.split(",")]
    for region in regions:
        if region not in REGIONS:
            raise InputError(f"there are no power limits called '{region}': {suggest(region, REGIONS)}")
    return tuple(dict.fromkeys(regions))


def parse_reflection(text: str) -> float | Literal["ground"]:
    word = text.strip().lower()
    if word == "ground":
        return "ground"
    try:
        factor = {"none": 1.0, "full": 4.0}.get(word) or units.parse_number(word)
    except InputError:
        factor = 0.0
    if not 1 <= factor <= 4:
        raise InputError(
            f"'{text}' is not a valid reflection: write none, ground, full or a factor from 1 to 4"
        )
    return factor


def parse_warn_at(text: str) -> float:
    share = units.parse_share(text)
    if not 0 < share <= 1:
        raise InputError(f"'{text}' is not within the limit: write a share such as 80 % or a margin, 1 dB")
    return share
