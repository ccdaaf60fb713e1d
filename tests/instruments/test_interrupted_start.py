"""PyVISA keeps one manager per process, so each case needs a process of its own."""

import os
import socket
import subprocess
import sys

import pytest

INTERRUPTED_THEN_OPENED = """
import os, signal, sys, time, weakref
import pyvisa.highlevel
from mpe_instruments.link import Link
from mpe_instruments.roles import Connection

def interrupting_weak_set():
    os.kill(os.getpid(), signal.SIGINT)
    time.sleep(0.05)
    return weakref.WeakSet()

signal.signal(signal.SIGINT, signal.default_int_handler)
pyvisa.highlevel.WeakSet = interrupting_weak_set  # the manager makes one while it is built
link = Link(Connection(sys.argv[1], 5))
try:
    link.open()
except KeyboardInterrupt:
    link.open()
    print("open:", link.is_open)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_while_visa_starts_leaves_it_able_to_stop_the_radio():
    with socket.create_server(("127.0.0.1", 0)) as server:
        resource = f"TCPIP::127.0.0.1::{server.getsockname()[1]}::SOCKET"
        command = [sys.executable, "-c", INTERRUPTED_THEN_OPENED, resource]
        ended = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
    assert ended.stdout == "open: True\n", ended.stderr
