"""What the person at the bench is asked. The test plays that person, through the simulator's operator."""

import re
from contextlib import closing, contextmanager

import pytest

from mpe_bench import api
from mpe_instruments.operator import RemoteOperator
from mpe_instruments.roles import Connection, Transmission
from tests.lab import CONSOLE, codes, voided


@contextmanager
def person(lab, forgets=()):
    """Does as told, but for the prompts whose numbers are in `forgets`."""
    prompts = []
    with (
        lab.served(operator=None) as sim,
        closing(RemoteOperator(Connection(sim.operator_resource))) as hands,
    ):

        def ask(prompt):
            prompts.append(prompt.split(". Then")[0])
            if len(prompts) in forgets:
                return ""
            if found := re.search(r"Connect WLAN chain (\d)", prompt):
                hands.move_cable("WLAN", int(found[1]), "meter", "A")
            elif found := re.search(r"channel (\d+) \((\d+) MHz", prompt):
                hands.start_radio(Transmission("WLAN", "b", found[1], float(found[2]), ()))
            elif "Switch the transmitter off" in prompt:
                hands.stop_radio()
            return ""

        yield ask, prompts


@pytest.mark.parametrize(
    ("wiring", "dut", "instruction"), [("switch", None, "Start"), ("hand", CONSOLE, "Connect")]
)
def test_steps_are_numbered(lab, wiring, dut, instruction):
    lab.set_bench(wiring, dut=dut, hot_switching=True)
    with person(lab) as (ask, prompts):
        assert lab.measure(ask=ask).verdict == "pass"
    numbered = [prompt.split()[:4] for prompt in prompts if prompt[0].isdigit()]
    assert numbered == [[n, "of", "3:", instruction] for n in "123"]


def test_a_missing_signal_asks_before_it_is_read_again(lab):
    lab.set_device(chains=1)
    lab.set_bench("hand", count=1, dut=None)
    with person(lab, forgets=[2]) as (ask, prompts):
        result = lab.measure(ask=ask)
    assert (result.verdict, len(voided(result))) == ("pass", 1)
    assert "check its cable" in prompts[3] and "Retry" in prompts[3]
    assert prompts[4] == prompts[1]


def test_a_radio_left_on_is_told_only_until_it_is_switched_off(lab):
    lab.set_device(chains=1)
    lab.set_bench("hand", count=1, dut=None)
    with person(lab) as (ask, prompts):
        with pytest.raises(api.RunStopped) as stopped:
            lab.measure(ask=lambda prompt: ask(prompt) if len(prompts) < 2 else "q")
        assert "radio-left-on" in codes(stopped.value.assessment)
        result = api.resume(log=lab.log, ask=ask)
    assert result.verdict == "pass"
    assert not any(code.startswith("radio-") for code in codes(result))
    assert {"radio-left-on", "radio-switched-off"} <= codes(result.run)
    lab.cli("report", "--out", "exhibit.html")
    assert "left on" not in (lab.folder / "exhibit.html").read_text("utf-8")
