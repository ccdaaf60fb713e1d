"""Nordic's radio_test (nRF52, nRF53, nRF54) and wifi_radio_test (nRF70), both in the Zephyr shell."""

import math
import re

from mpe_instruments.dialogue import Dialect, Step
from mpe_instruments.errors import SetupError
from mpe_instruments.radios.firmware import signals
from mpe_instruments.radios.firmware.radio import ZEPHYR_PROMPT, Firmware, PowerSetting
from mpe_instruments.roles import Transmission

SHELL_REFUSALS = r"command not found|wrong parameter count|unknown parameter|Subcommands:"

IEEE802154 = "ieee802154_250Kbit"
RATE_OF_PHY = {"1M": "ble_1Mbit", "2M": "ble_2Mbit", "S8": "ble_lr125Kbit", "S2": "ble_lr500Kbit"}
RATES = (*RATE_OF_PHY.values(), IEEE802154, "nrf_1Mbit", "nrf_2Mbit")
CHANNELS = {2400 + number: number for number in range(81)}


def _data_rate(transmission: Transmission) -> str:
    of_phy = RATE_OF_PHY.get(transmission.phy or "")
    if (text := dict(transmission.values).get("rate")) is None:
        is_802154 = signals.is_numbered_as(transmission, signals.IEEE802154_CHANNELS)
        return of_phy or (IEEE802154 if is_802154 else RATE_OF_PHY["1M"])
    if (rate := next((each for each in RATES if each.lower() == text.lower()), None)) is None:
        raise SetupError(f"has no rate '{text}', only {', '.join(RATES)}")
    if of_phy not in (None, rate):
        raise SetupError(f"can't send the rate {rate} on the PHY {transmission.phy}: give one of the two")
    return rate


def _start_radio_test(transmission: Transmission, dbm: int | None) -> list[Step]:
    assert dbm is not None
    signals.refuse_wide(transmission)
    rate = _data_rate(transmission)
    if rate == IEEE802154:
        channel = signals.channel_number(
            transmission, signals.IEEE802154_CHANNELS, "802.15.4 channels 11 to 26"
        )
    else:
        channel = signals.channel_number(transmission, CHANNELS, "whole MHz from 2400 to 2480")
    rate_is = rf"(?i)^Data rate: \w*{rate}$"
    power_is = rf"^TX power ?: \+?{dbm}( dBm|$)"  # 9 and 10 dBm are answered without the unit
    return [
        Step(f"data_rate {rate}", (rate_is,)),
        Step(f"output_power {'neg' if dbm < 0 else 'pos'}{abs(dbm)}dBm", (power_is,)),
        Step("transmit_pattern pattern_random", ("^Transmission pattern: ",)),
        Step(f"start_channel {channel}", (rf"^Start channel set to: {channel}$",)),
        Step("parameters_print", (rate_is, power_is, rf"^Start Channel: {channel}$")),
        Step("start_tx_modulated_carrier", ("^Start the modulated TX carrier",)),
    ]


RADIO_TEST = Firmware(
    name="nordic-radio-test",
    # "Channel set to" means that it has chosen another channel, and transmits there.
    dialect=Dialect(
        prompt=ZEPHYR_PROMPT, refuse=rf"{SHELL_REFUSALS}|Unknown argument|must be|^Channel set to"
    ),
    power=lambda transmission: PowerSetting("dBm", -100, 10, default=0, common=tuple(range(-20, 9, 4))),
    start=_start_radio_test,
    stop=(Step("cancel"),),
    values=("rate",),
)


WIFI_CHANNELS = signals.WIFI_2G4_CHANNELS | signals.WIFI_5G_CHANNELS
THROUGHPUT_MODES = {"DSSS": 0, "OFDM": 0, "HT": 1, "VHT": 2, "HE": 3}
MIXED_PREAMBLE = 2
CHIP_MAXIMUM = 30  # the setting that leaves the power to the chip
GAP_US = 200
HEADER_BYTES = 30
SERVICE_AND_TAIL_BITS = 22
BITS_PER_SUBCARRIER = (0.5, 1, 1.5, 2, 3, 4, 4.5, 5)  # by MCS
# Data subcarriers, a symbol's length and the preamble's, in µs.
MCS_FORMATS = {"HT": (52, 4, 36), "VHT": (52, 4, 40), "HE": (234, 16, 40)}


def _wifi_rate(transmission: Transmission) -> signals.WifiRate:
    return signals.wifi_rate(transmission, tuple(MCS_FORMATS))


def _packet_bytes(rate: signals.WifiRate) -> int:
    """Shorter at the slowest rates, so that a meter's reading holds many bursts."""
    return 1024 if rate.format == "DSSS" and rate.number in ("1", "2") else 4000


def _burst_us(rate: signals.WifiRate) -> float:
    bits = 8 * (_packet_bytes(rate) + HEADER_BYTES)
    if rate.format == "DSSS":
        return 192 + bits / float(rate.number)
    if rate.format == "OFDM":
        return 20 + 4 * math.ceil((bits + SERVICE_AND_TAIL_BITS) / (4 * int(rate.number)))
    subcarriers, symbol_us, preamble_us = MCS_FORMATS[rate.format]
    bits_per_symbol = subcarriers * BITS_PER_SUBCARRIER[int(rate.number)]
    return preamble_us + symbol_us * math.ceil((bits + SERVICE_AND_TAIL_BITS) / bits_per_symbol)


def _wifi_duty_cycle(transmission: Transmission) -> float:
    burst_us = _burst_us(_wifi_rate(transmission))
    return burst_us / (burst_us + GAP_US)


def _wifi_settings(transmission: Transmission, dbm: int | None) -> dict[str, object]:
    """In the order that they are sent: `init` resets all but the country."""
    rate, settings = _wifi_rate(transmission), dict[str, object]()
    channel = signals.channel_number(transmission, WIFI_CHANNELS, "Wi-Fi channels of 20 MHz at 2.4 and 5 GHz")
    if signals.is_wider_than_20_mhz(transmission):
        raise SetupError(f"sends 20 MHz wide, not {transmission.bandwidth_mhz:g} MHz")
    if rate.format == "VHT" and channel <= 14:
        raise SetupError("sends VHT only in the 5 GHz band")
    if (country := dict(transmission.values).get("country")) is not None:
        if not re.fullmatch("[A-Z]{2}|00", country):
            raise SetupError(f"takes a country as two capitals, such as US, not '{country}'")
        settings["reg_domain"] = country
    settings |= {"init": channel, "tx_pkt_tput_mode": THROUGHPUT_MODES[rate.format]}
    if rate.format == "HT":
        settings["tx_pkt_preamble"] = MIXED_PREAMBLE
    settings["tx_pkt_mcs" if rate.format in MCS_FORMATS else "tx_pkt_rate"] = rate.number.replace(".", "")
    settings |= {"tx_pkt_len": _packet_bytes(rate), "tx_pkt_gap": GAP_US, "tx_pkt_num": -1}
    return settings if dbm == CHIP_MAXIMUM else settings | {"tx_power": dbm}


def _set(name: str, value: object) -> Step:
    return Step(f"wifi_radio_test {name} {value}")


def _confirm(**settings: object) -> Step:
    """A setting is answered by the prompt alone, so only this shows that it was taken."""
    spelt = {name: r"5\.?5" if value == "55" else value for name, value in settings.items()}
    return Step("wifi_radio_test show_config", tuple(f"^{name} = {value}$" for name, value in spelt.items()))


def _start_nrf70(transmission: Transmission, dbm: int | None) -> list[Step]:
    settings = _wifi_settings(transmission, dbm)
    return [
        *(_set(name, value) for name, value in settings.items()),
        _confirm(**settings | {"tx_power": dbm}),
        _set("tx", 1),
        _confirm(tx=1),
    ]


def _nrf70_power(transmission: Transmission) -> PowerSetting:
    if transmission.setting == str(CHIP_MAXIMUM):
        return PowerSetting("dBm", 0, CHIP_MAXIMUM, default=CHIP_MAXIMUM)
    return PowerSetting(f"dBm; or {CHIP_MAXIMUM} for the chip's maximum", 0, 24, default=CHIP_MAXIMUM)


NRF70 = Firmware(
    name="nrf70",
    dialect=Dialect(prompt=ZEPHYR_PROMPT, refuse=rf"{SHELL_REFUSALS}|^Invalid|^Disable |not allowed|failed"),
    power=_nrf70_power,
    start=_start_nrf70,
    stop=(_set("tx", 0), _set("init", 1), _confirm(tx=0)),  # `init` also ends a tone or a receive test
    duty_cycle=_wifi_duty_cycle,
    values=("rate", "country"),
)
