"""Ways to key the device under test."""

from mpe_instruments.radios.bluetooth import BleHciRadio, BleTwoWireRadio
from mpe_instruments.radios.command import CommandRadio
from mpe_instruments.radios.console import ConsoleRadio
from mpe_instruments.radios.firmware import FirmwareRadio
from mpe_instruments.radios.manual import ManualRadio

__all__ = ["BleHciRadio", "BleTwoWireRadio", "CommandRadio", "ConsoleRadio", "FirmwareRadio", "ManualRadio"]
