"""Bands, channels and quantities as engineers write them, and advice on names that is safe to follow."""

import pytest

from mpe_bench import api, units
from mpe_bench.errors import suggest
from mpe_bench.inputs.bands import BANDS, find_band
from tests.lab import device_keys


@pytest.mark.parametrize(
    ("band", "mode", "numbers"),
    [
        ("wifi-2.4", {"channels": ["1-11"]}, range(1, 12)),
        ("wifi-2.4", {"channels": "12 – 14"}, [12, 13, 14]),
        ("wifi-5", {"channels": ["36-48", 149]}, [36, 40, 44, 48, 149]),
        ("wifi-5", {"channels": ["38-102"]}, [38, 46, 54, 62, 102]),
        ("wifi-5", {"channels": ["42~106"], "bandwidth": "80 MHz"}, [42, 58, 106]),
        ("ble", {"channels": ["0-39"]}, range(40)),
        ("U-NII-1", {"channels": "all"}, [36, 40, 44, 48]),
        ("UNII-2C", {"channels": "all"}, range(100, 145, 4)),
        ("U-NII-3", {"channels": "all"}, [149, 153, 157, 161, 165]),
        ("U-NII-4", {"channels": "all"}, [169, 173, 177]),
        ("U-NII-6", {"channels": "low-mid-high"}, [97, 105, 113]),
    ],
)
def test_channel_lists(lab, band, mode, numbers):
    keys = device_keys(band=band, bandwidth=None, modes=[{"name": "m"} | mode])
    device = api.load_device(lab.write("device.yaml", keys)).as_declared()
    assert [each.emission.channel for each in device.channels] == [str(number) for number in numbers]


@pytest.mark.parametrize(
    ("name", "uplink_mhz"),
    [
        ("lte-42", (3400, 3600)),
        ("LTE Band 11", (1427.9, 1447.9)),
        ("B106", (896, 901)),
        ("5G NR n70", (1695, 1710)),
        ("n104", (6425, 7125)),
        ("WCDMA Band V", (824, 849)),
        ("UMTS B4", (1710, 1755)),
        ("WCDMA XIX", (830, 845)),
        ("GSM850", (824, 849)),
        ("DCS 1800", (1710, 1785)),
        ("PCS1900", (1850, 1910)),
    ],
)
def test_cellular_uplinks_are_those_of_3gpp(name, uplink_mhz):
    band = find_band(name)
    assert ((band.low_mhz, band.high_mhz), band.is_cellular) == (uplink_mhz, True)


def test_every_band_is_found_by_its_own_name():
    assert all(find_band(band.name) is band for band in BANDS.values())


@pytest.mark.parametrize(
    ("parse", "text", "value"),
    [
        (units.parse_fraction, "1/4", 0.25),
        (units.parse_fraction, "2 / 8.3", 2 / 8.3),
        (units.parse_fraction, "½", 0.5),
        (units.parse_gain_dbi, "5.5 dBic", 5.5),
        (units.parse_power_dbm, "1 MW", 90),
        (units.parse_power_dbm, "1 mw", 0),
        *((units.parse_power_dbm, f"17.5{mark} dBm", 17.5) for mark in ("*", "**", "†", " [1]", "⁽²⁾")),
        *((units.parse_power_dbm, f"17.5 dBm{mark}", 17.5) for mark in ("*", "¹", "²⁾", " (Note 2)", "ᵃ")),
        (units.parse_number, "17.5¹", 17.5),
        (units.parse_number, "2.10³", 2.1),
        (units.parse_number, "2 × 10³", 2000),
        (units.parse_density_mw_cm2, "3 mW/cm²", 3),
    ],
)
def test_quantities(parse, text, value):
    assert parse(text) == pytest.approx(value)


@pytest.mark.parametrize(
    ("parse", "text"),
    [
        (lambda text: units.parse_fraction(text, unit="%"), "50/100"),
        (units.parse_fraction, "5/4"),
        (units.parse_fraction, "1/0"),
        (units.parse_number, "10²"),
    ],
)
def test_what_could_be_misread_is_refused(parse, text):
    with pytest.raises(api.InputError):
        parse(text)


@pytest.mark.parametrize(
    ("typed", "other"), [("lte-42", "lte-4"), ("distance", "field_distance"), ("HT40", "HT20"), ("16", "6")]
)
def test_a_name_with_another_meaning_is_never_suggested(typed, other):
    assert suggest(typed, [other, "z"]) == f"expected one of: {other}, z"


@pytest.mark.parametrize("given", [{"power": 20}, {"power": [20.0]}, {"power": 0}, {"eirp": 0}, {"erp": 20}])
def test_a_bare_number_in_the_api_is_asked_for_its_unit(given):
    with pytest.raises(api.InputError, match="has no unit"):
        api.calc("2412 MHz", gain="0 dBi", **given)
