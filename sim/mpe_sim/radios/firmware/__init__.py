"""Chip makers' test firmware, by the names that a bench file gives them."""

from mpe_sim.radios.firmware.espressif import CertTest
from mpe_sim.radios.firmware.nordic import RadioTest
from mpe_sim.radios.firmware.nrf70 import WifiRadioTest
from mpe_sim.radios.firmware.openthread import Diag
from mpe_sim.radios.firmware.railtest import RailTest
from mpe_sim.radios.firmware.shell import FirmwareTwin
from mpe_sim.radios.firmware.stm32wl import AtSlave

FIRMWARES: dict[str, type[FirmwareTwin]] = {
    "nordic-radio-test": RadioTest,
    "nrf70": WifiRadioTest,
    "esp-cert-test": CertTest,
    "railtest": RailTest,
    "openthread-diag": Diag,
    "stm32wl": AtSlave,
}
