import os

import pytest


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_a_quick_campaign_over_every_family():
    from tests.campaign import ANALYSERS, BROKEN, METERS, campaign

    tally = campaign(range(len(METERS) + len(ANALYSERS)))
    assert {name: tally[name] for name in BROKEN} == dict.fromkeys(BROKEN, 0)
    assert tally["readings voided"] and tally["ended by SIGKILL"] and tally["verdict pass"]
