"""The workbook export: results, summary, simultaneous groups and every reading."""

import io
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from datetime import datetime
from typing import Any

import xlsxwriter

from mpe_bench.assessment import Assessment
from mpe_bench.checks import verdicts_by_key
from mpe_bench.errors import OutputError
from mpe_bench.report.findings import SIMULATED
from mpe_bench.report.gain_rows import allowed_gain_rows
from mpe_bench.report.power_rows import power_check_rows
from mpe_bench.report.result_rows import Value, result_rows
from mpe_bench.report.text import legible

_MAX_ROWS = 1_048_576
# How a column is shown, by the end of its heading. The cell keeps every digit.
_NUMBER_FORMATS = {"_dbm": "0.00", "_db": "0.00", "_dbi": "0.00", "ratio": "0.0000"}


def render(assessment: Assessment) -> bytes:
    run = assessment.run
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties(
            {"title": legible(run.device.product.name), "created": datetime.fromisoformat(run.started)}
        )
        sheets: dict[str, Iterable[Sequence[Value]]] = {
            "Results": result_rows(assessment),
            "Summary": _summary(assessment),
        }
        if assessment.simultaneous:
            sheets["Simultaneous"] = _simultaneous(assessment)
        if assessment.power:
            sheets["Power limits"] = power_check_rows(assessment)
        if run.readings:
            sheets["Readings"] = _readings(assessment)
        sheets["Allowed gains"] = allowed_gain_rows(assessment)
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if run.simulated:
                sheet.set_header(f"&C&B{SIMULATED}")
            _fill(book, sheet, rows)
    return content.getvalue()


def _fill(book: Any, sheet: Any, rows: Iterable[Sequence[Value]]) -> None:
    bold = book.add_format({"bold": True, "bottom": 1, "bg_color": "#EEF1F5"})
    headings: list[str] = []
    widths: list[int] = []
    for number, row in enumerate(rows):
        if number == _MAX_ROWS:
            raise OutputError(f"a sheet holds {_MAX_ROWS:,} rows and {sheet.name} needs more: export a .csv")
        if number == 0:
            headings, widths = [str(heading) for heading in row], [8] * len(row)
        for column, value in enumerate(row):
            if isinstance(value, str):
                if value:
                    text = value.encode(errors="replace").decode()
                    # Never `write`, which would take users' text for a formula or a link.
                    sheet.write_string(number, column, text, None if number else bold)
                    widths[column] = max(widths[column], len(value))
            elif value is not None and math.isfinite(value):
                sheet.write_number(number, column, value)
    for column, (heading, width) in enumerate(zip(headings, widths, strict=True)):
        shown = next((shown for end, shown in _NUMBER_FORMATS.items() if heading.endswith(end)), "General")
        sheet.set_column(column, column, min(width, 60) + 2, book.add_format({"num_format": shown}))
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.set_landscape()


def _summary(assessment: Assessment) -> Iterator[Sequence[Value]]:
    run, conditions = assessment.run, assessment.run.device.conditions
    facts: dict[str, Value] = {
        "verdict": assessment.verdict,
        **verdicts_by_key(assessment.checks),
        "simulated": _mark(assessment),
        **asdict(run.device.product),
        "report_number": run.device.report.number,
        "rules": ", ".join(conditions.rules),
        "power_limits": ", ".join(run.device.power_limits) or None,
        "population": ", ".join(conditions.populations),
        "distance_cm": min((each.distance_cm for each in assessment.results), default=conditions.distance_cm),
        "warn_at": conditions.warn_at,
        "run": run.id,
        "kind": run.kind,
        "source_run": run.source_run,
        "started": run.started,
        "finished": run.finished,
        "software": run.software,
    }
    yield ["item", "value"]
    yield from ([name, value] for name, value in facts.items() if value is not None)
    yield from (["note", note.text] for note in assessment.notes)


def _simultaneous(assessment: Assessment) -> Iterator[Sequence[Value]]:
    of_member = ("radio", "mode", "channel", "frequency_mhz", "basis", "ratio", "max_gain_dbi")
    of_group = ("ratio", "margin_db", "safe_distance_cm", "exemption_sum", "verdict")
    yield [
        *("radios", "rules", *of_member, *(f"group_{name}" for name in of_group), "simulated", "notes"),
        *("population", "distance_cm", "sar_w_kg"),
    ]
    for group in assessment.simultaneous:
        for member in group.members:
            yield [
                *(" + ".join(group.radios), group.rules),
                *(getattr(member, name) for name in of_member),
                *(getattr(group, name) for name in of_group),
                *(_mark(assessment), " ".join(note.text for note in group.notes)),
                *(group.population, member.distance_cm, member.sar_w_kg),
            ]


def _readings(assessment: Assessment) -> Iterator[Sequence[Value]]:
    of_emission = ("radio", "mode", "channel", "frequency_mhz")
    of_reading = (
        *("chain", "time", "instrument", "input", "method", "setting", "raw_dbm", "loss_db", "duty_db"),
        *("power_dbm", "test_duty_cycle", "floor_dbm", "status", "reason"),
    )
    yield [*of_emission, *of_reading, "simulated"]
    for reading in assessment.run.readings:
        yield [
            *(getattr(assessment.emissions[reading.channel], name) for name in of_emission),
            *(getattr(reading, name) for name in of_reading),
            _mark(assessment),
        ]


def _mark(assessment: Assessment) -> str | None:
    return SIMULATED if assessment.run.simulated else None
