from typing import Annotated

from typer import Option

from mpe_bench.cli import options, terminal
from mpe_bench.cli.exits import Exit


def command(
    device: options.DeviceArgument,
    bench: options.Bench = None,
    connect: Annotated[bool, Option("--connect", help="Try every instrument. Nothing is keyed.")] = False,
    rules: options.Rules = None,
    as_json: options.Json = False,
) -> Exit:
    """Validate the files; show the plan and the time it needs."""
    from mpe_bench.cli.views.plan import check_json, describe_check
    from mpe_bench.jobs.check import check

    checked = check(device, bench, connect=connect, rules=rules)
    if as_json:
        terminal.show_json(check_json(checked))
    else:
        terminal.show(*describe_check(checked))
    problems = [contact.problem for contact in checked.contacts if contact.problem]
    for problem in problems:
        terminal.say(f"error: {problem}", "red")
    return Exit.NO_VERDICT if problems else Exit.OK
