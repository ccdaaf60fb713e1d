"""The keys of a bench file."""

import datetime
import re
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from mpe_bench.exposure.uncertainty import Distribution
from mpe_bench.formats.dates import parse_date
from mpe_bench.inputs.schema.fields import (
    NOT_EMPTY,
    POSITIVE,
    ByShape,
    Decibels,
    Duration,
    Map,
    Name,
    Other,
    PlainOrKeyed,
    Section,
    Several,
    Text,
    scalar,
)
from mpe_instruments.roles import Method

ControlKind = Literal[
    "console",
    "manual",
    "command",
    "ble-hci",
    "ble-2wire",
    "nordic-radio-test",
    "nrf70",
    "esp-cert-test",
    "railtest",
    "openthread-diag",
    "stm32wl",
]


def _resource(text: str) -> str:
    if re.fullmatch(r"(?i)TCPIP\d*::[^:]+::\d+(::socket)?", text) and not text.endswith("::SOCKET"):
        raise ValueError("a raw socket's address ends in ::SOCKET, in capitals")
    if not re.match(r"(?i)(TCPIP|ASRL|GPIB|USB|VXI|PXI|RSNRP|PRLGX|COM\d)", text):
        raise ValueError(f"'{text}' is no VISA resource, such as TCPIP::meter.example::5025::SOCKET")
    return text


def _pattern(text: str) -> str:
    try:
        re.compile(text)
    except re.error as error:
        raise ValueError(f"'{text}' is no regular expression: {error}") from None
    return text


def _one_or_by_radio(value: Any) -> str:
    by_radio = isinstance(value, dict) and value and all(isinstance(entry, dict) for entry in value.values())
    return "<map>" if by_radio else "<other>"


def _variable(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", text):  # not quoted: it may be the password itself
        raise ValueError("expected the name of an environment variable, such as DUT_PASSWORD")
    return text


Pattern = Annotated[str, scalar(_pattern, "OK", str | float)]
Resource = Annotated[str, scalar(_resource, "TCPIP::meter.example::5025::SOCKET")]
Command = Annotated[
    Annotated[Text, Other] | Annotated[list[Text], NOT_EMPTY, Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list) else "<other>"),
]


class InstrumentKeys(Section):
    """An instrument: its model and its address."""

    model: Name
    """As the instrument names itself, such as N1914A."""
    like: Name | None = None
    """For a model that has no driver: a listed model that takes the same commands."""
    resource: Resource
    adapter: Annotated[str, scalar(str.strip, "PRLGX-TCPIP0::gpib.example::1234::INTFC")] | None = None
    """The Prologix adapter in front of a GPIB instrument."""
    calibration_due: Annotated[datetime.date, scalar(parse_date, "2027-06-30")] | None = None
    baud_rate: Annotated[int, Field(gt=0)] | None = None
    settle: Duration | None = None
    """How long a switch's relays need after a move; by default the model's time."""
    sensor: Name | None = None
    """The sensor that the simulated twin carries. A real meter is asked for its own."""


class SwitchKeys(Section):
    """The switch and the port that select a chain."""

    instrument: Name
    port: Name


class LossFileKeys(Section):
    """A loss file, and which part of it to read."""

    file: Name
    ports: tuple[Annotated[int, Field(ge=1)], Annotated[int, Field(ge=1)]] | None = None
    """From and to, for a Touchstone file with more than two ports."""
    column: Name | None = None
    """A heading, or a number from 0, for a table with several loss columns."""
    frequency_unit: Name | None = None


class ChainKeys(Section):
    """The path from one of the radio's ports to an instrument."""

    instrument: Name
    input: Name | None = None
    switch: SwitchKeys | None = None
    loss: Several[Annotated[Annotated[Name, Other] | Annotated[LossFileKeys, Map], ByShape]] | None = None
    """From antenna port to instrument: fixed values and files, which add. Only `calibrate` does without."""


class LoginKeys(Section):
    """How to log in to a console."""

    user: Name
    password_env: Annotated[str, scalar(_variable, "DUT_PASSWORD")] | None = None
    """The environment variable that holds the password."""


class ControlKeys(Section):
    """How a radio is made to transmit."""

    control: ControlKind
    resource: Resource | None = None
    baud_rate: Annotated[int, Field(gt=0)] | None = None
    start: Several[Command] | None = None
    stop: Several[Command] | None = None
    setup: Several[Command] | None = None
    """Sent once after each connect."""
    expect: Pattern | None = None
    """A regular expression that each reply must match."""
    refuse: Pattern | None = None
    """A regular expression that no reply may match."""
    prompt: Pattern | None = None
    """A regular expression for the console's prompt, where a reply ends."""
    login: LoginKeys | None = None
    line_ending: Literal["lf", "cr", "crlf"] = "lf"
    packet_bytes: Annotated[int, Field(ge=1, le=255)] = 37
    settle: Duration | None = None
    """The wait between keying and reading."""


class GuardKeys(Section):
    """The thresholds at which a reading is void."""

    above_floor: Decibels | None = None
    under_target: Decibels | None = None
    under_strongest: Decibels | None = None
    repeat_spread: Decibels | None = None


class ContributionKeys(Section):
    """One line of the uncertainty budget."""

    value: Decibels
    """The half-width; for a normal distribution, the value at k = 2."""
    distribution: Distribution


class BenchKeys(Section):
    """An mpe-bench bench file."""

    instruments: Annotated[dict[Name, InstrumentKeys], NOT_EMPTY]
    chains: PlainOrKeyed[Annotated[list[ChainKeys], NOT_EMPTY]]
    """In the order of the antennas; or a map from radio name to such a list."""
    dut: (
        Annotated[
            Annotated[ControlKeys, Other] | Annotated[dict[Name, ControlKeys], Map],
            Discriminator(_one_or_by_radio),
        ]
        | None
    ) = None
    """How the radio is keyed; or a map from radio name to that. By default the operator does it."""
    method: Method = "average"
    timeout: Annotated[Duration, POSITIVE] = Field(default_factory=lambda: 10.0)
    """On top of the time that a measurement needs."""
    visa_library: Text = "@py"
    """@py for PyVISA-py; @ivi, or a path, for a vendor's VISA library."""
    zero: bool = True
    hot_switching: bool = False
    """Whether the switch may move while the radio transmits."""
    repeats: Annotated[int, Field(ge=1, le=100)] = 1
    near_repeats: Annotated[int, Field(ge=1, le=100)] = 3
    """Readings per chain on a channel that is near or over the limit."""
    retries: Annotated[int, Field(ge=0, le=20)] = 2
    guards: GuardKeys = Field(default_factory=GuardKeys)
    uncertainty: dict[Name, ContributionKeys] = Field(default_factory=dict)
    verify_within: Annotated[Duration, POSITIVE] | None = None
    """A run is refused unless its paths passed `mpe-bench verify` within this time."""
    operator: Resource | None = None
    """The simulated operator, in a bench file that `mpe-bench sim` wrote."""
