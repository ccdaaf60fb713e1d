"""Limits on pulses and on the instantaneous field."""

import math

import pytest

from tests.exposure.cases import codes, dbm, dbm_at, emission, group, result

# A boat radar: 4 kW into 25 dBi, with a pulse duty of 7.4e-4 and a scan factor of 1.36e-2.
RADAR = {"mhz": 9410, "power": dbm(4e6), "gain": 25, "duty_cycle": 1.007e-5, "distance_cm": 100}
# 4000 W · 316.23 / (4π · 1 m²) is 100,658 W/m², and 1000 times 10 W/m² is met from √10.0658 m.
PEAK_RATIO, PEAK_SAFE_CM = 10.0658, 317.267


def test_a_radar_fails_the_eu_limit_on_pulses():
    found = result(**RADAR, rules="eu")
    assert (found.verdict, found.ratio) == ("fail", pytest.approx(PEAK_RATIO, rel=1e-5))
    assert found.safe_distance_cm == pytest.approx(PEAK_SAFE_CM, rel=1e-5)
    assert found.max_gain_dbi == pytest.approx(25 - 10.0285, abs=1e-3)
    assert "peak-limit" in codes(found)


@pytest.mark.parametrize("rules", ["ised-6", "ised-5", "ised-4", "icnirp-2020", "arpansa"])
def test_a_peak_that_cannot_be_evaluated_is_inconclusive_up_to_the_safe_distance(rules):
    found = result(**RADAR, rules=rules)
    assert (found.verdict, found.ratio) == ("inconclusive", pytest.approx(0.10136, rel=1e-4))
    assert "peak-not-covered" in codes(found)
    assert found.safe_distance_cm == pytest.approx(PEAK_SAFE_CM, rel=1e-5)
    assert found.max_gain_dbi == pytest.approx(25 - 10.0285, abs=1e-3)
    verdicts = [result(**RADAR | {"distance_cm": cm}, rules=rules).verdict for cm in (317.2, 317.3)]
    assert verdicts == ["inconclusive", "pass"]


@pytest.mark.parametrize("rules", ["fcc", "fcc-kdb-v06", "japan"])
def test_rules_without_a_limit_on_pulses_judge_the_average(rules):
    found = result(**RADAR, rules=rules)
    assert (found.verdict, found.safe_distance_cm) == ("pass", pytest.approx(31.838, rel=1e-4))


@pytest.mark.parametrize(
    ("mhz", "population", "peak_w_m2", "at_mhz"),
    [
        (0.1, "general", (1.5 * 87) ** 2 / 377, 0.1),
        (1, "general", (6.936 * 87) ** 2 / 377, 1),  # 1.5 · 10^0.665
        (10, "general", 2000, 10),
        (900, "general", 4500, 900),
        (2450, "occupational", 50_000, 2450),
        ((1, 100), "general", (6.936 * 87) ** 2 / 377, 1),
        ((1, 5), "occupational", (20.226 * 1.6 / 5) ** 2 * 377, 5),  # the field limit falls faster
    ],
)
def test_the_eu_limit_on_pulses(mhz, population, peak_w_m2, at_mhz):
    found = result(mhz, 60, rules="eu", population=population, duty_cycle=1e-4, distance_cm=1e5)
    assert found.limit_mw_cm2 / 1e-4 == pytest.approx(peak_w_m2 / 10, rel=2e-4)
    assert found.frequency_mhz == at_mhz


def test_from_a_duty_cycle_of_a_thousandth_the_average_decides():
    found = result(2450, 30, rules="eu", duty_cycle=0.0011)
    assert (found.limit_mw_cm2, codes(found)) == (1, {"no-tolerance"})


@pytest.mark.parametrize(("rules", "verdict"), [("eu", "fail"), ("ised-6", "inconclusive"), ("fcc", "pass")])
def test_pulses_of_two_radios_add(rules, verdict):
    radars = [emission(9410, dbm_at(600), radio=name, duty_cycle=1e-5) for name in "AB"]
    assert group(*radars, rules=rules).verdict == verdict
    if verdict != "pass":
        assert group(*radars, rules=rules).safe_distance_cm == pytest.approx(20 * math.sqrt(1.2))
        assert group(*radars, rules=rules, distance_cm=25).verdict == "pass"


@pytest.mark.parametrize(("rules", "threshold_mw"), [("eu", 20), ("ised-6", 3)])
def test_an_exemption_does_not_cover_a_peak_over_1000_times_its_threshold(rules, threshold_mw):
    under, over = (
        result(2450, dbm(times * threshold_mw), rules=rules, duty_cycle=1e-5, distance_cm=0.5)
        for times in (999, 1001)
    )
    assert (under.verdict, over.verdict) == ("pass", "inconclusive")
    assert "peak-not-covered" in codes(over)


@pytest.mark.parametrize(("population", "field_v_m"), [("general", 83), ("occupational", 170)])
@pytest.mark.parametrize("mhz", [0.01, 0.125, 6.78, 10])
def test_japan_limits_the_instantaneous_field(mhz, population, field_v_m):
    power_dbm = dbm_at(1.1, field_v_m**2 / 3770, 1e6)
    found = result(mhz, power_dbm, rules="japan", population=population, duty_cycle=0.1, distance_cm=1e6)
    assert (found.verdict, found.ratio) == ("fail", pytest.approx(1.1))


@pytest.mark.parametrize(
    ("mhz", "population", "threshold_mw"),
    [
        (10_000, "general", 40),
        (10_001, "general", 20),
        ((9000, 11_000), "general", 20),
        (10_000, "occupational", 200),
        (60_000, "occupational", 100),
    ],
)
def test_limbs_get_more_under_en_62479_only_up_to_10_ghz(mhz, population, threshold_mw):
    found = result(mhz, 0, rules="eu", population=population, body="limb", distance_cm=0.5)
    assert found.exemptions[0].threshold_mw == threshold_mw


def test_a_60_ghz_wrist_radar_of_30_mw_is_not_exempt():
    found = result(60_000, dbm(30), rules="eu", body="limb", distance_cm=0.5)
    assert (found.verdict, found.ratio) == ("inconclusive", pytest.approx(1.5))
