"""The end of a command that has a run to show for itself: the files, the result and the exit code."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from mpe_bench.assessment import Assessment
from mpe_bench.cli import terminal
from mpe_bench.cli.exits import Exit, exit_for
from mpe_bench.cli.terminal import Line
from mpe_bench.cli.views.readings import describe_readings, readings_json
from mpe_bench.cli.views.results import describe_run, heading
from mpe_bench.errors import MpeBenchError
from mpe_bench.log.store import log_path
from mpe_bench.report.output import SUFFIXES, check_output, write_report
from mpe_bench.report.overwriting import Input, paths_of, refuse_overwriting
from mpe_bench.report.result_json import assessment_json


@dataclass(frozen=True)
class Delivery:
    """How the user wants a run delivered."""

    out: Sequence[Path] = ()
    as_json: bool = False
    fail_on: str = "fail"
    brief: bool = False
    every_row: bool = False
    readings: bool = False
    transcript: bool = False

    def check(
        self, *inputs: Input, log: Path | None, kind: str = "run", regions: Sequence[str] = ()
    ) -> "Delivery":
        """Refuses an output that can't or mustn't be written, before anything is measured."""
        paths = self.out
        if kind == "trim":
            from mpe_bench.trim.files import paths_by_region

            paths = [each for path in self.out for each in paths_by_region(path, regions)]
        for path in paths:
            check_output(path, (*SUFFIXES, ".yaml", ".yml") if kind == "trim" else SUFFIXES)
            refuse_overwriting(path, paths_of(*inputs), log_path(log))
        return self

    def deliver(self, assessment: Assessment, stopped: str | None = None) -> Exit:
        run, code = assessment.run, exit_for(assessment.verdict, self.fail_on)
        writers = {path: partial(write_report, assessment, path) for path in self.out}
        view: Callable[[], list[Line]] = partial(describe_run, assessment, every_row=self.every_row)
        document: Callable[[], dict[str, Any]] = partial(assessment_json, assessment)
        if run.kind == "trim":
            from mpe_bench.cli.views.trims import describe_trim, exit_for_trim, trim_json
            from mpe_bench.trim.files import paths_by_region, write_trim
            from mpe_bench.trim.result import Trim

            trim = Trim.of(assessment)
            tables = {each.region: each for each in (trim, *trim.regions)}
            writers = {
                path: partial(write_trim, tables[region], path)
                for name in self.out
                for path, region in paths_by_region(name, run.trimmed_regions).items()
            }
            view, document = partial(describe_trim, trim), partial(trim_json, trim)
            code = exit_for_trim(trim, code)
        # The files come first: a pager that waits on the output must not hold them up.
        written, remarks = self.write_each(writers, run.id)
        if self.as_json:
            more = {"readings": readings_json(run, transcript=self.transcript)} if self.readings else {}
            terminal.show_json(document() | more)
        elif self.brief:
            terminal.show(heading(assessment), view()[-1])
        else:
            more_lines = (
                [*describe_readings(run, transcript=self.transcript), ("", None)] if self.readings else []
            )
            terminal.show(*more_lines, *view())
        if stopped:
            remarks.append((f"error: {stopped}", "red"))
        for text, colour in remarks:
            terminal.say(text, colour)
        return Exit.NO_VERDICT if code == Exit.OK and (stopped or not written) else code

    def write_each(
        self, writers: Mapping[Path, Callable[[], Sequence[str]]], run: int
    ) -> tuple[bool, list[Line]]:
        """One file that fails doesn't cost the others."""
        whole, remarks = True, list[Line]()
        for path, write in writers.items():
            try:
                remarks += [
                    *((f"warning: {text}", "yellow") for text in write()),
                    (f"Wrote {path}", None),
                ]
            except MpeBenchError as error:
                again = f"mpe-bench report {run} --out {path}"
                remarks.append((f"error: {error}. The run is in the log: '{again}' tries again.", "red"))
                whole = False
        return whole, remarks
