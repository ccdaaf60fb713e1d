"""Where each threshold starts, ends and changes, and the rarer ways through a sum. Worked by hand."""

from math import log10, sqrt

import pytest

from mpe_bench.exposure import rounding
from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.engine import evaluate
from mpe_bench.exposure.remedy import remedy
from mpe_bench.exposure.results import by_emission, is_lower_bound, severity
from tests.exposure.cases import codes, dbm, dbm_at, emission, group, result, route, threshold_mw

V06, KDB = "fcc-kdb-v06", "kdb-447498-v06"


def close(value):
    return pytest.approx(value, rel=1e-4)


@pytest.mark.parametrize(
    ("rules", "name", "distance_cm", "low_mhz", "high_mhz"),
    [
        ("fcc", "fcc-1mw", 1, 0.3, 100_000),
        ("fcc", "fcc-mpe", 1e5, 0.3, 100_000),
        (V06, KDB, 1, 0.3, 6000),
        ("ised-6", "ised-eirp", 20, 0.003, 300_000),
        ("ised-4", "ised-eirp", 20, 0.003, 300_000),
        ("ised-6", "ised-sar", 1, 0.1, 30_000),
        ("eu", "en-62479", 1, 10, 300_000),
    ],
)
def test_a_route_holds_up_to_its_ends_and_no_further(rules, name, distance_cm, low_mhz, high_mhz):
    frequencies = (0.99 * low_mhz, low_mhz, high_mhz, high_mhz + 0.5)
    valid = [threshold_mw(name, mhz, distance_cm, rules) is not None for mhz in frequencies]
    assert valid == [False, True, True, False]


@pytest.mark.parametrize(
    ("mhz", "watts_at_1m"),
    [(1.34, 1920), (1.35, 1893.0), (30, 3.83), (30.5, 3.83), (300.5, 3.8464), (1500.5, 19.2)],
)
def test_the_rows_of_the_mpe_based_exemption_meet_where_the_cfr_says(mhz, watts_at_1m):
    assert threshold_mw("fcc-mpe", mhz, 1e4) == close(watts_at_1m * 100**2 * 1000)


def test_the_canadian_sar_table_ends_at_6_ghz_and_keeps_a_column_up_to_the_next():
    assert threshold_mw("ised-sar", 6000.5, 5, "ised-6") == 1
    assert threshold_mw("ised-sar", 6000, 5, "ised-6") == close(128 - 30 * 200 / 2300)
    assert threshold_mw("ised-sar", 2450, 0.99, "ised-5") == 4


@pytest.mark.parametrize(
    ("mhz", "distance_cm", "expected_mw", "has_value"),
    [
        (2450, 5.04, 150 / sqrt(2.45), True),
        (2450, 5.06, 150 / sqrt(2.45) + 6, False),
        (2450, 5.1, 150 / sqrt(2.45) + 10, False),
        (100, 1, 30 / sqrt(0.1), True),
        (50, 5.1, (150 / sqrt(0.1) + 100 / 150) * (1 + log10(2)), False),
        ((50, 100.5), 5, 75 / sqrt(0.1), False),  # just under 100 MHz it is halved
        ((50, 200), 15, 150 / sqrt(0.2) + 100 * 200 / 150, False),
        ((200, 300), 15, 466.08, False),  # lowest at 233 MHz
    ],
)
def test_the_v06_threshold_about_50_mm_and_100_mhz(mhz, distance_cm, expected_mw, has_value):
    [found] = result(mhz, 0, rules=V06, distance_cm=distance_cm).exemptions
    assert (found.threshold_mw, found.value is not None) == (close(expected_mw), has_value)


def test_the_lowest_v06_threshold_of_a_range_is_found_exactly():
    # 150/√f(GHz) + 100·f/150 is lowest at f = (150·√1000 / (4/3))^(2/3).
    assert result((200, 300), 0, rules=V06, distance_cm=15).frequency_mhz == close(233.04)
    assert result((50, 1000), 0, rules=V06, distance_cm=5.2).frequency_mhz == 1000
    assert result((1400, 1600), 0, rules=V06, distance_cm=15).frequency_mhz == 1400


@pytest.mark.parametrize(
    ("mhz", "power_mw", "ratio", "noted"),
    [(2450, 9.55, 3.1 / 3, True), (2250, 10.4, 1, True), (2250, 10, 1, False), (2250, 15, 1.5, False)],
)
def test_where_the_prescribed_rounding_decides_it_says_so(mhz, power_mw, ratio, noted):
    found = result(mhz, dbm(power_mw), rules=V06, distance_cm=0.5)
    assert (found.ratio, "prescribed-rounding" in codes(found)) == (close(ratio), noted)


def test_an_uncertainty_that_just_reaches_the_limit_makes_a_result_near():
    just, short = (result(2450, dbm_at(0.5), uncertainty_db=db) for db in (dbm(2), 3))
    assert (just.verdict, short.verdict) == ("near", "pass")
    assert codes(just) - codes(short) == {"within-uncertainty"}


def test_a_radiated_power_takes_the_duty_cycle_once():
    found = result(2450, None, 3, eirp_dbm=20, duty_cycle=0.1)
    assert (found.eirp_dbm, found.gain_dbi) == (close(10), 3)
    assert route(found, "fcc-1mw").compared_mw == close(5.0119)
    assert result(2450, None, None, eirp_dbm=20).total_mw is None


def test_a_declared_eirp_beside_a_power_is_reached_whatever_the_feed_loss():
    found = result(2450, 16, 0, eirp_dbm=30, tolerance_db=1, feed_loss_db=2)
    assert (found.eirp_dbm, found.gain_dbi) == (close(31), close(16))


def test_a_lower_bound_takes_the_gain_of_the_chain_that_was_read():
    found = result(2450, None, (9, 0), readings=(29, None), combining="uncorrelated")
    assert (found.verdict, found.eirp_dbm) == ("fail", close(38))
    assert is_lower_bound(found)
    assert "no-power" in codes(result(2450, None, readings=(None,)))


# At 150 MHz, 25 cm is inside λ/2π. Canada exempts 600 mW there; its limit of 1.291 W/m² is 1013.9 mW.
REACTIVE = {"rules": "ised-6", "distance_cm": 25}


def test_inside_the_reactive_zone_the_uncertainty_counts_against_the_exemption():
    found = result(150, dbm(500), uncertainty_db=1, **REACTIVE)
    assert (found.verdict, found.ratio) == ("near", close(0.49312))


@pytest.mark.parametrize(
    ("power_mw", "reflection", "ratio", "verdict"),
    [(400, 1, 800 / 600, "inconclusive"), (180, 2.56, 0.90892, "near")],
)
def test_inside_the_reactive_zone_a_radio_adds_the_greater_share(power_mw, reflection, ratio, verdict):
    radios = [emission(150, dbm(power_mw), radio=name) for name in "AB"]
    found = group(*radios, reflection=reflection, **REACTIVE)
    assert (found.ratio, found.verdict) == (close(ratio), verdict)


def test_a_density_enters_the_exemption_sum_only_where_it_counts():
    radios = [emission(150, dbm(0.6), radio=name) for name in "AB"]
    assert group(*radios, distance_cm=25).exemption_sum is None
    accepted = group(*radios, distance_cm=25, accept_far_field="surveyed")
    assert accepted.exemption_sum == close(1.2 / 7853.98 / 0.2)


def test_one_mode_without_a_term_keeps_a_sum_open():
    modes = [emission(2450, dbm(0.5), mode="BLE"), emission(150, dbm(0.9), mode="VHF")]
    found = group(*modes, emission(2450, dbm(0.5), radio="B"), distance_cm=0.5)
    assert (found.verdict, found.ratio, codes(found)) == ("inconclusive", None, {"no-term-in-sum"})


def test_a_radio_with_a_portable_mode_has_no_allowed_gain_and_a_deciding_exemption_sum():
    modes = [emission(2450, -10, mode="worn", distance_cm=0.5), emission(2450, dbm_at(0.3), mode="desk")]
    found = group(*modes, emission(2450, dbm_at(0.2), radio="B"))
    assert [each.max_gain_dbi for each in found.members] == [None, close(dbm(0.7 / 0.2))]
    assert (found.ratio, found.exemption_sum) == (close(0.5), close(0.5))


def test_a_radio_is_named_by_its_worst_channel_in_any_order():
    channels = [emission(2450, dbm_at(ratio), channel=str(ratio)) for ratio in (0.1, 0.4, 0.2)]
    found = group(*channels, emission(2450, -10, radio="B"))
    assert (found.members[0].channel, found.members[0].ratio) == ("0.4", close(0.4))
    # √(0.4 · 20² + 0.1 mW/4π)
    assert found.safe_distance_cm == close(12.6494)


def test_peak_fields_of_pulsed_radios_add_below_10_mhz():
    radios = [emission(0.125, dbm_at(0.3, 83**2 / 3770, 1e5), radio=name, duty_cycle=0.5) for name in "AB"]
    assert codes(group(*radios, rules="ised-6", distance_cm=1e5)) == {"stimulation-sum"}


def test_results_are_matched_to_their_emissions_and_ranked():
    emissions = [emission(2450, dbm_at(ratio), channel=str(ratio)) for ratio in (0.1, 0.4, 0.2)]
    results = evaluate(emissions, Conditions(("fcc", "eu"), other_populations=("occupational",))).results
    assert [[each.channel for each in own] for own in by_emission(results, emissions)] == [
        [each.channel] * 4 for each in emissions
    ]
    assert by_emission((), ()) == []
    assert min(results, key=severity).ratio == close(0.4)


def test_a_remedy_allows_for_the_duty_cycle_and_is_left_out_where_sar_is_a_term():
    assert remedy(result(2450, 14, 5, duty_cycle=0.1, distance_cm=0.5)).of == "power or gain"
    assert remedy(result(2450, None, None, eirp_dbm=10, distance_cm=0.5, rules="icnirp-2020")) is None
    radios = emission(2480, dbm(2.5)), emission(1900, 23, radio="B", sar_w_kg=0.8)
    assert remedy(group(*radios, distance_cm=0.5)) is None


def test_a_failing_share_is_printed_rounded_up():
    assert [rounding.percent(ratio) for ratio in (1, 1.5801, 2.5)] == ["100.0 %", "158.1 %", "250.0 %"]
    shows = rounding.power, rounding.distance_cm, rounding.gain, rounding.margin
    assert {show(None) for show in shows} == {rounding.UNKNOWN}
