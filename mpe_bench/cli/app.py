"""The commands put together, and every way out turned into an exit code."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, Any, NoReturn

import typer

from mpe_bench.cli import terminal
from mpe_bench.cli.exits import Exit
from mpe_bench.errors import InputError, MpeBenchError
from mpe_bench.version import VERSION

COMMANDS = (
    "init", "check", "run", "resume", "evaluate", "calc", "report", "runs", "show", "compare", "read",
    "audit", "trim", "calibrate", "verify", "sim", "rules", "schema",
)  # fmt: skip
# A large table is millions of small records without cycles. At Python's 700, it is searched again and again.
NEW_OBJECTS_BEFORE_COLLECTING = 100_000


def _version(wanted: bool) -> None:
    if wanted:
        terminal.show(f"mpe-bench {VERSION}")
        raise typer.Exit


def _root(
    version: Annotated[bool, typer.Option("--version", callback=_version, help="Show the version.")] = False,
) -> None:
    """Measure a radio's conducted power, evaluate its RF exposure and write the exhibit.

    New here? 'mpe-bench init' writes files that run at once on a simulated bench.
    """


def build(names: Sequence[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        no_args_is_help=True,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_root)
    for name in names:
        app.command(name)(import_module(f"mpe_bench.cli.commands.{name}").command)
    return app


def _refuse_repeats(parameters: Sequence[Any], arguments: Sequence[str]) -> None:
    """The parser would keep only the last, and a failing table or frequency would drop out unseen."""
    given = [argument.partition("=")[0] for argument in arguments if argument.startswith("--")]
    for parameter in parameters:
        option = parameter.opts[0]
        if given.count(option) > 1 and not (parameter.multiple or parameter.is_flag or option == "--log"):
            raise InputError(f"{option} is given more than once, but takes one value")


def execute(arguments: Sequence[str]) -> int:
    named = [name for name in arguments[:1] if name in COMMANDS]
    try:
        group: Any = typer.main.get_command(build(named or COMMANDS))
        for name in named:
            _refuse_repeats(group.commands[name].params, arguments)
        return int(group.main(list(arguments), "mpe-bench", standalone_mode=False) or 0)
    except typer.TyperException as error:
        usage = f"\nSee 'mpe-bench {' '.join([*named, '--help'])}'."
        terminal.say(f"error: {error.format_message()}{usage}" if arguments else error.format_message())
        return Exit.BAD_INPUT
    except MpeBenchError as error:
        terminal.say(f"error: {error}", "red")
        return Exit.BAD_INPUT if isinstance(error, InputError) else Exit.NO_VERDICT
    except (KeyboardInterrupt, typer.Abort):
        return Exit.INTERRUPTED
    except SystemExit:
        return Exit.NO_VERDICT  # Typer's answer to a closed pipe is 1, which would say "over the limit"
    except Exception:
        import traceback

        terminal.say(f"{traceback.format_exc()}\nThis is a bug in mpe-bench {VERSION}. Please report it.")
        return Exit.BUG


def main() -> NoReturn:
    gc.set_threshold(NEW_OBJECTS_BEFORE_COLLECTING, 100)
    # pydantic would search every installed package for plug-ins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    terminal.tolerate_any_text()
    if "--json" in sys.argv and not {"-h", "--help"} & set(sys.argv):
        terminal.reserve_stdout()
    code = execute(sys.argv[1:])
    gc.freeze()  # spares Python a last search of everything that was imported
    sys.exit(code)
