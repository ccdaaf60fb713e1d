"""How far the gain may rise, and what is said where no rule is."""

from tests.power_limits.cases import close, dbm, result, said

RADAR = {"bandwidth": 20, "bandwidth_26db_mhz": 21}


def test_the_room_is_that_of_the_strictest_limit():
    room_db, rule = result(5300, 20, 2, tpc=True, **RADAR).gain_room
    assert (room_db, rule) == (close(6 + 3.98 - 2), "47 CFR 15.407(a)(2)")
    assert result(5300, 20, 2, tpc=True, **RADAR).gain_room[0] >= 6 + dbm(250) - 20 - 2 - 1e-9


def test_a_limit_of_less_than_is_not_reached():
    room_db, rule = result(5300, 20, 2, tpc=False, **RADAR).gain_room
    assert rule == "47 CFR 15.407(h)(1)"
    assert dbm(500) - 22.001 < room_db < dbm(500) - 22 - 1e-8


def test_there_is_no_room_to_tell_without_a_conducted_power_or_a_rule():
    assert result(1880, gain=None, eirp_dbm=20, service="cellular").gain_room is None
    assert result((3300, 4200), 10, service="cellular").gain_room is None


def test_only_a_range_that_is_partly_covered_is_told_its_gaps():
    def why(mhz):
        return said(result(mhz, 0, bandwidth=20), "no-power-rule")

    assert why((5360, 5400)) == why(5380) == why(5345) != why((5300, 5400))
