"""The JSON export: the same document that `--json` prints."""

import json

from mpe_bench.assessment import Assessment
from mpe_bench.report.result_json import assessment_json


def render(assessment: Assessment) -> bytes:
    document = assessment_json(assessment)
    if assessment.run.simulated:
        document = {"warning": "SIMULATED", **document}
    return (json.dumps(document, indent=2, allow_nan=False) + "\n").encode("ascii")
