"""OpenThread's factory diagnostics, with the replies of builds from 2025 on (openthread, src/core/diags)."""

from mpe_sim.radios.firmware.shell import CONTINUOUS, CommandFailed, FirmwareTwin, KeyedSignal, integer
from mpe_sim.rf import Bursts
from mpe_sim.transmitter import PowerScale

INVALID_ARGUMENTS = "Error 7: InvalidArgs"
INVALID_STATE = "Error 13: InvalidState"
INVALID_COMMAND = "Error 35: InvalidCommand"
LEAST_DBM, MOST_DBM = -40, 20
BYTE_US, PHY_HEADER_BYTES = 32, 6


class Diag(FirmwareTwin):
    """`diag stop` does not end a stream, and the power query repeats what was asked."""

    PROMPT = "> "
    SCALE = PowerScale(db_per_unit=1.0, default=0)

    def power_up(self) -> None:
        # The last user left diagnostics mode without ending the stream.
        self._enabled = False
        self._interface_up = False
        self._repeating = False
        self._channel = 20
        self._power_dbm = 0

    def obey(self, words: list[str]) -> list[str]:
        match words:
            case ["diag"]:
                return [f"diagnostics mode is {'enabled' if self._enabled else 'disabled'}", "Done"]
            case ["diag", "start"]:
                if self._interface_up:
                    raise CommandFailed(INVALID_STATE)
                self._enabled = True
            case ["diag", *_] if not self._enabled:
                raise CommandFailed("diagnostics mode is disabled", INVALID_STATE)
            case ["diag", *rest]:
                return [*self._diagnose(rest), "Done"]
            case _ if self._enabled:
                raise CommandFailed("under diagnostics mode, execute 'diag stop' first", INVALID_STATE)
            case ["ifconfig", "up" | "down" as state]:
                self._interface_up = state == "up"
            case ["thread", "stop"]:
                pass
            case _:
                raise CommandFailed(INVALID_COMMAND)
        return ["Done"]

    def _diagnose(self, words: list[str]) -> list[str]:
        match words:
            case ["channel"]:
                return [str(self._channel)]
            case ["power"]:
                return [str(self._power_dbm)]
            case ["channel", text]:
                self._channel = _number(text, range(11, 27))
            case ["power", text]:
                self._power_dbm = _number(text, range(-128, 128))
            case ["stream" | "cw" as kind, "start"]:
                self._start(CONTINUOUS, modulated=kind == "stream")
            case ["stream" | "cw", "stop"]:
                if not self._repeating:
                    self.silence()
            case ["repeat", "stop"]:
                self._end_repeat()
            case ["repeat", period, length]:
                self._repeat(_number(period, range(1, 2**32)), _number(length, range(3, 128)))
            case ["stop"]:
                self._end_repeat()
                self._enabled = False
            case ["stream" | "cw" | "repeat", *_]:
                raise CommandFailed(INVALID_ARGUMENTS)
            case _:
                raise CommandFailed(f"diag feature '{words[0]}' is not supported", INVALID_COMMAND)
        return []

    def _repeat(self, period_ms: int, length_bytes: int) -> None:
        if self._repeating:
            raise CommandFailed(INVALID_STATE)
        frame_ms = (length_bytes + PHY_HEADER_BYTES) * BYTE_US / 1000
        self._start(Bursts(duty_cycle=min(frame_ms / period_ms, 1.0), period_s=period_ms / 1000))
        self._repeating = True

    def _end_repeat(self) -> None:
        if self._repeating:
            self.silence()
        self._repeating = False

    def _start(self, bursts: Bursts, *, modulated: bool = True) -> None:
        self._repeating = False
        self.transmit(
            KeyedSignal(
                frequency_mhz=2405.0 + 5 * (self._channel - 11),
                setting=max(LEAST_DBM, min(self._power_dbm, MOST_DBM)),
                bursts=bursts,
                modulated=modulated,
            )
        )


def _number(text: str, allowed: range) -> int:
    number = integer(text)
    if number is None or number not in allowed:
        raise CommandFailed(INVALID_ARGUMENTS)
    return number
