"""The rule sets, printed from the data that the engine computes with."""

from collections.abc import Sequence
from typing import Any

from mpe_bench.cli.terminal import Line
from mpe_bench.cli.views.columns import columns, paragraph
from mpe_bench.exposure.rounding import UNKNOWN
from mpe_bench.exposure.rules import ALIASES, RuleSet

ROUTE_KEYS = ("id", "title", "citation", "description", "checked", "confirmed")


def list_rule_sets(rule_sets: Sequence[RuleSet]) -> list[Line]:
    rows = (
        ([each.id, each.title, " ".join(route.id for route in each.routes), " ".join(_aliases(each))], None)
        for each in rule_sets
    )
    table = columns(("ID", "Rules", "Exemption routes", "Also called"), rows)
    return [*table, ("", None), ("'mpe-bench rules ID' prints the limits and their sources.", None)]


def describe_rule_set(rule_set: RuleSet) -> list[Line]:
    superseded = f" Superseded by {rule_set.superseded_by}." if rule_set.superseded_by else ""
    lines = [
        paragraph(f"{rule_set.id}: {rule_set.title}.{superseded}"),
        paragraph(rule_set.citation, None, "Source: "),
    ]
    lines.append(paragraph(rule_set.checked, None, "Checked: "))
    headings = (">From MHz", ">To MHz", "E V/m", "H A/m", f"S {rule_set.density_unit}", "Averaging min")
    for population, table in rule_set.tables.items():
        rows = (
            ([f"{low:g}", f"{high:g}", *(cell or UNKNOWN for cell in cells)], None)
            for low, high, *cells in table
        )
        lines += [
            ("", None),
            (f"{population.capitalize()} population (f in MHz)", None),
            *columns(headings, rows),
        ]
    if rule_set.pulses:
        lines += [("", None), paragraph(rule_set.pulses, None, "Pulses: ")]
    for route in rule_set.routes:
        lines += [("", None), paragraph(f"{route.id}: {route.title}, {route.citation}")]
        lines += [paragraph(route.description, None, "  "), paragraph(route.checked, None, "  Checked: ")]
    return lines


def rule_set_json(rule_set: RuleSet) -> dict[str, Any]:
    return {
        **{key: getattr(rule_set, key) for key in ("id", "title", "citation", "checked", "density_unit")},
        "pulses": rule_set.pulses or None,
        "aliases": _aliases(rule_set),
        "tables": {who: [row._asdict() for row in table] for who, table in rule_set.tables.items()},
        "routes": [{key: getattr(route, key) for key in ROUTE_KEYS} for route in rule_set.routes],
    }


def _aliases(rule_set: RuleSet) -> list[str]:
    return [alias for alias, target in ALIASES.items() if target == rule_set.id]
