import socket

import pytest


def test_any_peer_but_loopback_is_refused_before_anything_is_sent():
    # A closed socket can't send, so this holds even if the guard were broken.
    closed = socket.socket()
    closed.close()
    with pytest.raises(pytest.fail.Exception, match="only talk to loopback"):
        closed.connect(("192.0.2.1", 5025))
