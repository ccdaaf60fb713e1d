"""What holds for any channel."""

import math

from hypothesis import given
from hypothesis import strategies as st

from mpe_bench.core.verdict import is_pass
from mpe_bench.power_limits.engine import headroom_db, highest_gain_dbi
from tests.power_limits.cases import channel, result, verdict

CHANNELS = [(2437, 20), (5190, 40), (5250, 160), (5300, 20), (5720, 20), (5785, 20), (5845, 20), (6145, 80)]
STATED = {
    "device_class": st.sampled_from(["client", "indoor-ap", "point-to-point", "standard-power-ap"]),
    "tpc": st.booleans(),
    "radar_detection": st.booleans(),
}
regions = st.sampled_from(["fcc", "ised", "eu"])
powers, gains, steps = st.floats(0, 32), st.floats(-3, 25), st.floats(0.01, 10)


@st.composite
def radios(draw):
    mhz, bandwidth = draw(st.sampled_from(CHANNELS))
    keys = draw(st.fixed_dictionaries({}, optional=STATED))
    combining = draw(st.sampled_from(["cdd", "beamforming", "uncorrelated"]))
    return {"mhz": mhz, "bandwidth": bandwidth, "combining": combining, **keys}


def rank(verdict):
    return ["pass", "near", "inconclusive", "fail"].index(verdict)


@given(radios(), regions, powers, gains, steps)
def test_more_power_or_gain_never_helps(radio, region, power, gain, step):
    def at(power, gain):
        return rank(verdict(power=(power, power - 3), gain=(gain, gain - 1), region=region, **radio))

    assert at(power + step, gain) >= at(power, gain) <= at(power, gain + step)


@given(radios(), regions, powers, gains, st.floats(0.01, 1))
def test_a_duty_cycle_changes_nothing(radio, region, power, gain, duty_cycle):
    keys = {"power": power, "gain": gain, "region": region, **radio}
    assert result(duty_cycle=duty_cycle, **keys) == result(**keys)


@given(radios(), regions, powers, gains, st.sampled_from(list(STATED)))
def test_leaving_a_key_out_never_turns_a_failure_into_a_pass(radio, region, power, gain, key):
    keys = {"power": power, "gain": gain, "region": region, **radio}
    stated = result(**keys)
    if stated.verdict == "fail" and stated.headroom_db is not None:
        assert not is_pass(verdict(**keys | {key: None}))


@given(radios(), regions, powers, gains)
def test_a_missing_reading_never_passes(radio, region, power, gain):
    assert verdict(power=0, gain=gain, readings=(power, None), region=region, **radio) in (
        "incomplete",
        "fail",
    )


@given(radios(), regions, powers, gains)
def test_the_headroom_and_the_highest_gain_are_where_a_pass_ends(radio, region, power, gain):
    def passes(power, gain):
        return is_pass(verdict(power=power, gain=gain, region=region, **radio))

    asked = channel(power=power, gain=gain, **radio)
    room_db, highest_dbi = headroom_db(asked, [region]), highest_gain_dbi(asked, [region])
    if room_db is None:
        assert not passes(power, gain)
        return
    assert passes(power + room_db - 0.01, gain) and not passes(power + room_db + 0.01, gain)
    if math.isfinite(highest_dbi):
        assert passes(power, highest_dbi - 0.01) and not passes(power, highest_dbi + 0.01)
    else:
        assert passes(power, math.copysign(80, -highest_dbi)) == passes(power, 80) == (highest_dbi > 0)
