"""Worked figures from the rules' own tables and from filings, each with its public source."""

import math

import pytest

from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.engine import evaluate
from mpe_bench.exposure.farfield import eirp_from_field_dbm
from tests.exposure.cases import dbm, emission, group, printed, result, route, threshold_mw

V06 = {"rules": "fcc-kdb-v06"}


# FCC 19-126 Table 1, as transcribed in github.com/zimolzak/fcc-rf-formulas; 0.5 to 2 cm
@pytest.mark.parametrize(("mhz", "row"), [(300, "39 65 88 110"), (450, "22 44 67 89"), (835, "9.2 25 44 66")])
def test_sar_based_thresholds(mhz, row):
    found = [threshold_mw("fcc-sar", mhz, cm) for cm in (0.5, 1, 1.5, 2)]
    assert found == [printed(cell, 0.5) for cell in row.split()]


def test_an_independent_implementation():
    """The examples in the README of github.com/zimolzak/fcc-rf-formulas."""
    assert threshold_mw("fcc-sar", 450, 1) == pytest.approx(44.372516027834514)
    assert threshold_mw("fcc-sar", 310, 16) == pytest.approx(532.7389333009732)
    assert threshold_mw("fcc-mpe", 444, 100) == pytest.approx(5683.2)
    station = result(29, 50, 2.2, duty_cycle=0.1, distance_cm=6 * 30.48, reflection="ground")
    assert station.density_mw_cm2 == pytest.approx(0.1010875509909991)
    assert station.limit_mw_cm2 == pytest.approx(0.2140309155766944)
    assert station.safe_distance_cm / 30.48 == pytest.approx(4.123460449269042)


# KDB 447498 Appendix A, reprinted in fcc.report/FCC-ID/N4ZFT1800/4370604; from 5 mm in steps of 5
@pytest.mark.parametrize(
    ("mhz", "row"),
    [
        (150, "39 77 116 155 194 232 271 310 349 387"),
        (300, "27 55 82 110 137"),
        (450, "22 45 67 89 112"),
        (900, "16 32 47 63 79"),
        (1900, "11 22 33 44 54"),
        (2450, "10 19 29 38 48"),
        (3600, "8 16 24 32 40"),
        (5200, "7 13 20 26 33"),
        (5800, "6 12 19 25 31"),
    ],
)
def test_sar_test_exclusion_thresholds(mhz, row):
    for step, cell in enumerate(row.split(), 1):
        assert threshold_mw("kdb-447498-v06", mhz, step / 2, **V06) == printed(cell, 0.5)


def test_sar_test_exclusion_rounds_its_inputs():
    """fcc.report/FCC-ID/ZNFHBSS80/3157154: 5 dBm counts as 3 mW and 0 mm as 5, which gives 0.945."""
    exclusion = route(result(2480, 5, distance_cm=0, **V06), "kdb-447498-v06")
    assert exclusion.threshold_mw == printed("9.525")
    assert exclusion.value == 0.9  # 3.16 mW would give 1.0


def test_sar_test_exclusion_value():
    """manuals.plus/m/fc8e3d52107e99493f2fdfdf59510f1c2f48a4ed65932fe144ef5cba7c2a9321"""
    assert route(result(2400, dbm(3), distance_cm=0.5, **V06), "kdb-447498-v06").value == 0.9


def test_directional_gains():
    # fcc.report/FCC-ID/PY316200344/3358541
    assert result(5200, 10, (1.41, 1.41, 1.41, 0.86)).gain_dbi == printed("7.30")
    # Sporton report FR442525
    assert result(2437, 10, (2.66, 2.76), combining="uncorrelated").gain_dbi == printed("2.71")


def test_density_and_highest_gain():
    """fcc.report/FCC-ID/XXMJN5189M16/4304587"""
    found = result(2405, 20.37, 2)
    assert found.density_mw_cm2 == printed("0.034334")
    assert found.max_gain_dbi == printed("16.64269855")


def test_safe_distance():
    """fcc.report/FCC-ID/SWX-M5N/1464794, which takes π as 3.14."""
    assert result(5800, dbm(972.75), dbm(39.81)).safe_distance_cm == printed("55.53", 3)


def test_limit_below_1500_mhz():
    """fcc.report/FCC-ID/X2U-SHAMU-M2M/1292097"""
    assert result(824.7, 0).limit_mw_cm2 == printed("0.5498")


def test_eirp_from_field():
    """fcc.report/FCC-ID/2AFEJ-HWT19A/4433181: 96.72 dBµV/m at 3 m."""
    assert 10 ** (eirp_from_field_dbm(10 ** (96.72 / 20) / 1e6, 300) / 10) == printed("1.41")


def test_erp():
    """device.report/m/47137bc52a4d6728f424feb51ad7f2ed9691f6bac06083ee20d4df3f64e1aa02"""
    erp_mw = route(result(2480, 2.16, -0.68), "fcc-mpe").compared_mw
    assert (erp_mw, dbm(erp_mw)) == (printed("0.86"), printed("-0.67"))


def test_densities_of_filed_exhibits():
    """The filings that the worked device files reproduce."""
    assert result(2440, 3.56, 5).density_mw_cm2 == printed("0.0014")
    assert result(2440, 3.56, 5).density_mw_cm2 * 10 == printed("0.0143")
    assert result(2440, 12.62, -9.2).density_mw_cm2 == printed("0.000437")
    assert result(2440, dbm(1.122), 5).density_mw_cm2 == printed("0.000705867")
    assert result(2440, 14.52, 3.3).eirp_dbm == printed("17.82")
    assert result(2440, 14.52, 3.3).density_mw_cm2 == printed("0.012")


@pytest.mark.parametrize(
    ("readings", "total_mw", "total_dbm"),
    [((23.01, 23.06, 23.04), "603.66", "27.81"), ((22.08, 22.13, 22.14), "488.42", "26.89")],
)
def test_chain_sums_of_a_filed_exhibit(readings, total_mw, total_dbm):
    found = result(2412, readings=readings)
    assert (found.total_mw, found.total_dbm) == (printed(total_mw), printed(total_dbm))


def test_the_three_chain_filing_passes_only_with_the_gain_that_it_used():
    filed = {"mhz": 2412, "gain": 5, "readings": (23.01, 23.06, 23.04)}
    assert result(**filed, directional_gain_dbi=8).density_mw_cm2 == printed("0.758")
    assert result(**filed, combining="uncorrelated").density_mw_cm2 == printed("0.380")
    assert (result(**filed).density_mw_cm2, result(**filed).verdict) == (printed("1.139"), "fail")
    assert result(**filed, directional_gain_dbi=8, rules="ised-4").verdict == "pass"
    assert result(**filed, directional_gain_dbi=8, rules="ised-6").verdict == "fail"


@pytest.mark.parametrize(
    ("mhz", "limit_w_m2", "exempt_w"), [(902, "2.740", "1.370"), (2412, "5.366", "2.684")]
)
def test_canadian_figures_worked_by_hand(mhz, limit_w_m2, exempt_w):
    found = result(mhz, 0, rules="ised-6")
    assert found.limit_mw_cm2 * 10 == printed(limit_w_m2)
    assert route(found, "ised-eirp").threshold_mw / 1000 == printed(exempt_w)


def test_the_gateway_of_the_manual():
    wlan = emission(2412, 16, 3, readings=(16.2, 16.4, 16.1), tolerance_db=1, radio="WLAN")
    lte = emission((777, 787), 23, 2, tolerance_db=1, radio="LTE")
    evaluation = evaluate([wlan, lte], Conditions(("ised-6",)))
    expected = {
        "total_mw": "126.08",
        "total_dbm": "21.01",
        "evaluated_dbm": "21.77",
        "gain_dbi": "7.77",
        "eirp_dbm": "29.54",
        "density_mw_cm2": "0.179",
        "limit_mw_cm2": "0.537",
        "ratio": "0.334",
        "margin_db": "4.77",
        "safe_distance_cm": "11.553",
        "max_gain_dbi": "12.538",
    }
    first = evaluation.results[0]
    assert {key: getattr(first, key) for key in expected} == {
        key: printed(text, 0.5) for key, text in expected.items()
    }
    assert [each[:4] for each in first.exemptions] == [
        ("ised-eirp", printed("900.0"), printed("2684.0"), True)
    ]
    assert first.e_field_v_m == pytest.approx(math.sqrt(30 * 0.9) / 0.2, rel=1e-4)
    assert first.h_field_a_m == pytest.approx(math.sqrt(first.density_mw_cm2 / 37.7))
    together = group(wlan, lte, rules="ised-6")
    assert (together.ratio, together.safe_distance_cm) == (printed("0.654", 0.5), printed("16.2", 0.5))
    assert evaluation.verdict == together.verdict == "pass"
