"""A bench with a Prologix adapter, and what libraries print, as a user of the commands meets them."""

import json
import subprocess
import sys

import pytest

from mpe_bench import api
from mpe_bench.capture.locks import address_of, locked
from mpe_bench.errors import BenchError, InputError
from tests.lab import bench_keys

ADAPTER = "PRLGX-TCPIP0::gpib.example::1234::INTFC"


def write_bench(lab, **meter):
    keys = bench_keys("switch", "E4419B")
    keys["instruments"]["meter"] |= {"resource": "GPIB0::13::INSTR", "adapter": ADAPTER} | meter
    keys["instruments"]["switch"] = {"model": "34980A", "resource": "GPIB0::9::INSTR", "adapter": ADAPTER}
    for number, chain in enumerate(keys["chains"], 1001):
        chain["switch"]["port"] = number
    lab.write("bench.yaml", keys)


def test_a_meter_and_a_switch_behind_one_adapter_measure_a_simulated_device(lab):
    write_bench(lab)
    lab.set_scenario(transmit=[{"power": ["14 dBm", "13 dBm", "12 dBm"]}])
    emissions = lab.simulate().emissions
    assert [emission.chains_dbm for emission in emissions] == [pytest.approx((14, 13, 12), abs=0.02)] * 3


def test_another_run_s_lock_on_the_adapter_keeps_this_one_out(lab):
    write_bench(lab)
    with lab.served():
        adapter = api.load_bench(lab.twin).instruments["meter"].adapter
        port = adapter.replace("PRLGX-TCPIP0", "TCPIP").replace("INTFC", "SOCKET")
        with locked(address_of(port), "the adapter"), pytest.raises(BenchError, match="in use by another"):
            lab.measure()


def test_the_same_gpib_address_may_stand_behind_another_adapter(lab):
    write_bench(lab, resource="GPIB0::9::INSTR", adapter="PRLGX-ASRL0::COM4::INTFC")
    assert api.load_bench("bench.yaml").instruments["meter"].port == "ASRL4::INSTR"


@pytest.mark.parametrize(
    ("meter", "message"),
    [
        ({"adapter": "gpib.example"}, "adapter.*not the address of a Prologix adapter"),
        ({"resource": "GPIB0::31::INSTR"}, "resource.*from 0 to 30"),
        ({"resource": "TCPIP::meter.example::5025::SOCKET"}, "resource.*GPIB address"),
        ({"resource": "GPIB1::09", "adapter": "PRLGX-TCPIP1::gpib.example::INTFC"}, "the same address"),
    ],
)
def test_a_wrong_address_is_refused(lab, meter, message):
    write_bench(lab, **meter)
    with pytest.raises(InputError, match=message):
        api.load_bench("bench.yaml")


def test_nothing_that_a_library_prints_gets_into_the_json():
    program = """
import json, os
from mpe_bench.cli.app import main
dumps = json.dumps
def noisy(*args, **keys):
    print("from Python")
    os.write(1, b"from C")
    return dumps(*args, **keys)
json.dumps = noisy
main()
"""
    ended = subprocess.run([sys.executable, "-c", program, "rules", "--json"], capture_output=True, text=True)
    assert ended.returncode == 0 and json.loads(ended.stdout)
    assert "from Python" in ended.stderr and "from C" in ended.stderr
