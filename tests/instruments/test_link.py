import importlib.util
import socket
import struct
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from mpe_instruments.analysers.sweeper import unpack_numbers
from mpe_instruments.errors import BadReading, LinkError, SetupError
from mpe_instruments.link import MAX_LINE_BYTES, Link
from mpe_instruments.roles import Connection
from tests.instruments.peers import DROP, Peer


def echo(line):
    return f"{line}\r\n".encode()


def opened(peer, timeout_s=0.3):
    link = Link(peer.connection(timeout_s))
    link.open()
    return link


def test_lines_end_in_lf_and_are_recorded():
    with Peer(echo) as peer:
        link = opened(peer)
        assert link.query("*IDN?") == "*IDN?"
        assert link._socket.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
    assert peer.received == ["*IDN?"]
    assert peer.traffic == ["> *IDN?", "< *IDN?"]


def test_a_refused_port_fails_on_opening():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        port = unheard.getsockname()[1]
        for resource in (f"TCPIP::127.0.0.1::{port}::SOCKET", f"TCPIP::127.0.0.1,{port}::inst0::INSTR"):
            with pytest.raises(LinkError, match="can't connect"):
                Link(Connection(resource, 0.3)).open()


def test_a_drop_is_seen_as_a_drop_and_not_as_a_timeout():
    with Peer(lambda line: DROP) as peer, pytest.raises(LinkError, match="closed the connection"):
        opened(peer, 30).query("READ?")


def test_a_late_reply_is_never_read():
    timed_out = threading.Event()

    def answer(line):
        if line == "first":
            timed_out.wait()
        return echo(line)

    with Peer(answer) as peer:
        link = opened(peer, 0.05)
        with pytest.raises(LinkError, match=r"no reply within 0\.05 s"):
            link.query("first")
        timed_out.set()
        with pytest.raises(LinkError, match="not connected"):
            link.query("second")
        link.open()
        assert link.query("third") == "third"


def test_a_reply_without_its_ending_is_no_reply():
    with Peer(lambda line: b"-3.5") as peer, pytest.raises(LinkError):
        opened(peer, 0.05).query("READ?")


def test_an_endless_reply_is_cut_off():
    with Peer(lambda line: b"1" * 2 * MAX_LINE_BYTES) as peer, pytest.raises(BadReading, match="more than"):
        opened(peer).query("READ?")
    assert max(map(len, peer.traffic)) < 500


def test_links_are_independent_across_threads():
    with Peer(echo) as peer:
        links = [opened(peer, 5) for _ in range(4)]
        links.pop().close()
        with ThreadPoolExecutor() as pool:
            replies = pool.map(lambda n: [links[n].query(f"{n} {i}") for i in range(50)], range(3))
            assert list(replies) == [[f"{n} {i}" for i in range(50)] for n in range(3)]


def test_closing_wakes_a_reader_in_another_thread():
    with Peer(lambda line: None) as peer, ThreadPoolExecutor() as pool:
        link = opened(peer, 20)
        reading = pool.submit(link.query, "READ?")
        while not peer.received:
            time.sleep(0.005)
        link.close()
        assert isinstance(reading.exception(10), LinkError)


@pytest.mark.parametrize(
    ("header", "start", "points", "levels_dbm"),
    [
        (b"#3404", "75 A5 80 C2 89 EE 8F C2", 101, (-64.3232, -71.9659)),  # recorded from an FSV
        (b"#9000002404", "F2 C0 A0 C2 F2 33 A2 C2", 601, (-80.3768, -81.1015)),  # and from a DSA815
    ],
)
def test_recorded_traces_decode(header, start, points, levels_dbm):
    block = header + bytes.fromhex(start) + b"\n\n\xa0\xc2" * (points - 2) + b"\n"
    with Peer(lambda line: block if line == "TRAC?" else echo(line)) as peer:
        link = opened(peer)
        link.write("TRAC?")
        trace = unpack_numbers(link.read_block(), "<f")
        assert link.query("next") == "next"
    assert len(trace) == points
    assert trace[:2] == pytest.approx(levels_dbm, abs=1e-4)


def test_a_recorded_n1914a_reading_decodes():
    assert unpack_numbers(bytes.fromhex("C0 50 43 46 D7 17 39 0E"), ">d") == pytest.approx((-65.0511987,))


@pytest.mark.parametrize("reply", [b"-10,-11\n", b"#0abcd\n", b"#2xxab\n", b"#9999999999\n", b"#14abcdef\n"])
def test_a_malformed_block_is_refused(reply):
    with Peer(lambda line: reply) as peer:
        link = opened(peer)
        link.write("TRAC?")
        with pytest.raises(BadReading):
            link.read_block()
        assert not link.is_open


def test_a_block_of_partial_numbers_is_refused():
    with pytest.raises(BadReading):
        unpack_numbers(struct.pack("<f", -10) + b"\0", "<f")


def test_a_missing_gpib_backend_names_its_package():
    if any(map(importlib.util.find_spec, ["gpib", "gpib_ctypes"])):
        pytest.skip("the backend is installed, and would look for real hardware")
    with pytest.raises(SetupError, match="pip install gpib-ctypes"):
        Link(Connection("GPIB0::13::INSTR")).open()


@pytest.mark.parametrize(
    "connection", [Connection("RSNRP::0x0023::1::INSTR"), Connection("ASRL1::INSTR", visa_library="@missing")]
)
def test_what_can_never_open_is_a_setup_error(connection):
    with pytest.raises(SetupError):
        Link(connection).open()
