"""A USBTMC instrument as a PyUSB backend, so that PyUSB and PyVISA-py run as they would on hardware."""

import errno
import importlib
import struct
import time
from array import array
from types import SimpleNamespace

import usb.backend
import usb.backend.libusb1
import usb.core

from mpe_sim.transports.exchange import MessageExchange

RESOURCE = "USB0::0x0AAD::0x0139::101033::INSTR"
BULK_OUT, BULK_IN, PACKET_BYTES = 0x01, 0x82, 512
MESSAGE_OUT, MESSAGE_IN = 1, 2
GET_DESCRIPTOR, GET_CAPABILITIES = 6, 7
SUCCESS, NOT_IN_PROGRESS = 0x01, 0x81
HEADER = struct.Struct("<BBBxLBxxx")


class Descriptor(SimpleNamespace):
    def __getattr__(self, name):
        return 0


class UsbDouble(usb.backend.IBackend):
    """The only device on the bus. Without permission it is listed but can't be opened, as on Linux."""

    def __init__(self, twin=None, *, permitted=True):
        self.exchange = MessageExchange(twin)
        self.permitted = permitted
        self.request = None

    def plug_in(self, monkeypatch):
        monkeypatch.setattr(usb.backend.libusb1, "get_backend", lambda **_: self)
        importlib.import_module("pyvisa_py.usb")  # it failed to load if this machine has no libusb

    def enumerate_devices(self):
        return ["device"]

    def get_device_descriptor(self, device):
        return Descriptor(idVendor=0x0AAD, idProduct=0x0139, iSerialNumber=1, bNumConfigurations=1)

    def get_configuration_descriptor(self, device, configuration):
        return Descriptor(bNumInterfaces=1, bConfigurationValue=1)

    def get_interface_descriptor(self, device, interface, alternative, configuration):
        if alternative:
            raise IndexError
        return Descriptor(bNumEndpoints=2, bInterfaceClass=0xFE, bInterfaceSubClass=3)

    def get_endpoint_descriptor(self, device, endpoint, *_):
        address = (BULK_OUT, BULK_IN)[endpoint]
        return Descriptor(bEndpointAddress=address, bmAttributes=2, wMaxPacketSize=PACKET_BYTES)

    def open_device(self, device):
        if not self.permitted:
            raise usb.core.USBError("Access denied (insufficient permissions)", errno=errno.EACCES)
        return "handle"

    def get_configuration(self, handle):
        return 1

    def close_device(self, *_):
        pass

    claim_interface = release_interface = close_device

    def ctrl_transfer(self, handle, request_type, request, value, index, buffer, timeout_ms):
        if request == GET_DESCRIPTOR:
            text = "101033".encode("utf-16-le") if value & 0xFF else b"\x09\x04"  # or the language
            return _fill(buffer, bytes([2 + len(text), 3]) + text)
        if request == GET_CAPABILITIES:
            return _fill(buffer, bytes([SUCCESS]) + bytes(23))
        return _fill(buffer, bytes([NOT_IN_PROGRESS, 0]))

    def bulk_write(self, handle, endpoint, interface, data, timeout_ms):
        kind, tag, _, size, attributes = HEADER.unpack_from(data)
        if kind == MESSAGE_OUT:
            self.exchange.write(bytes(data[HEADER.size :][:size]), end=bool(attributes & 1))
        else:
            self.request = (tag, size)
        return len(data)

    def bulk_read(self, handle, endpoint, interface, buffer, timeout_ms):
        reply = self.exchange.take(timeout_ms / 1000)
        if reply is None:
            time.sleep(timeout_ms / 1000)
            raise usb.core.USBTimeoutError("Operation timed out", errno=errno.ETIMEDOUT)
        if reply.data is None:
            raise usb.core.USBError("No such device (it may have been disconnected)", errno=errno.ENODEV)
        time.sleep(max(reply.due - time.monotonic(), 0))
        tag, size = self.request
        part, rest = reply.data[:size], reply.data[size:]
        if rest:
            self.exchange.output = reply._replace(data=rest)
        return _fill(buffer, HEADER.pack(MESSAGE_IN, tag, ~tag & 0xFF, len(part), not rest) + part)


def _fill(buffer, data):
    data = data[: len(buffer)]
    buffer[: len(data)] = array("B", data)
    return len(data)
