"""The commands as a user types them."""

import json
import socket
import time

import pytest

from mpe_bench import api
from tests.lab import CONSOLE, device_keys

SIM = ("run", "device.yaml", "--bench", "bench.yaml", "--sim", "--scenario", "scenario.yaml")
RESULT_KEYS = {
    "radio", "mode", "channel", "frequency_mhz", "rules", "chains_dbm", "total_mw", "total_dbm",
    "evaluated_dbm", "gain_dbi", "eirp_dbm", "density_mw_cm2", "limit_mw_cm2", "ratio", "margin_db",
    "safe_distance_cm", "max_gain_dbi", "verdict", "exemptions", "notes",
}  # fmt: skip


def test_init_writes_files_that_run_and_never_overwrites(lab):
    assert lab.cli("init", "new").code == 0
    assert lab.cli("run", "new/device.yaml", "--bench", "new/bench.yaml", "--sim").code == 0
    lab.bench.unlink()
    mine = lab.device.read_bytes()
    assert lab.cli("init").code == 2
    assert lab.device.read_bytes() == mine and not lab.bench.exists()


def test_every_command_prints_the_same_shape_and_nothing_else(lab):
    calc = ("calc", "--frequency", "2412MHz", "--eirp", "1W")
    for command in (SIM, ("resume",), ("show",), ("evaluate", "device.yaml"), calc):
        document = lab.cli(*command, "--json").json
        assert document.keys() >= {"format", "run", "simulated", "verdict", "results", "simultaneous"}
        assert document["results"][0].keys() >= RESULT_KEYS
    assert [(each["run"], each["simulated"]) for each in lab.cli("runs", "--json").json["runs"]] == [
        (1, True), (2, False),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("gain", "options", "code", "word"),
    [(2, (), 0, "PASS"), (17, (), 0, "NEAR"), (17, ("--fail-on", "near"), 1, "NEAR"), (20, (), 1, "FAIL")],
)
def test_verdicts_are_words_and_exit_codes(lab, gain, options, code, word):
    lab.set_device(antennas=[f"{gain} dBi"] * 3)
    ended = lab.cli(*SIM, *options)
    assert ended.code == code
    assert f"Verdict: {word}" in ended.out and "SIMULATED" in ended.out
    assert word in ended.err.upper() and "\x1b" not in ended.out + ended.err


def test_the_summary_says_what_would_bring_a_failing_channel_back(lab):
    lab.set_device(antennas=["20 dBi"] * 3)
    lab.set_scenario(power=[15] * 3, transmit=[{"channel": 6, "power": "16 dBm"}])
    # 3 · 39.81 mW · 100 / 5026.5 cm² = 2.376, which is 3.759 dB and 30.83 cm
    assert (
        "Worst channel: WLAN b channel 6, 237.7 % of the fcc limit, margin -3.76 dB. "
        "It needs 3.76 dB less power or gain, or a distance of 30.9 cm."
    ) in lab.cli(*SIM).out


def test_check_lists_each_points_loss(lab):
    points = lab.cli("check", "device.yaml", "--bench", "bench.yaml", "--json").json["points"]
    wanted = {"radio": "WLAN", "mode": "b", "channel": "6", "frequency_mhz": 2437, "chain": 1, "loss_db": 20}
    assert len(points) == 9 and points[4].items() >= wanted.items()
    assert lab.cli("check", "device.yaml", "--json").json["points"][0]["loss_db"] is None
    assert "Expected time" in lab.cli("check", "device.yaml", "--bench", "bench.yaml").out


def test_show_traces_a_reading_to_its_traffic(lab):
    lab.set_scenario({"kind": "sentinel", "times": 1}, power=[15] * 3)
    lab.cli(*SIM)
    text = lab.cli("show", "--transcript").out
    assert all(part in text for part in ("void: chain 0", "AVGPM", "-5.00", "dut > tx b 2412", "*IDN?"))
    reading = lab.cli("show", "--transcript", "--json").json["readings"][1]
    assert reading["raw_dbm"] + reading["loss_db"] == reading["power_dbm"] and reading["transcript"]


@pytest.mark.parametrize("wiring", ["switch", "hand"])
def test_a_simulator_in_another_process_gives_the_same_powers(lab, wiring):
    program = {"control": "command", "start": ["no-such-program {channel}"], "stop": ["off"], "settle": "0 s"}
    lab.set_bench(wiring, dut=CONSOLE if wiring == "switch" else program)
    lab.set_scenario(noise="0.05 dB", seed=5)
    server = lab.start("sim", *SIM[1:4], *SIM[5:], "--write-bench", "served.yaml")
    try:
        while not (lab.folder / "served.yaml").exists():
            assert server.poll() is None, server.stderr.read()
            time.sleep(0.02)
        apart = lab.cli("run", "device.yaml", "--bench", "served.yaml", "--no-input", "--json").json
    finally:
        server.terminate()
        server.communicate(timeout=30)
    assert apart["simulated"] is True
    assert apart["results"] == lab.cli(*SIM, "--json").json["results"]


def test_read_gives_one_corrected_reading_and_leaves_the_radio_alone(lab):
    lab.set_scenario(power=[15, 13, 11])
    with lab.served() as sim:
        _, host, port, _ = sim.resources["dut"].split("::")
        with socket.create_connection((host, int(port))) as console:
            console.sendall(b"tx b 2437\n")
            console.recv(100)
            seen = lab.cli(
                "read", "--bench", "twin.yaml", "--frequency", "2.437GHz", "--chain", 1, "--json"
            ).json
            assert sim.transmitting
    assert (seen["raw_dbm"], seen["power_dbm"]) == pytest.approx((-7, 13), abs=0.02)
    assert seen["simulated"] and not lab.log.exists()


@pytest.mark.parametrize("out", ["missing/exhibit.pdf", "exhibit.txt", "."])
def test_a_bad_out_is_refused_before_measuring(lab, out):
    assert lab.cli(*SIM, "--out", out).code == 2
    assert not lab.log.exists()


def test_an_export_never_overwrites_the_table_that_it_came_from(lab):
    lab.write("powers.csv", "frequency_mhz,chain0_dbm\n2412,1\n")
    assert (
        "would overwrite"
        in lab.cli("evaluate", "device.yaml", "--powers", "powers.csv", "--out", "./powers.csv").err
    )


def test_a_locked_file_costs_neither_the_run_nor_the_other_files(lab, monkeypatch):
    replace = type(lab.folder).replace

    def held_by_excel(staged, target):
        if target.suffix == ".csv":
            raise PermissionError(13, "Access is denied")
        return replace(staged, target)

    with monkeypatch.context() as patch:
        patch.setattr(type(lab.folder), "replace", held_by_excel)
        ended = lab.cli(*SIM, "--out", "a.csv", "--out", "a.json")
    assert ended.code == 3 and "close it" in ended.err and "mpe-bench report 1 --out a.csv" in ended.err
    assert json.loads((lab.folder / "a.json").read_bytes())["verdict"] == "pass"
    assert lab.cli("report", "--out", "a.csv").code == 0 and (lab.folder / "a.csv").exists()


def test_users_text_stays_text_in_the_terminal(lab):
    lab.set_device(modes=None, target=None, chains=1)
    lab.write("powers.csv", "mode,frequency_mhz,chain0_dbm\n[red]x[/] 无线 {0} %s,2412,1\n")
    assert "[red]x[/] 无线 {0} %s" in lab.cli("evaluate", "device.yaml", "--powers", "powers.csv").out


@pytest.mark.parametrize(
    "arguments", [(), ("rnu",), ("run",), ("run", "device.yaml"), ("run", "none.yaml", "--sim"), ("show",),
                  ("run", "device.yaml", "--sim", "--rules", "fc"), ("calc", "--power", "1W"), ("report",)],
)  # fmt: skip
def test_bad_usage_exits_with_2(lab, arguments):
    ended = lab.cli(*arguments)
    assert (ended.code, ended.out) == (2, "")
    assert ended.err and "Traceback" not in ended.err


def test_rules_prints_limits_and_sources(lab):
    assert all(name in lab.cli("rules").out for name in ("fcc-kdb-v06", "ised-6", "icnirp-2020", "japan"))
    assert all(
        part in lab.cli("rules", "fcc").out for part in ("f/1500", "1.1310", "fcc-sar", "Occupational")
    )
    assert lab.cli("rules", "ised", "--json").json["rules"][0]["id"] == "ised-6"


@pytest.mark.parametrize(("density", "code"), [("0.0629", 0), ("0.0994", 1)])
def test_audit_exits_with_1_on_a_disagreement(lab, density, code):
    # 100 mW · 3.162 / 5026.5 cm² = 0.0629; the other takes 5 dBi for a factor of 5.
    lab.write("table.csv", f"Frequency (MHz),Power (dBm),Density (mW/cm2)\n2412,20,{density}\n")
    options = ("audit", "table.csv", "--gain", "5dBi", "--distance", "20cm")
    assert (lab.cli(*options).code, lab.cli(*options, "--json").json["agrees"]) == (code, not code)


def test_the_api_and_the_command_agree(lab):
    assert api.to_json(lab.simulate()) == lab.cli("show", "--json").json


def test_a_note_names_the_radio_or_the_channel_that_it_is_about(lab):
    module = {
        "name": "LTE",
        "modes": [{"name": "m", "channels": ["2 GHz"], "eirp": "1 W", "tolerance": "1 dB"}],
    }
    keys = device_keys(modes=[{"name": "b", "channels": [1, {"7": "2437 MHz"}]}])
    lab.write("device.yaml", keys | {"radios": [*keys["radios"], module]})
    out = lab.cli("evaluate", "device.yaml").out
    assert "- WLAN: No tune-up tolerance" in out and "- WLAN b channel 7: Channel 7" in out


def test_a_group_that_fails_alone_is_named(lab):
    radios = [{"name": n, "modes": [{"name": "m", "channels": ["2 GHz"], "eirp": "3 W"}]} for n in "AB"]
    lab.write("device.yaml", {"device": {"name": "Pair"}, "radios": radios})
    out = lab.cli("evaluate", "device.yaml").out
    assert "Worst group: A + B, 119.4 %" in out  # 6000 mW / 5026.5 cm²
    assert "Verdict: FAIL (channels: 2 pass; radios together: 1 fail)" in out
