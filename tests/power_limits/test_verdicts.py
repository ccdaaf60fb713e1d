"""The judgement, case by case. Figures are worked by hand from the rules."""

import math

import pytest

from mpe_bench.power_limits.engine import headroom_db, highest_gain_dbi, judge_power
from mpe_bench.power_limits.facts import OwnLimit
from mpe_bench.power_limits.results import severity
from tests.power_limits.cases import channel, check, close, codes, dbm, result, said, seen, verdict

AP = {"device_class": "indoor-ap", "bandwidth": 20}
RADAR = {"bandwidth": 20, "bandwidth_26db_mhz": 21, "tpc": True}
CELL = {"service": "cellular"}


class TestLevel:
    @pytest.mark.parametrize(
        ("power_dbm", "expected"), [(29.0, "pass"), (dbm(800), "near"), (30, "near"), (30.001, "fail")]
    )
    def test_a_power_on_the_limit_meets_it(self, power_dbm, expected):
        assert verdict(2437, power_dbm, **AP) == expected

    def test_chains_that_add_up_to_the_limit_meet_it(self):
        judged = result(2437, (dbm(1000 / 3),) * 3, combining="uncorrelated", **AP)
        assert (judged.verdict, judged.margin_db) == ("near", 0)

    def test_the_waiver_of_tpc_needs_less_than_500_mw(self):
        keys = RADAR | {"tpc": False}
        assert verdict(5300, dbm(500) - 6, 6, **keys) == "fail"
        assert verdict(5300, dbm(500) - 6.01, 6, **keys) == "near"
        assert verdict(5300, dbm(500) - 6, 6, region="ised", bandwidth_99_mhz=20, **keys) == "near"

    def test_a_check_carries_its_figures(self):
        judged = result(2437, 20, 10, feed_loss_db=1, region="ised", radio="R", mode="M", channel="6", **AP)
        assert check(judged, "eirp")[:12] == (
            *("R", "M", "6", 2437, "ised", "RSS-247 6.3.2", "eirp"),
            *(29, close(36.02), 9, close(7.02), "pass"),
        )
        assert (judged.region, judged.binding.quantity) == ("ised", "eirp")

    def test_erp_is_relative_to_a_dipole(self):
        assert check(result(836, 30, 5, **CELL), "erp").value_dbm == close(32.85)

    def test_a_declared_radio_is_judged_at_its_maximum(self):
        assert verdict(2437, 29, tolerance_db=1.5, **AP) == "fail"

    def test_the_reading_decides_and_a_tune_up_over_the_limit_makes_it_near(self):
        judged = result(2437, 29, readings=(25,), tolerance_db=1.5, **AP)
        assert (judged.verdict, judged.margin_db, judged.headroom_db) == ("near", 5, -0.5)
        assert "tune-up-over-limit" in codes(judged)
        assert verdict(2437, 29, readings=(25,), tolerance_db=1, **AP) == "pass"
        assert verdict(2437, 20, readings=(31,), **AP) == "fail"

    def test_without_a_target_the_tolerance_is_added_to_the_reading(self):
        assert result(2437, readings=(25,), tolerance_db=2, **AP).headroom_db == close(3)
        assert result(2437, 20, readings=(25,), tolerance_db=2, **AP).headroom_db == close(5)

    def test_a_margin_within_the_uncertainty_is_near(self):
        judged = result(2437, readings=(28,), uncertainty_db=2, **AP)
        assert (judged.verdict, "within-uncertainty" in codes(judged)) == ("near", True)
        assert verdict(2437, readings=(28,), uncertainty_db=1.9, **AP) == "pass"

    def test_the_warning_level_is_the_users(self):
        assert judge_power(channel(2437, 27.1, **AP), ["fcc"], 0.5)[0].verdict == "near"

    @pytest.mark.parametrize("missing", [None, math.nan, -math.inf])
    def test_a_missing_reading_can_fail_but_never_pass(self, missing):
        judged = result(2437, 10, readings=(10, missing), **AP)
        assert (judged.verdict, judged.headroom_db, judged.highest_gain_dbi) == ("incomplete", None, None)
        assert {each.verdict for each in judged.checks} == {"incomplete"}
        assert "lower-bound" in codes(judged)
        assert verdict(2437, 10, readings=(31, missing), **AP) == "fail"

    def test_no_reading_at_all_has_no_figures(self):
        judged = result(2437, 35, readings=(None,), **AP)
        assert (judged.verdict, judged.binding.value_dbm, judged.binding.limit_dbm) == (
            "incomplete",
            None,
            30,
        )

    @pytest.mark.parametrize(
        ("mhz", "gain", "keys"),
        [
            (5200, 0, {"bandwidth": 20}),
            (5400, 0, {}),
            (5720, 0, RADAR),
            (3600, 0, CELL | {"bandwidth": 40}),
            (1880, None, CELL),
        ],
    )
    def test_a_missing_reading_comes_before_any_other_doubt(self, mhz, gain, keys):
        judged = result(mhz, gain=gain, readings=(25, None), combining="uncorrelated", **keys)
        assert (judged.verdict, judged.binding.verdict) == ("incomplete", "incomplete")

    def test_without_a_gain_only_the_base_limit_can_decide(self):
        judged = result(2437, 0, None, **AP)
        assert (judged.verdict, judged.headroom_db) == ("inconclusive", None)
        assert "'antennas'" in said(judged, "power-needs-gain")
        assert verdict(2437, 31, None, **AP) == "fail"
        assert verdict(1880, 0, None, **CELL) == "inconclusive"
        assert verdict(820, 30, None, **CELL) == "pass"

    def test_a_radiated_power_alone_meets_only_radiated_limits(self):
        assert check(result(1880, gain=None, eirp_dbm=30, tolerance_db=1, **CELL), "eirp").value_dbm == 31
        assert result(1880, gain=None, eirp_dbm=30, **CELL).highest_gain_dbi is None
        assert verdict(2437, gain=None, eirp_dbm=0, **AP) == "inconclusive"
        assert result(5400, gain=None, eirp_dbm=3).binding[6:8] == ("eirp", 3)

    @pytest.mark.parametrize("keys", [{"gain": (2, 5)}, {"gain": (5, 5), "directional_gain_dbi": 2}])
    def test_conducted_power_is_derived_with_the_lowest_gain(self, keys):
        judged = result(2437, eirp_dbm=30, feed_loss_db=1, region="ised", **keys, **AP)
        assert (check(judged, "conducted").value_dbm, check(judged, "eirp").value_dbm) == (29, 30)

    @pytest.mark.parametrize(("gain", "eirp_dbm"), [(3, 31), (None, 31), (14, 34)])
    def test_a_radiated_power_beside_a_reading_counts_where_it_is_higher(self, gain, eirp_dbm):
        judged = result(1880, gain=gain, readings=(21,), eirp_dbm=31, tolerance_db=1, feed_loss_db=1, **CELL)
        assert check(judged, "eirp").value_dbm == close(eirp_dbm)


class TestDetector:
    def test_an_average_reading_can_fail_a_hopping_system_but_not_pass_it(self):
        keys = {"service": "hopping", "hop_channels": 20}
        for region in ("fcc", "ised"):
            judged = result(2441, readings=(10,), region=region, **keys)
            assert (judged.verdict, judged.headroom_db) == ("inconclusive", None)
            assert "needs-peak" in codes(judged)
        assert verdict(2441, readings=(20.9,), **keys) == "inconclusive"
        assert verdict(2441, readings=(22,), **keys) == "fail"
        assert verdict(2441, readings=(10,), peak=True, **keys) == "pass"
        assert verdict(2441, readings=(10,), region="eu", **keys) == "pass"

    def test_a_declared_power_is_taken_as_peak(self):
        assert "declared-as-peak" in codes(result(2441, 10, service="hopping"))
        assert "declared-as-peak" not in codes(result(2441, readings=(10,), peak=True, service="hopping"))
        assert "declared-as-peak" not in codes(result(2441, 10))

    def test_a_peak_reading_over_an_average_limit_says_so(self):
        assert "peak-overstates" in codes(result(2437, readings=(31,), peak=True, **AP))
        assert "peak-overstates" not in codes(result(2437, readings=(31,), **AP))

    @pytest.mark.parametrize(("bandwidth", "limit_dbm"), [(1.11, 30), (1.12, 20.97)])
    def test_hops_that_overlap_do_not_count(self, bandwidth, limit_dbm):
        judged = result(2441, 0, service="hopping", hop_channels=79, bandwidth=bandwidth)
        assert judged.binding.limit_dbm == close(limit_dbm)

    def test_hops_may_overlap_unless_their_width_shows_otherwise(self):
        keys = {"service": "hopping", "hop_channels": 79}
        assert "State 'bandwidth'." in said(result(2402, 25, **keys), "unstated-key")
        assert verdict(2402, 19, **keys) == verdict(2402, 25, bandwidth=1, **keys) == "pass"
        assert verdict(2402, 25, bandwidth=1, bandwidth_99_mhz=1.2, **keys) == "fail"
        assert verdict(915, 28, **keys) == "pass"


class TestGain:
    @pytest.mark.parametrize(
        ("gains", "keys", "power_dbi", "density_dbi"),
        [
            ((5,) * 4, {"combining": "cdd"}, 5, 11.02),
            ((5,) * 4, {"combining": "cdd", "streams": 2}, 5, 8.01),
            ((5,) * 4, {"combining": "cdd", "streams": 4}, 5, 5),
            ((2, 5), {"combining": "cdd"}, 5, 6.64),
            ((2, 5, 5, 5), {"combining": "cdd", "streams": 2}, 5, 8.01),
            ((5,) * 4, {"combining": "cdd", "directional_gain_dbi": 5}, 5, 11.02),
            ((5,) * 4, {"combining": "cdd", "directional_gain_dbi": 12}, 12, 12),
            ((5,) * 4, {"region": "eu", "combining": "cdd", "directional_gain_dbi": 4}, 4, 4),
            ((5,) * 5, {"combining": "cdd", "streams": 2}, 6.99, 8.98),
            ((5,) * 8, {"combining": "cdd"}, 8, 14.03),
            ((5,) * 8, {"combining": "cdd", "bandwidth": 40}, 5, 14.03),
            ((5,) * 4, {"combining": "cdd", "service": "hybrid"}, 11.02, 11.02),
            ((5,) * 4, {"combining": "beamforming"}, 11.02, 11.02),
            ((5,) * 4, {"combining": "beamforming", "streams": 2}, 8.01, 8.01),
            ((5,) * 4, {}, 11.02, 11.02),
            ((2.66, 2.76), {"combining": "uncorrelated"}, 2.71, 2.71),
            ((5,) * 4, {"directional_gain_dbi": 7.3}, 7.3, 7.3),
            ((2, 5), {"region": "eu", "combining": "cdd"}, 5, 5),
            ((2, 5), {"region": "eu", "combining": "uncorrelated"}, 5, 5),
            ((2, 5), {"region": "eu", "combining": "beamforming"}, 8.01, 8.01),
            ((5,) * 4, {"region": "eu", "streams": 2}, 8.01, 8.01),
        ],
    )
    def test_the_gain_for_power_and_for_density(self, gains, keys, power_dbi, density_dbi):
        power, density = result(2437, 0, gains, **AP | keys).checks
        assert (power.gain_dbi, density.gain_dbi) == (close(power_dbi), close(density_dbi))

    @pytest.mark.parametrize(
        ("keys", "eirp_dbm", "density_gain_dbi"),
        [
            # 10 mW into 10 dBi and 1 mW into 0 dBi: 101 mW as powers, (10 + 1)² mW as fields.
            ({"combining": "uncorrelated"}, dbm(101), dbm(101 / 11)),
            ({"combining": "beamforming"}, dbm(121), dbm(121 / 11)),
            ({"combining": "beamforming", "feed_loss_db": 2}, dbm(121) - 2, dbm(121 / 11) - 2),
            ({"combining": "cdd"}, dbm(110), dbm(121 / 11)),
            ({"combining": "cdd", "region": "eu"}, dbm(110), 10),
            ({"directional_gain_dbi": 8}, dbm(11) + 8, 8),
        ],
    )
    def test_the_stronger_chain_on_the_better_antenna_radiates_more(self, keys, eirp_dbm, density_gain_dbi):
        power, density = result(6115, gain=(10, 0), readings=(10, 0), **AP | keys).checks
        assert (power.value_dbm, density.gain_dbi) == (close(eirp_dbm), close(density_gain_dbi))

    def test_unequal_chains_change_no_conducted_limit_and_earn_nothing(self):
        keys = AP | {"combining": "uncorrelated"}
        assert result(2437, (10, 0), (10, 0), **keys).checks[0].gain_dbi == close(dbm(5.5))
        assert result(6115, (0, 10), (10, 0), **keys).checks[0].gain_dbi == close(dbm(5.5))
        assert "unequal-chains" in codes(result(6115, (10, 0), (10, 0), **keys))
        assert "unequal-chains" not in codes(result(6115, (3, 3), (10, 0), **keys))

    def test_beamforming_lowers_the_limit_that_cdd_leaves(self):
        assert result(2437, 0, (5,) * 4, combining="cdd", **AP).checks[0].limit_dbm == 30
        assert result(2437, 0, (5,) * 4, combining="beamforming", **AP).checks[0].limit_dbm == close(24.98)

    @pytest.mark.parametrize(("stated_dbi", "noted"), [(7.9, True), (8.0, False), (9, False)])
    def test_a_low_stated_gain_is_pointed_out(self, stated_dbi, noted):
        judged = result(2437, 0, (5, 5), directional_gain_dbi=stated_dbi, **AP)
        assert ("low-directional-gain" in codes(judged)) == noted


class TestUnknowns:
    def test_a_key_that_decides_is_named(self):
        judged = result(5200, 26, bandwidth=20)
        assert (judged.verdict, judged.binding.verdict) == ("inconclusive", "inconclusive")
        assert judged.binding.limit_dbm == close(23.98)
        assert "State 'device_class'." in said(judged, "unstated-key")
        assert "fail" not in {each.verdict for each in judged.checks}

    @pytest.mark.parametrize(
        ("mhz", "power_dbm", "gain_dbi", "keys", "named"),
        [
            (5300, 22, 6, {"bandwidth": 20}, "'tpc'"),
            (5300, 23.1, 0, {"bandwidth": 20}, "'bandwidth_26db'"),
            (5300, 23.5, 6, {"bandwidth": 20}, "'tpc' and 'bandwidth_26db'"),
            (5200, 22.5, 0, {"bandwidth": 20, "region": "ised"}, "'bandwidth_99'"),
            (5200, 21, 0, {"bandwidth_26db_mhz": 21, "region": "ised"}, "'bandwidth_99'"),
            (6115, 25, 0, {"device_class": "indoor-ap"}, "'bandwidth'"),
            (2441, 15, 0, {"region": "eu"}, "'bandwidth'"),
            (915, 28, 0, {"service": "hybrid"}, "'bandwidth'"),
            (2441, 25, 0, {"service": "hopping"}, "'hop_channels'"),
            (2437, 28, 9, {"bandwidth": 20}, "'device_class'"),
            (707, 35, 5, CELL, "'device_class'"),
            (5600, 25, 0, RADAR | {"region": "eu", "device_class": "client"}, "'radar_detection'"),
            (5845, 25, 6, {"device_class": "client"}, "'bandwidth'"),
        ],
    )
    def test_each_key_can_decide(self, mhz, power_dbm, gain_dbi, keys, named):
        judged = result(mhz, power_dbm, gain_dbi, **keys)
        assert judged.verdict == "inconclusive"
        assert f"State {named}." in said(judged, "unstated-key")

    def test_a_pass_for_every_value_is_a_pass_in_the_strictest_case(self):
        judged = result(5300, 20, bandwidth=20, tpc=True)
        assert (judged.verdict, judged.binding.limit_dbm) == ("pass", close(11 + dbm(16)))
        assert "hold for any value of 'bandwidth_26db'." in said(judged, "any-value")
        assert verdict(5300, 23, bandwidth=20) == "near"

    def test_a_failure_for_every_value_is_a_failure_in_the_most_lenient_case(self):
        judged = result(5500, 29)
        assert (judged.verdict, judged.binding.limit_dbm) == ("fail", close(23.98))
        assert "exceeded for any value" in said(judged, "any-value")

    def test_a_key_that_changes_nothing_is_not_mentioned(self):
        assert "any-value" not in codes(result(915, 20, bandwidth=2))

    def test_the_channel_plan_gives_the_bandwidth(self):
        assert verdict(6115, 25, device_class="indoor-ap", usual_bandwidths_mhz=(20,)) == "fail"
        assert verdict(6145, 20, device_class="indoor-ap", usual_bandwidths_mhz=(80,)) == "pass"

    def test_one_bandwidth_bounds_the_other(self):
        by_99 = result(5300, 0, bandwidth=20, bandwidth_99_mhz=18, tpc=True)
        assert check(by_99, "conducted").limit_dbm == close(23.55)
        by_26 = result(5300, 25, bandwidth=20, bandwidth_26db_mhz=18, tpc=True, region="ised")
        assert check(by_26, "conducted").limit_dbm == close(23.55)
        only_26 = result(5300, 0, bandwidth_26db_mhz=20, tpc=True, region="ised")
        assert check(only_26, "conducted").limit_dbm == close(21)

    def test_an_unstated_bandwidth_is_at_most_what_the_band_holds(self):
        # 60 MHz fit around 5955 MHz: 5 dBm/MHz then allows 22.78 dBm.
        assert verdict(5955, 22.7, device_class="indoor-ap") == "inconclusive"
        assert verdict(5955, 22.9, device_class="indoor-ap") == "fail"
        assert verdict(7095, 22.9, device_class="indoor-ap") == "fail"
        assert verdict((5925, 5985), 22.7, device_class="indoor-ap") == "inconclusive"
        assert verdict((5925, 5985), 22.9, device_class="indoor-ap") == "fail"

    def test_a_message_names_what_keeps_a_rule_from_applying(self):
        assert "'service' 'cellular'" in said(result(1880, 0), "no-power-rule")
        assert "'service'" not in said(result(5400, 0), "no-power-rule")
        few = result(915, 0, service="hopping", hop_channels=8, bandwidth=0.125)
        assert "with this 'hop_channels'." in said(few, "device-not-covered")

    def test_a_signal_too_narrow_to_be_digital_is_told_of_the_other_services(self):
        lora = result(902.3, 20, bandwidth=0.125)
        assert "'service' 'hopping' or 'hybrid'." in said(lora, "device-not-covered")
        assert verdict(902.3, 20, bandwidth=0.125, service="hybrid", region="ised") == "pass"

    def test_the_part_of_a_range_that_has_no_rule_is_named(self):
        assert "covers 3300-3450 and 3980-4200 MHz." in said(result((3300, 4200), 0, **CELL), "no-power-rule")
        assert verdict((3450, 3980), 0, **CELL) == "pass"


class TestDensity:
    def test_a_total_shows_a_failure_but_never_that_it_holds(self):
        density = check(result(6115, 15, **AP), "psd")
        assert (density.verdict, density.value_dbm, density.limit_dbm) == ("not-measured", close(1.99), 5)
        assert [note.code for note in density.notes] == ["psd-not-measured"]
        assert verdict(6115, 15, **AP) == "pass"
        assert check(result(6115, 18.02, **AP), "psd").verdict == "fail"

    def test_a_total_close_to_failing_is_near(self):
        judged = result(6115, 18, **AP)
        assert (judged.verdict, judged.binding.verdict) == ("near", "not-measured")
        assert "psd-near" in codes(judged)

    def test_cdd_costs_density_at_6_ghz(self):
        assert headroom_db(channel(6115, (0, 0), combining="cdd", **AP), ["fcc"]) == close(18.01 - 6.02)

    @pytest.mark.parametrize(
        ("keys", "least_dbm"),
        [
            ({"bandwidth": 20, "bandwidth_26db_mhz": 10}, 0),
            ({"bandwidth": 20, "bandwidth_99_mhz": 9.9}, 0),
            ({"bandwidth": 0.5}, 10),
        ],
    )
    def test_the_power_lies_in_the_narrowest_known_width(self, keys, least_dbm):
        assert check(result(2441, 10, region="eu", **keys), "psd").value_dbm == close(least_dbm)

    @pytest.mark.parametrize(("density_dbm", "expected"), [(0, "pass"), (1.5, "near"), (2.1, "fail")])
    def test_a_measured_density_has_a_verdict(self, density_dbm, expected):
        judged = result(6115, gain=3, readings=(10,), spectrum=seen({1.0: density_dbm}), **AP)
        assert (judged.verdict, check(judged, "psd").verdict) == (expected, expected)
        assert check(judged, "psd").value_dbm == density_dbm + 3
        assert "psd-from-trace" in codes(judged)

    def test_a_trace_too_coarse_for_the_window_measures_nothing(self):
        judged = result(2437, readings=(10,), spectrum=seen({1.0: 0}), **AP)
        assert check(judged, "psd").verdict == "not-measured"

    @pytest.mark.parametrize(("stated_mhz", "measured_mhz"), [(None, 18), (21, 18), (18, 21)])
    def test_the_narrower_of_a_stated_and_a_measured_bandwidth_counts(self, stated_mhz, measured_mhz):
        keys = {"readings": (10,), "bandwidth": 20, "tpc": True}
        fcc = result(5300, bandwidth_26db_mhz=stated_mhz, spectrum=seen({}, measured_mhz), **keys)
        by_99 = seen({}, None, measured_mhz)
        ised = result(5300, bandwidth_99_mhz=stated_mhz, spectrum=by_99, region="ised", **keys)
        assert check(fcc, "conducted").limit_dbm == check(ised, "conducted").limit_dbm == close(23.55)

    @pytest.mark.parametrize(("power_dbm", "expected"), [(23, "near"), (26, "inconclusive"), (26.1, "fail")])
    def test_a_limit_in_any_10_mhz_leaves_a_wider_channel_open(self, power_dbm, expected):
        assert verdict(3600, power_dbm, bandwidth=20, **CELL) == expected
        assert verdict(3600, 23.1, bandwidth=10, **CELL) == "fail"


class TestEdges:
    @pytest.mark.parametrize(
        ("power_dbm", "expected"),
        [(21, "pass"), (22.9, "near"), (23, "inconclusive"), (30.7, "inconclusive"), (30.8, "fail")],
    )
    def test_channel_144_has_a_limit_for_each_part(self, power_dbm, expected):
        # 15.5 MHz lie under 5725 MHz: 22.90 dBm. With the 1 W above, the parts may hold 30.77 dBm.
        judged = result(5720, power_dbm, device_class="client", **RADAR)
        assert judged.verdict == expected
        assert [each.limit_dbm for each in judged.checks if each.quantity == "conducted"] == [close(22.9), 30]
        assert ("straddles-bands" in codes(judged)) == (expected == "inconclusive")

    def test_the_share_of_b_is_taken_above_an_edge_too(self):
        judged = result(5255, 0, device_class="indoor-ap", **RADAR)
        assert check(judged, "conducted").limit_dbm == close(22.9)

    def test_a_skirt_in_a_band_has_that_bands_limit(self):
        judged = result(5734, 0, device_class="client", **RADAR | {"bandwidth_26db_mhz": 18})
        assert check(judged, "conducted").limit_dbm == close(23.55)

    def test_a_channel_that_only_touches_an_edge_has_one_band(self):
        assert {each.rule for each in result(5240, 0, **AP).checks} == {"47 CFR 15.407(a)(1)(ii)"}

    def test_across_5850_mhz_the_whole_eirp_counts(self):
        assert verdict(5835, 25, 6, device_class="client", bandwidth=40) == "fail"

    def test_in_the_eu_the_whole_channel_meets_both(self):
        assert verdict(5250, 21, region="eu", bandwidth=160, tpc=False) == "fail"
        assert verdict(5720, 15, region="eu", device_class="indoor-ap", **RADAR) == "fail"

    def test_a_range_meets_every_rule_that_it_touches(self):
        assert verdict((5150, 5350), 25, device_class="indoor-ap", **RADAR) == "fail"
        assert [each.quantity for each in result((814, 849), 23, **CELL).checks] == ["conducted", "erp"]

    def test_a_carrier_on_an_edge_is_inside_and_meets_both_neighbours(self):
        assert verdict(1850, 23, **CELL) == verdict(849, 23, **CELL) == "pass"
        assert verdict(1915, 30, **CELL) == "fail"

    def test_a_covered_part_can_fail_where_another_is_not_covered(self):
        judged = result((3300, 4200), 40, bandwidth=20, **CELL)
        assert (judged.verdict, judged.binding.verdict) == ("fail", "fail")
        assert judged.checks[-1][4:8] == ("fcc", None, "conducted", 40)


class TestOwnLimit:
    LIMIT = OwnLimit(conducted_dbm=30, eirp_dbm=36, erp_dbm=33)

    def test_it_is_judged_without_being_asked_for(self):
        judged = result(150, 29, 7, region=None, power_limit=self.LIMIT)
        assert (judged.region, judged.verdict, judged.binding.quantity) == ("own", "fail", "erp")
        assert [(each.value_dbm, each.limit_dbm) for each in judged.checks] == [
            (29, 30),
            (36, 36),
            (33.85, 33),
        ]

    def test_it_stands_in_where_a_region_has_no_rule(self):
        [own] = judge_power(channel(150, 20, power_limit=self.LIMIT), ["fcc"])
        assert (own.region, own.verdict, len(own.checks)) == ("own", "pass", 3)
        assert "FCC" in said(own, "own-limit-stands-in")
        fcc, own = judge_power(channel((3300, 4200), 20, power_limit=self.LIMIT, **CELL), ["fcc"])
        assert (fcc.verdict, "own-limit-stands-in" in codes(fcc), codes(own)) == ("pass", True, set())

    def test_it_never_replaces_a_rule(self):
        over = judge_power(channel(5500, 29, power_limit=self.LIMIT), ["fcc"])
        assert [each.verdict for each in over] == ["fail", "pass"]
        outdoors = channel(5200, 0, device_class="outdoor-ap", power_limit=self.LIMIT)
        assert judge_power(outdoors, ["ised"])[0].verdict == "inconclusive"


class TestWhatIsSaid:
    @pytest.mark.parametrize(
        ("mhz", "gain", "keys", "expected"),
        [
            (2437, 9, {}, set()),
            (2437, 9, {"spectrum": seen({0.003: -10})}, {"unconfirmed-table"}),
            (2437, 6, {"spectrum": seen({0.003: -10})}, set()),
            (2437, 0, {"region": "ised"}, {"unconfirmed-table", "second-hand-table"}),
            (2437, 0, {"region": "eu"}, {"second-hand-table"}),
            (2437, (0, 0), {"region": "eu"}, {"unconfirmed-table", "second-hand-table"}),
            (5200, 0, {"region": "ised"}, {"second-hand-table"}),
            (5300, 0, {"region": "eu"}, {"second-hand-table"}),
            (6475, 0, {"device_class": "very-low-power"}, {"second-hand-table"}),
            (5785, 0, {"device_class": "point-to-point", "spectrum": seen({0.5: 0})}, {"unconfirmed-table"}),
            (2437, (0,) * 4, {"combining": "cdd"}, set()),
            (2437, (0,) * 5, {"combining": "cdd"}, {"unconfirmed-table"}),
            (2437, (0,) * 5, {"combining": "uncorrelated"}, set()),
        ],
    )
    def test_a_result_says_how_well_its_limit_is_known(self, mhz, gain, keys, expected):
        judged = result(mhz, 0, gain, **AP | keys)
        assert codes(judged) & {"unconfirmed-table", "second-hand-table"} == expected

    def test_what_else_a_rule_asks_is_named_once(self):
        power, density = result(5300, readings=(0,), spectrum=seen({1.0: -10}), **RADAR).checks
        assert "radar detection" in said(power, "not-judged")
        assert "not-judged" not in codes(density)

    @pytest.mark.parametrize(
        ("device_class", "power_dbm", "noted"),
        [("outdoor-ap", 15, False), ("outdoor-ap", 15.1, True), (None, 15.1, True), ("indoor-ap", 20, False)],
    )
    def test_the_limit_toward_the_sky_is_met_or_pointed_out(self, device_class, power_dbm, noted):
        judged = result(5200, power_dbm, 6, bandwidth=20, device_class=device_class)
        assert ("elevation-not-judged" in codes(judged)) == noted

    def test_results_sort_by_verdict_and_then_margin(self):
        results = [result(2437, power, **AP) for power in (10, 20, 31)] + [result(5400, 0)]
        assert [results.index(each) for each in sorted(results, key=severity)] == [2, 3, 1, 0]


class TestRoom:
    @pytest.mark.parametrize(
        ("mhz", "power", "gain", "keys", "expected_dbi"),
        [
            ((1850, 1910), 24, 0, CELL | {"tolerance_db": 1}, 8.01),
            ((1850, 1910), 24, None, CELL | {"feed_loss_db": 1}, 10.01),
            ((1850, 1910), 24, None, CELL | {"directional_gain_dbi": 3}, 9.01),
            ((824, 849), 24, 3, CELL, 16.60),
            ((699, 716), 24, 3, CELL, 12.92),
            ((814, 824), 24, 3, CELL, math.inf),
            ((2496, 2690), 34, 3, CELL, -math.inf),
            (2437, 20, 2, AP, 16),
            (2437, 20, 20, AP | {"feed_loss_db": 2}, 18),
            (2437, 30, 2, AP, 6),
            (2437, 30.5, 2, AP, -math.inf),
            (2437, 24, 2, AP | {"device_class": "point-to-point"}, 24),
            (2437, 24, 2, {"bandwidth": 20}, 12),
            (6115, (5, 5), 2, AP | {"combining": "cdd"}, 6.99),
        ],
    )
    def test_the_highest_gain(self, mhz, power, gain, keys, expected_dbi):
        assert highest_gain_dbi(channel(mhz, power, gain, **keys), ["fcc"]) == close(expected_dbi)

    def test_the_strictest_region_counts(self):
        assert headroom_db(channel(2437, 10, **AP), ["fcc", "eu"]) == close(10)
        assert highest_gain_dbi(channel(2437, 10, **AP), ["fcc", "eu"]) == close(10)

    def test_nothing_is_known_without_a_rule(self):
        assert headroom_db(channel(915, 10), ["fcc", "eu"]) is None
        assert headroom_db(channel(915, 10), []) is None
