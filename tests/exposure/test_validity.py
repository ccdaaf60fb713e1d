"""An input that is out of range gives no pass, and one at the end of its range is evaluated."""

from dataclasses import replace

import pytest

from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.engine import evaluate
from tests.exposure.cases import codes, emission, result


@pytest.mark.parametrize(
    ("key", "usable", "unusable"),
    [
        ("duty_cycle", 1, 1.01),
        ("duty_cycle", 1e-12, 1e-13),
        ("feed_loss_db", 0, -0.1),
        ("feed_loss_db", 300, 301),
        ("tolerance_db", 0, -0.1),
        ("tolerance_db", 300, 301),
        ("uncertainty_db", 0, -0.1),
        ("uncertainty_db", 300, 301),
        ("streams", 1, 0),
        ("power", -300, -301),
        ("power", 300, 301),
        ("eirp_dbm", -300, -301),
        ("gain", -300, -301),
        ("directional_gain_dbi", -300, -301),
        ("sar_w_kg", 1e12, 2e12),
        ("mhz", (2450, 2450), (2450, 2449)),
        ("mhz", 1e-12, 1e-13),
        ("mhz", 1e12, 2e12),
        ("reflection", 1, 0.99),
        ("reflection", 1e12, 2e12),
        ("warn_at", 1, 1.01),
        ("warn_at", 0.01, 0),
        ("distance_cm", 1e-12, 1e-13),
        ("distance_cm", 1e12, 2e12),
    ],
)
def test_the_ends_of_each_range(key, usable, unusable):
    assert "invalid-input" not in codes(result(**{"power": 0, key: usable}))
    refused = result(**{"power": 0, key: unusable})
    assert (refused.verdict, "invalid-input" in codes(refused)) == ("inconclusive", True)


@pytest.mark.parametrize(
    "change",
    [
        {"chains": (), "target_dbm": None},
        {"chains_dbm": (0, 0, 0)},
        {"target_dbm": (0,)},
        {"target_dbm": (0, -301)},
        {"chains": (0,), "target_dbm": (0,)},  # two antennas
    ],
)
def test_values_by_chain_must_fit_the_chains(change):
    [refused] = evaluate([replace(emission(2450, (0, 0)), **change)], Conditions()).results
    assert (refused.verdict, "invalid-input" in codes(refused)) == ("inconclusive", True)


@pytest.mark.parametrize("mhz", [(0.2, 1), (90_000, 110_000)])
def test_a_range_that_leaves_the_table_at_either_end_gives_no_pass(mhz):
    found = result(mhz, 10, distance_cm=1e5)
    assert (found.verdict, "outside-table" in codes(found)) == ("inconclusive", True)


@pytest.mark.parametrize(("mhz", "counts"), [((0.05, 1), False), (0.1, True), (6000, True)])
def test_a_reported_sar_counts_only_if_the_whole_range_has_a_sar_limit(mhz, counts):
    assert (result(mhz, 30, sar_w_kg=0.1, distance_cm=1).verdict == "pass") == counts


@pytest.mark.parametrize(
    ("mhz", "noted"), [((5000, 5150), True), ((7125, 7200), True), ((5360, 5460), False)]
)
def test_a_range_that_touches_a_u_nii_band_is_not_for_the_occupational_tier(mhz, noted):
    assert ("unii-occupational" in codes(result(mhz, 0, population="occupational"))) == noted
