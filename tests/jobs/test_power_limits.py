"""The power limits as a user meets them: in files, commands, exports and the exhibit."""

import csv
import re
from xml.etree import ElementTree

import pytest
from openpyxl import load_workbook

from mpe_bench import api
from mpe_bench.cli.views.live import LiveProgress
from tests.lab import device_keys

ONLY_EXPOSURE = "Only RF exposure was judged"
RADAR = {"band": "wifi-5", "modes": [{"name": "a", "channels": [100]}], "tpc": True}
BLUETOOTH = {"band": "bluetooth", "bandwidth": "1 MHz", "modes": [{"name": "BR", "channels": [39]}]}


def arrange(lab, regions=("fcc",), **radio):
    """One chain into 2 dBi."""
    keys = device_keys(**{"chains": 1, "device_class": "indoor-ap"} | radio)
    lab.write("device.yaml", keys | ({"power_limits": list(regions)} if regions else {}))
    lab.set_bench(count=1)


def page(assessment, lab):
    api.report(assessment, lab.folder / "exhibit.html")
    return (lab.folder / "exhibit.html").read_text(encoding="utf-8")


def test_29_dbm_at_5500_mhz_passes_exposure_and_fails_the_power_limit(lab):
    arrange(lab, target="29 dBm", **RADAR)
    outs = [f"--out=result.{suffix}" for suffix in ("csv", "xlsx", "xml", "html")]
    ended = lab.cli("evaluate", lab.device, "--json", *outs)
    verdicts = [ended.json[key] for key in ("verdict", "exposure_verdict", "power_verdict")]
    assert (ended.code, verdicts, ended.json["results"][0]["verdict"]) == (
        1,
        ["fail", "pass", "fail"],
        "pass",
    )
    check = ended.json["power_checks"][0]
    assert (check["rule"], check["quantity"], check["value_dbm"]) == ("47 CFR 15.407(a)(2)", "conducted", 29)
    assert check["limit_dbm"] == pytest.approx(23.979, abs=0.001)

    with (lab.folder / "result.csv").open(encoding="utf-8-sig") as file:
        [row] = csv.DictReader(file)
    assert (row["run_verdict"], row["verdict"], row["power_verdict"]) == ("fail", "pass", "fail")
    sheet = load_workbook(lab.folder / "result.xlsx")["Power limits"]
    assert [cell.value for cell in sheet["G"]] == ["quantity", "conducted", "psd"]
    suites = {each.get("name"): each.get("failures") for each in ElementTree.parse("result.xml").getroot()}
    assert suites == {"fcc": "0", "Power limits fcc": "1"}
    exhibit = (lab.folder / "result.html").read_text(encoding="utf-8")
    assert "complies with the FCC requirements for RF exposure" in exhibit
    assert "The device is not within the FCC limits on transmit power" in exhibit
    shown = lab.cli("show").out
    assert "5.03 dB over the fcc conducted limit" in shown
    assert "\nRF exposure\nRadio" in shown
    assert "Worst channel for RF exposure:" in shown
    assert "exposure: pass, power limits: fail" in lab.cli("runs").out
    for export in ("result.csv", "result.xlsx"):
        assert lab.cli("evaluate", lab.device, "--powers", export).code == 1


def test_without_the_key_everything_says_that_only_exposure_was_judged(lab):
    arrange(lab, (), target="29 dBm", **RADAR)
    result = api.evaluate(lab.device)
    assert (result.verdict, result.power_verdict, result.power_checks) == ("pass", None, ())
    assert ONLY_EXPOSURE in page(result, lab)
    assert ONLY_EXPOSURE in lab.cli("show").out
    assert ONLY_EXPOSURE in lab.cli("calc", "--frequency=5500MHz", "--eirp=29dBm").out


def test_compare_tells_of_a_changed_verdict_on_power(lab):
    for target in ("20 dBm", "29 dBm"):
        arrange(lab, target=target, **RADAR)
        api.evaluate(lab.device)
    assert api.compare(1, 2).verdicts == (("WLAN a channel 100", "fcc power limits", "pass", "fail"),)
    assert "Power limits: pass, then fail." in lab.cli("compare", 1, 2).out


def test_a_pass_in_the_exhibit_says_what_it_leaves_out(lab):
    arrange(lab, ("fcc", "ised"))
    exhibit = page(api.evaluate(lab.device), lab)
    assert "within the FCC and ISED limits on transmit power. Spectral density was not measured" in exhibit
    assert "not confirmed against the official text" in exhibit
    assert ONLY_EXPOSURE not in exhibit


def test_an_own_limit_is_judged_without_power_limits(lab):
    arrange(lab, (), power_limit={"eirp": "16 dBm"})
    ended = lab.cli("evaluate", lab.device)
    assert (ended.code, "1.00 dB over your own EIRP limit" in ended.out) == (1, True)
    assert lab.cli("runs", "--json").json["runs"][0]["power_verdict"] == "fail"


@pytest.mark.parametrize(
    ("regions", "radio", "named"),
    [
        (["us"], {}, "no power limits called 'us'"),
        (["fcc"], {"power_limit": {}}, "conducted, eirp or erp"),
        (["fcc"], {"power_limit": {"eirp": 30}}, "dBm"),
        (["fcc"], {"device_class": "router"}, "indoor-ap"),
        (["fcc"], {"hop_channels": 0}, "hop_channels"),
    ],
)
def test_bad_keys_are_refused(lab, regions, radio, named):
    arrange(lab, regions, **radio)
    with pytest.raises(api.InputError, match=named):
        api.evaluate(lab.device)


@pytest.mark.parametrize(
    ("radio", "rule", "limit_dbm"),
    [
        (BLUETOOTH, "47 CFR 15.247(b)(1)", 20.97),
        ({"band": "ble", "bandwidth": None, "hop_channels": 20}, "47 CFR 15.247(b)(3)", 30),
        (BLUETOOTH | {"band": None, "hop_channels": 20, "modes": [{"name": "x", "channels": ["2441 MHz"]}]},
         "47 CFR 15.247(b)(1)", 20.97),
        ({"band": "lte-2", "device_class": None, "modes": [{"name": "B2"}]}, "47 CFR 24.232(c)", 33.01),
        (RADAR | {"bandwidth": None}, "47 CFR 15.407(a)(2)", 23.04),
        (RADAR | {"bandwidth": "40 MHz", "bandwidth_26db": "41 MHz",
                  "modes": [{"name": "a", "channels": [100], "bandwidth": "20 MHz"}]},
         "47 CFR 15.407(a)(2)", 23.04),
    ],
)  # fmt: skip
def test_the_band_implies_the_service_and_the_width(lab, radio, rule, limit_dbm):
    arrange(lab, **radio)
    result = api.evaluate(lab.device)
    check = result.power_checks[0]
    assert (result.verdict, check.rule, round(check.limit_dbm, 2)) == ("pass", rule, limit_dbm)


def test_calc_takes_the_same_keys(lab):
    options = ("calc", "--frequency=5300MHz", "--power=23.5dBm", "--gain=5dBi", "--power-limits=fcc")
    unknown = lab.cli(*options, "--bandwidth=20MHz")
    assert (unknown.code, "State 'tpc' and 'bandwidth_26db'" in unknown.out) == (3, True)
    assert "limit in the strictest case" in " ".join(unknown.out.split())
    assert lab.cli(*options, "--tpc", "--bandwidth-26db=21MHz").code == 0
    assert lab.cli(*options, "--no-tpc", "--bandwidth-26db=21MHz", "--json").json["power_verdict"] == "fail"
    verdict, results, _ = api.calc("5500 MHz", power="29 dBm", gain="0 dBi", power_limits="fcc")
    assert (verdict, results[0].verdict) == ("fail", "pass")


def test_rules_prints_each_limit_with_how_it_is_known(lab):
    assert "min(250 mW, 11 dBm + 10 log B) - (G - 6) (text)" in lab.cli("rules", "fcc").out
    [region] = lab.cli("rules", "ised", "--json").json["power_limits"]
    assert {limit["known"] for rule in region["rules"] for limit in rule["limits"]} == {
        "memory",
        "second-hand",
    }


@pytest.mark.parametrize(("method", "verdict"), [("average", "inconclusive"), ("peak", "pass")])
def test_a_hopping_radio_passes_only_on_peak_readings_wherever_they_are_reused(lab, method, verdict):
    arrange(lab, target="8 dBm", **BLUETOOTH)
    lab.set_bench(model="N1912A", count=1, method=method)
    run = lab.simulate()
    api.report(run, lab.folder / "run.csv")
    again = api.evaluate(lab.device, run=run), api.evaluate(lab.device, powers=lab.folder / "run.csv")
    assert [each.power_verdict for each in (run, *again)] == [verdict] * 3


@pytest.mark.parametrize(("heading", "verdict"), [("Peak", "pass"), ("Average", "inconclusive")])
def test_a_table_says_whether_its_powers_are_peak(lab, heading, verdict):
    arrange(lab, **BLUETOOTH)
    table = lab.write("powers.csv", f"Frequency (MHz),{heading} power (dBm)\n2441,14\n")
    assert api.evaluate(lab.device, powers=table).power_verdict == verdict


def test_a_table_whose_gain_would_break_a_power_limit_is_refused(lab):
    arrange(lab, ("eu",), modes=[{"name": "b", "channels": [6]}])
    table = lab.write("powers.csv", "Frequency (MHz),Power (dBm),Gain (dBi)\n2437,15,8\n")
    with pytest.raises(api.InputError, match=r"over the limit \(eu\)"):
        api.evaluate(lab.device, powers=table)


def test_an_analyser_measures_the_density_that_a_meter_cannot(lab):
    # 17.9 dBm EIRP over 20 MHz would be 4.9 dBm/MHz, but the signal is narrower than its channel.
    arrange(lab, band="wifi-6", modes=[{"name": "ax", "channels": [1]}], target="15.9 dBm")
    lab.set_scenario(power=[15.9])
    assert lab.simulate().power_checks[1].verdict == "not-measured"
    lab.set_bench(model="FSV-7", count=1)
    run = lab.simulate()
    assert (run.power_checks[1].verdict, run.verdict) == ("fail", "fail")
    assert 5 < run.power_checks[1].value_dbm < 6.3
    assert 16 < run.emissions[0].spectrum.bandwidth_99_mhz < 20.5
    assert api.evaluate(lab.device, run=run).verdict == "fail"
    assert "Bandwidths from the analyser" in page(run, lab)
    for export in ("run.csv", "run.xlsx"):
        api.report(run, export)
        with pytest.raises(api.InputError, match=r"psd_dbm_per_mhz.*over the limit"):
            api.evaluate(lab.device, powers=export)


def radar_table(lab, headings, cells, chains=1, **radio):
    """19 dBm a chain at 5500 MHz. 15.407(a)(2) allows 11 dBm in a megahertz, and 11 + 10 log B in all."""
    arrange(
        lab, chains=chains, target=None, combining="uncorrelated", bandwidth_26db="20 MHz", **RADAR | radio
    )
    powers = ",".join(f"Chain {chain} (dBm)" for chain in range(chains))
    return lab.write("t.csv", f"Frequency (MHz),{powers}{headings}\n5500{',19' * chains}{cells}\n")


@pytest.mark.parametrize(
    ("headings", "over", "under", "chains"),
    [
        (",PSD (dBm/MHz)", ",11.1", ",10.9", 1),
        (",Power Density (dBm/1MHz)", ",11.1", ",10.9", 1),
        (",PSD (mW/MHz)", ",12.7", ",12.5", 1),
        (",PPSD (dBm/500kHz)", ",11.1", ",7.9", 1),
        (",Max PSD (dBm)", ",11.1", ",10.9", 1),
        (",EIRP PSD (dBm/MHz)", ",13.1", ",12.9", 1),
        (",Chain 0 PSD (dBm/MHz),Chain 1 PSD (dBm/MHz)", ",8.1,8.1", ",7.9,7.9", 2),
        (",26 dB Bandwidth (MHz)", ",12.5", ",12.7", 2),
    ],
)
def test_a_tables_density_or_bandwidth_over_a_power_limit_is_refused(lab, headings, over, under, chains):
    assert api.evaluate(lab.device, powers=radar_table(lab, headings, under, chains)).verdict in (
        "pass",
        "near",
    )
    table = radar_table(lab, headings, over, chains)
    with pytest.raises(api.InputError, match=r"over the limit \(47 CFR 15.407") as refused:
        api.evaluate(lab.device, powers=table)
    columns = re.findall(r'--column "([^"]*)"', str(refused.value))
    assert api.evaluate(lab.device, powers=table, columns=columns).verdict in ("pass", "near")


def test_a_density_in_another_table_counts_and_its_limit_does_not(lab):
    other = "\n\nFrequency (MHz),PSD (dBm/MHz),PSD limit (dBm/MHz)\n5500,{},17"
    assert api.evaluate(lab.device, powers=radar_table(lab, "", other.format(9))).verdict == "pass"
    with pytest.raises(api.InputError, match=r"12.00 dBm in 1000 kHz"):
        api.evaluate(lab.device, powers=radar_table(lab, "", other.format(12)))


def test_a_channel_near_a_power_limit_is_repeated_and_flagged_live(lab):
    arrange(lab, ("eu",), target={"1": "17.5 dBm", "default": "10 dBm"})
    live = LiveProgress()
    with live:
        run = lab.simulate(progress=live)
    assert [each.channel for each in run.run.readings] == [0, 0, 0, 1, 2]
    with live.console.capture() as shown:
        live.console.print(live.draw())
    assert shown.get().count("NEAR: power") == 1


@pytest.mark.parametrize(
    ("bandwidth", "expected"), [(None, "inconclusive"), ("0.95 MHz", "pass"), ("1.3 MHz", "fail")]
)
def test_bluetooth_gets_1_w_only_where_its_hops_are_known_not_to_overlap(lab, bandwidth, expected):
    arrange(lab, target="25 dBm", hop_channels=79, **BLUETOOTH | {"bandwidth": bandwidth})
    assert api.evaluate(lab.device).power_verdict == expected
