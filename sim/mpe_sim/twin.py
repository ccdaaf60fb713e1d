"""What every simulated device shares: framing, its own clock, and faults on its replies."""

import time
import zlib
from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import IntEnum
from typing import ClassVar, NamedTuple

from mpe_sim.rf import ChainOnChannel, RfModel
from mpe_sim.spec import Fault, FaultKind

LINK_FAULTS: tuple[FaultKind, ...] = ("late-reply", "no-reply", "drop", "garbage")
SENTINELS = (9.91e37, 9.9e37, -9.9e37)


class Stage(IntEnum):
    """A device's place along the signal. Traffic that waits for an earlier stage is served first."""

    RADIO = 0
    SWITCH = 1
    RECEIVER = 2


class TimedReply(NamedTuple):
    """Bytes to send at a time on the monotonic clock. None hangs up instead."""

    data: bytes | None
    due: float


class Twin(ABC):
    """A device that answers messages.

    It never sleeps: it works each message out at once and says when the reply is due.
    """

    stage: ClassVar[Stage] = Stage.RECEIVER
    greeting: ClassVar[bytes] = b""
    byte_gap_s: ClassVar[float] = float("inf")
    """A longer pause inside a message discards its first part."""

    def __init__(self, name: str, rf: RfModel) -> None:
        self.name = name
        self.rf = rf
        self.rng = rf.rng(name)
        self.serial_number = f"SIM{zlib.crc32(name.encode()) % 100_000:05d}"  # the same under any seed
        self.answers_as: str | None = None  # a sibling's model name, given in place of its own
        self.fault_rng = rf.rng(f"{name}/faults")
        self._held_until = 0.0
        self._reading_of: Sequence[ChainOnChannel] | None = None

    @abstractmethod
    def answer(self, message: bytes) -> bytes | None:
        """Act on one message and return the reply with its terminator."""

    def message_length(self, buffer: bytes) -> int | None:
        """The length of the first message, if all of it has come."""
        return buffer.find(b"\n") + 1 or None

    def respond(self, message: bytes) -> TimedReply | None:
        self._reading_of = None
        data = self.answer(message)
        if data is None:
            return None
        fault = self._link_fault() if self.rf.scenario.faults else None
        match fault:
            case Fault(kind="late-reply", delay_s=delay_s):
                return TimedReply(data, self.now() + delay_s)
            case Fault(kind="no-reply"):
                return None
            case Fault(kind="drop"):
                return TimedReply(None, self.now())
            case Fault(kind="garbage"):
                return TimedReply(self._garble(data), self.now())
        return TimedReply(data, self._held_until)

    def clear(self) -> None:
        """A device clear ends the wait for a reply."""
        self._held_until = 0.0

    def interrupted(self) -> None:  # noqa: B027
        """A message came while a reply lay unread. Only a SCPI device takes note."""

    def status_byte(self) -> int:
        return 0

    def now(self) -> float:
        """The time at which the device gets to the present command."""
        return max(time.monotonic(), self._held_until)

    def hold(self, until: float) -> None:
        self._held_until = max(self._held_until, until)

    def reading_time_s(self, real_s: float) -> float:
        stated_s = self.rf.scenario.reading_time_s
        return real_s if stated_s is None else stated_s

    def chore_time_s(self, real_s: float) -> float:
        """Zeroing and switching take time only where the scenario asks for real times."""
        return real_s if self.rf.scenario.reading_time_s is None else 0.0

    def deliver(self, points: Sequence[ChainOnChannel]) -> float | None:
        """Mark the reply as a reading of these points. Returns a sentinel if one is to replace it."""
        self._reading_of = (*(self._reading_of or ()), *points)  # one reply may hold several readings
        if points and self.rf.draw("sentinel", self.name, points, self.fault_rng):
            return self.fault_rng.choice(SENTINELS)
        return None

    def _link_fault(self) -> Fault | None:
        if self._reading_of is not None:
            return self.rf.draw_among(LINK_FAULTS, (None, self.name), self._reading_of, self.fault_rng)
        if self.stage is Stage.RECEIVER:
            return None
        return self.rf.draw_among(LINK_FAULTS, (self.name,), self.rf.keyed_points(), self.fault_rng)

    def _garble(self, data: bytes) -> bytes:
        half = data[: len(data) // 2]
        return self.fault_rng.choice((b"\xfe\x7f?~@\n", half + b"~?\n", half))
