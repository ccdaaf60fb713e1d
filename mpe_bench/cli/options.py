"""Arguments and options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Literal, TypeVar

from typer import Argument, Option

from mpe_bench.errors import concerning

T = TypeVar("T")

DeviceArgument = Annotated[Path, Argument(metavar="DEVICE", help="The device file.")]
RunArgument = Annotated[int | None, Argument(metavar="[RUN]", help="A run's number; by default the latest.")]
Bench = Annotated[Path | None, Option("--bench", metavar="FILE", help="The bench file.")]
Sim = Annotated[bool, Option("--sim", help="Simulate the bench. No real instrument or radio is used.")]
Scenario = Annotated[
    Path | None, Option("--scenario", metavar="FILE", help="What the simulated device really transmits.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON document and nothing else.")]
Log = Annotated[
    Path | None,
    Option("--log", metavar="FILE", help="The log; by default MPE_BENCH_LOG, or mpe-bench.sqlite."),
]
Out = Annotated[
    list[Path] | None,
    Option(
        "--out", metavar="FILE", help="Write a .pdf, .docx, .html, .csv, .xlsx, .json or .xml. Repeatable."
    ),
]
Rules = Annotated[
    list[str] | None,
    Option("--rules", metavar="A,B", help="Rule sets, such as fcc,ised. See 'mpe-bench rules'."),
]
FailOn = Annotated[
    Literal["fail", "near"], Option("--fail-on", help="With 'near', a result near a limit also exits with 1.")
]
AcceptChanges = Annotated[
    bool, Option("--accept-changes", help="Use readings taken under other conditions, and record that.")
]
Only = Annotated[
    list[str] | None,
    Option("--only", metavar="POINTS", help="Measure a part, as in radio=WLAN or band=wifi-5. Repeatable."),
]
Level = Annotated[
    str | None,
    Option(
        "--level",
        metavar="DBM",
        help="The generator's level. By default 10dBm, or less to protect the sensor.",
    ),
]
GeneratorLoss = Annotated[
    str | None,
    Option("--generator-loss", metavar="DB", help="The loss of the generator's own cable and attenuator."),
]
NoInput = Annotated[bool, Option("--no-input", help="Never ask the operator anything.")]
Sheet = Annotated[str | None, Option("--sheet", metavar="NAME", help="By default the first sheet that fits.")]
Columns = Annotated[
    list[str] | None, Option("--column", metavar="HEADING=ROLE", help="Say what a column holds. Repeatable.")
]
Combining = Literal["correlated", "uncorrelated", "cdd", "beamforming"]
Population = Literal["general", "occupational"]


def parsed(option: str, parse: Callable[[str], T], text: str | None) -> T | None:
    with concerning(option):
        return None if text is None else parse(text)
