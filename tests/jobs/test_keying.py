"""From the two files to what the radio is sent: values, logins, and named firmware in a run and a trim."""

import math

import pytest

from mpe_bench import api
from tests.lab import CONSOLE, codes

SERIAL = "ASRL3::INSTR"
SPHERE_CM2 = 4 * math.pi * 20**2


def sent(result):
    lines = (line for each in result.run.readings for line in each.transcript.splitlines())
    return list(dict.fromkeys(line.removeprefix("dut > ") for line in lines if line.startswith("dut > ")))


def test_values_come_from_the_channel_the_mode_or_the_radio(lab):
    modes = [
        {"name": "b", "channels": [1, 6], "values": {"rate": {1: 5.5}}},
        {"name": "n", "channels": [1], "values": {"rate": "MCS 7", "spare": "x"}},
    ]
    lab.set_device(chains=1, values={"rate": 11, "country": "US"}, modes=modes)
    lab.set_bench(count=1, dut=CONSOLE | {"start": ["tx {frequency_khz} {rate!q} {country}"]})
    result = lab.simulate()
    assert {"tx 2412000 5.5 US", "tx 2437000 11 US", "tx 2412000 'MCS 7' US"} < set(sent(result))
    assert [note.text for note in result.notes if note.code == "value-not-sent"] == [
        "WLAN has the value 'spare', but its control doesn't send {spare}."
    ]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"rat": 6}, "has no 'rate' under 'values'"),
        ({"rate": {1: 6}}, "no values.rate for channel 6"),
        ({"rate": {13: 6, "default": 9}}, "no channel '13' of WLAN"),
        ({"rate": 6, "channel": 3}, "'channel' can't name a value"),
        ({"rate": "6; reboot"}, r"Write \{rate!q\}"),
    ],
)
def test_values_that_are_refused(lab, values, message):
    lab.set_device(values=values)
    lab.set_bench(dut=CONSOLE | {"start": ["tx {channel} {rate}"]})
    with pytest.raises(api.InputError, match=message):
        api.check(lab.device, lab.bench)


def test_a_reading_is_not_reused_for_another_rate(lab):
    lab.set_device(chains=1, values={"rate": 6})
    lab.set_bench(count=1, dut={"control": "nrf70", "resource": SERIAL, "settle": "0 ms"})
    run = lab.simulate().run.id
    lab.set_device(chains=1, values={"rate": 54})
    with pytest.raises(api.InputError, match="--accept-changes"):
        api.evaluate(lab.device, run=run, log=lab.log)


def test_a_login_is_simulated_without_its_password(lab, monkeypatch):
    monkeypatch.setenv("DUT_PASSWORD", "open sesame")
    login = {"user": "root", "password_env": "DUT_PASSWORD"}
    keys = {"login": login, "prompt": "# $", "setup": ["radio test-mode"], "refuse": "(?i)error|invalid"}
    lab.set_bench(dut=CONSOLE | keys | {"expect": "^OK$"})
    result = lab.simulate()
    assert (result.verdict, sent(result)[:2]) == ("pass", ["(login as root)", "radio test-mode"])


@pytest.mark.parametrize("key", ["password", "password_env"])
def test_a_password_in_the_file_is_refused_and_not_shown(lab, key):
    lab.set_bench(dut=CONSOLE | {"login": {"user": "root", key: "open sesame"}})
    ended = lab.cli("check", "device.yaml", "--bench", "bench.yaml")
    assert ended.code == 2 and "password_env" in ended.err and "sesame" not in ended.err


def test_a_firmware_s_default_power_is_pointed_out(lab):
    lab.set_device(chains=1, band="ble", bandwidth="1 MHz", modes=[{"name": "LE", "channels": [19]}])
    lab.set_bench(count=1, dut={"control": "nordic-radio-test", "resource": SERIAL})
    assert "default-setting" in codes(api.check(lab.device, lab.bench))


WIFI = {"values": {"rate": 6}, "modes": [{"name": "m", "channels": [1]}]}
THREAD = {"band": "802.15.4", "bandwidth": "2 MHz", "modes": [{"name": "m", "channels": [11]}]}


@pytest.mark.parametrize(
    ("control", "radio", "settings", "lowest", "high_db"),
    [
        ("esp-cert-test", WIFI, range(81), "80", 0.044),  # its twin's 99 % is corrected as 98 %
        ("railtest", THREAD, range(-100, 201), "-100", 0),
        ("nordic-radio-test", THREAD, range(-20, 9, 4), "-20", 0),
    ],
)
def test_a_trim_needs_only_a_range(lab, control, radio, settings, lowest, high_db):
    gain_dbi = 31.53
    span = {"min": settings[0], "max": settings[-1]}
    lab.set_device(antennas=[f"{gain_dbi} dBi"], setting_range=span, target="3 dBm", **radio)
    lab.set_bench(count=1, loss="10 dB", dut={"control": control, "resource": SERIAL, "settle": "0 ms"})
    allowed_dbm = 10 * math.log10(SPHERE_CM2) - gain_dbi - 1
    with lab.served() as sim:
        found = api.trim(lab.device, lab.twin, margin_db=1)
        [channel] = found.channels
        powers_dbm = {
            each: sim.true_power_dbm("WLAN", "m", channel.frequency_mhz, 0, each) for each in settings
        }
    best = max((each for each, dbm in powers_dbm.items() if dbm + high_db <= allowed_dbm), key=powers_dbm.get)
    assert (channel.outcome, channel.setting) == ("trimmed", str(best))
    assert found.assessment.run.readings[0].setting == lowest


def test_a_range_that_the_firmware_can_not_take_is_refused(lab):
    lab.set_device(chains=1, setting_range={"min": 0, "max": 40}, **WIFI)
    lab.set_bench(count=1, dut={"control": "nrf70", "resource": SERIAL})
    with pytest.raises(api.InputError, match=r"change its 'setting_range', since nrf70 takes .* 0 to 24"):
        api.trim(lab.device, lab.bench, sim=True)
