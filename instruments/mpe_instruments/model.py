"""What is known about a model of instrument without connecting to one."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any, Literal

from mpe_instruments.errors import SetupError
from mpe_instruments.roles import Connection, Limits, Method, Signal

Role = Literal["meter", "analyser", "switch", "generator"]
Limit = Literal["methods", "min_mhz", "max_mhz", "max_peak_bandwidth_mhz", "cw_only"]  # fields of Limits
_REFUSALS: dict[Limit, str] = {
    "cw_only": "is for CW only, and would misread bursts or a wide signal",
    "methods": "can't measure '{signal.method}', only {methods}",
    "min_mhz": "starts at {limits.min_mhz:g} MHz, above {signal.frequency_mhz:g} MHz",
    "max_mhz": "stops at {limits.max_mhz:g} MHz, below {signal.frequency_mhz:g} MHz",
    "max_peak_bandwidth_mhz": "follows peaks up to {limits.max_peak_bandwidth_mhz:g} MHz wide, "
    "not {signal.bandwidth_mhz:g} MHz",
}
NO_METHODS = Limits(frozenset())
CONTINUOUS = 0.98
WIDEST_STEADY_MHZ = 5.0  # no wider signal of a band that is known here has a constant envelope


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
        """A PowerReader, a Generator, or a ChainSelector for all the `ports` in use. Touches nothing."""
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


def exceeded_limit(limits: Limits, signal: Signal) -> Limit | None:
    """The first of an input's limits that a signal lies beyond. The plan and the drivers both ask here."""
    if signal.method not in limits.methods:
        return "methods"
    if limits.min_mhz is not None and signal.frequency_mhz < limits.min_mhz:
        return "min_mhz"
    if limits.max_mhz is not None and signal.frequency_mhz > limits.max_mhz:
        return "max_mhz"
    if limits.cw_only and has_varying_envelope(signal):
        return "cw_only"
    widest_mhz = limits.max_peak_bandwidth_mhz
    if signal.method == "peak" and widest_mhz is not None and (signal.bandwidth_mhz or 0) > widest_mhz:
        return "max_peak_bandwidth_mhz"
    return None


def has_varying_envelope(signal: Signal) -> bool:
    """As far as that is known: it comes in bursts, or is wide."""
    return (signal.duty_cycle or 1.0) < CONTINUOUS or (signal.bandwidth_mhz or 0) > WIDEST_STEADY_MHZ


def require_measurable(name: str, limits: Limits, signal: Signal) -> None:
    """Instruments accept any frequency and method, and answer with a plausible number."""
    if limit := exceeded_limit(limits, signal):
        methods = ", ".join(sorted(limits.methods))
        raise SetupError(f"{name} {_REFUSALS[limit].format(limits=limits, signal=signal, methods=methods)}")
