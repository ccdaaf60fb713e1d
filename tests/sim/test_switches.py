"""Chain 0 arrives at 0 dBm and chain 1 at -3 dBm."""

import pytest
from pytest import approx

from mpe_sim.spec import Fault
from tests.sim.rig import path, rig

# Model: the ports of chains 0 and 1, the lines that select them, and a read-back that means chain 0.
SWITCHES = {
    "RC-1SP4T-A18": ("1", "4", "SP4TA:STATE:1", "SETP=8", "SWPORT?"),
    "RC-2SP6T-A12": ("B1", "B6", "SP6TB:STATE:1", "SP6TB:STATE:6", "SP6TB:STATE?"),
    "RC-2SPDT-A18": ("A1", "A2", "SETP=2", "SETA=1", None),
    "11713C": ("209", "!209", "ROUT:CLOS (@209)", "ROUTe:OPEN (@209)", "ROUT:CLOS? (@209)"),
    "34980A": ("1001", "1002", "ROUT:CLOS (@1001)", "ROUT:CLOS (@1002)", "ROUT:CLOS? (@1001)"),
    "OSP220": (
        "F01M01(0101)",
        "F01M01(0201)",
        "ROUT:CLOS (@F01M01(0101))",
        "ROUT:CLOS (@F01A11(0201))",
        "ROUT:CLOS? (@F01M01(0101))",
    ),
}


def switched(model, *ports, **more):
    return rig(
        switch=model, paths=[path(n, switch="switch", port=port) for n, port in enumerate(ports)], **more
    )


def connect(r, model):
    switch = r.connect("switch")
    if not model.startswith("RC"):
        return switch, lambda line: switch.ask(f"{line};*OPC?")
    assert switch.file.readline() == b"\n"
    return switch, switch.ask


@pytest.mark.parametrize("model", SWITCHES)
def test_the_meter_sees_the_selected_chain(model):
    *ports, first, second, read_back = SWITCHES[model]
    with switched(model, *ports) as r:
        meter, (switch, select) = r.meter(), connect(r, model)
        assert int(select(first)) == 1
        assert read_back is None or switch.ask(read_back) == "1"
        r.key()
        assert meter.number("READ?") == approx(0, abs=1e-6)
        select(second)
        assert meter.number("READ?") == approx(-3)
        assert (r.bench.counts.switch_moves, r.bench.counts.hot_switches) == (2, 1)


@pytest.mark.parametrize("model", [model for model in SWITCHES if SWITCHES[model][-1]])
def test_a_stuck_switch_accepts_the_command_and_stays(model):
    *ports, first, _, read_back = SWITCHES[model]
    with switched(model, *ports, faults=(Fault("stuck-switch", chain=0, times=1),)) as r:
        meter, (switch, select) = r.meter(), connect(r, model)
        assert int(select(first)) == 1
        assert switch.ask(read_back) != "1"
        r.key()
        assert meter.number("READ?") == approx(-3)
        select(first)
        assert switch.ask(read_back) == "1"


def test_a_34945a_hides_a_stuck_relay_unless_it_verifies():
    with switched("34980A", "1101", "1102", faults=(Fault("stuck-switch"),)) as r:
        switch = r.connect("switch")
        assert "34945A" in switch.ask("SYST:CTYP? 1")
        assert switch.ask("ROUT:CLOS (@1101);CLOS? (@1101,1102)") == "1,0"
        assert switch.ask("ROUT:CHAN:VER:ENAB ON,(@1101);:ROUT:CLOS? (@1101:1102)") == "0,1"


def test_an_11713_leaves_other_lines_closed():
    with switched("11713B", "101", "102") as r:
        meter = r.meter()
        r.key()
        r.connect("switch").send("ROUT:CLOS (@101)")
        assert meter.number("READ?") == approx(1.764, abs=0.001)  # 1 mW + 0.501 mW


def test_a_mini_circuits_switch_answers_everything_and_knows_no_scpi():
    with switched("RC-1SP4T-A18", "1") as r:
        switch, _ = connect(r, "RC")
        assert switch.ask("MN?") == "MN=RC-1SP4T-A18"
        assert switch.ask("SN?").startswith("SN=SIM")
        assert switch.ask("*IDN?").startswith("-99")
        assert [switch.ask("SP4TA:STATE:5"), switch.ask("SP4TB:STATE:1")] == ["0", "0"]
        assert [switch.ask("SP4TA:STATE:3"), switch.ask("SWPORT?")] == ["1", "4"]


@pytest.mark.parametrize(("model", "port"), [("RC-1SP4T-A18", "5"), ("11713B", "201"), ("OSP120", "3")])
def test_a_port_that_the_switch_lacks_is_refused(model, port):
    with pytest.raises(ValueError, match=f"has no port '{port}'"), switched(model, port):
        pass


def test_a_cable_is_connected_only_where_the_operator_put_it():
    with rig(paths=[path(0, by_hand=True), path(1, by_hand=True)]) as r:
        meter = r.meter()
        r.key()
        assert meter.number("READ?") < -60
        for chain, power_dbm in ((1, -3), (0, 0)):
            assert r.tell("move_cable", radio="WLAN", chain=chain, instrument="meter", input="A") == "OK"
            assert meter.number("READ?") == approx(power_dbm, abs=1e-6)
        assert r.tell("move_cable", radio="WLAN", chain=2, instrument="meter", input="A").startswith("ERROR")
        assert (r.bench.counts.cable_moves, r.bench.counts.prompts) == (2, 4)
