"""Espressif's cert_test example (ESP32 family), for Wi-Fi at 2.4 GHz and Bluetooth LE."""

from mpe_instruments.dialogue import Dialect, Step
from mpe_instruments.errors import SetupError
from mpe_instruments.radios.bluetooth import PHYS, packet_duty_cycle
from mpe_instruments.radios.firmware import signals
from mpe_instruments.radios.firmware.radio import Firmware, PowerSetting
from mpe_instruments.roles import Transmission

DSSS_CODES = dict(zip(signals.DSSS_RATES, range(4), strict=True))
OFDM_CODES = dict(zip(signals.OFDM_RATES, (0xB, 0xF, 0xA, 0xE, 0x9, 0xD, 0x8, 0xC), strict=True))
MCS0_CODE = 0x10
WIDE_CHANNELS = {mhz: number for mhz, number in signals.WIFI_2G4_CHANNELS.items() if 3 <= number <= 11}
CONTINUOUS_DUTY_CYCLE = 0.98  # the least that Espressif states
BLE_PACKET_BYTES = 37
WIFI_POWER = PowerSetting("back-off, in quarters of a dB", 0, 127, default=0, back_off=True)
BLE_POWER = PowerSetting("steps of 3 dB, with 8 at about 0 dBm", 0, 15, default=8)


def _is_ble(transmission: Transmission) -> bool:
    if "rate" in dict(transmission.values):
        return False
    return bool(transmission.phy) or signals.is_numbered_as(transmission, signals.BLE_CHANNELS)


def _start(transmission: Transmission, power: int | None) -> list[Step]:
    """The firmware checks no range, and only repeats what it has understood, in a short or a long wording."""
    if _is_ble(transmission):
        return _start_ble(transmission, power)
    if not transmission.values and round(transmission.frequency_mhz) not in signals.WIFI_2G4_CHANNELS:
        raise SetupError(
            "sends only Wi-Fi at 2.4 GHz and Bluetooth LE. If this mode is Bluetooth LE, give it a 'phy'"
        )
    return _start_wifi(transmission, power)


def _start_wifi(transmission: Transmission, back_off: int | None) -> list[Step]:
    rate, wide = signals.wifi_rate(transmission, ("HT",)), signals.is_wider_than_20_mhz(transmission)
    if not wide:
        channel = signals.channel_number(transmission, signals.WIFI_2G4_CHANNELS, "Wi-Fi channels 1 to 14")
    elif rate.format == "HT" and (transmission.bandwidth_mhz or 0) <= 40:
        channel = signals.channel_number(transmission, WIDE_CHANNELS, "Wi-Fi channels 3 to 11 at 40 MHz")
    else:
        raise SetupError("sends 20 MHz wide, or 40 MHz at MCS0 to MCS7")
    code = MCS0_CODE + int(rate.number) if rate.format == "HT" else (DSSS_CODES | OFDM_CODES)[rate.number]
    return [
        Step(f"cbw40m_en {wide:d}", (f"cbw40m_en: {wide:d}$",)),
        Step("tx_contin_en 1", ("Tx continuous test!",)),
        Step(
            f"esp_tx -n {channel} -r {code:#x} -p {back_off} -l 1000 -d 1000 -c 0",
            (f"Wifi tx out: chan(nel)?={channel}, rate={code:#x}, BK={back_off},",),
        ),
    ]


def _start_ble(transmission: Transmission, level: int | None) -> list[Step]:
    signals.refuse_wide(transmission)
    channel = signals.channel_number(transmission, signals.BLE_CHANNELS, "Bluetooth LE channels")
    rate = PHYS[transmission.phy or "1M"] - 1
    line = f"esp_ble_tx -p {level} -n {channel} -l {BLE_PACKET_BYTES} -t 2 -s 0x71764129 -r {rate} -m 0"
    settings = f"pwr={level},chan={channel},len={BLE_PACKET_BYTES},.*,rate={rate},"
    return [Step(line, (f"(ble_tx:|fcc_le_tx_syncw: ?tx){settings}",))]


def _duty_cycle(transmission: Transmission) -> float:
    if _is_ble(transmission):
        return packet_duty_cycle(transmission.phy or "1M", BLE_PACKET_BYTES)
    return CONTINUOUS_DUTY_CYCLE


CERT_TEST = Firmware(
    name="esp-cert-test",
    dialect=Dialect(
        prompt=r"phy> ?$", refuse=r"Unrecognized command|non-zero error code|^E \(\d+\)|: Default \w+.* is "
    ),
    power=lambda transmission: BLE_POWER if _is_ble(transmission) else WIFI_POWER,
    start=_start,
    stop=(
        Step("cmdstop"),
        # A tone outlives cmdstop. A chip without Wi-Fi, or without Bluetooth, lacks that command.
        Step("wifiscwout -e 0 -c 1 -p 0", ("single carrier tx stop",), harmless="Unrecognized command"),
        Step("bt_tx_tone -e 0 -n 1 -p 0", ("BT TX TONE STOP",), harmless="Unrecognized command"),
    ),
    duty_cycle=_duty_cycle,
    values=("rate",),
)
