"""Figures that others have printed. published.jsonl gives each one's source.

Its frequencies, classes and bandwidths only select the rule where the source names none.
"""

import json
import math
from pathlib import Path

import pytest

from mpe_bench.power_limits.engine import headroom_db, highest_gain_dbi
from tests.exposure.cases import result as exposure
from tests.power_limits.cases import channel, check, result

PUBLISHED = [
    json.loads(line)
    for line in Path(__file__).with_name("published.jsonl").read_text(encoding="utf-8").splitlines()
]


def found(row):
    given, region = dict(row["given"]), row["region"]
    if row["finds"] == "eirp_dbm":
        chains_dbm = tuple(given.pop("power"))
        judged = result(row["mhz"], chains_dbm, region="ised", combining="uncorrelated", **given)
        return check(judged, "eirp").value_dbm
    if row["finds"] == "max_gain_dbi":
        # The frequency is the bottom of the band, where exposure is strictest.
        uplink = channel((row["mhz"], row["mhz"] + 5), service="cellular", device_class="portable", **given)
        by_exposure = exposure(row["mhz"], given["power"], duty_cycle=given["duty_cycle"]).max_gain_dbi
        return min(by_exposure, highest_gain_dbi(uplink, [region]))
    conducted_dbm = headroom_db(channel(row["mhz"], 0, **given), [region])
    if row["finds"] == "max_conducted_dbm":
        return conducted_dbm
    return conducted_dbm + given.get("gain", 0)


@pytest.mark.parametrize("row", PUBLISHED, ids=lambda row: f"{row['rule']}-{row['mhz']}")
def test_a_published_figure_is_reproduced(row):
    assert math.isclose(found(row), row["printed"], abs_tol=row["within"] + 1e-9)


def test_all_49_are_there_with_a_source():
    assert len([row for row in PUBLISHED if row["source"]]) == 49
