"""Bluetooth LE Direct Test Mode, over HCI and over the 2-wire UART."""

import math
from dataclasses import replace

from mpe_sim.rf import Bursts, RfModel
from mpe_sim.spec import ControlSpec
from mpe_sim.transmitter import same_frequency
from mpe_sim.twin import Stage, Twin

PHYS = {1: "1M", 2: "2M", 3: "S8", 4: "S2"}
LEAST_POWER, MOST_POWER = 0x7E, 0x7F
RESET, TRANSMIT_V1, TRANSMIT_V2, TRANSMIT_V3, TRANSMIT_V4, TEST_END = (
    0x0C03, 0x201E, 0x2034, 0x2050, 0x207B, 0x201F
)  # fmt: skip
SUCCESS, UNKNOWN_COMMAND, DISALLOWED, INVALID_PARAMETERS = 0x00, 0x01, 0x0C, 0x12


def packet_bursts(phy: str, payload_bytes: int) -> Bursts:
    """Test packets, as the Core specification times them (Vol 6, Parts B and F)."""
    bits = 8 * (2 + payload_bytes + 3)  # header, payload and CRC
    packet_us = {
        "1M": 8 + 32 + bits,
        "2M": (16 + 32 + bits) / 2,
        "S8": 376 + 8 * (bits + 3),
        "S2": 376 + 2 * (bits + 3),
    }[phy]
    period_us = math.ceil((packet_us + 249) / 625) * 625
    return Bursts(packet_us / period_us, period_us * 1e-6)


class DtmRadio(Twin):
    """It powers up in a test that the last user did not end."""

    stage = Stage.RADIO

    def __init__(self, spec: ControlSpec, rf: RfModel) -> None:
        super().__init__(spec.name, rf)
        self._radios = spec.radios
        self._channels = [channel for channel in rf.spec.channels if channel.radio in spec.radios]
        self.running = bool(self._channels)
        if self.running:
            rf.leave_on(self._channels[0])

    def transmit(self, rf_channel: int, payload_bytes: int, phy: str, level: int | None) -> bool:
        """`level` is the power byte as it came: signed dBm, or the code for least or most."""
        if rf_channel > 39 or not self._channels:
            return False
        frequency_mhz = 2402.0 + 2 * rf_channel
        channel = max(
            self._channels,
            key=lambda c: (same_frequency(c.frequency_mhz, frequency_mhz), (c.phy or "1M") == phy),
        )
        # A real radio goes wherever it is sent, listed in the device file or not.
        channel = replace(channel, frequency_mhz=frequency_mhz)
        setting: float | None = None
        if level in (LEAST_POWER, MOST_POWER):
            setting = channel.setting_range[level == MOST_POWER] if channel.setting_range else None
        elif level is not None:
            setting = int.from_bytes(bytes([level]), signed=True)
        self.rf.key(channel, channel.chains, setting, packet_bursts(phy, payload_bytes))
        self.running = True
        return True

    def end_test(self) -> None:
        self.running = False
        self.rf.unkey(self._radios)


class HciRadio(DtmRadio):
    """A controller that takes HCI commands in H4 framing."""

    def message_length(self, buffer: bytes) -> int | None:
        if buffer[:1] not in (b"", b"\x01"):
            return 1
        return 4 + buffer[3] if len(buffer) >= 4 and len(buffer) >= 4 + buffer[3] else None

    def answer(self, message: bytes) -> bytes | None:
        if len(message) < 4:
            return None
        opcode = int.from_bytes(message[1:3], "little")
        status = self._obey(opcode, message[4:])
        result = b"\x01" + message[1:3] + bytes([status]) + (bytes(2) if opcode == TEST_END else b"")
        return bytes([0x04, 0x0E, len(result)]) + result

    def _obey(self, opcode: int, parameters: bytes) -> int:
        if opcode in (RESET, TEST_END):
            was_running = self.running
            self.end_test()
            return SUCCESS if was_running or opcode == RESET else DISALLOWED
        antennas = parameters[6] if len(parameters) > 6 else 0
        lengths = {TRANSMIT_V1: 3, TRANSMIT_V2: 4, TRANSMIT_V3: 7 + antennas, TRANSMIT_V4: 8 + antennas}
        if opcode not in lengths:
            return UNKNOWN_COMMAND
        if self.running:
            return DISALLOWED
        if len(parameters) != lengths[opcode]:
            return INVALID_PARAMETERS
        rf_channel, payload_bytes, pattern, phy = (*parameters, 1)[:4]
        level = parameters[-1] if opcode == TRANSMIT_V4 else None
        valid = pattern <= 7 and phy in PHYS and self.transmit(rf_channel, payload_bytes, PHYS[phy], level)
        return SUCCESS if valid else INVALID_PARAMETERS


class TwoWireRadio(DtmRadio):
    """A radio that takes 16-bit commands and answers with 16-bit events."""

    byte_gap_s = 0.005
    GOOD, ERROR, NO_PACKETS = b"\x00\x00", b"\x00\x01", b"\x80\x00"

    def __init__(self, spec: ControlSpec, rf: RfModel) -> None:
        super().__init__(spec, rf)
        self._phy, self._upper_length = "2M", 3
        self._level: int | None = None

    def message_length(self, buffer: bytes) -> int | None:
        return 2 if len(buffer) >= 2 else None

    def answer(self, message: bytes) -> bytes:
        kind, control, parameter = message[0] >> 6, message[0] & 0x3F, message[1]
        if kind == 0:
            return self._set_up(control, parameter)
        if kind == 3 and self.running:
            self.end_test()
            return self.NO_PACKETS
        if kind == 2 and not self.running:
            payload_bytes = self._upper_length << 6 | parameter >> 2
            if self.transmit(control, payload_bytes, self._phy, self._level):
                return self.GOOD
        return self.ERROR

    def _set_up(self, control: int, parameter: int) -> bytes:
        if control == 0 and parameter < 4:
            self.end_test()
            self._phy, self._upper_length, self._level = "1M", 0, None
        elif self.running:
            return self.ERROR
        elif control == 1 and parameter < 16:
            self._upper_length = parameter >> 2
        elif control == 2 and parameter >> 2 in PHYS:
            self._phy = PHYS[parameter >> 2]
        elif control == 9:
            self._level = parameter
            # Bits 8-1 give the level set; bits 9 and 10 say that it is the least or the most.
            report = {LEAST_POWER: 1 << 8 | -20 & 0xFF, MOST_POWER: 1 << 9 | 20}.get(parameter, parameter)
            return (report << 1).to_bytes(2)
        else:
            return self.ERROR
        return self.GOOD
