"""Makers' test firmware, keyed by name. Each module is one firmware's commands and replies."""

from mpe_instruments.radios.firmware.espressif import CERT_TEST
from mpe_instruments.radios.firmware.nordic import NRF70, RADIO_TEST
from mpe_instruments.radios.firmware.openthread import DIAG
from mpe_instruments.radios.firmware.radio import Firmware, FirmwareRadio, PowerSetting
from mpe_instruments.radios.firmware.railtest import RAILTEST
from mpe_instruments.radios.firmware.stm32wl import AT_SLAVE

__all__ = ["FIRMWARES", "Firmware", "FirmwareRadio", "PowerSetting"]

FIRMWARES = {each.name: each for each in (RADIO_TEST, NRF70, CERT_TEST, RAILTEST, DIAG, AT_SLAVE)}
