"""The drivers against what real devices answered, or their makers printed."""

import json
import re
from contextlib import closing

import pytest

from mpe_bench.inputs.instrument_model import listed_model
from mpe_instruments.dialogue import Dialogue, Refused, Step
from mpe_instruments.radios.firmware import FIRMWARES, nordic, railtest
from mpe_instruments.roles import Signal, Transmission
from tests.instruments.peers import Peer


@pytest.fixture(scope="module")
def replies(shared):
    """By the start of the device's name: what each line was answered with."""
    transcripts = json.loads((shared / "data" / "transcripts.json").read_text("utf-8"))["transcripts"]

    def of(device):
        found = {}
        for each in (each for each in transcripts if each["device"].startswith(device)):
            found |= {pair["send"]: pair["reply"] for pair in each.get("exchanges", ())}
            found |= dict(
                re.findall(r"(?m)^\w*> (\w.*)\n((?:(?!\w*> ?(?:\w|$)).*\n?)*)", each.get("text", ""))
            )
        return found

    return of


def ask(name, prompt, step, reply):
    def answer(line):
        return f"{line}\n{reply.strip() if line else ''}\n{prompt}".replace("\n", "\r\n").encode()

    with Peer(answer) as peer, closing(Dialogue(peer.connection(0.4), FIRMWARES[name].dialect)) as dialogue:
        dialogue.connect()
        return dialogue.ask(step)


def steps(name, label, frequency_mhz, power, **more):
    firmware = FIRMWARES[name]
    return [*firmware.start(Transmission("R", "m", label, frequency_mhz, **more), power), *firmware.stop]


def test_espressif(replies):
    # The excerpt ends before this line of the same session, in the example's README.
    real = replies("Espressif") | {"bt_tx_tone -e 0 -n 1 -p 0": "I (191970) phy: BT TX TONE STOP!"}
    wifi = steps("esp-cert-test", "1", 2412, 0, values=(("rate", "1"),))
    for step in {*wifi, *steps("esp-cert-test", "1", 2404, 8, phy="1M")}:
        assert ask("esp-cert-test", "phy> ", step, real[step.line])
    other_channel = steps("esp-cert-test", "11", 2462, 0, values=(("rate", "1"),))[2]
    with pytest.raises(Refused, match="chan=1,"):
        ask("esp-cert-test", "phy> ", other_channel, real[wifi[2].line])


def test_railtest(replies):
    real = replies("Silicon Labs")
    sent = steps("railtest", "64", 915, 140, values=(("plan_channel", "64"),))
    recorded = [step for step in sent if step.line.lower() in real]
    assert [step.line for step in recorded] == ["rx 0", "setChannel 64", "setPower 140"]
    for step in recorded:
        assert ask("railtest", "> ", step, real[step.line.lower()])
    with pytest.raises(Refused, match="gives only 10 dBm, not 14 dBm"):
        ask("railtest", "> ", railtest._set_power(140), real["setpower 100"])
    unasked_after_the_prompt = ask("railtest", "> ", Step("tx 1000", (r"^\{\{\(appMode",)), real["tx 1000"])
    assert len(unasked_after_the_prompt) == 3


def test_nrf70(replies):
    [real] = replies("nRF70").values()
    shown = {"init": 1, "tx_pkt_tput_mode": 0, "tx_pkt_rate": 6, "tx_pkt_num": -1, "tx_power": 30, "tx": 0}
    assert ask("nrf70", "uart:~$ ", nordic._confirm(**shown), real)
    with pytest.raises(Refused, match="'tx_power = 30'"):
        ask("nrf70", "uart:~$ ", nordic._confirm(**shown | {"tx_power": 3}), real)


def test_openthread(replies):
    real = replies("OpenThread")
    recorded = [step for step in set(steps("openthread-diag", "11", 2405, -10)) if step.line in real]
    assert len(recorded) == 7
    for step in recorded:
        assert ask("openthread-diag", "> ", step, real[step.line])


def test_radipower(replies):
    real = replies("RadiPower") | {"*IDN?": "D.A.R.E!!, RPR3006W, 2.27"}

    def answer(data):
        return f"{real.get(bytes.fromhex(data).decode().strip(), 'OK')}\n".encode()

    model = listed_model("RPR3006W")
    with Peer(answer, by_line=False) as peer, closing(model.build(peer.connection(2))) as meter:
        assert meter.connect().serial == "114.80.79.87.20.0.0.225"
        assert meter.read_power("A", Signal(1300)).power_dbm == pytest.approx(-38.81)
        real["FILTER 7"] = real["ACQ_SPEED 20"]
        with pytest.raises(Refused, match="ERROR 1"):
            meter.connect()
