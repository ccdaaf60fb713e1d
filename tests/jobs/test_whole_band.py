"""A few rows of a table do not stand for a whole cellular band."""

import pytest

from mpe_bench import api
from tests.jobs.test_whole_tables import evaluate, refusal

MID_CHANNEL = "Mode,Frequency (MHz),Power (dBm)\nB71,695.5,30\n"
BAND = {"name": "B71", "band": "lte-71"}


def test_a_pass_that_is_lost_at_the_band_edge_is_refused(lab):
    # f/1500 mW/cm² at 20 cm is an EIRP of 33.47 dBm at 663 MHz, and 33.67 dBm at 695.5 MHz.
    message = refusal(lab, MID_CHANNEL, antennas=["3.6 dBi"], modes=[BAND])
    assert "stands for 663-698 MHz" in message and "the verdict is fail" in message
    assert evaluate(lab, MID_CHANNEL, antennas=["3.4 dBi"], modes=[BAND]).verdict == "near"


def test_listed_channels_are_all_that_is_judged(lab):
    modes = [BAND | {"channels": ["695.5 MHz"]}]
    assert evaluate(lab, MID_CHANNEL, antennas=["3.6 dBi"], modes=modes).verdict == "near"


@pytest.mark.parametrize(("low_gain", "is_refused"), [("9 dBi", True), ("3 dBi", False)])
def test_a_higher_gain_elsewhere_in_the_band_counts_for_the_power_limits(lab, low_gain, is_refused):
    # 47 CFR 27.50(h)(2) allows 2 W EIRP, which is 33.01 dBm.
    gains = {"2496-2550 MHz": [low_gain], "2550-2690 MHz": ["3 dBi"]}
    radio = {"name": "LTE", "antennas": gains, "modes": [{"name": "B41", "band": "lte-41"}]}
    keys = {"exposure": {"rules": ["fcc"], "distance": "20 cm"}, "power_limits": ["fcc"], "radios": [radio]}
    device = lab.write("device.yaml", {"device": {"name": "X"}, **keys})
    powers = lab.write("t.csv", "Frequency (MHz),Power (dBm)\n2593,26\n")
    if is_refused:
        with pytest.raises(api.InputError, match="stands for 2496-2690 MHz"):
            api.evaluate(device, powers=powers)
    else:
        assert api.evaluate(device, powers=powers).verdict == "pass"
