from pathlib import Path
from typing import Annotated

from typer import Argument

from mpe_bench.cli import terminal
from mpe_bench.errors import InputError

STARTER = Path(__file__).parents[1] / "starter"
NAMES = ("device.yaml", "bench.yaml")


def command(
    folder: Annotated[Path, Argument(metavar="[DIR]", help="By default the current folder.")] = Path(),
) -> None:
    """Write a device file and a bench file to start from."""
    if there := [str(folder / name) for name in NAMES if (folder / name).exists()]:
        raise InputError(f"{' and '.join(there)}: already there, so nothing was written")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in NAMES:
            with (folder / name).open("xb") as file:
                file.write((STARTER / name).read_bytes())
    except OSError as error:
        raise InputError(f"{error.filename or folder}: can't be written: {error.strerror}") from error
    device, bench = (f'"{path}"' if " " in str(path) else path for path in (folder / name for name in NAMES))
    terminal.say(f"Wrote {device} and {bench}. Try them on a simulated bench:")
    terminal.say(f"  mpe-bench run {device} --bench {bench} --sim --out exhibit.pdf")
