"""The radios of the device under test: at most one is on, and it is known which might be."""

import time
from collections.abc import Iterable

from mpe_bench.capture.connection import Traffic
from mpe_bench.capture.controls import build_control
from mpe_bench.capture.plan import RoutedPoint
from mpe_bench.inputs.bench import Bench, Control
from mpe_instruments.errors import InstrumentError, LinkError, OperatorStopped
from mpe_instruments.roles import Operator, RadioControl, Transmission

STOP_TRIES = 3
STOP_PAUSE_S = 0.2
LINK_RETURN_S = 2.0  # a dropped link fails at once, so three tries alone would give it no time to return


class Radios:
    """The control of each radio, by the radio's name."""

    def __init__(
        self,
        bench: Bench,
        names: Iterable[str],
        operator: Operator,
        traffic: Traffic,
        stand_in: tuple[Control, RadioControl] | None = None,
    ) -> None:
        """`stand_in` is keyed in place of every radio, as a signal generator is."""
        self._specs = {name: stand_in[0] if stand_in else bench.control(name) for name in names}
        self._drivers = {
            spec: stand_in[1] if stand_in else build_control(spec, bench, operator, traffic)
            for spec in self._specs.values()
        }
        self._connected: set[Control] = set()
        self._maybe_on: dict[Control, None] = {}
        self._keyed: Transmission | None = None
        self.unreachable = False  # the last try to connect failed

    @property
    def specs(self) -> list[Control]:
        return list(self._drivers)

    def control(self, point: RoutedPoint) -> RadioControl:
        return self.control_of(point.channel.emission.radio)

    def control_of(self, radio: str) -> RadioControl:
        return self._drivers[self._specs[radio]]

    def ensure_off(self, specs: Iterable[Control]) -> None:
        """Whoever was here before may have left them on."""
        self._maybe_on = dict.fromkeys(specs)
        self.off()

    def _reach(self, spec: Control) -> RadioControl:
        if spec not in self._connected:
            self.unreachable = True
            self._drivers[spec].connect()
            self._connected.add(spec)
            self.unreachable = False
        return self._drivers[spec]

    def key(self, transmission: Transmission) -> None:
        if transmission == self._keyed:
            return
        spec = self._specs[transmission.radio]
        # A person retunes without being told to switch off in between.
        if not (spec.kind == "manual" and self._keyed and self._keyed.radio == transmission.radio):
            self.off()
        self._keyed = None
        try:
            driver = self._reach(spec)
            self._maybe_on[spec] = None
            driver.start(transmission)
        except InstrumentError as error:
            self._connected.discard(spec)
            error.args = (f"{spec.name}: {error}",)
            raise
        if spec.settle_s:
            time.sleep(spec.settle_s)
        self._keyed = transmission

    def key_afresh(self) -> None:
        """The radio may have ignored its commands, so the next `key` sends them again."""
        if self._keyed and self._specs[self._keyed.radio].kind != "manual":
            self._keyed = None

    def off(self) -> None:
        """Tries every radio that might be on, and then raises the first failure."""
        self._keyed = None
        failures = [failure for spec in list(self._maybe_on) if (failure := self._stop(spec))]
        if failures:
            raise failures[0]

    def _stop(self, spec: Control) -> Exception | None:
        deadline = time.monotonic() + LINK_RETURN_S
        tries = 0
        while True:
            tries += 1
            try:
                self._reach(spec).stop()
            except InstrumentError as error:
                self._connected.discard(spec)
                error.args = (f"{spec.name}: {error}",)
                may_return = isinstance(error, LinkError) and time.monotonic() < deadline
                if tries >= STOP_TRIES and not may_return:
                    return error
                if self.unreachable or may_return:
                    time.sleep(STOP_PAUSE_S)
            except OperatorStopped as error:
                return error
            else:
                del self._maybe_on[spec]
                return None

    def close(self) -> None:
        for driver in self._drivers.values():
            driver.close()
