import pytest

from mpe_bench import api
from tests.lab import codes

FILE = """\
device: {name: NO, model: 0123, fcc_id: 2E100}
exposure:
  distance: 20 cm
radios:
  - name: WLAN
    band: wifi-2.4
    antennas: [3 dBi, 4 dBi]
    target: 15 dBm
    modes:
      - name: 802.11
        channels: [1, 6]
"""


def load(lab, old="", new=""):
    assert old in FILE
    return api.load_device(
        lab.write("device.yaml", FILE.replace(old, new) if old else FILE + new)
    ).as_declared()


def emissions(lab, *change):
    return [channel.emission for channel in load(lab, *change).channels]


def test_names_stay_as_typed(lab):
    device = load(lab)
    assert (device.product.name, device.product.model, device.product.fcc_id) == ("NO", "0123", "2E100")
    assert device.channels[0].emission.mode == "802.11"


@pytest.mark.parametrize(
    ("keys", "frequencies_mhz"),
    [
        ("channels: all", list(range(2412, 2473, 5))),
        ("channels: [14, 2.5 GHz, {edge: 2400 MHz}]", [2484, 2500, 2400]),
        ("channels: low-mid-high, bandwidth: 40 MHz", [2422, 2442, 2462]),
        ("channels: all, band: wifi-5, bandwidth: 160 MHz", [5250, 5570, 5815]),
        ("channels: [1, 2, 233], band: wifi-6", [5955, 5935, 7115]),
        ("channels: low-mid-high, band: BLE", [2402, 2440, 2480]),
        ("channels: [0, 78], band: bluetooth", [2402, 2480]),
        ("channels: [11, 26], band: zigbee", [2405, 2480]),
        ("channels: low-mid-high, band: LTE Band 13, bandwidth: 5 MHz", [779.5, 782, 784.5]),
        ("band: n77", [3300]),
    ],
)
def test_channel_plans(lab, keys, frequencies_mhz):
    found = emissions(lab, "name: 802.11\n        channels: [1, 6]", f"{{name: m, {keys}}}")
    assert [each.frequency_mhz for each in found] == frequencies_mhz


def test_a_number_that_contradicts_its_frequency_is_noted(lab):
    (emission,) = emissions(lab, "[1, 6]", "{1: 2422 MHz}")
    assert emission.frequency_mhz == 2422 and codes(emission) == {"channel-number"}


def test_a_modes_keys_win_and_may_differ_by_channel(lab):
    one, six = emissions(lab, "", "        chains: [1]\n        target: {1: 10 ± 2 dBm, default: 12 dBm}\n")
    assert (one.chains, one.antennas.gains_dbi, one.target_dbm, one.tolerance_db) == ((1,), (4,), (10,), 2)
    assert six.target_dbm == (12,)


def test_gain_by_band_and_a_note_on_two_wifi_bands(lab):
    text = FILE.replace("[3 dBi, 4 dBi]", "{wifi-2.4: 2 dBi, 5150-5850 MHz: 3 dBd}")
    lab.write("device.yaml", text + "      - {name: a, band: wifi-5, channels: [36]}\n")
    results = api.evaluate(lab.device).results
    assert [each.gain_dbi for each in results] == pytest.approx([2, 2, 5.15])
    assert "spans-wifi-bands" in codes(results[0])


@pytest.mark.parametrize(
    "keys", ["eirp: 20 dBm", "erp: 17.85 dBm", "field: 115.23 dBµV/m\n    field_distance: 3 m"]
)
def test_a_radiated_power_stands_in_for_the_target(lab, keys):
    assert emissions(lab, "target: 15 dBm", keys)[0].eirp_dbm == pytest.approx(20, abs=0.01)


@pytest.mark.parametrize(("line", "groups"), [("", [("WLAN", "B")]), ("simultaneous: []", [])])
def test_radios_transmit_together_unless_the_file_says_not(lab, line, groups):
    lab.write(
        "device.yaml", f"{FILE}  - {{name: B, modes: [{{name: m, channels: 1 GHz, eirp: 1 W}}]}}\n{line}"
    )
    assert [each.radios for each in api.evaluate(lab.device).simultaneous] == groups


def test_fixed_words_may_have_any_case(lab):
    assert load(lab, "distance: 20 cm", "population: Occupational").conditions.population == "occupational"


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("antennas", "antenas", 7, "did you mean 'antennas'"),
        ("    target: 15 dBm\n", "    target: 15 dBm\n    target: 9 dBm\n", 9, "target"),
        ("15 dBm", "15", 8, "15 dBm"),
        ("15 dBm", "", 8, "'target' has no value"),
        ("15 dBm", "[1 dBm, 2 dBm, 3 dBm]", 8, "3 targets"),
        ("15 dBm", "{1: 9 dBm}", 8, "no target for channel 6"),
        ("15 dBm", "{66: 20 dBm, default: 9 dBm}", 8, "no channel '66'"),
        ("20 cm", "20", 3, "20 cm"),
        ("distance: 20 cm", "rules: [fcc, isde]", 3, "did you mean 'ised'"),
        ("distance: 20 cm", "warn_at: 120 %", 3, "120 %"),
        ("wifi-2.4", "wifi-24", 6, "did you mean 'wifi-2.4'"),
        ("[1, 6]", "[11-1]", 11, "runs backwards"),
        ("[1, 6]", "[1-11]\n        bandwidth: 40 MHz", 11, "1 is not one of the 40 MHz channels: 3, 4"),
        ("wifi-2.4", "lte-29", 6, "no uplink is known for 'lte-29'"),
        ("", "        field_distance: 3 m\n", 12, "used only with 'field'"),
        ("[1, 6]", "[1, 15]", 11, "no channel 15"),
        ("[1, 6]", "[1, 2412 MHz]", 11, "repeats"),
        ("    band: wifi-2.4\n", "", 10, "needs a unit"),
        ("    antennas: [3 dBi, 4 dBi]\n", "", 9, "needs 'antennas'"),
        ("", "        chains: [1, 2]\n", 12, "chains count from 0"),
        ("", "        chains: [1, 0]\n", 12, "in rising order"),
        ("target: 15 dBm", "setting: {66: 50, default: 9}\n    target: 1 W", 8, "no channel '66'"),
        ("", "simultaneous: [[WLAN, WLNA]]\n", 12, "no radio 'WLNA'"),
    ],
)
def test_a_fault_is_named_with_its_line(lab, old, new, line, message):
    with pytest.raises(api.InputError) as error:
        load(lab, old, new)
    assert f"device.yaml, line {line}" in str(error.value) and message in str(error.value)


def test_a_mode_with_its_own_antennas_does_not_take_the_radios_directional_gain(lab):
    text = FILE.replace("    target", "    directional_gain: 5 dBi\n    target")
    lab.write("device.yaml", text + "      - {name: dish, channels: [1], antennas: [14 dBi]}\n")
    assert [each.gain_dbi for each in api.evaluate(lab.device).results] == [5, 5, 14]


@pytest.mark.parametrize(("channels", "noted"), [("[37, 38, 39]", True), ("all", False)])
def test_ble_numbers_that_look_like_the_advertising_channels_are_noted(lab, channels, noted):
    found = emissions(lab, "[1, 6]", f"{channels}\n        band: ble")
    assert any("channel-number" in codes(each) for each in found) == noted
