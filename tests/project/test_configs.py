"""The worked configs: each one runs, and the five filings give the figures that they print."""

import pytest

from mpe_bench import api
from tests.lab import ROOT, codes

CONFIGS, SCENARIOS = ROOT / "configs", ROOT / "sim" / "scenarios"
VERDICTS = {"wearable": "near", "access-point": "near"}
# Total mW, total dBm and mW/cm², as the filing prints them.
THREE_CHAIN = [
    (603.66, 27.81, 0.758), (604.59, 27.81, 0.759), (605.98, 27.82, 0.761),
    (485.43, 26.86, 0.609), (484.72, 26.85, 0.608), (482.48, 26.83, 0.606),
    (482.49, 26.83, 0.606), (488.42, 26.89, 0.613), (483.22, 26.84, 0.606),
    (488.03, 26.88, 0.613), (483.94, 26.85, 0.607), (484.70, 26.85, 0.608),
]  # fmt: skip


@pytest.mark.parametrize("name", sorted(path.parent.name for path in CONFIGS.glob("*/device.yaml")))
def test_each_config_runs(lab, name):
    bench, scenario = CONFIGS / name / "bench.yaml", SCENARIOS / f"{name}.yaml"
    result = api.measure(
        CONFIGS / name / "device.yaml",
        bench if bench.exists() else None,
        sim=True,
        scenario=scenario if scenario.exists() else None,
    )
    assert result.verdict == VERDICTS.get(name, "pass")
    assert all(each.status == "valid" for each in result.run.readings)
    assert not any(code.endswith("tune-up") for each in result.results for code in codes(each))


def test_a_bad_day_leaves_only_the_loose_cable_unmeasured(lab):
    folder = CONFIGS / "access-point"
    result = api.measure(
        folder / "device.yaml", folder / "bench.yaml", sim=True, scenario=SCENARIOS / "bad-day.yaml"
    )
    assert {(each.mode, each.channel) for each in result.results if each.verdict == "incomplete"} == {
        ("HT40", "9")
    }


@pytest.mark.parametrize(
    ("name", "printed_mw_cm2", "last_digit"),
    [
        ("bluetooth-fhss", 0.00143, 1e-5),
        ("wlan-low-gain", 0.000437, 1e-6),
        ("milliwatt-2405", 0.000705867, 5e-9),  # it takes π as 3.1416
        ("bluetooth-gfsk", 0.012, 1e-3),
    ],
)
def test_the_single_row_filings(lab, name, printed_mw_cm2, last_digit):
    for result in api.evaluate(CONFIGS / "filings" / f"{name}.yaml").results:
        assert result.density_mw_cm2 == pytest.approx(printed_mw_cm2, abs=last_digit / 2)
        assert (result.limit_mw_cm2, result.verdict) == (1, "pass")


def test_the_printed_eirp(lab):
    assert api.evaluate(CONFIGS / "filings/bluetooth-gfsk.yaml").results[0].eirp_dbm == pytest.approx(17.82)


def three_chain(device):
    return api.measure(device, sim=True, scenario=SCENARIOS / "three-chain.yaml", rules=["fcc"])


def test_the_twelve_three_chain_rows_through_the_simulated_bench(lab):
    results = three_chain(CONFIGS / "filings" / "three-chain.yaml").results
    for result, (total_mw, total_dbm, density) in zip(results, THREE_CHAIN, strict=True):
        # One printed unit: the filing's own 484.72 mW is the sum of chains that add to 484.7147.
        assert (result.total_mw, result.total_dbm) == pytest.approx((total_mw, total_dbm), abs=0.01)
        assert result.density_mw_cm2 == pytest.approx(density, abs=0.001)
    assert [each.mode for each in results if each.verdict == "near"] == ["802.11b"] * 3


def test_the_gain_that_the_filing_states_would_fail(lab):
    text = (CONFIGS / "filings" / "three-chain.yaml").read_text("utf-8")
    result = three_chain(lab.write("device.yaml", text.replace("directional_gain: 8 dBi", "")))
    assert result.verdict == "fail"
    assert result.results[0].density_mw_cm2 == pytest.approx(1.14, abs=0.005)
