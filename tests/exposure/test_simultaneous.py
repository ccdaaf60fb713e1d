"""Radios that transmit together."""

from math import hypot

import pytest

from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.engine import evaluate
from tests.exposure.cases import codes, dbm, dbm_at, emission, group


def radio(name, ratio, **keys):
    return emission(2450, dbm_at(ratio), radio=name, **keys)


def test_each_radios_worst_ratio_against_its_own_limit():
    found = group(
        emission(1900, dbm_at(0.3), radio="LTE", mode="B2"),
        emission(750, dbm_at(0.4, 0.5), radio="LTE", mode="B13"),  # less power, but more of its limit
        emission(2412, readings=(dbm_at(0.1),), radio="WLAN", channel="1"),
        emission(2437, readings=(dbm_at(0.2),), radio="WLAN", channel="6"),
    )
    assert (found.ratio, found.verdict) == (pytest.approx(0.6), "pass")
    assert [member[:4] for member in found.members] == [("LTE", "B13", "1", 750), ("WLAN", "m", "6", 2437)]
    assert found.safe_distance_cm == pytest.approx(hypot(20 * 0.4**0.5, 20 * 0.2**0.5))
    assert [member.max_gain_dbi for member in found.members] == pytest.approx(
        [dbm(0.8 / 0.4), dbm(0.6 / 0.2)]
    )


@pytest.mark.parametrize(
    ("share", "verdict"), [(0.39, "pass"), (0.4, "near"), (0.5, "near"), (0.501, "fail")]
)
def test_a_group_can_be_near_or_fail_while_its_members_pass(share, verdict):
    evaluation = evaluate([radio("A", share), radio("B", share)], Conditions())
    assert {each.verdict for each in evaluation.results} == {"pass"}
    assert evaluation.verdict == evaluation.simultaneous[0].verdict == verdict


def test_no_gain_is_left_when_the_others_use_up_the_limit():
    found = group(radio("A", 1.2), radio("B", 0.5))
    assert [member.max_gain_dbi for member in found.members] == [pytest.approx(dbm(0.5 / 1.2)), None]


def test_which_radios_transmit_together():
    radios = [radio(name, 0.4) for name in "ABC"]

    def sums(simultaneous):
        evaluation = evaluate(radios, Conditions(("fcc", "japan"), simultaneous=simultaneous))
        return [("".join(each.radios), each.rules, each.verdict) for each in evaluation.simultaneous]

    assert sums(None) == [("ABC", "fcc", "fail"), ("ABC", "japan", "fail")]
    assert sums(()) == []
    assert sums((("A", "B"), ("B", "C")))[::2] == [("AB", "fcc", "near"), ("BC", "fcc", "near")]
    assert sums((("A", "absent"),))[0] == ("Aabsent", "fcc", "incomplete")
    assert evaluate([radio("A", 0.6), radio("A", 0.6, mode="n")], Conditions()).simultaneous == ()


def test_uncertainties_add():
    found = group(radio("A", 0.3, uncertainty_db=2.5), radio("B", 0.3, uncertainty_db=2.5))
    assert (found.verdict, codes(found)) == ("near", {"within-uncertainty"})


def test_an_incomplete_member_leaves_no_sum_unless_it_already_fails():
    partly = emission(2450, readings=(dbm_at(0.3), None), combining="uncorrelated", radio="B")
    found = group(radio("A", 0.1), partly)
    assert (found.verdict, found.ratio, found.safe_distance_cm) == ("incomplete", None, None)
    found = group(radio("A", 0.75), partly)
    assert (found.verdict, found.ratio) == ("fail", pytest.approx(1.05))
    assert [member.max_gain_dbi for member in found.members] == [None, None]


def test_an_inconclusive_member_makes_the_group_so():
    assert group(radio("A", 0.1), emission(150, 10, radio="B")).verdict == "inconclusive"


@pytest.mark.parametrize(("power_mw", "verdict"), [(1, "pass"), (1.3, "near"), (1.4, "inconclusive")])
def test_the_fcc_sum_for_a_portable_device(power_mw, verdict):
    """Pth is 2.744 mW."""
    found = group(*[emission(2450, dbm(power_mw), radio=name) for name in "AB"], distance_cm=0.5)
    assert found.verdict == verdict
    assert found.ratio == found.exemption_sum == pytest.approx(2 * power_mw / 2.744, rel=1e-3)


def test_the_fcc_sum_is_reported_beside_the_density():
    found = group(*[emission(2450, dbm(306), radio=name) for name in "AB"])
    assert (found.exemption_sum, found.ratio) == pytest.approx((0.2, 612 / 5026.548))


def test_the_1_mw_route_never_enters_a_sum_of_ratios():
    found = group(emission(13.56, -20, radio="NFC"), emission(2450, 1, radio="BLE"), distance_cm=0.5)
    assert (found.verdict, found.ratio, codes(found)) == ("inconclusive", None, {"no-term-in-sum"})


@pytest.mark.parametrize(("power_mw", "verdict"), [(0.3, "pass"), (0.5, "inconclusive")])
def test_powers_that_add_up_to_less_than_1_mw_are_exempt(power_mw, verdict):
    radios = emission(13.56, dbm(power_mw), radio="NFC"), emission(2450, dbm(power_mw), radio="BLE")
    assert group(*radios, distance_cm=0.5).verdict == verdict


def test_routes_without_a_sum_of_their_own_are_added_to_be_safe():
    found = group(*[emission(2450, dbm(12), radio=name) for name in "AB"], rules="eu", distance_cm=0.5)
    assert (found.verdict, found.ratio) == ("inconclusive", pytest.approx(1.2))
    assert codes(found) == {"conservative-sum", "sum-not-exempt"}


def test_below_10_mhz_peak_fields_add_unsquared():
    power_dbm = dbm_at(0.3, 83**2 / 3770, 1e5)
    radios = [emission(0.125, power_dbm, radio=name) for name in "AB"]
    found = group(*radios, rules="ised-6", distance_cm=1e5)
    assert (found.verdict, found.ratio, codes(found)) == (
        "inconclusive",
        pytest.approx(0.6),
        {"stimulation-sum"},
    )
