"""What no ordinary device comes near."""

import pytest

from mpe_bench.core.spectrum import of_trace
from mpe_bench.power_limits.engine import judge_power
from mpe_bench.power_limits.facts import OwnLimit
from mpe_bench.power_limits.results import severity
from tests.power_limits.cases import channel, codes, dbm, result

AP = {"device_class": "indoor-ap", "bandwidth": 20}


def test_an_own_limit_stands_in_only_if_no_possible_width_reaches_a_rule():
    beside_a_band = channel(5355, 0, device_class="outdoor-ap", power_limit=OwnLimit(eirp_dbm=30))
    eu, own = judge_power(beside_a_band, ["eu"])
    assert (eu.verdict, own.verdict, "device-not-covered" in codes(eu)) == ("inconclusive", "pass", True)


def test_every_check_of_a_straddling_channel_with_a_missing_reading_is_incomplete():
    keys = {"combining": "uncorrelated", "bandwidth_26db_mhz": 21, "tpc": True}
    assert {each.verdict for each in result(5720, readings=(25, None), **keys, **AP).checks} == {"incomplete"}


@pytest.mark.parametrize(("chain_dbm", "noted"), [(17.9, False), (18.1, True)])
def test_the_eirp_toward_the_sky_takes_the_gain_for_power(chain_dbm, noted):
    judged = result(5200, (chain_dbm,) * 2, combining="cdd", device_class="outdoor-ap", bandwidth=20)
    assert ("elevation-not-judged" in codes(judged)) == noted


def test_a_result_on_the_limit_is_worse_than_one_just_under_it():
    on_it, under_it = (result(2437, power, **AP) for power in (30, 29.5))
    assert severity(on_it) < severity(under_it)


@pytest.mark.parametrize(
    ("levels_mw", "span_mhz", "share"),
    [
        ([100] * 11 + [1] * 100, 10.5, 1100 / 1200),  # at the very start of the trace
        ([1] * 11, 0.5, 1),  # the window is wider than the span
    ],
)
def test_a_window_holds_all_of_its_points(levels_mw, span_mhz, share):
    figures = of_trace(list(map(dbm, levels_mw)), span_mhz, 0.01, 0)
    assert dict(figures.densities_dbm)[1] == pytest.approx(dbm(share), abs=1e-6)
