"""Words and figures that several sections print alike."""

from collections.abc import Callable, Iterable, Sequence

from mpe_bench.core.emission import Emission
from mpe_bench.core.verdict import Verdict
from mpe_bench.exposure import rounding
from mpe_bench.exposure.emission import Population
from mpe_bench.exposure.results import Exemption, Group, Member, Result, is_lower_bound
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.exposure.sar import ESTIMATED, REPORTED, limit_w_kg
from mpe_bench.power_limits.results import PowerCheck
from mpe_bench.report.document import Colouring, Column
from mpe_bench.report.placements import RadioPlacement

NBSP = "\u00a0"
ROW_TONES: dict[Verdict, Colouring] = {
    "fail": "bad",
    "incomplete": "warning",
    "inconclusive": "warning",
    "near": "warning",
    "pass": "plain",
}
POPULATIONS: dict[Population, str] = {
    "general": "the general population (uncontrolled exposure)",
    "occupational": "workers (controlled exposure)",
}
_BASES = {"density": "Power density", REPORTED: "Reported SAR", ESTIMATED: "Estimated SAR"}
CHANNEL_COLUMNS = (Column("Mode"), Column("Channel"), Column("Freq.", "MHz", True))
LOWER_BOUND_LEGEND = "≥ marks a lower bound: a chain has no valid reading."


def number(value: float) -> str:
    """A figure that was stated, not computed."""
    return f"{value:z.10g}"


def percent(ratio: float | None) -> str:
    return rounding.percent(ratio).replace(" ", NBSP)


def stated_percent(share: float) -> str:
    return f"{100 * share:.4g}{NBSP}%"


def milliwatts(value_mw: float | None) -> str:
    """Two decimals, and more where those would hide a small power."""
    return f"{value_mw:.2f}" if value_mw and value_mw >= 1 else rounding.density(value_mw)


def density(value_mw_cm2: float | None, rules: str) -> str:
    """In the rule set's own unit."""
    return rounding.density(None if value_mw_cm2 is None else value_mw_cm2 / RULE_SETS[rules].mw_cm2_per_unit)


def extent(values: Iterable[float | None], show: Callable[[float], str] = rounding.power) -> str:
    """One figure, or the lowest and the highest."""
    known = [value for value in values if value is not None]
    if not known:
        return rounding.UNKNOWN
    low, high = show(min(known)), show(max(known))
    return low if low == high else f"{low} to {high}"


def per_chain(values_db: Sequence[float]) -> str:
    """One figure when all chains agree."""
    shown = [rounding.power(value) for value in values_db]
    return ", ".join(shown[:1] if len(set(shown)) == 1 else shown) or rounding.UNKNOWN


def frequencies(emissions: Iterable[Emission]) -> str:
    ends_mhz = (end for each in emissions for end in (each.frequency_mhz, each.frequency_high_mhz))
    return extent(ends_mhz, number).replace(" to ", "–")


def listed(words: Iterable[str], most: int = 12) -> str:
    """Each once: "a, b and c"."""
    names = list(dict.fromkeys(words))
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def sentence(text: str) -> str:
    """A message that was written for the terminal, as a sentence."""
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?", "!")) else ".")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def channel_cells(source: Result | Member | Emission | PowerCheck) -> tuple[str, str, str]:
    """Under CHANNEL_COLUMNS."""
    frequency = number(source.frequency_mhz) if source.frequency_mhz else rounding.UNKNOWN
    return source.mode, source.channel, frequency


def channel_name(source: Emission | Result | PowerCheck) -> str:
    channel = source.channel if source.channel.endswith("Hz") else f"channel {source.channel}"
    return f"{source.radio}, {source.mode}, {channel}"


def bounded(figure: str, outcome: Result | Group, sign: str = "≥") -> str:
    """The figure, marked if the missing readings could still move it."""
    if figure == rounding.UNKNOWN or not is_lower_bound(outcome):
        return figure
    return rounding.UNKNOWN if figure.startswith("<") else sign + figure


def by_placement(placements: Sequence[RadioPlacement], show: Callable[[RadioPlacement], str]) -> list[str]:
    """One text for the whole device, or one for each placement that names its radios."""
    names: dict[str, list[str]] = {}
    for placement in placements:
        names.setdefault(show(placement), []).extend(placement.names)
    if len(names) == 1:
        return list(names)
    return [f"{text} for {listed(own)}" for text, own in names.items()]


def basis_title(rules: str, basis: str) -> str:
    return _BASES.get(basis) or RULE_SETS[rules].route(basis).title


def sar_limit(result: Result) -> str:
    return number(limit_w_kg(result.body, result.population))


def exclusion_value(exemption: Exemption) -> str:
    """As rounded by the rule, and in brackets unrounded."""
    if exemption.value is None:
        return rounding.UNKNOWN
    return f"{exemption.value:.1f}{NBSP}({exemption.unrounded_value:.3f})"
