from typing import Annotated, Literal

from typer import Argument

from mpe_bench.cli import terminal


def command(
    kind: Annotated[Literal["device", "bench", "scenario", "meter"], Argument(help="Which kind of file.")],
) -> None:
    """Print a JSON Schema, for completion in an editor."""
    from mpe_bench.inputs.schema.published import json_schema

    terminal.show_json(json_schema(kind))
