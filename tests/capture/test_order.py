"""The sweep's cost, as the simulator counts it, against the least that each plan allows."""

import pytest

from mpe_bench import api
from tests.lab import CONSOLE, bench_keys, instrument

POWERS = [15.5, 14.25, 13.0]


def counted(lab):
    lab.set_scenario(power=POWERS)
    with lab.served() as sim:
        result = lab.measure()
        assert not sim.transmitting
        for each in result.results:
            assert each.chains_dbm == pytest.approx(POWERS, abs=0.02)
        return sim.counts, result


def test_with_a_switch_each_channel_is_tuned_once_and_the_switch_moves_cold(lab):
    counts, result = counted(lab)
    order = [(each.channel, each.chain) for each in result.run.readings]
    assert order == [(0, 0), (0, 1), (0, 2), (1, 2), (1, 0), (1, 1), (2, 1), (2, 0), (2, 2)]
    assert counts.retunes == 3
    assert counts.switch_moves <= 1 + 3 * 2
    assert (counts.hot_switches, counts.prompts) == (0, 0)


def test_hot_switching_keys_each_channel_once(lab):
    lab.set_bench(hot_switching=True)
    counts, _ = counted(lab)
    assert counts.keyings == 3
    assert counts.hot_switches >= 6


def test_by_hand_each_chain_is_connected_once(lab):
    lab.set_bench("hand")
    counts, _ = counted(lab)
    assert (counts.cable_moves, counts.prompts) == (3, 3)
    assert counts.retunes == 3 + 2 + 2


def test_separate_sensors_need_one_keying_a_channel(lab):
    lab.set_bench("sensors")
    counts, _ = counted(lab)
    assert (counts.keyings, counts.switch_moves, counts.prompts) == (3, 0, 0)


def test_a_start_that_names_the_chain_is_sent_for_each(lab):
    lab.set_bench("sensors", dut=CONSOLE | {"start": ["tx {frequency_mhz} {chain_mask}"]})
    counts, result = counted(lab)
    assert counts.keyings == 9
    assert "dut > tx 2412 4" in result.run.readings[2].transcript


def test_a_manual_radio_is_asked_off_only_at_the_start_and_the_end(lab):
    lab.set_bench("sensors", dut=None)
    counts, _ = counted(lab)
    assert counts.prompts == 1 + 3 + 1


def test_a_fixed_input_beside_a_moved_one_is_read_in_the_first_round(lab):
    keys = bench_keys("hand")
    keys["chains"][2]["input"] = "B"
    lab.write("bench.yaml", keys)
    counts, _ = counted(lab)
    assert (counts.cable_moves, counts.keyings, counts.readings >= 9) == (2, 6, True)


@pytest.mark.parametrize("wiring", ["switch", "hand", "sensors"])
def test_check_foresees_the_handling(lab, wiring):
    lab.set_bench(wiring)
    foreseen = api.check(lab.device, lab.bench).estimate
    counts, result = counted(lab)
    assert (foreseen.keyings, foreseen.cable_moves) == (counts.keyings, counts.cable_moves)
    assert foreseen.readings == len(result.run.readings)


def test_each_radio_has_its_own_control_and_chains_and_only_one_is_on(lab):
    lab.write("device.yaml", """
        device: {name: Two radios}
        radios:
          - {name: WLAN, antennas: [2 dBi], modes: [{name: b, channels: [2412 MHz], target: 15 dBm}]}
          - {name: BLE, band: ble, antennas: [0 dBi], modes: [{name: 1M, channels: [19], target: 4 dBm}]}
    """)  # fmt: skip
    lab.write("bench.yaml", {
        "instruments": {"meter": instrument("N1914A")},
        "chains": {
            "WLAN": [{"instrument": "meter", "input": "A", "loss": "20 dB"}],
            "BLE": [{"instrument": "meter", "input": "B", "loss": "10 dB"}],
        },
        "dut": {"WLAN": CONSOLE, "BLE": {"control": "ble-hci", "resource": "ASRL3::INSTR", "settle": "0 s"}},
    })  # fmt: skip
    lab.set_scenario(transmit=[{"radio": "WLAN", "power": "14 dBm"}, {"radio": "BLE", "power": "3 dBm"}])
    result = lab.simulate()
    assert [each.chains_dbm[0] for each in result.results] == pytest.approx([14, 3], abs=0.02)
    ble = result.run.readings[-1]
    assert ble.test_duty_cycle == pytest.approx(376 / 625)  # 37 bytes at 1 Mb/s, in one slot
    assert "dut WLAN > tx off" in ble.transcript
