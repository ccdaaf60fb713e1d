from typing import Annotated

from typer import Argument

from mpe_bench.cli import options, terminal


def command(
    name: Annotated[str | None, Argument(metavar="[ID]", help="By default all are listed.")] = None,
    as_json: options.Json = False,
) -> None:
    """List the rule sets, or print one's limits and sources."""
    from mpe_bench.cli.views.rule_sets import describe_rule_set, list_rule_sets, rule_set_json
    from mpe_bench.exposure.rules import RULE_SETS
    from mpe_bench.inputs.choices import parse_rules

    chosen = [RULE_SETS[each] for each in (RULE_SETS if name is None else parse_rules([name]))]
    if as_json:
        terminal.show_json({"format": 1, "rules": list(map(rule_set_json, chosen))})
    elif name is None:
        terminal.show(*list_rule_sets(chosen))
    else:
        terminal.show(*(line for each in chosen for line in describe_rule_set(each)))
