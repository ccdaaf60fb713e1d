import socket
import threading

import pytest

from mpe_sim.spec import Fault, PathSpec, Transmit
from tests.sim.rig import LOW, path, rig

MODELS = """
    N1913A N1914A E4418B E4419B N1911A N1912A U2000A U2001A U2002A U2004A U2000B U2001B U2000H U2001H U2002H
    U2021XA U2022XA U2041XA U2042XA U2043XA U2044XA U2049XA NRP8S NRP18SN NRP33S NRP40SN NRP50S NRP18S-10
    NRP18S-25 NRP6A NRP18A NRP18T NRP40T NRP18P NRP40P NRP50P NRP NRP2 NRX ML2495A ML2496A N9000A N9010B
    N9020A N9030B E4440A E4443A E4445A E4446A E4447A E4448A FSV-4 FSV-13 FSV-40 FSW-8 FSW-43 FSW-67 SSA3021X
    SSA3032X DSA815 DSA832 DSA875
"""


def test_every_model_names_itself_with_a_simulated_serial_number():
    for model in [*MODELS.split(), "SSA3075X Plus"]:
        with rig(model) as r:
            _, name, serial, _ = (part.strip() for part in r.connect().ask("*IDN?").split(","))
            assert (name, serial[:3]) == (model, "SIM")


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"model": "N1915A"}, "no twin of the model 'N1915A'"),
        ({"sensor": "N1921A"}, "no simulated sensor 'N1921A' fits the N1914A"),
        ({"paths": [path(0, "C")]}, "no input 'C'"),
        ({"paths": [path(0, switch="relay", port="1")]}, "no switch 'relay'"),
        ({"faults": (Fault("drop", instrument="metre"),)}, "names 'metre'"),
        ({"paths": [path(2)], "path_loss_db": (1.0, 2.0)}, "none for chain 2"),
        ({"transmit": (Transmit(()),)}, "none for chain 1"),
    ],
)
def test_a_bench_that_can_t_be_simulated_is_refused(wrong, message):
    with pytest.raises(ValueError, match=message), rig(**wrong):
        pass


def test_leaving_the_block_ends_the_thread_and_frees_the_ports():
    with rig() as r:
        port = int(r.bench.resources["meter"].split("::")[2])
        r.key(LOW)
    assert "mpe-sim" not in [thread.name for thread in threading.enumerate()]
    assert r.bench.transmitting and r.bench.counts.keyings == 1
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", port))


def test_a_failure_inside_the_simulator_hangs_up_and_is_raised_at_the_end():
    broken = PathSpec("WLAN", 0, "meter", "A", lambda frequency_mhz: 1 / 0)
    with pytest.raises(RuntimeError, match="ZeroDivisionError"), rig(paths=[broken]) as r:
        r.key()
        assert r.meter().ask("READ?") == ""
