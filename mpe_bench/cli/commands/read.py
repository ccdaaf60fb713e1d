from pathlib import Path
from typing import Annotated

from typer import Option

from mpe_bench.cli import options, terminal


def command(
    bench: Annotated[Path, Option(metavar="FILE", help="The bench file.")],
    frequency: Annotated[str, Option(metavar="F", help="Such as 2412MHz.")],
    chain: Annotated[int, Option(metavar="N", min=0, help="The chain's number. The first is 0.")] = 0,
    radio: Annotated[
        str | None, Option(metavar="NAME", help="The radio, if the bench lists chains for several.")
    ] = None,
    bandwidth: Annotated[
        str | None, Option(metavar="F", help="The signal's bandwidth. An analyser needs it.")
    ] = None,
    test_duty_cycle: Annotated[
        str | None, Option(metavar="SHARE", help="The signal's duty cycle, to correct an average reading.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Take one corrected reading, for setting up.

    Key the radio yourself. The chain's switch is set whether the radio is on or not. Nothing is logged.
    """
    from mpe_bench import units
    from mpe_bench.cli.views.results import notes
    from mpe_bench.jobs.read import read

    got = read(
        bench,
        options.parsed("--frequency", units.parse_frequency_mhz, frequency) or 0.0,
        chain=chain,
        radio=radio,
        bandwidth_mhz=options.parsed("--bandwidth", units.parse_frequency_mhz, bandwidth),
        test_duty_cycle=options.parsed("--test-duty-cycle", units.parse_fraction, test_duty_cycle),
    )
    if as_json:
        return terminal.show_json(
            {"format": 1, **got._asdict(), "notes": [note._asdict() for note in got.notes]}
        )
    power = f"{got.power_dbm:.2f} dBm on chain {got.chain} at {got.frequency_mhz:.10g} MHz"
    if got.simulated:
        power += " (SIMULATED)"
    parts = f"{got.raw_dbm:.2f} dBm at {got.instrument} {got.input} by {got.method}"
    parts += f", + {got.loss_db:.2f} dB path loss"
    if got.duty_db:
        parts += f", + {got.duty_db:.2f} dB duty cycle"
    terminal.show(power, parts, *notes(got.notes))
