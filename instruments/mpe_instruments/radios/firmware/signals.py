"""Channel numbers and rates that several firmwares share. A number comes from the frequency."""

import math
import re
from typing import NamedTuple

from mpe_instruments.errors import SetupError
from mpe_instruments.roles import Transmission

WIFI_2G4_CHANNELS = {2407 + 5 * number: number for number in range(1, 14)} | {2484: 14}
WIFI_5G_CHANNELS = {
    5000 + 5 * number: number for number in (*range(36, 65, 4), *range(100, 145, 4), *range(149, 178, 4))
}
BLE_CHANNELS = {2402 + 2 * number: number for number in range(40)}
IEEE802154_CHANNELS = {2405 + 5 * (number - 11): number for number in range(11, 27)}
DSSS_RATES = ("1", "2", "5.5", "11")
OFDM_RATES = ("6", "9", "12", "18", "24", "36", "48", "54")
WIDEST_20_MHZ_CHANNEL = 22  # 802.11b
WIDEST_NARROW_CHANNEL = 5  # 802.15.4; Bluetooth and LoRa are narrower


class WifiRate(NamedTuple):
    """A legacy rate in Mb/s, or an MCS index of one stream."""

    format: str  # DSSS, OFDM, HT, VHT or HE
    number: str


def channel_number(transmission: Transmission, channels: dict[int, int], what: str) -> int:
    whole_mhz = round(transmission.frequency_mhz)
    if whole_mhz not in channels or not math.isclose(whole_mhz, transmission.frequency_mhz, abs_tol=1e-6):
        raise SetupError(f"can't send on {transmission.frequency_mhz:.10g} MHz, only on {what}")
    return channels[whole_mhz]


def is_numbered_as(transmission: Transmission, channels: dict[int, int]) -> bool:
    """Whether the channel's label and frequency agree in this numbering, which shows the mode's band."""
    return str(channels.get(round(transmission.frequency_mhz))) == transmission.channel


def wifi_rate(transmission: Transmission, formats: tuple[str, ...]) -> WifiRate:
    """`formats` are those with an MCS that the firmware has."""
    with_mcs = ["MCS0 to MCS7" if each == "HT" else f"{each}-MCS0 to {each}-MCS7" for each in formats]
    choices = ", ".join((*DSSS_RATES, *OFDM_RATES, *with_mcs))
    if (text := dict(transmission.values).get("rate")) is None:
        raise SetupError(f"needs the mode's rate, as in 'values: {{rate: 6}}'. It has {choices}")
    if transmission.phy:
        raise SetupError("takes no 'phy' for Wi-Fi, only the rate")
    legacy = re.sub(r"(?i)(\.0)?( ?Mb(ps|/s))?$", "", text)
    if legacy in DSSS_RATES and transmission.frequency_mhz > 2500:
        raise SetupError(f"sends {legacy} Mb/s only in the 2.4 GHz band")
    if legacy in (*DSSS_RATES, *OFDM_RATES):
        return WifiRate("DSSS" if legacy in DSSS_RATES else "OFDM", legacy)
    mcs = re.fullmatch(r"(?:(HT|VHT|HE)[- ]?)?MCS ?([0-7])", text.upper())
    if not (mcs and (mcs[1] or "HT") in formats):
        raise SetupError(f"has no rate '{text}', only {choices}")
    return WifiRate(mcs[1] or "HT", mcs[2])


def is_wider_than_20_mhz(transmission: Transmission) -> bool:
    return (transmission.bandwidth_mhz or 0) > WIDEST_20_MHZ_CHANNEL


def refuse_phy(transmission: Transmission) -> None:
    if transmission.phy:
        raise SetupError(f"can't send the Bluetooth LE PHY {transmission.phy}")


def refuse_wide(transmission: Transmission) -> None:
    """A narrow signal on the same frequency would be measured in place of the mode's own."""
    if (transmission.bandwidth_mhz or 0) > WIDEST_NARROW_CHANNEL:
        raise SetupError(f"can't send a signal that is {transmission.bandwidth_mhz:g} MHz wide")
