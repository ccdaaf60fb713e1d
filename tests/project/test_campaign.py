import os

import pytest


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_a_quick_campaign_over_every_family():
    from tests.campaign import BROKEN, CASES, campaign

    tally = campaign(range(len(CASES)))
    assert {name: tally[name] for name in BROKEN} == dict.fromkeys(BROKEN, 0)
    assert tally["readings voided"] and tally["ended by SIGKILL"] and tally["verdict pass"]
