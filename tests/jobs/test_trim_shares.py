"""What is not trimmed takes its share first, and no result is given whose run would fail."""

import math

import pytest

from mpe_bench import api
from mpe_bench.trim.budget import equal_share
from tests.lab import CONSOLE, codes

SPHERE_CM2 = 4 * math.pi * 20**2
RANGE = {"min": 0, "max": 63}
SIM = ("--bench", "bench.yaml", "--sim", "--scenario", "scenario.yaml")


def arrange(lab, fixed, *, second_radio=True, rules=("fcc",)):
    """Setting 40 gives 25 dBm, and each step 0.5 dB. Gain and tolerance add 6.5 dB."""
    common = {"antennas": ["6 dBi"], "tolerance": "0.5 dB", "test_duty_cycle": "100 %"}
    modes = [{"name": "m", "channels": [1], "setting_range": RANGE}]
    modes += [{"name": "fixed", "channels": [6], **fixed}] if fixed else []
    radios = [{"name": "W", "band": "wifi-2.4", "modes": modes}]
    if second_radio:
        radios += [{"name": "V", "band": "wifi-5", "modes": [modes[0] | {"channels": [36]}]}]
    exposure = {"rules": list(rules), "distance": "20 cm"}
    lab.write(
        "device.yaml",
        {"device": {"name": "X"}, "exposure": exposure, "radios": [common | each for each in radios]},
    )
    lab.set_bench(count=1, loss="30 dB", dut=CONSOLE | {"start": ["tx {mode} {frequency_mhz} {setting}"]})
    amplifier = {"setting": 40, "per_unit": "0.5 dB", "saturation": "60 dBm"}
    lab.set_scenario(transmit=[{"power": "25 dBm", "amplifier": amplifier}])


def trim(lab, **options):
    return api.trim(lab.device, lab.bench, sim=True, scenario=lab.scenario, **options)


def highest_setting(share):
    return str(math.floor(40 + 2 * (10 * math.log10(share * SPHERE_CM2) - 6.5 - 25)))


@pytest.mark.parametrize(
    ("fixed", "evaluated_dbm"),
    [
        ({"setting": 46, "target": "28.5 dBm"}, 29),  # 62.9 %
        ({"setting": 48, "target": "20 dBm"}, 29),  # it sends far more than its target
    ],
)
def test_a_fixed_mode_takes_its_share_of_the_group_first(lab, fixed, evaluated_dbm):
    arrange(lab, fixed)
    ended = lab.cli("trim", "device.yaml", *SIM, "--out", "t.yaml", "--out", "t.csv", "--json")
    share = 10 ** ((evaluated_dbm + 6) / 10) / SPHERE_CM2
    first, second = (each["setting"] for each in ended.json["trim"])
    assert (ended.code, second) == (0, highest_setting(0.8 - share))
    assert first in ("46", "47")  # 47 reaches the fixed mode's share exactly
    assert lab.cli("run", "t.yaml", *SIM, "--fail-on", "near").code == 0
    assert lab.cli("evaluate", "t.yaml", "--powers", "t.csv", "--fail-on", "near").code == 0


def test_a_weak_fixed_mode_changes_nothing(lab):
    arrange(lab, {"setting": 20, "target": "15 dBm"})
    assert [each.setting for each in trim(lab).channels] == [highest_setting(0.4)] * 2


def test_a_fixed_mode_that_the_bench_cannot_key_counts_at_its_target(lab):
    arrange(lab, {"target": "28.5 dBm"})
    found = trim(lab)
    assert found.channels[1].setting == highest_setting(0.8 - 10**3.5 / SPHERE_CM2)
    assert "trim-unmeasured" in codes(found.assessment)


def test_a_fixed_mode_that_leaves_nothing_is_refused_before_anything_is_keyed(lab):
    arrange(lab, {"setting": 46, "target": "30 dBm"})
    with pytest.raises(api.InputError, match=r"no power is left for V while W transmits: .* 88\.9 %"):
        trim(lab)


@pytest.mark.parametrize("fixed", [{"setting": 46, "target": "32 dBm"}, {"setting": 55, "target": "28 dBm"}])
def test_no_setting_is_given_for_a_device_that_fails_anyway(lab, fixed):
    arrange(lab, fixed, second_radio=False)
    ended = lab.cli("trim", "device.yaml", *SIM, "--out", "t.yaml", "--json")
    assert [(each["outcome"], each["setting"]) for each in ended.json["trim"]] == [("device-too-high", None)]
    assert ended.code == 1 and not (lab.folder / "t.yaml").exists()


def test_no_device_file_is_written_that_fails_its_own_rules(lab):
    arrange(lab, None, second_radio=False, rules=["fcc", "ised"])
    with pytest.raises(api.OutputError, match="without --rules"):
        api.report(trim(lab, rules=["fcc"]), "t.yaml")
    api.report(trim(lab), "t.yaml")
    assert api.evaluate("t.yaml").verdict == "pass"


@pytest.mark.parametrize(
    ("floors", "share"), [([0, 0], 0.45), ([0.4, 0], 0.45), ([0.6, 0], 0.3), ([0.5, 0.25, 0], 0.15)]
)
def test_equal_shares_fill_the_whole(floors, share):
    assert equal_share(0.9, floors) == pytest.approx(share)
