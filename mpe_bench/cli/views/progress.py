"""A run as plain lines, for a pipe or a CI log."""

from collections.abc import Callable
from typing import Self

from mpe_bench.capture.progress import Progress
from mpe_bench.cli import terminal
from mpe_bench.cli.views.columns import COLOURS
from mpe_bench.cli.views.power import power_standing
from mpe_bench.cli.views.results import powers, share, yardstick
from mpe_bench.cli.views.standing import Standing
from mpe_bench.core.emission import Emission
from mpe_bench.log.records import Reading, Run


class PlainProgress(Progress):
    """Prints a line for each channel and each void reading."""

    def __init__(self) -> None:
        self.run: Run | None = None
        self.points = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """There is nothing to clear away."""

    def asking(self, ask: Callable[[str], str]) -> Callable[[str], str]:
        return ask

    def say(self, text: str, colour: str | None = None) -> None:
        terminal.say(text, colour)

    def started(self, run: Run, points: int) -> None:
        self.run, self.points = run, points
        bench = ", ".join(f"{each.model} {each.serial}" for each in run.equipment)
        if run.simulated:
            bench += " (SIMULATED)"
        self.say(f"Run {run.id}: {points} points to measure with {bench}")

    def doing(self, text: str) -> None:
        self.say(f"{text}...")

    def reading(self, reading: Reading) -> None:
        if reading.status == "void" and self.run:
            self.say(
                f"void: {self.run.device.channels[reading.channel].emission}: {reading.reason}", "magenta"
            )

    def channel(self, index: int, emission: Emission, points_left: int) -> None:
        standing = self.standing(index, emission)
        worst = standing.exposure
        count = f"[{max(self.points - points_left, 0)}/{self.points}]"
        figures = f"{powers(worst)} dBm"
        if worst.ratio is not None:
            figures += f", {share(worst)} of {yardstick(worst)}"
        if standing.power:
            figures += f", {power_standing(standing.power)}"
        self.say(f"{count} {emission}: {figures}, {standing.flagged}", COLOURS[standing.verdict])

    def standing(self, index: int, emission: Emission) -> Standing:
        assert self.run
        return Standing.of(self.run.device, index, emission)

    def warning(self, text: str) -> None:
        self.say(f"warning: {text}", "red")
