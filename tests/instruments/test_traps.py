"""States and behaviours that the sources allow, and that the twins don't show unless they are told to."""

from contextlib import closing

import pytest

from mpe_instruments.registry import find_model
from mpe_instruments.roles import Signal
from tests.instruments.peers import Peer
from tests.instruments.twins import NARROW_BURSTS, WIDE, WIDE_BURSTS, rig


def near(level_dbm, abs=0.02):
    return pytest.approx(level_dbm, abs=abs)


def test_an_average_sensor_beside_a_gated_one_is_read_in_its_own_window(monkeypatch):
    with rig("N1912A") as bench:
        ask = bench.reader._scpi.ask_or_explain
        monkeypatch.setattr(
            bench.reader._scpi, "ask_or_explain", lambda query: "E9300A" if "SENS2" in query else ask(query)
        )
        bench.reader.connect()
        bench.reader.read_limits("B")
        bench.key(WIDE_BURSTS)
        bench.reader.read_power("A", WIDE_BURSTS.signal("gated"))
        bench.key(NARROW_BURSTS)
        # 1 dB less than input A, on for 60 % of the time.
        assert bench.reader.read_power("B", NARROW_BURSTS.signal()).power_dbm == near(-1.7 - 1 - 2.218)


def test_setting_up_an_input_leaves_no_window_on_the_wrong_one():
    with rig("N1912A") as bench:
        bench.reader.connect()
        bench.key(WIDE_BURSTS)
        bench.reader.read_power("B", WIDE_BURSTS.signal("gated"))
        bench.reader.read_limits("A")
        assert bench.reader.read_power("B", WIDE_BURSTS.signal("gated")).power_dbm == near(2.6 - 1)


def test_a_p_series_average_does_not_inherit_a_bursts_gate():
    with rig("N1911A") as bench:
        bench.reader.connect()
        bench.key(WIDE_BURSTS)
        bench.reader.read_power("A", WIDE_BURSTS.signal("gated"))
        bench.reader.read_power("A", WIDE_BURSTS.signal())
        gate_s, count = bench.reader._scpi.ask_numbers("SENS1:SWE1:TIME?", "SENS1:AVER:COUN?")
        assert gate_s * count >= 5 * 0.03  # five of the longest periods allowed


def test_a_base_unit_whose_sensor_resets_to_a_moving_average():
    with rig("NRP2") as bench:
        bench.twin.adjust("filter", preset="MOV")
        bench.reader.connect()
        bench.key(WIDE)
        assert bench.reader.read_power("A", WIDE.signal()).power_dbm == near(WIDE.level_dbm)


def test_an_nrp_that_reports_idle_too_soon_does_not_pass_the_average_off_as_the_burst():
    state = {"running": 1e-4, "result": 0.0}

    def answer(line):
        replies = []
        for command in line.split(";"):
            if "BURS:AVG" in command:
                state["running"] = 1e-3
            if command == "*OPC?":
                state["result"] = state["running"]
            known = {"*IDN?": "R&S,NRP18S,1,1", ":FETC?": state["result"], ":SYST:ERR?": '0,"No error"'}
            replies += [str(known.get(command, 0))] * ("?" in command)
        return f"{';'.join(replies)}\n".encode() if replies else None

    with Peer(answer) as peer, closing(find_model("NRP18S").build(peer.connection(2))) as meter:
        meter.connect()
        assert meter.read_power("A", Signal(2437, "gated")).power_dbm == near(0)


@pytest.mark.parametrize("name", ["SSA3032X", "DSA832"])
def test_a_correction_table_that_outlives_a_reset_is_switched_off(name):
    with rig(name) as bench:
        bench.twin.adjust("corrections_on", kept=True)
        bench.reader.connect()
        bench.key(WIDE)
        assert bench.reader.read_power("A", WIDE.signal()).power_dbm == near(WIDE.level_dbm, 0.1)


def test_a_rigol_runs_as_many_sweeps_as_it_is_to_average():
    with rig("DSA832") as bench:
        bench.reader.connect()
        bench.key(WIDE_BURSTS)
        bench.reader.read_power("A", WIDE_BURSTS.signal())
        assert bench.twin.sweep().count == 100


def test_a_siglent_gets_the_attenuation_that_its_reference_level_needs():
    with rig("SSA3032X") as bench:
        bench.reader.connect()
        bench.key(WIDE)
        bench.reader.read_power("A", WIDE.signal(expected_dbm=WIDE.level_dbm))
        assert float(bench.reader._scpi.link.query(":DISP:WIND:TRAC:Y:RLEV?")) >= WIDE.level_dbm + 7
