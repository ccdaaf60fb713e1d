"""Exact boundaries, rare combinations, and the words that results are printed in."""

import runpy

import pytest

from mpe_bench.power_limits.ceilings import possibilities
from mpe_bench.power_limits.engine import evaluate_power, highest_gain_dbi, judge_power
from mpe_bench.power_limits.facts import OwnLimit
from mpe_bench.power_limits.tables import REGIONS
from mpe_bench.power_limits.unknowns import Case, deciding_keys
from mpe_bench.power_limits.wording import devices_text, is_lower_bound, limit_text, quantity_name
from tests.power_limits.cases import channel, check, close, codes, dbm, result, said, seen, verdict
from tests.power_limits.test_tables import judged, rows

AP = {"device_class": "indoor-ap", "bandwidth": 20}
RADAR = {"bandwidth": 20, "bandwidth_26db_mhz": 21, "tpc": True}
CELL = {"service": "cellular"}


@pytest.fixture
def rebuilt(monkeypatch):
    """The tables are built on import, which is before a mutation test makes its slip."""
    for name in REGIONS:
        module = f"mpe_bench.power_limits.tables.{name}"
        with pytest.warns(RuntimeWarning):
            monkeypatch.setitem(REGIONS, name, runpy.run_module(module, run_name=module)[name.upper()])
    possibilities.cache_clear()


def test_each_cell_has_its_detector_its_gain_and_its_window(rebuilt):
    for region, low_mhz, high_mhz, keys, expected in (row.values for row in rows()):
        read = {"readings": (-20,), "directional_gain_dbi": 3}
        checks = judged(region, (low_mhz, high_mhz), keys | read).checks
        assert [(each.quantity, each.limit_dbm) for each in checks] == expected
        needs_peak = keys.get("service") == "hopping" and region != "eu"
        has_conducted_limit = any(quantity == "conducted" for quantity, _ in expected)
        for each in checks:
            assert ("needs-peak" in codes(each)) == needs_peak
            if each.quantity == "psd":
                assert each.radiated != has_conducted_limit
                narrow_mhz = 0.5 if low_mhz == 5725 else 0.003 if low_mhz < 5000 else 1
                assert each.window_mhz == (1 if each.radiated else narrow_mhz)
            else:
                assert each.value_dbm == close({"conducted": -20, "eirp": -17, "erp": -19.15}[each.quantity])
    assert verdict(2437, 20, region="eu", **AP) == "near"


def test_rounding_noise_on_a_limit_is_no_failure():
    assert result(2437, 30 + 1e-12, **AP).margin_db == 0


def test_exact_boundaries_of_what_stays_open():
    assert verdict(3600, 33, bandwidth=100, **CELL) == "inconclusive"
    on_the_limit = result(5300, dbm(500) - 6, 6, readings=(10,), **RADAR | {"tpc": False})
    assert "tune-up-over-limit" in codes(on_the_limit)


def test_a_sliver_of_a_channel_has_a_slivers_limit():
    judged = result(5735, 0, device_class="client", **RADAR | {"bandwidth": 22})
    assert check(judged, "conducted").limit_dbm == close(11 + dbm(0.5))


def test_across_5850_mhz_only_the_part_below_may_be_shared_out():
    keys = {"device_class": "indoor-ap", "bandwidth": 40}
    assert verdict(5835, 31, **keys) == "inconclusive"
    assert verdict(5835, 37, **keys) == "fail"


def test_a_straddling_channel_with_a_missing_reading_is_incomplete():
    assert verdict(5720, readings=(25, None), combining="uncorrelated", **AP | RADAR) == "incomplete"


def test_a_device_has_the_worst_verdict_of_its_channels():
    channels = [channel(2437, power, **AP) for power in (10, 31)]
    evaluation = evaluate_power(channels, ["fcc"])
    assert (evaluation.verdict, len(evaluation.outcomes), len(evaluation.checks)) == ("fail", 2, 4)
    assert evaluate_power(channels, []) is None


def test_the_highest_gain_counts_the_antennas_that_are_stated():
    assert highest_gain_dbi(channel(1880, gain=3, eirp_dbm=27, **CELL), ["fcc"]) == close(9.01)
    assert highest_gain_dbi(channel(1880, gain=None, eirp_dbm=27, **CELL), ["fcc"]) is None


def test_one_failing_limit_leaves_the_others_their_own_verdicts():
    judged = result(2437, 25, 12, region="ised", **AP)
    assert [each.verdict for each in judged.checks] == ["pass", "not-measured", "fail"]


def test_what_is_said_of_the_whole_stands_once_on_the_check_that_decides():
    judged = result(5200, 20, 6, bandwidth=20)
    assert [codes(each) & {"any-value", "elevation-not-judged"} for each in judged.checks] == [
        {"any-value", "elevation-not-judged"},
        set(),
    ]
    own = channel((650, 716), 20, power_limit=OwnLimit(eirp_dbm=40), **CELL)
    assert {"any-value", "own-limit-stands-in"} <= codes(judge_power(own, ["fcc"])[0])


def test_the_sky_is_not_mentioned_without_a_power():
    assert "elevation-not-judged" not in codes(result(5200, readings=(None,), device_class="outdoor-ap"))


def test_a_radiated_power_never_stands_in_for_a_missing_reading():
    assert verdict(1880, readings=(), eirp_dbm=20, **CELL) == "incomplete"
    assert verdict(1880, gain=(0, 0), readings=(0, None), eirp_dbm=40, **CELL) == "incomplete"
    assert verdict(1880, **CELL) == "incomplete"


def test_a_declared_radiated_power_with_its_gain_can_pass_and_never_hides_a_target():
    assert verdict(2437, gain=2, eirp_dbm=20, **AP) == "pass"
    assert verdict(2437, 31, eirp_dbm=20, **AP) == "fail"


def test_a_channel_without_a_rule_shows_the_power_that_is_known():
    assert [result(5400, 3).binding.radiated, result(5400, gain=None, eirp_dbm=3).binding.radiated] == [
        False,
        True,
    ]


def test_a_small_reduction_from_memory_is_said_too():
    assert "unconfirmed-table" in codes(result(2437, 0, 6.5, spectrum=seen({0.003: -10}), **AP))


def test_a_gap_names_the_key_though_another_has_no_rule_at_all():
    judged = result((5840, 5930), 0, device_class="outdoor-ap", bandwidth=20)
    assert "'device_class'" in said(judged, "device-not-covered")
    two_gaps = result((5400, 5890), 0, device_class="outdoor-ap", **RADAR)
    assert "device-not-covered" in codes(two_gaps)


def test_a_hop_count_is_tried_at_the_fewest_that_each_rule_allows():
    assert verdict(915, 25, service="hopping") == "inconclusive"
    assert result(915, 0, service="hopping", bandwidth=0.125).binding.limit_dbm == 30


def test_a_stated_26_db_bandwidth_leaves_the_nominal_one_to_bound_the_other():
    judged = result(5300, 0, bandwidth=20, bandwidth_26db_mhz=21, tpc=True, region="ised")
    assert check(judged, "conducted").limit_dbm == close(11 + dbm(16))
    narrow = result(5300, 0, bandwidth=0.5, tpc=True, region="ised")
    assert check(narrow, "conducted").limit_dbm == close(11 + dbm(0.4))


def test_keys_that_decide_only_together_are_all_named():
    one, other = Case("client", False, None, None, 20, 1), Case("indoor-ap", True, None, None, 20, 1)
    assert deciding_keys({one: "pass", other: "fail"}, "bandwidth_99") == ("device_class", "tpc")


@pytest.mark.parametrize(
    ("region", "mhz", "keys", "devices", "limits"),
    [
        ("fcc", 2437, {"device_class": "point-to-point"}, "digital; point-to-point; at least 0.5 MHz wide",
         ["conducted 1 W - (G - 6)/3", "PSD/3 kHz 8 dBm - (G - 6)/3"]),
        ("fcc", 5300, {"tpc": False}, "digital / digital; without TPC",
         ["conducted min(250 mW, 11 dBm + 10 log B) - (G - 6)", "PSD/MHz 11 dBm - (G - 6)",
          "EIRP under 500 mW"]),
        ("fcc", 915, {"service": "hopping", "hop_channels": 30},
         "hopping; 25 to 49 hop channels; 0.25 to 0.5 MHz wide", ["conducted 0.25 W - (G - 6), peak"]),
        ("fcc", 915, {"service": "hopping", "hop_channels": 50},
         "hopping; at least 50 hop channels; at most 0.5 MHz wide", ["conducted 1 W - (G - 6), peak"]),
        ("fcc", 3600, CELL, "cellular", ["EIRP/10 MHz 23 dBm"]),
        ("eu", 5300, {"tpc": True},
         "digital, hopping or hybrid; any class except outdoor-ap or point-to-point; with TPC; "
         "not in a vehicle",
         ["EIRP 23 dBm", "EIRP PSD/MHz 10 dBm"]),
        ("eu", 5200, {"in_vehicle": True}, "digital, hopping or hybrid; in a vehicle",
         ["EIRP 40 mW", "EIRP PSD/MHz 10 dBm"]),
    ],
)  # fmt: skip
def test_a_rule_in_words(region, mhz, keys, devices, limits):
    rules = result(mhz, -20, region=region, **keys).rules_applied
    assert " / ".join(map(devices_text, rules)) == devices
    assert [f"{quantity_name(each)} {limit_text(each)}" for rule in rules for each in rule.limits] == limits


def test_only_a_figure_that_could_be_higher_is_a_lower_bound():
    assert [is_lower_bound(each) for each in result(2437, 10, **AP).checks] == [False, True]
    assert is_lower_bound(result(2437, readings=(10, None), **AP).checks[0])
