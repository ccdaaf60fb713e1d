"""The report of a calibration or a verification, in the exhibit's own blocks."""

from collections.abc import Iterator
from datetime import datetime

from mpe_bench.calibration import wording
from mpe_bench.calibration.result import Calibration, LossPoint, PathResult
from mpe_bench.report.document import (
    Block,
    Callout,
    Colouring,
    Column,
    Exhibit,
    Facts,
    Figure,
    Heading,
    Paragraph,
    Row,
    RowGroup,
    Table,
)
from mpe_bench.report.exhibit.compose import numbered
from mpe_bench.report.exhibit.measurement import equipment_table
from mpe_bench.report.plots import LossSeries, loss_plot

_COLOURINGS: dict[str, Colouring] = {"pass": "good", "fail": "bad", "incomplete": "warning"}
_SUBSTITUTION = (
    "A signal generator was connected directly to each sensor, and then to each path in place of the radio. "
    "The loss is the difference between the two readings, so the generator’s level error and the sensor’s "
    "calibration factor cancel."
)
_CALIBRATION = (
    "The direct reading was repeated at the end, to find the drift. The uncertainty (k = 2) combines that "
    "drift and the noise with typical figures for mismatch, linearity and connectors."
)
_VERIFICATION = (
    "The direct reading was also compared with the generator’s setting. While the signal was in one path, "
    "every other switch port and input was read, to see that it did not arrive there."
)


def compose(result: PathResult) -> Exhibit:
    test = result.test
    blocks = numbered([*_summary(result), *_losses(result), *_method(result)])
    return Exhibit(
        title="Path loss calibration" if isinstance(result, Calibration) else "Bench verification",
        subject=test.name,
        lab="",
        lab_address="",
        logo=None,
        template=None,
        reference=wording.capitalised(test.title),
        identity="",
        stamp="SIMULATED: not a measurement of a real bench" if test.simulated else "",
        created=datetime.fromisoformat(test.finished or test.started),
        blocks=[*blocks, Paragraph("End of report", "end")],
    )


def _summary(result: PathResult) -> Iterator[Block]:
    yield Callout(
        wording.verdict_word(result).upper(), wording.conclusion(result), _COLOURINGS[result.verdict]
    )
    yield from map(Paragraph, (*result.problems, *(note.text for note in result.test.notes)))


def _losses(result: PathResult) -> Iterator[Block]:
    paths, is_calibration = result.test.paths, isinstance(result, Calibration)
    yield Heading("Path loss")
    if any(point.loss_db is not None for point in result.points):
        series = [_series(wording.capitalised(path), result.points_of(path)) for path in paths]
        beside = "its uncertainty" if is_calibration else "the declared loss and its tolerance"
        caption = f"Measured loss against frequency. The grey bars show {beside}"
        yield Figure(caption, loss_plot(series if is_calibration else _with_tolerance(series, result)))
    columns = [
        Column("Frequency", "MHz"),
        *(Column(name, "dB", True) for name in wording.table_headings(result)),
    ]
    row_groups = [
        RowGroup(
            f"{wording.capitalised(path)}: {path.route}",
            [_row(result, each) for each in result.points_of(path)],
        )
        for path in paths
    ]
    yield Table("Loss of each path", columns if is_calibration else [*columns, Column("Result")], row_groups)


def _series(label: str, points: list[LossPoint]) -> LossSeries:
    return LossSeries(
        label=label,
        losses_db={each.frequency_mhz: each.loss_db for each in points if each.loss_db is not None},
        bars_db={
            each.frequency_mhz: (each.loss_db, each.uncertainty_db)
            for each in points
            if each.loss_db is not None and each.uncertainty_db is not None
        },
    )


def _with_tolerance(series: list[LossSeries], result: PathResult) -> list[LossSeries]:
    tolerance_db = result.test.tolerance_db or 0.0
    return [
        each._replace(
            bars_db={p.frequency_mhz: (p.declared_db or 0.0, tolerance_db) for p in result.points_of(path)}
        )
        for each, path in zip(series, result.test.paths, strict=True)
    ]


def _row(result: PathResult, point: LossPoint) -> Row:
    cells = [f"{point.frequency_mhz:.10g}", *wording.table_cells(point)]
    if point.ok is None:
        return Row(cells)
    word = wording.point_word(result, point)
    return Row([*cells, "OK" if point.ok else word.capitalize()], "plain" if point.ok else "bad")


def _method(result: PathResult) -> Iterator[Block]:
    test = result.test
    yield Heading("Measurement")
    yield Paragraph(f"{_SUBSTITUTION} {_CALIBRATION if isinstance(result, Calibration) else _VERIFICATION}")
    facts = {
        "Date (UTC)": test.started[:16].replace("T", " "),
        "Method": wording.METHODS[test.method].capitalize(),
        "Generator’s level": f"{test.level_dbm:g} dBm",
        "Loss of its cable": f"{test.generator_loss_db:g} dB, as stated",
        "Software": f"mpe-bench {test.software}",
    }
    yield Facts(list(facts.items()), 2)
    yield equipment_table({"": test.equipment})
