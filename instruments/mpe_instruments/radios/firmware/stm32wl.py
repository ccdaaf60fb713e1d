"""ST's LoRaWAN_AT_Slave (STM32WL). Its tone is unmodulated, which has the power of LoRa and FSK."""

from mpe_instruments.dialogue import Dialect, Step
from mpe_instruments.errors import SetupError
from mpe_instruments.radios.firmware import signals
from mpe_instruments.radios.firmware.radio import Firmware, PowerSetting
from mpe_instruments.roles import Transmission

OK = ("^OK$",)
LOWEST_MHZ, HIGHEST_MHZ = 150, 960
MODULATION = "4:7:4/5:0:0:1:16:25000:2:3"  # every field is required, though a tone uses none of these


def _start(transmission: Transmission, dbm: int | None) -> list[Step]:
    signals.refuse_phy(transmission)
    signals.refuse_wide(transmission)
    if not LOWEST_MHZ <= transmission.frequency_mhz <= HIGHEST_MHZ:
        raise SetupError(
            f"can't send on {transmission.frequency_mhz:.10g} MHz, only on {LOWEST_MHZ} to {HIGHEST_MHZ} MHz"
        )
    hertz = round(transmission.frequency_mhz * 1e6)
    return [Step(f"AT+TCONF={hertz}:{dbm}:{MODULATION}", OK), Step("AT+TTONE", OK)]


AT_SLAVE = Firmware(
    name="stm32wl",
    dialect=Dialect(refuse=r"^AT_\w*ERROR"),
    power=lambda transmission: PowerSetting("dBm", -9, 22, default=14),
    start=_start,
    stop=(Step("AT+TOFF", OK),),
    baud_rate=9600,
    success=OK,
)
