"""A calibration or a verification as JSON, as a table, or as a report. The extension picks the format."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from mpe_bench.calibration.result import Calibration, LossPoint, PathResult
from mpe_bench.log.path_tests import PathTest
from mpe_bench.report.csv_export import as_csv
from mpe_bench.report.output import check_output, write_atomically, write_document
from mpe_bench.report.overwriting import refuse_overwriting
from mpe_bench.report.result_json import FORMAT

SUFFIXES = (".pdf", ".docx", ".html", ".csv", ".json")


def result_json(result: PathResult) -> dict[str, Any]:
    test = result.test
    document = {
        "format": FORMAT,
        "run": test.id,
        "kind": test.kind,
        "simulated": test.simulated,
        "verdict": result.verdict,
        "ok": result.ok,
        "points": [_point_json(point) for point in result.points],
        "problems": list(result.problems),
        "notes": [note._asdict() for note in test.notes],
        "started": test.started,
        "finished": test.finished,
        "software": test.software,
        "method": test.method,
        "level_dbm": test.level_dbm,
        "generator_loss_db": test.generator_loss_db,
        "equipment": [asdict(each) for each in test.equipment],
    }
    if not isinstance(result, Calibration):
        return document | {"tolerance_db": test.tolerance_db}
    files = [str(path) for path in result.loss_files]
    return document | {"drift_db": result.drift_db, "files": files, "bench_lines": result.bench_lines}


def _point_json(point: LossPoint) -> dict[str, Any]:
    document = {
        "radio": point.radio,
        "chain": point.chain,
        "frequency_mhz": point.frequency_mhz,
        "loss_db": point.loss_db,
        "reference_dbm": point.reference_dbm,
    }
    if point.declared_db is None:
        return document | {"uncertainty_db": point.uncertainty_db}
    return document | {"declared_db": point.declared_db, "ok": point.ok}


def readings_json(test: PathTest, *, transcript: bool) -> list[dict[str, Any]]:
    documents = []
    for reading in test.readings:
        path, through = test.paths[reading.path], test.paths[reading.read_through]
        document = asdict(reading) | {"radio": path.radio, "chain": path.chain, "read_through": through.route}
        del document["path"]
        if not transcript:
            del document["transcript"]
        documents.append(document)
    return documents


def check_destination(result: PathResult, path: Path, log: Path | None = None) -> None:
    check_output(path, SUFFIXES)
    refuse_overwriting(path, [Path(file.path) for file in result.test.files], log)


def write_result(result: PathResult, path: Path) -> tuple[str, ...]:
    """Returns warnings for the user. `path` has passed `check_destination`."""
    match path.suffix.lower():
        case ".json":
            content = (json.dumps(result_json(result), indent=2) + "\n").encode()
        case ".csv":
            about = {"verdict": result.verdict, "simulated": result.test.simulated}
            rows = [_point_json(point) | about for point in result.points]
            content = as_csv([list(rows[0]), *(row.values() for row in rows)])
        case _:
            from mpe_bench.calibration.document import compose

            return write_document(compose(result), path)
    write_atomically(path, content)
    return ()
