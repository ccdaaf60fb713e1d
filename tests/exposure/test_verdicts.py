"""One emission: power, gain, the decision rule, and what is said when something is missing."""

from math import log10, sqrt

import pytest

from mpe_bench.exposure import rounding
from mpe_bench.exposure.emission import Conditions, Note
from mpe_bench.exposure.engine import evaluate
from mpe_bench.exposure.uncertainty import Contribution, expanded_db
from tests.exposure.cases import codes, dbm, dbm_at, emission, result


@pytest.mark.parametrize(
    ("ratio", "verdict"), [(0.7999, "pass"), (0.8, "near"), (1, "near"), (1.000001, "fail")]
)
def test_the_decision_rule(ratio, verdict):
    found = result(2450, dbm_at(ratio))
    assert (found.verdict, found.ratio) == (verdict, pytest.approx(ratio))
    assert found.margin_db == pytest.approx(-10 * log10(ratio))


def test_the_warning_level_can_be_set():
    assert result(2450, dbm_at(0.76), warn_at=0.75).verdict == "near"


def test_a_margin_within_the_uncertainty_is_near():
    half = dbm_at(0.5)
    assert result(2450, half, uncertainty_db=3).verdict == "pass"
    found = result(2450, half, uncertainty_db=3.02)
    assert (found.verdict, found.ratio) == ("near", pytest.approx(0.5))
    assert "within-uncertainty" in codes(found)


@pytest.mark.parametrize(("ratio", "penalised"), [(0.79, False), (0.81, True)])
def test_the_european_limit_falls_with_a_large_uncertainty(ratio, penalised):
    """55 % leaves 0.8 of the limit."""
    found = result(2450, dbm_at(ratio), rules="eu", uncertainty_db=dbm(1.55))
    assert ("uncertainty-penalty" in codes(found)) == penalised


def test_the_budget_is_combined_by_root_sum_of_squares():
    budget = [
        Contribution("sensor", 0.2, "normal"),
        Contribution("loss", 0.3, "rectangular"),
        Contribution("mismatch", 0.1, "u-shaped"),
        Contribution("drift", 0.06, "triangular"),
    ]
    variance = 0.01 + 0.03 + 0.005 + 0.0006
    assert expanded_db(budget) == pytest.approx(2 * sqrt(variance))
    assert expanded_db(budget, [[10, 10.2], [9], [8, 8]]) == pytest.approx(2 * sqrt(variance + 0.01))
    assert expanded_db([], [[10, 10.2]]) is None


@pytest.mark.parametrize(
    ("reading", "target", "tolerance", "evaluated", "said"),
    [
        (16, 16, 1, 17, set()),
        (17, 16, 1, 17, set()),
        (17.1, 16, 1, 17.1, {"above-tune-up"}),
        (15, 16, 1, 17, set()),
        (14.9, 16, 1, 17, {"below-tune-up"}),
        (16, None, 1.5, 17.5, set()),
        (15, 16, None, 16, {"no-tolerance"}),
        (16, None, None, 16, {"no-tolerance"}),
    ],
)
def test_tune_up(reading, target, tolerance, evaluated, said):
    found = result(2450, target, readings=(reading,), tolerance_db=tolerance)
    assert (found.total_dbm, found.evaluated_dbm) == pytest.approx((reading, evaluated))
    assert codes(found) == said
    assert all(note.prominent for note in found.notes if "tune-up" in note.code)


def test_tune_up_is_chain_by_chain():
    found = result(2450, 19, readings=(23, 19), tolerance_db=1)
    assert found.evaluated_dbm == pytest.approx(dbm(10**2.3 + 100))


@pytest.mark.parametrize(
    ("gains", "keys", "expected_dbi"),
    [
        ((3, 3, 3, 3), {}, 3 + dbm(4)),
        ((3, 3, 3, 3), {"streams": 2}, 3 + dbm(2)),
        ((3, 3, 3, 3), {"streams": 4}, 3),
        ((3, 3, 3, 3), {"combining": "uncorrelated"}, 3),
        ((0, 20), {}, dbm(11**2 / 2)),
        ((0, 10), {"combining": "uncorrelated"}, dbm(5.5)),
        ((0, 1, 2, 5), {"streams": 2}, 5 + dbm(2)),
    ],
)
def test_directional_gain(gains, keys, expected_dbi):
    found = result(2450, 0, gains, **keys)
    assert found.gain_dbi == pytest.approx(expected_dbi)
    assert "gain-raised" not in codes(found)


@pytest.mark.parametrize(
    ("combining", "eirp_mw"), [("correlated", (sqrt(1 * 1) + sqrt(100 * 100)) ** 2), ("uncorrelated", 10_001)]
)
def test_the_gain_is_never_below_the_sum_over_chains(combining, eirp_mw):
    found = result(2450, (0, 20), (0, 20), combining=combining)
    assert found.eirp_dbm == pytest.approx(dbm(eirp_mw))
    assert "gain-raised" in codes(found)


def test_a_stated_gain_is_used_as_stated():
    low, fair = (result(2450, 10, (5, 5, 5), directional_gain_dbi=gain) for gain in (8, 9.8))
    assert (low.gain_dbi, fair.gain_dbi) == (8, 9.8)
    assert codes(low) - codes(fair) == {"low-directional-gain"}


def test_feed_loss_and_duty_cycle_lower_the_eirp():
    found = result(2450, 30, 6, feed_loss_db=2, duty_cycle=0.1)
    assert (found.evaluated_dbm, found.eirp_dbm) == pytest.approx((30, 24))
    assert result(2450, 30, found.max_gain_dbi, feed_loss_db=2, duty_cycle=0.1).ratio == pytest.approx(1)


@pytest.mark.parametrize(
    ("rules", "mhz", "reflection", "factor"),
    [
        ("fcc", 50, "ground", 2.56),
        ("fcc", 50, 4, 4),
        ("japan", 76, "ground", 2.56),
        ("japan", 75, "ground", 4),
    ],
)
def test_reflection(rules, mhz, reflection, factor):
    free, reflected = (
        result(mhz, 40, rules=rules, distance_cm=300, reflection=each) for each in (1, reflection)
    )
    assert reflected.density_mw_cm2 == pytest.approx(factor * free.density_mw_cm2)
    assert reflected.safe_distance_cm == pytest.approx(sqrt(factor) * free.safe_distance_cm)


@pytest.mark.parametrize("gain", [None, 9, (3, 6)])
def test_no_gain_or_loss_is_applied_to_a_radiated_power(gain):
    assert result(2450, None, gain, eirp_dbm=20, tolerance_db=1, feed_loss_db=2).eirp_dbm == pytest.approx(21)


def test_of_a_declared_eirp_and_a_power_the_greater_holds():
    assert result(2450, 10, 3, eirp_dbm=20).eirp_dbm == pytest.approx(20)
    assert result(2450, 10, 3, eirp_dbm=11).eirp_dbm == pytest.approx(13)


def test_inside_the_reactive_zone_the_density_needs_a_reason():
    """λ/2π is 31.8 cm at 150 MHz."""
    assert result(150, 20, distance_cm=32).verdict == "pass"
    for reason in None, " ":
        found = result(150, 20, distance_cm=31, accept_far_field=reason)
        assert found.verdict == "inconclusive"
        assert "reactive-near-field" in codes(found)
    found = result(150, 20, distance_cm=31, accept_far_field="probe survey 12")
    assert found.verdict == "pass"
    assert any("probe survey 12" in note.text for note in found.notes)
    assert result(150, 40, distance_cm=31).verdict == "fail"
    assert result(150, 20, distance_cm=19, accept_far_field="no help").verdict == "inconclusive"


def test_inside_the_reactive_zone_an_exemption_can_pass():
    found = result(13.56, -10)
    assert found.verdict == "pass"
    assert "exempt-in-near-field" in codes(found)


@pytest.mark.parametrize("target", [None, 10])
@pytest.mark.parametrize("distance_cm", [1, 20])
def test_a_missing_chain_never_passes(target, distance_cm):
    found = result(2450, target, readings=(-10, None), distance_cm=distance_cm)
    assert (found.verdict, found.chains_dbm, found.exemptions) == ("incomplete", (-10, None), ())
    assert found.total_mw is found.safe_distance_cm is found.max_gain_dbi is None
    assert "lower-bound" in codes(found)


def test_the_chains_already_measured_can_fail():
    assert result(2450, readings=(38, None, None)).verdict == "fail"


@pytest.mark.parametrize("target", [None, 10])
def test_an_unmeasured_channel_has_no_figures(target):
    found = result(2450, target, (0, 0), readings=())
    assert (found.verdict, found.limit_mw_cm2) == ("incomplete", 1)
    assert found.ratio is found.margin_db is found.density_mw_cm2 is found.eirp_dbm is None


def test_a_target_over_the_limit_fails_whatever_is_measured():
    assert result(2450, 40, readings=(None,)).verdict == "fail"


def test_no_gain_no_density():
    found = result(2450, 10, None)
    assert (found.verdict, found.ratio) == ("inconclusive", None)
    assert "no-gain" in codes(found)


def test_the_run_takes_the_worst_verdict():
    ladder = {
        "pass": emission(2450, 0),
        "near": emission(2450, dbm_at(0.9)),
        "inconclusive": emission(150, 10),
        "incomplete": emission(2450, readings=(None,)),
        "fail": emission(2450, 40),
    }
    for count, verdict in enumerate(ladder, 1):
        assert evaluate(list(ladder.values())[:count], Conditions()).verdict == verdict


def test_results_keep_their_order_and_notes_across_refusals():
    own = Note("own", "From the bench.")
    emissions = [
        emission(2450, index / 100, channel=str(index), duty_cycle=index % 7 and 1, notes=(own,))
        for index in range(30)
    ]
    results = evaluate(emissions, Conditions(("fcc", "eu"))).results
    assert [(each.channel, each.rules, each.eirp_dbm, each.notes[0]) for each in results] == [
        (str(index), rules, pytest.approx(index / 100) if index % 7 else None, own)
        for index in range(30)
        for rules in ("fcc", "eu")
    ]


@pytest.mark.parametrize(
    ("show", "value", "text"),
    [
        (rounding.power, -0.001, "0.00"),
        (rounding.distance_cm, 20.001, "20.1"),
        (rounding.distance_cm, 0.1 + 0.2, "0.3"),
        (rounding.gain, 6.999, "6.99"),
        (rounding.gain, 0.29, "0.29"),
        (rounding.gain, -1.001, "-1.01"),
        (rounding.margin, -1e-6, "-0.01"),
        (rounding.percent, 1.000001, "100.1 %"),
        (rounding.percent, 0.3337, "33.4 %"),
        (rounding.percent, 1e-5, "<0.1 %"),
        (rounding.density, 0.54980, "0.5498"),
        (rounding.density, 0.00043651, "0.000437"),
        (rounding.density, None, "–"),
    ],
)
def test_print_rounds_toward_safety(show, value, text):
    assert show(value) == text
