"""A key on a mode is never cancelled by an inherited one, and a channel occupies its bandwidth."""

import pytest

from mpe_bench import api

FOUR = ["6 dBi"] * 4  # correlated, they give 6 + 10 log 4 = 12.02 dBi


def evaluated(lab, radio, **mode):
    radio = {"name": "W", "band": "wifi-5", "target": "22 dBm", "tolerance": "0 dB"} | radio
    radio = {key: value for key, value in radio.items() if value is not None}
    radio["modes"] = [{"name": "m", "channels": [36]} | mode]
    keys = {"device": {"name": "X"}, "exposure": {"distance": "20 cm"}, "radios": [radio]}
    return api.evaluate(lab.write("device.yaml", keys))


def test_a_beamforming_mode_does_not_take_the_radios_streams(lab):
    found = evaluated(lab, {"antennas": FOUR, "streams": 4}, combining="correlated")
    # 4 × 158.5 mW × 15.92 over 4π × 400 cm²
    assert (found.verdict, found.results[0].ratio) == ("fail", pytest.approx(2.008, abs=0.001))


@pytest.mark.parametrize(
    ("radio", "mode", "gain_dbi"),
    [
        ({"antennas": FOUR, "streams": 4}, {"combining": "beamforming"}, 12.02),
        ({"antennas": FOUR, "streams": 4}, {"combining": "cdd"}, 12.02),
        ({"antennas": FOUR, "streams": 4}, {}, 6),
        ({"antennas": FOUR, "combining": "uncorrelated"}, {"streams": 1}, 12.02),
        ({"antennas": FOUR, "combining": "uncorrelated"}, {"streams": 2}, 9.01),
        ({"antennas": ["0 dBi", "6 dBi"], "combining": "uncorrelated"}, {"streams": 2}, 3.96),
        ({"antennas": FOUR, "combining": "beamforming"}, {"streams": 2}, 9.01),
        ({"antennas": FOUR, "streams": 4, "directional_gain": "6 dBi"}, {"streams": 1}, 12.02),
        ({"antennas": FOUR, "directional_gain": "8 dBi"}, {"streams": 4}, 8),
        ({"antennas": ["2 dBi", "9 dBi"], "chains": [0], "directional_gain": "2 dBi"}, {"chains": [1]}, 9),
        ({"antennas": ["6 dBi"], "chains": [0]}, {"antennas": FOUR}, 12.02),
        ({"chains": [0]}, {"antennas": FOUR}, 12.02),
        ({"antennas": FOUR, "chains": [0]}, {"antennas": ["7 dBi"] * 4}, 7),
    ],
)
def test_the_modes_own_key_has_its_effect(lab, radio, mode, gain_dbi):
    assert evaluated(lab, radio, **mode).results[0].gain_dbi == pytest.approx(gain_dbi, abs=0.005)


def test_the_radios_eirp_does_not_hide_a_modes_better_antenna(lab):
    radio = {"antennas": ["2 dBi"], "eirp": "30 dBm", "target": None}
    with pytest.raises(api.InputError, match="can't take the radio's 'eirp': state one on the mode"):
        evaluated(lab, radio, antennas=["12 dBi"])
    assert evaluated(lab, radio, antennas=["12 dBi"], eirp="40 dBm").verdict == "fail"


@pytest.mark.parametrize("width", [{"bandwidth": "320 MHz"}, {}], ids=["stated", "implied"])
def test_a_wide_channel_takes_the_highest_gain_that_it_overlaps(lab, width):
    gains = {"6525-6875 MHz": ["8 dBi"], "6875-7125 MHz": ["4 dBi"]}
    found = evaluated(lab, {"band": "wifi-6", "antennas": gains, "target": "31 dBm"}, channels=[191], **width)
    # 39 dBm is 7943 mW, over 4π × 400 cm²
    assert (found.verdict, found.results[0].ratio) == ("fail", pytest.approx(1.580, abs=0.001))


@pytest.mark.parametrize("key", ["antennas", "directional_gain"])
@pytest.mark.parametrize(("channel", "gain_dbi"), [(48, 2), (50, 5), (140, 1), (144, 7), (138, 7)])
def test_a_band_that_a_channel_only_touches_does_not_count(lab, key, channel, gain_dbi):
    gains = {"U-NII-1": "2 dBi", "UNII-2A": "5 dBi", "u-nii 2c": "1 dBi", "U-NII-3": "7 dBi"}
    assert evaluated(lab, {key: gains, "chains": [0]}, channels=[channel]).results[0].gain_dbi == gain_dbi


def test_the_radios_bandwidth_does_not_narrow_a_bonded_channel(lab):
    gains = {"5150-5270 MHz": "2 dBi", "5270-5350 MHz": "12 dBi"}
    found = evaluated(lab, {"antennas": gains, "bandwidth": "20 MHz"}, channels=[48, 50])
    assert [each.gain_dbi for each in found.results] == [2, 12]


@pytest.mark.parametrize("band", ["U-NII-1", "5150-5250 MHz", "5.15-5.25 GHz"])
def test_a_channel_needs_a_gain_over_all_of_its_width(lab, band):
    with pytest.raises(api.InputError, match="no gain is given for 5319 MHz"):
        evaluated(lab, {"antennas": {band: "2 dBi"}}, channels=[50])


@pytest.mark.parametrize(("span", "channels"), [("5180-5240 MHz", [36, 42, 48]), ("5190-5230 MHz", [38, 46])])
def test_a_range_from_centre_to_centre_covers_its_channels(lab, span, channels):
    found = evaluated(lab, {"antennas": {span: "2 dBi"}}, channels=channels)
    assert [each.gain_dbi for each in found.results] == [2] * len(channels)


def test_a_mobile_device_is_20_cm_away_or_more(lab):
    radio = {"band": "lte-13", "device_class": "mobile", "antennas": ["0 dBi"]}
    with pytest.raises(api.InputError, match="is at 5 cm: write 'portable'"):
        evaluated(lab, radio, channels=["782 MHz"], distance="5 cm")
    assert evaluated(lab, radio, channels=["782 MHz"], distance="20 cm").results[0].distance_cm == 20


@pytest.mark.parametrize(("upper_band", "is_noted"), [(["6 dBi"], True), (["6 dBi"] * 2, False)])
def test_a_band_with_fewer_antennas_is_pointed_out(lab, upper_band, is_noted):
    found = evaluated(
        lab, {"antennas": {"U-NII-1": ["5 dBi"] * 2, "U-NII-3": upper_band}}, channels=[36, 149]
    )
    assert any(note.code == "chain-counts-differ" and note.prominent for note in found.notes) == is_noted
