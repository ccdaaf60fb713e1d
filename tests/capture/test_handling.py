"""What must happen before a reading: the radio and the switch settle, and no hand meets a live port."""

import time

import pytest

from mpe_bench import api
from mpe_bench.log.store import Log
from mpe_instruments.operator import RemoteOperator
from tests.lab import CONSOLE, bench_keys

KEYING_S, SWITCH_S = 20, 50  # no test waits so long: the sleep is only noted


@pytest.mark.parametrize("switch", ["RC-1SP4T-A18", "11713C"])
def test_each_keying_and_each_switch_move_settles_before_the_next_reading(lab, monkeypatch, switch):
    lab.set_device(chains=2, modes=[{"name": "b", "channels": [1, 6]}])
    keys = bench_keys(count=2, dut=CONSOLE | {"settle": f"{KEYING_S} s"})
    keys["instruments"]["switch"] |= {"model": switch, "settle": f"{SWITCH_S} s"}
    for chain in keys["chains"] if switch == "11713C" else ():
        chain["switch"]["port"] += 100
    lab.write("bench.yaml", keys)
    lab.set_scenario(reading_time="1 ms")  # an instant bench has instant relays
    waits, per_reading = [], []

    class Watching(api.Progress):
        def reading(self, reading):
            moved = "switch > " in reading.transcript
            per_reading.append((moved, [round(wait, -1) for wait in waits if wait > 5]))
            waits.clear()

    monkeypatch.setattr(time, "sleep", waits.append)
    lab.simulate(progress=Watching())
    both, keying = (True, [SWITCH_S, KEYING_S]), (False, [KEYING_S])
    assert per_reading == [both, both, keying, both]


@pytest.mark.parametrize("hot_switching", [False, True])
def test_the_radio_is_off_whenever_a_cable_is_moved_by_hand(lab, monkeypatch, hot_switching):
    lab.set_bench("hand", hot_switching=hot_switching)
    move, was_on = RemoteOperator.move_cable, []
    with lab.served() as sim:

        def watched(*arguments):
            was_on.append(sim.transmitting)
            move(*arguments)

        monkeypatch.setattr(RemoteOperator, "move_cable", watched)
        assert lab.measure().verdict == "pass"
    assert was_on == [False] * 3


def test_a_commit_is_synced_to_disk(lab):
    with Log(lab.log, write=True) as log:
        assert log._db.execute("PRAGMA synchronous").fetchone()[0] >= 2  # FULL or EXTRA
