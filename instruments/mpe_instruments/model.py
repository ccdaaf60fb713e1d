"""What is known about a model of instrument without connecting to one."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any, Literal

from mpe_instruments.errors import SetupError
from mpe_instruments.roles import Connection, Limits, Method, Signal

Role = Literal["meter", "analyser", "switch"]
NO_METHODS = Limits(frozenset())


@dataclass(frozen=True)
class Model:
    """A meter's `limits` are the widest that any of its sensors allows. Times are typical, for estimates.

    `driver` is called with the connection and this model; a switch's also gets the ports.
    """

    name: str
    role: Role
    driver: Callable[..., Any]
    inputs: tuple[str, ...] = ("A",)
    limits: Limits = NO_METHODS
    reading_time_s: Callable[[Signal], float] = lambda signal: 0.0
    zero_time_s: float = 0.0
    switch_time_s: float = 0.0
    like: str | None = None  # the listed model whose driver and limits a sibling borrows
    simultaneous_methods: frozenset[Method] = frozenset()  # those that `read_powers` does at once
    address_advice: Callable[[str], str | None] = lambda resource: None  # what speaks against a VISA address

    @property
    def driven_as(self) -> str:
        """The name by which a driver chooses its commands. The instrument itself must answer as `name`."""
        return self.like or self.name

    def sibling(self, name: str) -> "Model":
        """A model of another name that takes the same commands."""
        limits = replace(self.limits, sensor=name) if self.limits.sensor else self.limits
        return replace(self, name=name, like=self.driven_as, limits=limits)

    def build(self, connection: Connection, ports: tuple[str, ...] = ()) -> Any:
        """A PowerReader, or a ChainSelector for all the `ports` that the bench uses. Touches nothing."""
        if self.role == "switch":
            return self.driver(connection, self, tuple(ports))
        return self.driver(connection, self)

    def reads_at_once(self, signals: Collection[Signal]) -> bool:
        """Whether these signals, each on an input of its own, can be read in the time of one."""
        return len(signals) > 1 and all(signal.method in self.simultaneous_methods for signal in signals)

    def input_number(self, input: str) -> int:
        """1 for the first input."""
        if input not in self.inputs:
            raise SetupError(f"{self.name} has no input '{input}', only {' and '.join(self.inputs)}")
        return self.inputs.index(input) + 1


def require_measurable(name: str, limits: Limits, signal: Signal) -> None:
    """Instruments accept any frequency and method, and answer with a plausible number."""
    if signal.method not in limits.methods:
        raise SetupError(f"{name} can't measure '{signal.method}', only {', '.join(sorted(limits.methods))}")
    if limits.min_mhz is not None and signal.frequency_mhz < limits.min_mhz:
        raise SetupError(f"{name} starts at {limits.min_mhz:g} MHz, above {signal.frequency_mhz:g} MHz")
    if limits.max_mhz is not None and signal.frequency_mhz > limits.max_mhz:
        raise SetupError(f"{name} stops at {limits.max_mhz:g} MHz, below {signal.frequency_mhz:g} MHz")
    widest_mhz = limits.max_peak_bandwidth_mhz
    if signal.method == "peak" and widest_mhz is not None and (signal.bandwidth_mhz or 0) > widest_mhz:
        raise SetupError(
            f"{name} follows peaks up to {widest_mhz:g} MHz wide, not {signal.bandwidth_mhz:g} MHz"
        )
