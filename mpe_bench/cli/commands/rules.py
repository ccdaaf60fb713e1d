from typing import Annotated

from typer import Argument

from mpe_bench.cli import options, terminal


def command(
    name: Annotated[str | None, Argument(metavar="[ID]", help="By default all are listed.")] = None,
    as_json: options.Json = False,
) -> None:
    """List the rule sets, or print the limits of one.

    Both exposure and power limits are printed, with their sources.
    """
    from mpe_bench.cli.views.power_rules import describe_region, list_regions, region_json
    from mpe_bench.cli.views.rule_sets import describe_rule_set, list_rule_sets, rule_set_json
    from mpe_bench.exposure.rules import RULE_SETS
    from mpe_bench.inputs.choices import parse_rules
    from mpe_bench.power_limits.tables import REGIONS

    chosen = [RULE_SETS[each] for each in (RULE_SETS if name is None else parse_rules([name]))]
    authorities = {each.id.partition("-")[0] for each in chosen}
    regions = [region for region in REGIONS.values() if region.id in authorities]
    if as_json:
        tables = {"rules": list(map(rule_set_json, chosen)), "power_limits": list(map(region_json, regions))}
        terminal.show_json({"format": 1, **tables})
    elif name is None:
        *rule_sets, advice = list_rule_sets(chosen)
        terminal.show(*rule_sets, *list_regions(regions), ("", None), advice)
    else:
        terminal.show(*(line for each in chosen for line in describe_rule_set(each)))
        terminal.show(*(line for each in regions for line in describe_region(each)))
