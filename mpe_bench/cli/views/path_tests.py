"""A calibration or a verification at the terminal."""

import platform
from collections.abc import Iterator

from mpe_bench.calibration import wording
from mpe_bench.calibration.result import Calibration, PathResult
from mpe_bench.calibration.verification import LEVEL_TOLERANCE_DB
from mpe_bench.cli.terminal import Line
from mpe_bench.cli.views.columns import COLOURS, columns, paragraph
from mpe_bench.exposure.rounding import power
from mpe_bench.log.path_tests import PathReading, PathTest

BLANK: Line = ("", None)
READING_HEADINGS = ("Time (UTC)", "Step", "Generator", "Read at", ">MHz", "Method", ">Raw dBm", "Status")


def heading(test: PathTest) -> str:
    simulated = " (SIMULATED)" if test.simulated else ""
    started = test.started[:19].replace("T", " ")
    return f"{wording.capitalised(test.title)}: {test.name}, {started} UTC{simulated}"


def verdict_line(result: PathResult) -> Line:
    return paragraph(
        f"{wording.verdict_word(result).upper()}. {wording.conclusion(result)}", COLOURS[result.verdict]
    )


def describe(result: PathResult) -> list[Line]:
    test = result.test
    lines = [(heading(test), None), *_bench(test), BLANK, *_table(result), BLANK, *_suspect_traffic(result)]
    lines += [paragraph(note.text, bullet="- ") for note in test.notes]
    lines += [paragraph(problem, COLOURS[result.verdict], "! ") for problem in result.problems]
    if result.problems:
        lines += [(f"Every reading and its traffic: mpe-bench show {test.id} --transcript", None), BLANK]
    lines.append(verdict_line(result))
    if isinstance(result, Calibration) and result.loss_files:
        lines += [(f"Wrote {path}", None) for path in result.loss_files]
        advice = "Replace 'chains' in the bench file with these lines. Each file holds a path's whole loss."
        lines += [
            BLANK,
            paragraph(advice),
            BLANK,
            *((line, None) for line in result.bench_lines.splitlines()),
        ]
    return lines


def _bench(test: PathTest) -> Iterator[Line]:
    """All that a bug report should say of the software and the instruments."""
    system = f"Python {platform.python_version()} on {platform.system()}"
    yield (
        f"mpe-bench {test.software}, {system}; method {test.method}; generator at {test.level_dbm:g} dBm",
        None,
    )
    for each in test.equipment:
        sensors = f", sensors {each.sensors}" if each.sensors else ""
        identity = f"{each.vendor} {each.model}, serial {each.serial}, firmware {each.firmware}"
        yield f"  {each.name}: {identity}{sensors}", None


def _table(result: PathResult) -> list[Line]:
    headings = ["Path", ">MHz", ">Reference dBm", *(f">{name} dB" for name in wording.table_headings(result))]
    rows = []
    for point in result.points:
        cells = [str(point.path), f"{point.frequency_mhz:.10g}", power(point.reference_dbm)]
        cells += wording.table_cells(point)
        if point.ok is not None:
            cells.append("ok" if point.ok else wording.point_word(result, point).upper())
        rows.append((cells, "red" if point.ok is False else None))
    return columns(headings if isinstance(result, Calibration) else [*headings, "Result"], rows)


def _suspect_traffic(result: PathResult) -> list[Line]:
    """Where a driver may be at fault: an error that stayed, or a wrong direct reading."""
    test = result.test
    sent_dbm = test.level_dbm - test.generator_loss_db
    suspects = [each for each in test.readings[-1:] if each.status != "valid" and test.stopped]
    if result.verdict == "fail":
        suspects += [
            each
            for each in test.readings
            if each.step == "reference"
            and each.raw_dbm is not None
            and abs(each.raw_dbm - sent_dbm) > LEVEL_TOLERANCE_DB
        ]
    if not suspects:
        return []
    return [("The traffic of a reading that went wrong:", None), *_traffic(suspects[0]), BLANK]


def _traffic(reading: PathReading) -> list[Line]:
    return [(f"    {line}", "bright_black") for line in reading.transcript.splitlines()]


def describe_readings(test: PathTest, *, transcript: bool) -> list[Line]:
    table = columns(READING_HEADINGS, (_reading_row(test, each) for each in test.readings))
    lines = table[:2]
    for line, reading in zip(table[2:], test.readings, strict=True):
        lines += [line, *(_traffic(reading) if transcript else ())]
    return [*lines, BLANK]


def _reading_row(test: PathTest, each: PathReading) -> tuple[list[str], str | None]:
    path = test.paths[each.path]
    place = [str(path), test.paths[each.read_through].route]
    if each.step in ("reference", "drift"):
        place = ["direct", f"'{path.instrument}' input {path.input}"]
    status = f"void: {each.reason}" if each.status == "void" else each.reason or each.status
    cells = [
        each.time[11:23],
        each.step,
        *place,
        f"{each.frequency_mhz:.10g}",
        each.method,
        power(each.raw_dbm),
    ]
    return [*cells, status], "magenta" if each.status == "void" else None
