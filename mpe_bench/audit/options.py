"""Values that hold for every row that has none of its own."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Literal, NamedTuple, TypeVar, get_args

from mpe_bench import units
from mpe_bench.core.emission import Combining
from mpe_bench.errors import InputError, concerning, suggest
from mpe_bench.exposure.emission import Population
from mpe_bench.exposure.limits import IMPEDANCE_OHM, W_M2_PER_MW_CM2
from mpe_bench.inputs.choices import parse_reflection, parse_rules
from mpe_bench.power_tables.headings import population_named, words_of

T = TypeVar("T")


class AuditOptions(NamedTuple):
    """The command's options, parsed. None is one that was not given."""

    span_mhz: tuple[float, float] | None
    gains_dbi: tuple[float, ...] | None
    distance_cm: float | None
    tolerance_db: float | None
    duty_cycle: float | None
    feed_loss_db: float | None
    combining: Combining | None
    population: Population | None
    reflection: float | Literal["ground"] | None
    limit_mw_cm2: float | None
    rules: tuple[str, ...] | None


def parse_options(typed: Mapping[str, str | Sequence[str] | None]) -> AuditOptions:
    """By option name. Only the gain and the rules may be lists."""

    def parsed(name: str, parse: Callable[[str], T]) -> T | None:
        given = typed[name]
        if isinstance(given, int | float):  # so that the message asks for its unit
            given = str(given)
        if given is None or not (isinstance(given, str) or given):
            return None
        with concerning(f"--{name}"):
            return parse(given if isinstance(given, str) else ", ".join(map(str, given)))

    return AuditOptions(
        span_mhz=parsed("frequency", units.parse_frequency_range_mhz),
        gains_dbi=parsed(
            "gain", lambda text: tuple(map(units.parse_gain_dbi, re.split(r"(?<=[^\d\s])\s*,", text)))
        ),
        distance_cm=parsed("distance", parse_separation_cm),
        tolerance_db=parsed("tolerance", units.parse_tolerance_db),
        duty_cycle=parsed("duty", parse_duty_cycle),
        feed_loss_db=parsed("feed-loss", parse_loss_db),
        combining=parsed("combining", _parse_combining),
        population=parsed("population", parse_population),
        reflection=parsed("reflection", parse_reflection),
        limit_mw_cm2=parsed("limit", parse_limit_mw_cm2),
        rules=parsed("rules", lambda text: parse_rules([text])),
    )


def parse_separation_cm(text: str, *, unit: str | None = None, decimal: str | None = None) -> float:
    text = text.lstrip("<>≤≥= ")  # "≤ 5" and "≥ 20" are evaluated at that distance
    if (distance_cm := units.parse_distance_cm(text, unit=unit, decimal=decimal)) < 1e-6:
        raise InputError(
            "there is no power density at a distance of 0: write the distance that was evaluated"
        )
    return distance_cm


def parse_duty_cycle(text: str, *, unit: str | None = None, decimal: str | None = None) -> float:
    """A percentage, a fraction, slots as in "1/8", or a correction in dB."""
    if slots := re.fullmatch(r"([1-9][0-9]{0,5}) ?[/:] ?([1-9][0-9.]{0,5})", text.strip()):
        share = int(slots[1]) / units.parse_number(slots[2])
    elif "%" not in text and ("db" in text.lower() or unit == "dB"):
        share = units.dbm_to_mw(-abs(units.parse_db(text, unit=unit, decimal=decimal)))
    elif "%" not in text and unit == "fraction":
        share = units.parse_number(text, decimal=decimal)
    else:
        share = units.parse_fraction(text, unit=unit, decimal=decimal)
    if not 1e-12 <= share <= 1:
        raise InputError(f"{text[:40]!r} is not a duty cycle: write it as in '25 %'")
    return share


def parse_loss_db(text: str, *, unit: str | None = None, decimal: str | None = None) -> float:
    """A loss is a loss with either sign."""
    return abs(units.parse_db(text, unit=unit, decimal=decimal))


def parse_limit_mw_cm2(text: str) -> float:
    """A power density, or the field strength of a plane wave."""
    if "v/m" in text.lower():
        limit = units.parse_field_v_m(text) ** 2 / IMPEDANCE_OHM / W_M2_PER_MW_CM2
    else:
        limit = units.parse_density_mw_cm2(text)
    if limit < 1e-12:
        raise InputError("a limit is above 0")
    return limit


def parse_population(text: str, **_: str | None) -> Population:
    if population := population_named(words_of(text)):
        return population
    raise InputError(f"no population {text[:40]!r}; {suggest(text[:40], get_args(Population))}")


def _parse_combining(text: str) -> Combining:
    choices: tuple[Combining, ...] = get_args(Combining)
    for choice in choices:
        if text.strip().lower() == choice:
            return choice
    raise InputError(f"no combining {text[:40]!r}; {suggest(text[:40], choices)}")
