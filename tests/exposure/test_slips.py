"""Slips that would make a verdict, a power or a safe distance more lenient. Figures are worked by hand."""

import pytest

from tests.exposure.cases import codes, dbm, result, route


def close(value):
    return pytest.approx(value, rel=1e-4)


@pytest.mark.parametrize(("rules", "name"), [("fcc", "fcc-1mw"), ("fcc-kdb-v06", "kdb-447498-v06")])
def test_feed_loss_earns_nothing_where_conducted_power_is_compared(rules, name):
    found = result(2450, dbm(12), rules=rules, feed_loss_db=12, duty_cycle=0.9, distance_cm=0.5)
    assert (route(found, name).compared_mw, found.verdict) == (close(10.8), "inconclusive")


def test_the_reactive_zone_of_a_range_is_that_of_its_bottom():
    # λ/2π is 47.7 cm at 100 MHz, and 11.9 cm at 400 MHz.
    found = result((100, 400), 20, distance_cm=30)
    assert found.verdict == "inconclusive"
    assert "reactive-near-field" in codes(found)


def test_nerve_stimulation_counts_if_a_range_starts_below_10_mhz():
    assert result((10, 14), 0, rules="ised-6", distance_cm=0.5).verdict == "pass"
    assert result((9, 14), 0, rules="ised-6", distance_cm=0.5).verdict == "inconclusive"


def test_the_ground_reflects_as_at_the_bottom_of_a_range():
    # 4 · 1000 mW / (4π · (1000 cm)²); from 76 MHz the factor would be 2.56.
    found = result((50, 100), 30, rules="japan", reflection="ground", distance_cm=1000)
    assert found.density_mw_cm2 == close(3.1831e-4)


def test_conducted_power_is_derived_with_the_lowest_gain():
    found = result(2450, None, (6, -3), eirp_dbm=-1, feed_loss_db=1, tolerance_db=0.5, distance_cm=0)
    assert (found.evaluated_dbm, found.total_dbm, found.verdict) == (close(3.5), close(3), "inconclusive")
