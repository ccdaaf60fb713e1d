"""Bluetooth LE Direct Test Mode, over HCI or the two-wire UART (Core specification, volume 6, part F)."""

import math
import re
import time
from abc import ABC, abstractmethod
from dataclasses import replace

from mpe_instruments.errors import InstrumentError, LinkError, SetupError
from mpe_instruments.link import Link
from mpe_instruments.radios.stopping import insist
from mpe_instruments.roles import Connection, Transmission

PHYS = {"1M": 1, "2M": 2, "S8": 3, "S2": 4}
PRBS9 = 0
SLOT_US = 625
QUIET_S = 0.02
RESEND_S = 0.5


def packet_us(phy: str, payload_bytes: int) -> int:
    """Preamble, access address, 2 bytes of header, payload and 3 bytes of CRC."""
    pdu_bits = (2 + payload_bytes + 3) * 8
    if phy in ("1M", "2M"):
        return 40 + pdu_bits if phy == "1M" else (48 + pdu_bits) // 2
    return 376 + (pdu_bits + 3) * int(phy[1])  # all before the header is always coded with S=8


def packet_duty_cycle(phy: str, payload_bytes: int) -> float:
    """Test packets begin at whole slots, at least 249 µs after the last has ended."""
    length_us = packet_us(phy, payload_bytes)
    return length_us / (math.ceil((length_us + 249) / SLOT_US) * SLOT_US)


class _TestModeRadio(ABC):
    """What both forms of Direct Test Mode share."""

    baud_rate: int
    TEST_END: bytes
    TEST_ENDED: re.Pattern[bytes]

    def __init__(self, connection: Connection, packet_bytes: int = 37) -> None:
        if not 1 <= packet_bytes <= 255:
            raise SetupError(f"a test packet holds 1 to 255 bytes, not {packet_bytes}")
        self._link = Link(replace(connection, baud_rate=connection.baud_rate or self.baud_rate))
        self._packet_bytes = packet_bytes

    @property
    def per_chain(self) -> bool:
        return False

    def describe(self, transmission: Transmission) -> tuple[str, ...]:
        return tuple(command.hex(" ") for command in self._commands(transmission))

    def duty_cycle(self, transmission: Transmission) -> float | None:
        return packet_duty_cycle(_phy(transmission), self._packet_bytes)

    def connect(self) -> None:
        self._link.open()
        self._link.discard_input(QUIET_S)
        if self._link.is_serial:
            self._wait_out_boot()

    def _wait_out_boot(self) -> None:
        """Opening the port may have reset the board, which is then deaf for a while."""
        deadline = time.monotonic() + self._link.connection.timeout_s
        while time.monotonic() < deadline:
            self._link.write_bytes(self.TEST_END)
            reply = self._link.poll(RESEND_S)
            while reply and time.monotonic() < deadline and (more := self._link.poll(QUIET_S)):
                reply += more
            if self.TEST_ENDED.search(reply):
                return

    def start(self, transmission: Transmission) -> None:
        for command in self._commands(transmission):
            if status := self._exchange(command):
                raise InstrumentError(f"the radio refused {command.hex(' ')} with status 0x{status:02X}")

    def stop(self) -> None:
        insist(self._link, self.connect, self._end_test)

    def close(self) -> None:
        self._link.close()

    def _commands(self, transmission: Transmission) -> list[bytes]:
        channel = (transmission.frequency_mhz - 2402) / 2
        if not (channel.is_integer() and 0 <= channel <= 39):
            raise SetupError(
                f"{transmission.frequency_mhz:g} MHz is no Bluetooth LE channel: 2402, 2404, ... 2480 MHz"
            )
        return self._transmit(int(channel), PHYS[_phy(transmission)], _power_dbm(transmission))

    def _exchange(self, command: bytes) -> int:
        self._link.discard_input()
        self._link.write_bytes(command)
        return self._read_status(command)

    @abstractmethod
    def _transmit(self, channel: int, phy: int, power_dbm: int | None) -> list[bytes]: ...

    @abstractmethod
    def _read_status(self, command: bytes) -> int:
        """Zero for success."""

    @abstractmethod
    def _end_test(self) -> None: ...


class BleHciRadio(_TestModeRadio):
    """HCI over UART (H4). Uses the oldest transmitter test command that can say what is wanted."""

    baud_rate = 115200
    RESET, TEST_END = bytes.fromhex("01 03 0c 00"), bytes.fromhex("01 1f 20 00")
    TEST_ENDED = re.compile(rb"\x04[\x0e\x0f].{2,3}\x1f\x20", re.DOTALL)

    def _transmit(self, channel: int, phy: int, power_dbm: int | None) -> list[bytes]:
        opcode, fields = 0x201E, [channel, self._packet_bytes, PRBS9]
        if power_dbm is not None:
            # No tone extension; the shortest legal antenna pattern, which is then unused.
            opcode, fields = 0x207B, [*fields, phy, 0, 0, 2, 0, 0, power_dbm & 0xFF]
        elif phy != PHYS["1M"]:
            opcode, fields = 0x2034, [*fields, phy]
        return [bytes([0x01, opcode & 0xFF, opcode >> 8, len(fields), *fields])]

    def _read_status(self, command: bytes) -> int:
        deadline = time.monotonic() + self._link.connection.timeout_s
        while time.monotonic() < deadline:
            kind, event, length = header = self._link.read_bytes(3)
            if kind != 0x04:
                raise self._link.reject(
                    f"{header.hex(' ')} where an HCI event should start: check the baud rate"
                )
            body = self._link.read_bytes(length) if length else b""
            if event == 0x0E and length >= 4 and body[1:3] == command[1:3]:  # Command Complete
                return body[3]
            if event == 0x0F and body[2:4] == command[1:3] and body[0]:  # Command Status, with an error
                return body[0]
        self._link.close()
        raise LinkError(f"{self._link.connection.resource}: no reply to {command.hex(' ')}")

    def _end_test(self) -> None:
        # Some controllers refuse to end a test that isn't running. A reset leaves no doubt.
        if self._exchange(self.TEST_END) and (status := self._exchange(self.RESET)):
            raise InstrumentError(f"the radio refused to end its test, and a reset (status 0x{status:02X})")


class BleTwoWireRadio(_TestModeRadio):
    """Direct Test Mode over the two-wire UART interface."""

    baud_rate = 19200
    RESET, TEST_END = b"\x00\x00", b"\xc0\x00"
    TEST_ENDED = re.compile(rb"\A..\Z", re.DOTALL)

    def _transmit(self, channel: int, phy: int, power_dbm: int | None) -> list[bytes]:
        commands = [self.RESET]  # back to the 1M PHY and short packets
        if upper_bits := self._packet_bytes >> 6:
            commands.append(bytes([0x01, upper_bits << 2]))
        if phy != PHYS["1M"]:
            commands.append(bytes([0x02, phy << 2]))
        if power_dbm is not None:
            commands.append(bytes([0x09, power_dbm & 0xFF]))
        return [*commands, bytes([0x80 | channel, (self._packet_bytes & 0x3F) << 2 | PRBS9])]

    def _read_status(self, command: bytes) -> int:
        high, low = reply = self._link.read_bytes(2)
        if not high & 0x80:
            return low & 1
        if command != self.TEST_END:
            raise self._link.reject(f"the packet count {reply.hex(' ')} where a status should be")
        return 0

    def _end_test(self) -> None:
        if self._exchange(self.TEST_END) and self._exchange(self.RESET):
            raise InstrumentError("the radio refused to end its test, and a reset")


def _phy(transmission: Transmission) -> str:
    if (phy := (transmission.phy or "1M").upper()) not in PHYS:
        raise SetupError(f"no Bluetooth LE PHY '{transmission.phy}': there are {', '.join(PHYS)}")
    return phy


def _power_dbm(transmission: Transmission) -> int | None:
    if (setting := transmission.setting) is None:
        return None
    if setting.lower() in ("min", "max"):
        return 0x7F if setting.lower() == "max" else 0x7E
    match = re.fullmatch(r"([+-]?[0-9]{1,3})(\.0+)?( ?dBm)?", setting)
    if not match or not -127 <= int(match[1]) <= 20:
        raise SetupError(f"a Bluetooth LE setting is whole dBm from -127 to 20, min or max, not '{setting}'")
    return int(match[1])
