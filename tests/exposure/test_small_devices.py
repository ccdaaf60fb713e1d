"""Sums with estimated and reported SAR, and routes that need no gain. The figures are worked by hand."""

import pytest

from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.engine import evaluate, needs_gain
from tests.exposure.cases import codes, dbm, dbm_at, emission, group, result

V06 = "fcc-kdb-v06"
# 7.94/5 · √2.412 = 2.46627, and 4/5 · √2.48 = 1.25984
WLAN = emission(2412, dbm(7.94), radio="WLAN")
BLUETOOTH = emission(2480, dbm(4), radio="BT")


def close(value):
    return pytest.approx(value, rel=1e-4)


def from_memory(outcome):
    return any("from memory" in note.text and note.prominent for note in outcome.notes)


@pytest.mark.parametrize(
    ("conditions", "sars_w_kg", "ratio"),
    [
        ({"distance_cm": 0.5}, [0.32884, 0.16798], 0.31051),  # over 7.5, then over 1.6
        ({"distance_cm": 0}, [0.32884, 0.16798], 0.31051),
        ({"distance_cm": 0.54}, [0.30448, 0.15554], 0.28751),
        ({"distance_cm": 5}, [0.032884, 0.016798], 0.031051),
        ({"distance_cm": 0.5, "body": "limb"}, [0.13153, 0.067192], 0.049682),  # over 18.75, then over 4
        ({"distance_cm": 5.1}, [0.4, 0.4], 0.5),
        ({"distance_cm": 5.1, "body": "limb"}, [1.0, 1.0], 0.5),
    ],
)
def test_v06_adds_estimated_sar(conditions, sars_w_kg, ratio):
    found = group(WLAN, BLUETOOTH, rules=V06, **conditions)
    assert [each.sar_w_kg for each in found.members] == close(sars_w_kg)
    assert (found.verdict, found.ratio) == ("pass", close(ratio))
    assert from_memory(found)


def test_beyond_50_mm_five_weak_radios_are_too_many():
    radios = [emission(2450, 0, radio=name) for name in "ABCDE"]
    assert group(*radios[:4], rules=V06, distance_cm=10).verdict == "near"
    found = group(*radios, rules=V06, distance_cm=10)
    assert (found.verdict, found.ratio) == ("inconclusive", close(1.25))


def test_a_range_is_estimated_at_its_top():
    found = group(emission((2402, 2480), dbm(4), radio="BT"), WLAN, rules=V06, distance_cm=0.5)
    assert found.members[0].sar_w_kg == close(0.16798)


def test_a_radio_that_is_not_excluded_has_no_estimate():
    found = group(emission(2412, 15, radio="WLAN"), BLUETOOTH, rules=V06, distance_cm=0.5)
    assert (found.verdict, found.ratio) == ("inconclusive", None)


@pytest.mark.parametrize(("mobile", "verdict"), [(0.6, "near"), (0.7, "inconclusive"), (1.1, "fail")])
def test_sar_and_density_share_one_sum(mobile, verdict):
    lte = emission(1900, dbm_at(mobile), radio="LTE", distance_cm=20)
    found = group(WLAN, BLUETOOTH, lte, rules=V06, distance_cm=0.5)
    assert (found.verdict, found.ratio) == (verdict, close(mobile if mobile > 1 else 0.31051 + mobile))


@pytest.mark.parametrize(
    ("rules", "sar_w_kg", "ratio", "verdict"),
    [
        ("fcc", 0.64, 0.95204, "near"),  # 1.5 mW of a Pth of 2.7172 mW, and 0.64 of 1.6 W/kg
        ("fcc", 0.80, 1.05204, "inconclusive"),
        (V06, 0.80, 0.53937, "pass"),  # 1.5/5 · √2.48 / 7.5 = 0.06299 W/kg
        (V06, 1.55, 1.00812, "inconclusive"),
    ],
)
def test_a_reported_sar_is_a_term(rules, sar_w_kg, ratio, verdict):
    lte = emission(1900, 23, radio="LTE", sar_w_kg=sar_w_kg)
    found = group(emission(2480, dbm(1.5), radio="BT"), lte, rules=rules, distance_cm=0.5)
    assert (found.verdict, found.ratio) == (verdict, close(ratio))
    assert found.exemption_sum == (close(ratio) if rules == "fcc" else None)
    assert from_memory(found)


def test_a_reported_sar_is_not_set_aside_for_the_1_mw_sum():
    radios = [emission(2450, -10, radio=name, sar_w_kg=1.0) for name in "AB"]
    assert group(*radios, distance_cm=0.5).verdict == "inconclusive"


@pytest.mark.parametrize(
    ("body", "population", "limit_w_kg"),
    [
        ("head-trunk", "general", 1.6),
        ("implant", "general", 1.6),
        ("limb", "general", 4),
        ("head-trunk", "occupational", 8),
        ("limb", "occupational", 20),
    ],
)
def test_a_reported_sar_is_held_against_its_limit(body, population, limit_w_kg):
    found = [
        result(1900, -10, sar_w_kg=share * limit_w_kg, body=body, population=population, distance_cm=0.5)
        for share in (0.5, 1, 1.01)
    ]
    assert [each.verdict for each in found] == ["pass", "near", "fail"]
    assert (found[0].basis, found[0].ratio, found[0].sar_w_kg) == ("reported-sar", 0.5, limit_w_kg / 2)
    assert "reported-sar" in codes(found[0])


def test_a_reported_sar_grows_with_a_reading_above_the_tune_up_maximum():
    def at(*readings):
        return result(1900, 22, readings=readings, tolerance_db=1, sar_w_kg=1.2, distance_cm=0.5)

    assert (at(22, 20).verdict, at(22, 20).sar_w_kg) == ("pass", close(1.2))
    assert (at(22, 26).verdict, at(22, 26).sar_w_kg) == ("fail", close(2.3943))
    assert at(22, None).verdict == "incomplete"


@pytest.mark.parametrize(
    "case", [{"rules": "ised-6"}, {"distance_cm": 20}, {"mhz": 6001}, {"mhz": (5900, 6100)}]
)
def test_a_reported_sar_that_is_not_used_gives_no_pass_and_hides_no_excess(case):
    def at(power, sar_w_kg):
        return result(**{"mhz": 1900, "distance_cm": 0.5} | case, power=power, sar_w_kg=sar_w_kg)

    assert at(40, 0.1).verdict in ("fail", "inconclusive")
    assert (at(-10, 1.6).verdict, at(-10, 1.7).verdict) == ("pass", "inconclusive")
    assert "sar-not-used" in codes(at(-10, 1.6))


@pytest.mark.parametrize("sar_w_kg", [0, -1, float("nan"), float("inf")])
def test_a_sar_that_makes_no_sense_gives_no_pass(sar_w_kg):
    assert result(1900, -10, sar_w_kg=sar_w_kg, distance_cm=0.5).verdict == "inconclusive"


def test_the_exclusion_value_is_given_unrounded_too():
    [exclusion] = result(2412, dbm(7.94), rules=V06, distance_cm=0.5).exemptions
    assert (exclusion.value, exclusion.unrounded_value) == (2.5, close(2.46627))


@pytest.mark.parametrize(
    ("rules", "distance_cm", "power", "needed"),
    [
        ((V06,), 0.5, 3, False),
        ((V06,), 0.5, 30, False),
        ((V06,), 0.5, None, False),
        ((V06,), 20, 3, True),
        ((V06, "ised-6"), 0.5, 0, True),
        (("fcc",), 0.5, 0, False),
        (("fcc",), 20, 0, False),
        (("fcc",), 0.5, 1, True),
        (("fcc",), 0.5, None, True),
    ],
)
def test_gain_is_needed_only_where_more_than_conducted_power_is_compared(rules, distance_cm, power, needed):
    assert needs_gain(emission(2450, power, None), Conditions(rules, distance_cm=distance_cm)) == needed


def test_each_emission_is_judged_at_its_own_distance_and_part_of_the_body():
    near = emission(2450, dbm(5), radio="Wrist", distance_cm=0.5, body="limb")
    far = emission(2450, dbm_at(0.8), radio="Roof", distance_cm=40)
    evaluation = evaluate([near, far, emission(2450, dbm_at(0.1), radio="Desk")], Conditions())
    # Pth at 2450 MHz and 5 mm is 2.7438 mW, and 2.5 times that for a limb.
    assert [(each.distance_cm, each.body, each.basis, each.ratio) for each in evaluation.results] == [
        (0.5, "limb", "fcc-sar", close(0.72891)),
        (40, "head-trunk", "density", close(0.2)),
        (20, "head-trunk", "density", close(0.1)),
    ]
    [together] = evaluation.simultaneous
    assert (together.verdict, together.ratio) == ("inconclusive", close(1.02891))
    assert [each.distance_cm for each in together.members] == [0.5, 40, 20]


def test_a_distance_of_zero_is_the_emissions_own_too():
    assert evaluate([emission(2450, 20, distance_cm=0)], Conditions()).verdict == "inconclusive"
    assert evaluate([emission(2450, 0, distance_cm=-1)], Conditions()).verdict == "inconclusive"


def test_both_populations_have_their_own_results_and_sums():
    radios = [emission(2450, dbm_at(0.6), radio=name) for name in "AB"]
    evaluation = evaluate(radios, Conditions(("fcc",), other_populations=("occupational",)))
    assert [(each.radio, each.population, each.ratio) for each in evaluation.results] == [
        (name, population, close(ratio))
        for name in "AB"
        for population, ratio in (("general", 0.6), ("occupational", 0.12))
    ]
    assert [(each.population, each.verdict, each.ratio) for each in evaluation.simultaneous] == [
        ("general", "fail", close(1.2)),
        ("occupational", "pass", close(0.24)),
    ]
    assert evaluation.verdict == "fail"


def test_an_emission_may_have_its_own_part_of_the_body_alone():
    [found] = evaluate([emission(2450, 10, body="implant")], Conditions()).results
    assert (found.distance_cm, found.verdict) == (20, "inconclusive")
