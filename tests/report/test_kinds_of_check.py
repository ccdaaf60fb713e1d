"""A second kind of check is one entry in a list, and never speaks for exposure."""

import json
from typing import NamedTuple
from xml.etree import ElementTree

import pytest

from mpe_bench import api, checks
from mpe_bench.cli.views.results import describe_run
from mpe_bench.core.verdict import worst

DEVICE = """
device: {name: Example}
exposure: {distance: 20 cm}
radios:
  - {name: Link, measure: false, antennas: [0 dBi], modes: [{name: FM, channels: [2450 MHz], target: 31 dBm}]}
"""


class Power(NamedTuple):
    subject: str
    rules: str
    verdict: str
    margin_db: float
    notes: tuple = ()


class Powers(NamedTuple):
    verdict: str
    outcomes: list


def one_watt(emissions, device):
    margins_db = {str(each): 30 - each.target_dbm[0] for each in emissions}
    outcomes = [Power(name, "lab", "fail" if db < 0 else "pass", db) for name, db in margins_db.items()]
    return Powers(worst(each.verdict for each in outcomes), outcomes)


@pytest.fixture
def assessment(tmp_path, monkeypatch):
    """1259 mW is 25 % of the exposure limit, and 1 dB over a watt."""
    one_more = checks.CheckKind("watt_verdict", "One watt", one_watt)
    not_asked = checks.CheckKind("idle_verdict", "Idle", lambda *_: None)
    monkeypatch.setattr(checks, "KINDS", [*checks.KINDS, one_more, not_asked])
    (tmp_path / "device.yaml").write_text(DEVICE, encoding="utf-8")
    return api.evaluate(tmp_path / "device.yaml", log=tmp_path / "log.sqlite")


def written(assessment, path):
    api.report(assessment, path)
    return path.read_text(encoding="utf-8")


def test_the_verdict_is_the_worst_and_each_check_keeps_its_own(assessment, tmp_path):
    result = json.loads(written(assessment, tmp_path / "result.json"))
    verdicts = [result[key] for key in ("verdict", "exposure_verdict", "watt_verdict", "idle_verdict")]
    assert verdicts == ["fail", "pass", "fail", None]


def test_the_terminal_names_what_failed(assessment):
    text = "\n".join(line for line, _ in describe_run(assessment))
    assert (
        "One watt: FAIL (1 fail). The worst is Link FM channel 2450 MHz, under lab, margin -1.00 dB" in text
    )
    assert "Verdict: FAIL (RF exposure: pass, One watt: fail)." in text


def test_the_exhibit_keeps_the_claims_apart(assessment, tmp_path):
    page = written(assessment, tmp_path / "exhibit.html")
    assert "complies with the FCC requirements for RF exposure" in page
    assert "does not meet" not in page
    assert "One watt. Fail: a limit is exceeded" in page


def test_junit_fails_in_the_suite_of_that_check(assessment, tmp_path):
    suites = ElementTree.fromstring(written(assessment, tmp_path / "result.xml").encode())
    assert {suite.get("name"): suite.get("failures") for suite in suites} == {"fcc": "0", "One watt lab": "1"}


def test_what_did_not_pass_comes_worst_first():
    ranked = [("fail", -3), ("fail", -1), ("inconclusive", None), ("inconclusive", 0.5), ("near", 0.1)]
    outcomes = [Power("Link", "lab", verdict, margin_db) for verdict, margin_db in ranked]
    check = checks.CheckMade(checks.EXPOSURE, Powers("fail", outcomes[::-1]))
    assert check.not_passed() == outcomes[:-1]


def test_the_power_limits_are_judged_if_the_device_asks_for_them(lab):
    assert api.evaluate(lab.write("device.yaml", DEVICE)).power_verdict is None
    asked = api.evaluate(lab.write("device.yaml", f"{DEVICE}power_limits: [fcc]"))  # 47 CFR 15.247 allows 1 W
    assert (asked.verdict, asked.exposure_verdict, asked.power_verdict) == ("fail", "pass", "fail")
