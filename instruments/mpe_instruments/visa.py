"""Opens a VISA resource, and works around what PyVISA-py does on a network."""

import math
import os
import socket
import threading
import time
from typing import Any

from mpe_instruments.errors import LinkError, SetupError
from mpe_instruments.roles import Connection

BACKENDS = {
    "USB": "pip install pyusb libusb-package",
    "GPIB": "pip install gpib-ctypes, and install the adapter's driver",
    "ASRL": "pip install pyserial",
}
_MANAGER_LOCK = threading.Lock()


class WatchedSocket(socket.socket):
    """PyVISA-py takes a closed peer for silence and spins, and never times out on a trickle."""

    deadline = math.inf

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        if time.monotonic() > self.deadline:
            raise TimeoutError
        if not (data := super().recv(size, flags)):
            raise ConnectionResetError("the other end closed the connection")
        return data


def open_resource(connection: Connection) -> tuple[Any, WatchedSocket | None]:
    """The PyVISA resource and, for PyVISA-py's raw sockets and VXI-11, the socket under it."""
    import pyvisa

    name = connection.resource
    try:
        # The process shares one manager, so it is never closed: that would close every link.
        with _MANAGER_LOCK:
            manager = pyvisa.ResourceManager(connection.visa_library)
    except (OSError, ValueError, pyvisa.Error) as error:
        raise SetupError(f"can't load the VISA library '{connection.visa_library}': {error}") from error
    try:
        resource: Any = manager.open_resource(name, open_timeout=math.ceil(connection.timeout_s * 1000))
    except ValueError as error:
        raise SetupError(f"{name}: {_missing_backend(name, error)}") from error
    except Exception as error:  # PyVISA-py raises bare Exception too
        if getattr(error, "error_code", None) == pyvisa.constants.StatusCode.error_invalid_resource_name:
            raise SetupError(f"{name}: '{connection.visa_library}' knows no such kind of address") from error
        raise LinkError(f"{name}: can't connect: {error}") from error
    try:
        return resource, _prepare(resource, connection)
    except Exception as error:
        resource.close()
        raise LinkError(f"{name}: can't connect: {error}") from error


def _missing_backend(name: str, error: ValueError) -> str:
    cause = " ".join(str(error).split())
    for prefix, command in BACKENDS.items():
        if name.upper().startswith(prefix) and ("install" in cause.lower() or "backend" in cause.lower()):
            return f"PyVISA-py has no {prefix} backend here. Run: {command} ({cause})"
    return f"can't open it: {cause}"


def _prepare(resource: Any, connection: Connection) -> WatchedSocket | None:
    from pyvisa import resources

    if isinstance(resource, resources.SerialInstrument) and connection.baud_rate:
        resource.baud_rate = connection.baud_rate
    # PyVISA-py 0.8 offers no public way to its socket. Vendors' libraries switch Nagle off themselves.
    session = getattr(resource.visalib, "sessions", {}).get(resource.session)
    interface = getattr(session, "interface", None)
    owner, attribute = (session, "interface") if isinstance(interface, socket.socket) else (interface, "sock")
    if not isinstance(plain := getattr(owner, attribute, None), socket.socket):
        return None
    watched = WatchedSocket(plain.family, plain.type, plain.proto, plain.detach())
    setattr(owner, attribute, watched)
    if code := watched.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):  # a refused port "opens" too
        raise OSError(code, os.strerror(code))
    watched.settimeout(connection.timeout_s)
    watched.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return watched
