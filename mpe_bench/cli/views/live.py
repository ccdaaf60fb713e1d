"""A run as a live table with a progress bar. An update costs the same however long the run is."""

import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from mpe_bench.cli.views.columns import COLOURS, duration, fitted
from mpe_bench.cli.views.progress import PlainProgress
from mpe_bench.cli.views.results import SPARED_IN_TURN
from mpe_bench.cli.views.standing import Standing
from mpe_bench.core.emission import Emission
from mpe_bench.core.verdict import Verdict
from mpe_bench.report.text import legible

ROWS = 12
REFRESH_HZ = 8


class LiveProgress(PlainProgress):
    """A run's progress as a table that redraws itself."""

    def __init__(self) -> None:
        super().__init__()
        self._lock = threading.Lock()  # Rich draws from a thread of its own
        self._recent: dict[int, Standing] = {}
        self._flagged: dict[Verdict, set[int]] = {"fail": set(), "near": set()}
        self._done, self._doing, self._since = 0, "", time.monotonic()
        self._first: tuple[float, int] | None = None  # time and count, once the zeroing is over
        self.console = Console(file=sys.stderr, highlight=False, markup=False, emoji=False)
        self._live: Live | None = None

    def __exit__(self, *_: object) -> None:
        if self._live:
            with suppress(OSError):  # the terminal may be gone
                self._live.stop()
        self._live = None

    def _appear(self) -> None:
        if not self._live:
            self._live = Live(
                console=self.console, get_renderable=self.draw, refresh_per_second=REFRESH_HZ,
                transient=True, redirect_stdout=False, redirect_stderr=False,
            )  # fmt: skip
            with suppress(OSError):
                self._live.start(refresh=True)

    def asking(self, ask: Callable[[str], str]) -> Callable[[str], str]:
        def ask_below_the_table(prompt: str) -> str:
            self.__exit__()
            if self._recent:
                self._print(self._table(rows=1))
            answer = ask(prompt)
            self._appear()
            return answer

        return ask_below_the_table

    def say(self, text: str, colour: str | None = None) -> None:
        self._print(Text(legible(text), colour or ""))

    def _print(self, what: RenderableType) -> None:
        with suppress(OSError):
            self.console.print(what)

    def doing(self, text: str) -> None:
        self._doing = text
        self._appear()

    def channel(self, index: int, emission: Emission, points_left: int) -> None:
        worst = self.standing(index, emission)
        with self._lock:
            self._recent.pop(index, None)
            self._recent[index] = worst
            if len(self._recent) > ROWS:
                del self._recent[next(iter(self._recent))]
            for verdict, channels in self._flagged.items():
                (channels.add if worst.verdict == verdict else channels.discard)(index)
            self._done, self._doing, self._since = max(self.points - points_left, 0), "", time.monotonic()
            self._first = self._first or (self._since, self._done)

    def draw(self) -> RenderableType:
        with self._lock:
            status = [f"{self._done}/{self.points} points"] if self.points else []
            if self._first and self._done > self._first[1]:
                pace_s = (self._since - self._first[0]) / (self._done - self._first[1])
                status.append(f"{duration(pace_s * (self.points - self._done))} left")
            status += [f"{len(each)} {verdict.upper()}" for verdict, each in self._flagged.items() if each]
        line = Table.grid(padding=(0, 2))
        text = Text(legible(", ".join(filter(None, [*status, self._doing]))))
        line.add_row(ProgressBar(self.points or 1, self._done, width=30), text)
        return Group(self._table(max(self.console.height - 5, 1)), line) if self._recent else line

    def _table(self, rows: int) -> RenderableType:
        with self._lock:
            recent = list(self._recent.values())[-rows:]
        with_power = any(each.power for each in recent)
        cells = [(each.cells(with_power), COLOURS[each.verdict]) for each in recent]
        spared = (*SPARED_IN_TURN, "Chains dBm") if with_power else SPARED_IN_TURN
        lines = fitted(cells, spared, self.console.width)
        return Group(*(Text(legible(text), colour or "") for text, colour in lines))
