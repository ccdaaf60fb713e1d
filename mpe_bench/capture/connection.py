"""One instrument during a run: its link, mended after a failure, and the traffic since its last reading."""

from collections.abc import Callable
from typing import Generic, TypeVar

from mpe_bench.inputs.bench import Bench, Instrument
from mpe_bench.log.records import Equipment
from mpe_instruments.errors import InstrumentError, NoSignal, SetupError
from mpe_instruments.roles import ChainSelector, Connection, Identity, PowerReader

Driver = TypeVar("Driver", bound=PowerReader | ChainSelector)
T = TypeVar("T")
LONGEST_LINE = 1000  # a trace is logged apart


class Traffic:
    """Lines on the bus, each under the name of the instrument at the other end."""

    def __init__(self) -> None:
        self._lines: list[str] = []

    def recorder(self, name: str) -> Callable[[str], None]:
        return lambda line: self._lines.append(f"{name} {line[:LONGEST_LINE]}\n")

    def take(self) -> str:
        text = "".join(self._lines)
        self._lines.clear()
        return text


class ConnectedDriver(Generic[Driver]):
    """A driver that connects when it is needed, and again after a failure."""

    def __init__(self, name: str, driver: Driver) -> None:
        self.name, self.driver = name, driver
        self.identity: Identity | None = None
        self.unreachable = False  # the last try to connect failed
        self._connected = False

    def do(self, action: Callable[[Driver], T]) -> T:
        """After any failure the link is made anew, so a late reply can't answer a later question."""
        try:
            if not self._connected:
                self._connect()
            return action(self.driver)
        except InstrumentError as error:
            self.note_failure(error)
            raise

    def note_failure(self, error: InstrumentError) -> None:
        """Puts the instrument's name in the message. A missing signal is no reason to connect again."""
        self._connected &= isinstance(error, NoSignal)
        error.args = (f"{self.name}: {error}",)

    def _connect(self) -> None:
        self.unreachable = True
        identity = self.driver.connect()
        if self.identity and identity != self.identity:
            raise SetupError(f"a different instrument now answers at this address: {identity}")
        self.identity, self.unreachable, self._connected = identity, False, True


def connection_to(instrument: Instrument, bench: Bench, traffic: Traffic) -> Connection:
    return Connection(
        resource=instrument.resource,
        timeout_s=bench.timeout_s,
        visa_library=bench.visa_library,
        baud_rate=instrument.baud_rate,
        record=traffic.recorder(instrument.name),
        adapter=instrument.adapter,
    )


def equipment_of(instrument: Instrument, identity: Identity, sensors: str = "") -> Equipment:
    due = instrument.calibration_due
    return Equipment(
        name=instrument.name,
        vendor=identity.vendor,
        model=identity.model,
        serial=identity.serial,
        firmware=identity.firmware,
        simulated=identity.simulated,
        sensors=sensors,
        calibration_due=due.isoformat() if due else None,
        overdue=instrument.overdue,
    )
