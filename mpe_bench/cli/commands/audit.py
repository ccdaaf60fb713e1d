from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from mpe_bench.cli import options, terminal
from mpe_bench.cli.exits import Exit


def command(
    table: Annotated[Path, Argument(metavar="TABLE", help="CSV, TSV, XLSX, XLS or ODS.")],
    frequency: Annotated[
        str | None, Option(metavar="F", help="The frequency of rows that give none.")
    ] = None,
    gain: Annotated[
        str | None, Option(metavar="G", help="The antenna gain of rows that give none, such as 5dBi.")
    ] = None,
    distance: Annotated[
        str | None, Option(metavar="D", help="The distance of rows that give none, such as 20cm.")
    ] = None,
    tolerance: Annotated[str | None, Option(metavar="DB", help="Upper tune-up tolerance.")] = None,
    duty: Annotated[str | None, Option(metavar="SHARE", help="Source-based duty cycle.")] = None,
    feed_loss: Annotated[str | None, Option(metavar="DB", help="The loss between radio and antenna.")] = None,
    combining: Annotated[options.Combining | None, Option(help="How the chains add.")] = None,
    population: Annotated[options.Population | None, Option(help="Who is exposed.")] = None,
    reflection: Annotated[str | None, Option(metavar="R", help="none, ground, full, or a factor.")] = None,
    limit: Annotated[str | None, Option(metavar="S", help="The limit that the table claims.")] = None,
    rules: options.Rules = None,
    sheet: Annotated[
        list[str] | None,
        Option("--sheet", metavar="NAME", help="Read only this sheet; by default all. Repeatable."),
    ] = None,
    columns: options.Columns = None,
    as_json: options.Json = False,
) -> Exit:
    """Recalculate an exposure table, and name its mistakes."""
    from mpe_bench.audit import audit_table
    from mpe_bench.cli.views.audit import describe

    audit = audit_table(
        table, sheet=sheet, columns=columns or (), frequency=frequency, gain=gain, distance=distance,
        tolerance=tolerance, duty=duty, feed_loss=feed_loss, combining=combining, population=population,
        reflection=reflection, limit=limit, rules=",".join(rules) if rules else None,
    )  # fmt: skip
    if as_json:
        terminal.show_json(audit.to_json())
    else:
        terminal.show(describe(audit))
    return Exit.OK if audit.agrees else Exit.OVER_LIMIT
