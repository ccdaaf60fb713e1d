"""Chains of unequal power, where the stronger one feeds the better antenna."""

import pytest

from tests.exposure.cases import codes, dbm, result


# 100 mW into 10 dBi is 1000 mW, and 10 mW into 0 dBi is 10 mW. As fields: (√1000 + √10)² = 1210.
@pytest.mark.parametrize(("combining", "eirp_mw"), [("correlated", 1210), ("uncorrelated", 1010)])
def test_the_eirp_is_never_below_what_the_chains_add_up_to(combining, eirp_mw):
    found = result(2450, (20, 10), (10, 0), combining=combining)
    assert found.eirp_dbm == pytest.approx(dbm(eirp_mw))
    assert "gain-raised" in codes(found)


def test_a_missing_chain_does_not_hide_the_next_one_above_its_tune_up():
    assert "above-tune-up" in codes(result(2450, 10, readings=(None, 12)))


def test_a_channel_with_one_chain_read_shows_its_lower_bound():
    found = result(2450, None, 0, readings=(20, None), combining="uncorrelated")
    assert (found.verdict, found.eirp_dbm) == ("incomplete", pytest.approx(20))
