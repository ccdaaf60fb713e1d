"""Wi-Fi channel numbers, and how long a frame is on the air (IEEE 802.11, clauses 15 to 19 and 27)."""

import math

from mpe_sim.rf import Bursts

DSSS_RATES = ("1", "2", "5.5", "11")
OFDM_RATES = ("6", "9", "12", "18", "24", "36", "48", "54")
HEADER_BYTES = 30
SERVICE_AND_TAIL_BITS = 22
BITS_PER_SUBCARRIER = (0.5, 1, 1.5, 2, 3, 4, 4.5, 5, 6, 20 / 3)
"""By MCS, for one stream."""


def frequency_mhz(channel: int) -> float:
    if channel == 14:
        return 2484.0
    return (2407.0 if channel < 14 else 5000.0) + 5 * channel


def frame_us(rate: str, payload_bytes: int, *, wide: bool = False, he: bool = False) -> float:
    """`rate` is in Mb/s, or such as "MCS7". `wide` is HT40, `he` is 802.11ax."""
    bits = 8 * (payload_bytes + HEADER_BYTES)
    if rate in DSSS_RATES:
        return 192 + bits / float(rate)
    if rate in OFDM_RATES:
        preamble_us, symbol_us, symbol_bits = 20, 4, 4 * float(rate)
    else:
        preamble_us, symbol_us, subcarriers = (40, 16, 234) if he else (36, 4, 108 if wide else 52)
        symbol_bits = subcarriers * BITS_PER_SUBCARRIER[int(rate.removeprefix("MCS"))]
    return preamble_us + symbol_us * math.ceil((bits + SERVICE_AND_TAIL_BITS) / symbol_bits)


def frames(length_us: float, gap_us: float) -> Bursts:
    return Bursts(duty_cycle=length_us / (length_us + gap_us), period_s=(length_us + gap_us) * 1e-6)
