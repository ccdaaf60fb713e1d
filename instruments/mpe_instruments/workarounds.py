"""Works around what PyVISA-py 0.8 does on a network. Only this file touches its private parts.

tests/instruments/test_transports.py fails if a release moves one of them.
"""

import math
import os
import socket
import time
from typing import Any

HISLIP_OVERLAPPED = 1


class WatchedSocket(socket.socket):
    """PyVISA-py takes a closed peer for silence and spins, and never times out on a trickle."""

    deadline = math.inf

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        self._require_time()
        if not (data := super().recv(size, flags)):
            raise ConnectionResetError("the other end closed the connection")
        return data

    def recv_into(self, buffer: Any, nbytes: int = 0, flags: int = 0) -> int:
        self._require_time()
        if not (count := super().recv_into(buffer, nbytes, flags)):
            raise ConnectionResetError("the other end closed the connection")
        return count

    def _require_time(self) -> None:
        if time.monotonic() > self.deadline:
            raise TimeoutError


def silence_hislip() -> None:
    """It prints a remark on stdout whenever an instrument prefers overlapped mode."""
    from pyvisa_py.protocols import hislip

    vars(hislip)["print"] = lambda *_: None


def mend_session(resource: Any, timeout_s: float) -> WatchedSocket | None:
    """Returns the socket under a raw socket, VXI-11 or HiSLIP. A vendor's library needs none of this."""
    session: Any = getattr(resource.visalib, "sessions", {}).get(resource.session)
    interface = getattr(session, "interface", None)
    if hasattr(interface, "async_device_clear"):
        _mend_hislip(interface)
    for owner, attribute in ((session, "interface"), (interface, "sock"), (interface, "_sync")):
        if isinstance(plain := getattr(owner, attribute, None), socket.socket):
            watched = WatchedSocket(plain.family, plain.type, plain.proto, plain.detach())
            setattr(owner, attribute, watched)
            if code := watched.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):  # a refused port "opens" too
                raise OSError(code, os.strerror(code))
            watched.settimeout(timeout_s)
            watched.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return watched
    return None


def _mend_hislip(client: Any) -> None:
    offered_features, receive = client.async_device_clear, client.receive

    def ask_for_synchronised_mode() -> int:
        """It would agree to overlapped mode, and then discard the replies for their numbers."""
        return int(offered_features()) & ~HISLIP_OVERLAPPED

    def receive_or_time_out(count: int) -> bytes:
        """Past a reply's end it returns nothing at once, and PyVISA would ask for ever."""
        if not (data := receive(count)):
            raise TimeoutError
        return bytes(data)

    client.async_device_clear, client.receive = ask_for_synchronised_mode, receive_or_time_out
