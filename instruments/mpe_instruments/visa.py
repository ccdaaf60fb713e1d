"""Opens a VISA resource, or says why it can't."""

import math
import re
import sys
import threading
from typing import Any

from mpe_instruments.errors import LinkError, SetupError
from mpe_instruments.roles import Connection
from mpe_instruments.signals import signals_deferred
from mpe_instruments.workarounds import WatchedSocket, mend_session, silence_hislip

BACKENDS = {
    "USB": "pip install pyusb libusb-package",
    "GPIB": "pip install gpib-ctypes, and install the adapter's driver",
    "ASRL": "pip install pyserial",
}
UDEV_RULES = "/etc/udev/rules.d/99-usbtmc.rules"
_MANAGER_LOCK = threading.Lock()


def open_resource(connection: Connection) -> tuple[Any, WatchedSocket | None]:
    """The PyVISA resource and, for PyVISA-py on a network, the socket under it."""
    # Ctrl-C could leave PyVISA half built, and then unable to send the radio its "stop".
    with signals_deferred():
        import pyvisa

        manager = _shared_manager(connection.visa_library)
    name = connection.resource
    if "hislip" in name.lower():
        silence_hislip()
    try:
        resource: Any = manager.open_resource(name, open_timeout=math.ceil(connection.timeout_s * 1000))
    except ValueError as error:
        raise SetupError(f"{name}: {_explain(name, error)}") from error
    except Exception as error:  # PyVISA-py raises bare Exception too
        if getattr(error, "error_code", None) == pyvisa.constants.StatusCode.error_invalid_resource_name:
            raise SetupError(f"{name}: '{connection.visa_library}' knows no such kind of address") from error
        raise LinkError(f"{name}: can't connect: {error}") from error
    try:
        if isinstance(resource, pyvisa.resources.SerialInstrument) and connection.baud_rate:
            resource.baud_rate = connection.baud_rate
        return resource, mend_session(resource, connection.timeout_s)
    except Exception as error:
        resource.close()
        raise LinkError(f"{name}: can't connect: {error}") from error


def _shared_manager(visa_library: str) -> Any:
    """The process shares one manager, so it is never closed: that would close every link."""
    import pyvisa

    try:
        with _MANAGER_LOCK:
            return pyvisa.ResourceManager(visa_library)
    except (OSError, ValueError, pyvisa.Error) as error:
        raise SetupError(f"can't load the VISA library '{visa_library}': {error}") from error


def _explain(name: str, error: ValueError) -> str:
    cause = " ".join(str(error).split())
    if cause.startswith("No device found"):
        return f"no such USB device was found. Check its cable and its address. {_usb_permission(name)}"
    for prefix, command in BACKENDS.items():
        if name.upper().startswith(prefix) and ("install" in cause.lower() or "backend" in cause.lower()):
            return f"PyVISA-py has no {prefix} backend here. Run: {command} ({cause})"
    return f"can't open it: {cause}"


def _usb_permission(name: str) -> str:
    """PyVISA-py can't tell a device that it may not open from one that is unplugged."""
    hidden = "A device that you have no permission to open is not found either"
    if sys.platform == "win32":
        return f"{hidden}. If its maker's driver is installed, set visa_library: '@ivi' in the bench file"
    vendor = re.match(r"USB[0-9]*::(\w+)", name, re.I)
    if sys.platform != "linux" or not vendor:
        return hidden
    rule = f'SUBSYSTEM=="usb", ATTR{{idVendor}}=="{int(vendor[1], 0):04x}", MODE="0666"'
    return f"{hidden}. To allow it, put this line in {UDEV_RULES} and plug the device in again: {rule}"
