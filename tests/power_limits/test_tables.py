"""Every cell and band edge, against a second transcription of the rules in another form.

A line holds: band in MHz | what selects the row | limits in dBm at 0 dBi, for a wide channel.
"""

import pytest

from mpe_bench.power_limits.tables import REGIONS
from tests.power_limits.cases import check, close, codes, result

HOP, CELL = "service=hopping", "service=cellular"
CELLS = {
    "fcc": f"""
        902 928       |                                          | conducted 30, psd 8
        2400 2483.5   | class=client                             | conducted 30, psd 8
        2400 2483.5   | class=point-to-point                     | conducted 30, psd 8
        902 928       | service=hybrid                           | conducted 30, psd 8
        2400 2483.5   | service=hybrid                           | conducted 30, psd 8
        902 928       | {HOP} hop_channels=50                    | conducted 30
        902 928       | {HOP} hop_channels=49                    | conducted 23.98
        902 928       | {HOP} hop_channels=25                    | conducted 23.98
        2400 2483.5   | {HOP} hop_channels=75 class=client       | conducted 30
        2400 2483.5   | {HOP} hop_channels=74 class=client       | conducted 20.97
        2400 2483.5   | {HOP} hop_channels=15 class=client       | conducted 20.97
        2400 2483.5   | {HOP} hop_channels=75 class=point-to-point | conducted 30
        2400 2483.5   | {HOP} hop_channels=74 class=point-to-point | conducted 20.97
        5725 5850     | {HOP} hop_channels=75 class=client       | conducted 30
        5725 5850     | {HOP} hop_channels=75 class=point-to-point | conducted 30
        5150 5250     | class=outdoor-ap                         | conducted 30, psd 17
        5150 5250     | class=indoor-ap                          | conducted 30, psd 17
        5150 5250     | class=point-to-point                     | conducted 30, psd 17
        5150 5250     | class=client                             | conducted 23.98, psd 11
        5150 5250     | class=subordinate                        | conducted 23.98, psd 11
        5250 5350     | tpc=yes                                  | conducted 23.98, psd 11
        5250 5350     | tpc=no                                   | conducted 23.98, psd 11, eirp 26.99
        5470 5725     | tpc=yes                                  | conducted 23.98, psd 11
        5470 5725     | tpc=no                                   | conducted 23.98, psd 11, eirp 26.99
        5725 5850     | class=client                             | conducted 30, psd 30
        5725 5850     | class=point-to-point                     | conducted 30, psd 30
        5850 5895     | class=indoor-ap                          | eirp 36, psd 20
        5850 5895     | class=subordinate                        | eirp 36, psd 20
        5850 5895     | class=client                             | eirp 30, psd 14
        5925 6425     | class=standard-power-ap                  | eirp 36, psd 23
        6525 6875     | class=standard-power-ap                  | eirp 36, psd 23
        5925 6425     | class=fixed-client                       | eirp 36, psd 23
        5925 6425     | class=standard-power-client              | eirp 30, psd 17
        6525 6875     | class=standard-power-client              | eirp 30, psd 17
        5925 6425     | class=geofenced-ap                       | eirp 24, psd 11
        6525 6875     | class=geofenced-ap                       | eirp 24, psd 11
        5925 6425     | class=geofenced-client                   | eirp 18, psd 5
        6525 6875     | class=geofenced-client                   | eirp 18, psd 5
        5925 7125     | class=indoor-ap                          | eirp 30, psd 5
        5925 7125     | class=subordinate                        | eirp 30, psd 5
        5925 7125     | class=client                             | eirp 24, psd -1
        5925 7125     | class=very-low-power                     | eirp 14, psd -5
        663 698       | {CELL} class=mobile                      | erp 34.77
        698 716       | {CELL} class=portable                    | erp 34.77
        698 716       | {CELL} class=mobile                      | erp 44.77
        776 788       | {CELL} class=portable                    | erp 34.77
        776 788       | {CELL} class=mobile                      | erp 44.77
        788 798       | {CELL} class=portable                    | erp 34.77
        788 798       | {CELL} class=mobile                      | erp 44.77
        814 824       | {CELL}                                   | conducted 50
        824 849       | {CELL}                                   | erp 38.45
        897.5 900.5   | {CELL} class=portable                    | erp 34.77
        897.5 900.5   | {CELL} class=mobile                      | erp 40
        1695 1780     | {CELL}                                   | eirp 30
        1850 1915     | {CELL}                                   | eirp 33.01
        1915 1920     | {CELL}                                   | eirp 24.77
        2305 2315     | {CELL}                                   | eirp 23.98
        2350 2360     | {CELL}                                   | eirp 23.98
        2496 2690     | {CELL}                                   | eirp 33.01, conducted 33.01
        3450 3550     | {CELL}                                   | eirp 30
        3550 3700     | {CELL}                                   | eirp 23
        3700 3980     | {CELL}                                   | eirp 30
    """,
    "ised": f"""
        902 928       |                                          | conducted 30, psd 8, eirp 36.02
        2400 2483.5   | class=client                             | conducted 30, psd 8, eirp 36.02
        2400 2483.5   | class=point-to-point                     | conducted 30, psd 8
        902 928       | service=hybrid                           | conducted 30, psd 8, eirp 36.02
        2400 2483.5   | service=hybrid                           | conducted 30, psd 8, eirp 36.02
        902 928       | {HOP} hop_channels=50                    | conducted 30, eirp 36.02
        902 928       | {HOP} hop_channels=49                    | conducted 23.98, eirp 30
        2400 2483.5   | {HOP} hop_channels=75 class=client       | conducted 30, eirp 36.02
        2400 2483.5   | {HOP} hop_channels=74 class=client       | conducted 20.97, eirp 36.02
        2400 2483.5   | {HOP} hop_channels=75 class=point-to-point | conducted 30
        2400 2483.5   | {HOP} hop_channels=74 class=point-to-point | conducted 20.97
        5725 5850     | {HOP} hop_channels=75 class=client       | conducted 30, eirp 36.02
        5725 5850     | {HOP} hop_channels=75 class=point-to-point | conducted 30
        5150 5250     | class=indoor-ap                          | eirp 23.01, psd 10
        5250 5350     | tpc=yes                                  | conducted 23.98, eirp 30, psd 11
        5250 5350     | tpc=no                               | conducted 23.98, eirp 30, psd 11, eirp 26.99
        5470 5725     | tpc=yes                                  | conducted 23.98, eirp 30, psd 11
        5470 5725     | tpc=no                               | conducted 23.98, eirp 30, psd 11, eirp 26.99
        5150 5350     | in_vehicle=yes                           | eirp 14.77
        5725 5850     | class=client                             | conducted 30, psd 30
        5725 5850     | class=point-to-point                     | conducted 30, psd 30
        5850 5895     | class=client                             | eirp 30, psd 14
        5850 5895     | class=indoor-ap                          | eirp 36, psd 20
        5850 5895     | class=subordinate                        | eirp 36, psd 20
        5850 5895     | class=outdoor-ap                         | eirp 36, psd 23
        5850 5895     | class=fixed-client                       | eirp 30, psd 17
        5925 7125     | class=indoor-ap                          | eirp 30, psd 5
        5925 7125     | class=subordinate                        | eirp 30, psd 5
        5925 7125     | class=client                             | eirp 24, psd -1
        5925 6875     | class=standard-power-ap                  | eirp 36, psd 23
        5925 6875     | class=fixed-client                       | eirp 36, psd 23
        5925 6875     | class=standard-power-client              | eirp 30, psd 17
        5925 7125     | class=very-low-power                     | eirp 14, psd -5
        663 698       | {CELL} class=mobile                      | erp 34.77
        698 716       | {CELL} class=portable                    | erp 34.77
        698 716       | {CELL} class=mobile                      | erp 44.77
        777 787       | {CELL} class=portable                    | erp 34.77
        777 787       | {CELL} class=mobile                      | erp 44.77
        788 798       | {CELL} class=portable                    | erp 34.77
        788 798       | {CELL} class=mobile                      | erp 44.77
        824 849       | {CELL} class=portable                    | erp 34.77
        824 849       | {CELL} class=mobile                      | erp 38.45
        1710 1780     | {CELL}                                   | eirp 30
        1850 1915     | {CELL}                                   | eirp 33.01
        2305 2315     | {CELL}                                   | eirp 23.98
        2500 2690     | {CELL}                                   | eirp 33.01
        3450 3900     | {CELL}                                   | eirp 30
        3900 3980     | {CELL}                                   | eirp 30
    """,
    "eu": f"""
        169.4 169.475 |                                          | erp 26.99
        433.05 434.79 |                                          | erp 10
        863 865       |                                          | erp 13.98
        865 868       |                                          | erp 13.98
        868 868.6     |                                          | erp 13.98
        868.7 869.2   |                                          | erp 13.98
        869.4 869.65  |                                          | erp 26.99
        869.7 870     | {HOP}                                    | erp 13.98
        2400 2483.5   |                                          | eirp 20, psd 10
        2400 2483.5   | {HOP}                                    | eirp 20
        5150 5250     |                                          | eirp 23, psd 10
        5150 5250     | in_vehicle=yes                           | eirp 16.02, psd 10
        5250 5350     | tpc=yes                                  | eirp 23, psd 10
        5250 5350     | tpc=no                                   | eirp 20, psd 7
        5470 5725     | class=indoor-ap tpc=yes                  | eirp 30, psd 17
        5470 5725     | class=outdoor-ap tpc=no                  | eirp 27, psd 14
        5470 5725     | class=client tpc=yes radar_detection=yes | eirp 30, psd 17
        5470 5725     | class=client tpc=no radar_detection=yes  | eirp 27, psd 14
        5470 5725     | class=client tpc=yes radar_detection=no  | eirp 23, psd 10
        5470 5725     | class=client tpc=no radar_detection=no   | eirp 20, psd 7
        5470 5725     | in_vehicle=yes tpc=yes                   | eirp 23.01, psd 10
        5470 5725     | in_vehicle=yes tpc=no                    | eirp 20, psd 7
        5725 5875     |                                          | eirp 13.98
        5945 6425     | class=indoor-ap                          | eirp 23, psd 10
        5945 6425     | class=client                             | eirp 23, psd 10
        5945 6425     | class=very-low-power                     | eirp 14, psd 1
        5945 6425     | {HOP} class=very-low-power hop_channels=15 | eirp 14, psd 10
    """,
}


def rows():
    for region, table in CELLS.items():
        for line in table.strip().splitlines():
            band, selects, limits = line.split("|")
            keys = {}
            for key, text in (pair.split("=") for pair in selects.split()):
                value = int(text) if text.isdigit() else {"yes": True, "no": False}.get(text, text)
                keys["device_class" if key == "class" else key] = value
            expected = [(each.split()[0], close(float(each.split()[1]))) for each in limits.split(",")]
            name = f"{region} {' '.join(line.split('|')[0].split() + selects.split())}"
            yield pytest.param(region, *map(float, band.split()), keys, expected, id=name)


def judged(region, span_mhz, keys):
    wide = {"bandwidth_26db_mhz": 40, "bandwidth_99_mhz": 40}
    widths = {"bandwidth": 0.3} if keys.get("service") == "hopping" else {"bandwidth": 40, **wide}
    return result(span_mhz, -20, region=region, **widths, **keys)


@pytest.mark.parametrize(("region", "low_mhz", "high_mhz", "keys", "expected"), list(rows()))
def test_a_cell_holds_over_its_whole_band_and_no_further(region, low_mhz, high_mhz, keys, expected):
    inside = judged(region, (low_mhz, high_mhz), keys)
    assert [(each.quantity, each.limit_dbm) for each in inside.checks] == expected
    assert inside.verdict == "pass"
    for beyond_mhz in ((low_mhz - 0.01, high_mhz), (low_mhz, high_mhz + 0.01)):
        # Either no rule lies there, or another one is met as well.
        assert len(judged(region, beyond_mhz, keys).checks) > len(expected)


def test_every_rule_has_a_line_above():
    listed = {(row.values[0], row.values[1:3]) for row in rows()}
    assert {(region.id, rule.band_mhz) for region in REGIONS.values() for rule in region.rules} == listed


@pytest.mark.parametrize(
    ("region", "mhz", "keys", "gain_dbi", "conducted_dbm", "psd_dbm"),
    [
        ("fcc", 915, {"device_class": "point-to-point"}, 9, 27, 5),
        ("fcc", 915, {"service": "hybrid"}, 9, 27, 5),
        ("fcc", 2437, {"device_class": "client"}, 6, 30, 8),
        ("fcc", 2437, {"device_class": "client"}, 6.5, 29.5, 7.5),
        ("fcc", 2437, {"device_class": "point-to-point"}, 8, 29.333, 7.333),
        ("fcc", 5200, {"device_class": "outdoor-ap"}, 10, 26, 13),
        ("fcc", 5200, {"device_class": "indoor-ap"}, 10, 26, 13),
        ("fcc", 5200, {"device_class": "client"}, 10, 19.98, 7),
        ("fcc", 5200, {"device_class": "point-to-point"}, 25, 28, 15),
        ("fcc", 5300, {"device_class": "point-to-point", "bandwidth_26db_mhz": 21}, 10, 19.98, 7),
        ("fcc", 5785, {"device_class": "client"}, 10, 26, 26),
        ("fcc", 5785, {"device_class": "point-to-point"}, 30, 30, 30),
        ("ised", 2437, {"device_class": "point-to-point"}, 30, 30, 8),
        ("ised", 5300, {"bandwidth_99_mhz": 20}, 10, 23.98, 11),
        ("ised", 5785, {"device_class": "client"}, 10, 26, 26),
        ("ised", 5785, {"device_class": "point-to-point"}, 30, 30, 30),
    ],
)
def test_gain_lowers_a_conducted_limit(region, mhz, keys, gain_dbi, conducted_dbm, psd_dbm):
    judged = result(mhz, 0, gain_dbi, region=region, bandwidth=20, **keys)
    assert check(judged, "conducted").limit_dbm == close(conducted_dbm)
    assert check(judged, "psd").limit_dbm == close(psd_dbm)
    assert check(judged, "conducted").value_dbm == 0


@pytest.mark.parametrize(
    ("mhz", "hop_channels", "device_class", "limit_dbm"),
    [
        (915, 50, "point-to-point", 24),
        (915, 25, "client", 17.98),
        (2441, 75, "client", 24),
        (2441, 20, "client", 14.97),
        (2441, 75, "point-to-point", 28),
        (2441, 20, "point-to-point", 18.97),
        (5785, 75, "client", 24),
        (5785, 75, "point-to-point", 30),
    ],
)
def test_gain_lowers_a_hopping_limit(mhz, hop_channels, device_class, limit_dbm):
    keys = {"hop_channels": hop_channels, "device_class": device_class, "bandwidth": 0.3}
    judged = result(mhz, 0, 12, service="hopping", **keys)
    assert check(judged, "conducted").limit_dbm == close(limit_dbm)


@pytest.mark.parametrize(
    ("region", "mhz", "keys", "quantity", "limit_dbm"),
    [
        ("fcc", 5300, {"bandwidth_26db_mhz": 18}, "conducted", 23.55),
        ("fcc", 5600, {"bandwidth_26db_mhz": 18, "bandwidth_99_mhz": 16}, "conducted", 23.55),
        ("fcc", 5600, {"bandwidth_26db_mhz": 19.9}, "conducted", 23.98),
        ("ised", 5200, {"bandwidth_99_mhz": 16.6, "bandwidth_26db_mhz": 21}, "eirp", 22.20),
        ("ised", 5300, {"bandwidth_99_mhz": 16.6}, "conducted", 23.20),
        ("ised", 5600, {"bandwidth_99_mhz": 16.6}, "eirp", 29.20),
        ("ised", 5200, {"bandwidth_99_mhz": 10, "in_vehicle": True}, "eirp", 11.76),
    ],
)
def test_a_narrow_signal_has_a_lower_limit(region, mhz, keys, quantity, limit_dbm):
    judged = result(mhz, 0, region=region, bandwidth=20, tpc=True, **keys)
    assert check(judged, quantity).limit_dbm == close(limit_dbm)


@pytest.mark.parametrize(
    ("region", "mhz", "keys", "window_mhz", "radiated"),
    [
        ("fcc", 2437, {}, 0.003, False),
        ("fcc", 5200, {}, 1, False),
        ("fcc", 5785, {}, 0.5, False),
        ("fcc", 5785, {"device_class": "point-to-point"}, 0.5, False),
        ("fcc", 6115, {}, 1, True),
        ("ised", 2437, {}, 0.003, False),
        ("ised", 5200, {}, 1, True),
        ("ised", 5300, {}, 1, False),
        ("ised", 5785, {}, 0.5, False),
        ("ised", 5785, {"device_class": "point-to-point"}, 0.5, False),
        ("eu", 2437, {}, 1, True),
    ],
)
def test_a_density_has_its_window(region, mhz, keys, window_mhz, radiated):
    density = check(result(mhz, 0, region=region, bandwidth=20, **{"device_class": "client"} | keys), "psd")
    assert (density.window_mhz, density.radiated) == (window_mhz, radiated)


@pytest.mark.parametrize(
    ("region", "mhz", "keys", "code"),
    [
        ("fcc", 2484, {"bandwidth": 22}, "no-power-rule"),
        ("fcc", 5400, {}, "no-power-rule"),
        ("fcc", 5910, {}, "no-power-rule"),
        ("fcc", (3300, 4200), {"service": "cellular"}, "no-power-rule"),
        ("fcc", 1880, {}, "no-power-rule"),
        ("eu", 915, {}, "no-power-rule"),
        ("eu", 1950, {"service": "cellular"}, "no-power-rule"),
        ("eu", 5935, {"bandwidth": 20}, "no-power-rule"),
        ("eu", 6475, {}, "no-power-rule"),
        ("eu", 868.55, {"bandwidth": 0.125}, "no-power-rule"),
        ("fcc", 915, {"bandwidth": 0.125}, "device-not-covered"),
        ("fcc", 915, {"service": "hopping", "hop_channels": 24}, "device-not-covered"),
        ("fcc", 915, {"service": "hopping", "hop_channels": 30, "bandwidth": 0.125}, "device-not-covered"),
        ("fcc", 915, {"service": "hopping", "hop_channels": 50, "bandwidth": 0.6}, "device-not-covered"),
        ("fcc", 2441, {"service": "hopping", "hop_channels": 14}, "device-not-covered"),
        ("fcc", 5785, {"service": "hopping", "hop_channels": 74}, "device-not-covered"),
        ("fcc", 5875, {"device_class": "outdoor-ap"}, "device-not-covered"),
        ("fcc", 6475, {"device_class": "standard-power-ap"}, "device-not-covered"),
        ("fcc", 6115, {"device_class": "very-low-power", "tpc": False}, "device-not-covered"),
        ("fcc", 6115, {"device_class": "indoor-ap", "in_vehicle": True}, "device-not-covered"),
        ("fcc", 6115, {"device_class": "subordinate", "in_vehicle": True}, "device-not-covered"),
        ("fcc", 6115, {"device_class": "standard-power-ap", "in_vehicle": True}, "device-not-covered"),
        ("ised", 6115, {"device_class": "indoor-ap", "in_vehicle": True}, "device-not-covered"),
        ("ised", 6115, {"device_class": "fixed-client", "in_vehicle": True}, "device-not-covered"),
        ("ised", 915, {"service": "hopping", "hop_channels": 30, "bandwidth": 0.125}, "device-not-covered"),
        ("ised", 915, {"service": "hopping", "hop_channels": 50, "bandwidth": 0.51}, "device-not-covered"),
        ("ised", 5200, {"device_class": "outdoor-ap"}, "device-not-covered"),
        ("eu", 5300, {"device_class": "outdoor-ap"}, "device-not-covered"),
        ("eu", 6115, {"device_class": "standard-power-ap"}, "device-not-covered"),
    ],
)
def test_what_no_rule_covers_is_inconclusive(region, mhz, keys, code):
    judged = result(mhz, -20, region=region, **keys)
    assert (judged.verdict, judged.binding.verdict, judged.binding.rule) == ("inconclusive",) * 2 + (None,)
    assert code in codes(judged)
    assert judged.headroom_db is judged.highest_gain_dbi is None
