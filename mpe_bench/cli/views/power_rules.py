"""The power limits, printed from the data that the engine computes with."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from mpe_bench.cli.terminal import Line
from mpe_bench.cli.views.columns import columns, paragraph
from mpe_bench.power_limits.rule import Limit, Region, Rule
from mpe_bench.power_limits.wording import BANDWIDTHS, devices_text, limit_text, quantity_name


def list_regions(regions: Sequence[Region]) -> list[Line]:
    return columns(("ID", "Power limits"), (([each.id, each.citation], None) for each in regions))


def describe_region(region: Region) -> list[Line]:
    legend = (
        f"G is the directional gain in dBi, after {region.gain_method}, and never raises a limit. "
        f"B is the {BANDWIDTHS[region.bandwidth_key]} bandwidth in MHz. In brackets stands how a figure is "
        "known: from the rule's text, second-hand, or from memory."
    )
    lines = [
        ("", None),
        paragraph(f"{region.id}: {region.title} limits on transmit power."),
        paragraph(region.citation, None, "Source: "),
        paragraph(region.checked, None, "Checked: "),
        paragraph(legend),
    ]
    for rule in region.rules:
        lines += [("", None), *_describe_rule(rule)]
    return lines


def _describe_rule(rule: Rule) -> Iterator[Line]:
    low_mhz, high_mhz = rule.band_mhz
    yield paragraph(f"{low_mhz:g}-{high_mhz:g} MHz, {rule.citation}: {devices_text(rule)}")
    for limit in rule.limits:
        yield f"  {quantity_name(limit):<14}{limit_text(limit)} ({_known(limit)})", None
    if rule.skyward_dbm is not None:
        yield f"  Not judged: outdoors, {rule.skyward_dbm:g} dBm EIRP above 30° of elevation", None
    if rule.also:
        yield paragraph(rule.also, None, "  Not judged: ")


def _known(limit: Limit) -> str:
    if limit.reduction and limit.reduction.known == "memory" != limit.known:
        return f"{limit.known}; the gain term: {limit.reduction.known}"
    return limit.known


def region_json(region: Region) -> dict[str, Any]:
    return region._asdict() | {"rules": [_rule_json(rule) for rule in region.rules]}


def _rule_json(rule: Rule) -> dict[str, Any]:
    """A span with no upper end has null there."""
    spans = {"hop_channels": rule.hop_channels, "bandwidth_mhz": rule.bandwidth_mhz}
    limits = [
        limit._asdict() | {"reduction": limit.reduction and limit.reduction._asdict()}
        for limit in rule.limits
    ]
    ends = {name: [low, None if math.isinf(high) else high] for name, (low, high) in spans.items()}
    return rule._asdict() | ends | {"limits": limits}
