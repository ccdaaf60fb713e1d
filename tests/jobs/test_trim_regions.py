"""Trim under the power limits, against limits worked by hand and the simulator's true powers."""

import csv
import math

import pytest
import yaml

from mpe_bench import api
from tests.lab import CONSOLE, ROOT, Lab, device_keys

REGIONS = ("fcc", "ised", "eu")
ARRAY_DB = 10 * math.log10(4)
# The most conducted power of all chains in dBm, and the limit that sets it. None: exposure binds first.
LIMITS = {
    ("11g", "6"): {"fcc": None, "ised": None, "eu": (20 - 3, "EIRP")},
    ("HE40", "6"): {"fcc": None, "ised": None, "eu": (20 - 3 - ARRAY_DB, "EIRP")},
    ("11a", "36"): {
        "fcc": None,
        "ised": (10 + 10 * math.log10(16.6 / 0.99) - 4 - ARRAY_DB, "EIRP PSD/MHz"),
        "eu": (10 + 10 * math.log10(16.6 / 0.99) - 4, "EIRP PSD/MHz"),
    },
    ("11a", "100"): {
        "fcc": (11 + 10 * math.log10(16.6 / 0.99) - (4 + ARRAY_DB - 6), "PSD/MHz"),
        "ised": None,
        "eu": None,
    },
    ("11a", "149"): {"fcc": None, "ised": None, "eu": (13.979 - 4, "EIRP")},
    ("HE80", "58"): {
        "fcc": (23.979 - (4 + ARRAY_DB - 6), "conducted"),
        "ised": (30 - 4 - ARRAY_DB, "EIRP"),
        "eu": (23 - 4 - ARRAY_DB, "EIRP"),
    },
    ("HE160", "15"): {
        "fcc": (5 + 10 * math.log10(160) - 4 - ARRAY_DB, "EIRP PSD/MHz"),
        "ised": (5 + 10 * math.log10(160) - 4 - ARRAY_DB, "EIRP PSD/MHz"),
        "eu": (23 - 4, "EIRP"),
    },
}
SIM = ("--sim", "--scenario", ROOT / "sim/scenarios/tri-band.yaml")


@pytest.fixture(scope="module")
def tri_band(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("tri-band"))
    outs = [f"--out={lab.folder / name}" for name in ("all.yaml", "{region}.yaml", "{region}.csv")]
    device = ROOT / "configs/tri-band/device.yaml"
    ended = lab.cli("trim", device, *SIM, "--margin=1dB", "--per-region", "--json", "--log", lab.log, *outs)
    assert ended.code == 0, ended.err
    return lab, ended.json


def total_dbm(line):
    return 10 * math.log10(sum(10 ** (dbm / 10) for dbm in line["target_dbm"]))


@pytest.mark.parametrize("region", REGIONS)
def test_each_region_is_trimmed_to_its_own_limit(tri_band, region):
    for line in tri_band[1]["regions"][region]:
        assert line["outcome"] == "trimmed"
        if limit := LIMITS[line["mode"], line["channel"]][region]:
            # Under the limit lie the margin and the tolerance, and then less than one step.
            assert 0 <= limit[0] - 2 - total_dbm(line) < 0.55
            assert line["limited_by"] == f"{region} {limit[1]}"
        else:
            assert line["limited_by"] == f"{region.replace('ised', 'ised-6')} exposure"


def test_the_table_for_all_regions_is_the_lowest_of_theirs(tri_band):
    result = tri_band[1]
    for line, *regional in zip(result["trim"], *result["regions"].values(), strict=True):
        assert int(line["setting"]) == min(int(each["setting"]) for each in regional)
        assert line["limited_by"] in {each["limited_by"] for each in regional}
    assert sum(line["settings_tried"] for line in result["trim"]) <= 9 * len(result["trim"])


@pytest.mark.parametrize("name", ["all", *REGIONS])
def test_a_run_at_those_settings_passes_both_kinds_of_limit(tri_band, name):
    lab = tri_band[0]
    ran = lab.cli("run", lab.folder / f"{name}.yaml", *SIM, "--json", "--fail-on=near", "--log", lab.log)
    assert (ran.code, ran.json["exposure_verdict"], ran.json["power_verdict"]) == (0, "pass", "pass")
    assert ran.json["power_limits"] == (list(REGIONS) if name == "all" else [name])


def test_a_regions_table_is_read_back(tri_band):
    lab, result = tri_band
    with (lab.folder / "fcc.csv").open(encoding="utf-8-sig") as file:
        rows = [(row["setting"], row["limited_by"]) for row in csv.DictReader(file)]
    assert rows == [(line["setting"], line["limited_by"]) for line in result["regions"]["fcc"]]
    again = api.evaluate(lab.folder / "fcc.yaml", powers=lab.folder / "fcc.csv", log=lab.log)
    assert again.verdict == "pass"


def arrange(lab, regions, *modes, **radio):
    keys = {"setting_range": {"min": 0, "max": 63}, "device_class": "indoor-ap", "modes": list(modes)}
    lab.write("device.yaml", device_keys(chains=1, **keys | radio) | {"power_limits": regions})
    lab.set_bench(count=1, dut=CONSOLE | {"start": ["tx {frequency_mhz} {setting}"]})
    amplifier = {"setting": 32, "per_unit": "0.5 dB", "saturation": "40 dBm"}
    lab.set_scenario(transmit=[{"power": "15 dBm", "amplifier": amplifier}])


def trim(lab, *options):
    return lab.cli("trim", lab.device, "--bench", lab.bench, "--sim", "--scenario", lab.scenario, *options)


def test_a_channel_without_a_rule_is_refused_or_left_out_of_that_region(lab):
    mode = {"name": "ax", "channels": [1, 149], "values": {"rate": {"1": 6, "149": 9}}}
    arrange(lab, ["fcc", "eu"], mode, band="wifi-6")
    refused = trim(lab)
    assert (refused.code, "--per-region" in refused.err) == (2, True)
    ended = trim(lab, "--per-region", "--out", "{region}.yaml")
    assert (ended.code, "no-rule" in ended.out) == (3, True)
    for region, channels in (("fcc", ["1", "149"]), ("eu", ["1"])):
        result = api.evaluate(lab.folder / f"{region}.yaml")
        assert ([each.channel for each in result.emissions], result.verdict) == (channels, "pass")


def test_a_fixed_mode_over_one_regions_limit_costs_only_that_region_its_table(lab):
    searched = {"name": "g", "channels": [1], "setting_range": {"min": 0, "max": 63}}
    fixed = {"name": "b", "channels": [6], "setting": 44, "target": "21 dBm"}
    arrange(lab, ["fcc", "eu"], searched, fixed, setting_range=None)
    ended = trim(lab, "--per-region", "--json")
    outcomes = {region: lines[0]["outcome"] for region, lines in ended.json["regions"].items()}
    assert (ended.code, outcomes) == (1, {"fcc": "trimmed", "eu": "device-too-high"})


def test_a_hopping_radio_needs_a_peak_bench(lab):
    arrange(lab, ["fcc"], {"name": "BR", "channels": [39]}, band="bluetooth", bandwidth="1 MHz")
    refused = trim(lab)
    assert (refused.code, "method: peak" in refused.err) == (2, True)


def test_an_own_limit_binds_and_exposure_alone_says_so(lab):
    arrange(lab, ["fcc"], {"name": "b", "channels": [6]}, power_limit={"conducted": "19.2 dBm"})
    [line] = trim(lab, "--margin=1dB", "--json").json["trim"]
    assert (line["setting"], line["limited_by"]) == ("38", "own conducted")
    keys = yaml.safe_load(lab.device.read_text(encoding="utf-8"))
    del keys["power_limits"], keys["radios"][0]["power_limit"]
    lab.write("device.yaml", keys)
    assert "Only RF exposure was judged" in trim(lab).out


@pytest.mark.parametrize(
    ("regions", "options", "named"),
    [
        (["fcc"], ["--per-region"], "several regions"),
        (["fcc", "eu"], ["--out", "{region}.csv"], "--per-region"),
        (["fcc", "eu"], ["--per-region", "--out", "{region}.pdf"], "only a .csv"),
    ],
)
def test_what_cannot_be_done_per_region_is_refused_before_the_bench_is_touched(lab, regions, options, named):
    arrange(lab, regions, {"name": "b", "channels": [6]})
    refused = trim(lab, *options)
    assert (refused.code, named in refused.err, lab.log.exists()) == (2, True, False)


@pytest.mark.parametrize("readings", [2, 5, 7])
def test_an_interrupted_trim_resumes_to_the_same_tables(lab, readings):
    class Interrupting(api.Progress):
        seen = 0

        def reading(self, reading):
            self.seen += 1
            if self.seen == readings:
                raise KeyboardInterrupt

    # 20 dBm EIRP is 18 dBm into 2 dBi; with the margin that is setting 35. The FCC's 1 W gives 59.
    arrange(lab, ["fcc", "eu"], {"name": "b", "channels": [6]})
    with pytest.raises(KeyboardInterrupt):
        api.trim(
            lab.device, lab.bench, sim=True, scenario=lab.scenario, margin_db=1.2, per_region=True,
            progress=Interrupting(),
        )  # fmt: skip
    ended = lab.cli("resume", "--json", "--out", "{region}.csv")
    assert [lines[0]["setting"] for lines in ended.json["regions"].values()] == ["59", "35"]
    assert (ended.code, (lab.folder / "eu.csv").exists()) == (0, True)
