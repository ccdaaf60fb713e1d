"""A SCPI instrument: dispatch, settings, the error queue and the IEEE 488.2 common commands."""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, ClassVar, NamedTuple, TypeVar

from mpe_sim.rf import RfModel
from mpe_sim.scpi.errors import NeverCompletes, ScpiError
from mpe_sim.scpi.parser import Mnemonic, Node, Suffixes, Unit, match_header, parse_message, parse_pattern
from mpe_sim.scpi.values import Number, Setting, is_word, whole
from mpe_sim.spec import InstrumentSpec
from mpe_sim.twin import Twin

ERROR_QUEUE_LENGTH = 30
ERROR_WAITING, EVENT_SUMMARY, SERVICE_REQUEST = 4, 32, 64
Answer = str | bytes | float | None
Handler = TypeVar("Handler", bound=Callable[..., Answer])


class Call(NamedTuple):
    """A command's numeric suffixes and parameters."""

    suffixes: tuple[int, ...]
    arguments: tuple[str, ...]

    @property
    def suffix(self) -> int:
        return self.suffixes[0] if self.suffixes else 1

    @property
    def argument(self) -> str:
        if not self.arguments:
            raise ScpiError(-109)
        return self.arguments[0]


class Route(NamedTuple):
    """A header, and what handles it."""

    nodes: tuple[Node, ...]
    query: bool
    target: Setting | str
    """A setting, or the name of a method."""
    most_arguments: int


def command(headers: str, arguments: int = 0) -> Callable[[Handler], Handler]:
    """Marks a method as the handler of some space-separated headers. A query ends in "?"."""

    def mark(method: Handler) -> Handler:
        vars(method)["scpi"] = (headers.split(), arguments)
        return method

    return mark


@cache
def _settings(family: type["ScpiInstrument"]) -> dict[str, Setting]:
    """A subclass's row replaces an inherited one with the same key."""
    return {row.key: row for base in reversed(family.__mro__) for row in vars(base).get("SETTINGS", ())}


@cache
def _routes(family: type["ScpiInstrument"]) -> list[Route]:
    routes = []
    for base in family.__mro__:
        for name, method in vars(base).items():
            headers, arguments = getattr(method, "scpi", ((), 0))
            routes += [Route(parse_pattern(h), h.endswith("?"), name, arguments) for h in headers]
    for row in _settings(family).values():
        routes += [Route(parse_pattern(h), q, row, 1) for h in row.header.split() for q in (False, True)]
    return routes


@lru_cache(maxsize=4096)
def _find(
    family: type["ScpiInstrument"], header: tuple[Mnemonic, ...], query: bool
) -> tuple[Route, Suffixes]:
    for route in _routes(family):
        if route.query == query and (suffixes := match_header(route.nodes, header)) is not None:
            return route, suffixes
    raise ScpiError(-113)


def _slot(key: str, suffixes: tuple[int, ...]) -> tuple[str, tuple[int, ...]]:
    while suffixes and suffixes[-1] == 1:
        suffixes = suffixes[:-1]
    return key, suffixes


class ScpiInstrument(Twin):
    """A twin whose commands are its `SETTINGS` rows and its `@command` methods."""

    SETTINGS: ClassVar[tuple[Setting, ...]] = (
        Setting("*ESE", "event_enable", whole(0, 255), 0, kept=True, passive=True),
        Setting("*SRE", "service_enable", whole(0, 255), 0, kept=True, passive=True),
    )
    IDENTITY: ClassVar[str]
    """The reply to *IDN?, with {model} and {serial}."""
    WHOLE_FORMAT: ClassVar[str] = "d"
    STOPS_AT_ANY_ERROR: ClassVar[bool] = False
    """Whether it drops the rest of a message after any error, and not only after one of syntax."""

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        super().__init__(spec.name, rf)
        self.model = spec.model
        self.suffix_limits: Mapping[str, int] = {}
        """The highest suffix of each `#` node, by its short name; 1 where none is listed."""
        self.done_at = 0.0
        """When the overlapped operations end."""
        self._rows = dict(_settings(type(self)))
        self._values: dict[tuple[str, tuple[int, ...]], Any] = {}
        self._was_reset = False
        self._errors: deque[ScpiError] = deque()
        self._events = 0
        self._report_completion = False
        self._conditions: dict[str, int] = {}
        self._latched: dict[str, int] = {}
        # The last user left an error behind as well.
        self.queue_error(ScpiError(-113))

    def get(self, key: str, *suffixes: int) -> Any:
        slot = _slot(key, suffixes)
        if slot in self._values:
            return self._values[slot]
        row = self._rows[key]
        return row.dirty if row.dirty is not None and (row.kept or not self._was_reset) else row.preset

    def put(self, key: str, value: Any, *suffixes: int) -> None:
        self._values[_slot(key, suffixes)] = value

    def adjust(self, key: str, **fields: Any) -> None:
        """Give a setting this model's own range or preset."""
        self._rows[key] = replace(self._rows[key], **fields)

    def change(self, row: Setting, value: Any, suffixes: tuple[int, ...]) -> None:
        """A client sets a value. Families add their couplings and refusals."""
        self.put(row.key, value, *suffixes)
        for key, other in row.also.items():
            self.put(key, other, *suffixes)

    def write_setting(self, key: str, value: Any, *suffixes: int) -> None:
        self.change(self._rows[key], value, suffixes)

    def report(self, key: str, suffixes: tuple[int, ...]) -> Any:
        """A client reads a value."""
        return self.get(key, *suffixes)

    def reset(self) -> None:
        self._was_reset = True
        self._values = {slot: value for slot, value in self._values.items() if self._rows[slot[0]].kept}
        self._report_completion = False
        self.done_at = 0.0

    def triggered(self) -> bool:
        """False while an operation still waits for its trigger."""
        return True

    def busy(self) -> bool:
        return not self.triggered() or self.now() < self.done_at

    def occupy(self, duration_s: float) -> None:
        self.done_at = max(self.done_at, self.now() + duration_s)

    def wait(self) -> None:
        if not self.triggered():
            raise NeverCompletes
        self.hold(self.done_at)

    def format_real(self, value: float) -> str:
        return f"{value:.12G}"

    def queue_error(self, error: ScpiError) -> None:
        self._events |= error.event_bit
        if len(self._errors) < ERROR_QUEUE_LENGTH:
            self._errors.append(error)
        else:
            self._errors[-1] = ScpiError(-350)

    def set_condition(self, register: str, bits: int) -> None:
        self._conditions[register] = bits
        self._latched[register] = self._latched.get(register, 0) | bits

    def condition(self, register: str) -> int:
        return self._conditions.get(register, 0)

    def take_events(self, register: str) -> int:
        return self._latched.pop(register, 0)

    def interrupted(self) -> None:
        self.queue_error(ScpiError(-410))

    def status_byte(self) -> int:
        summary = ERROR_WAITING if self._errors else 0
        if self._event_register() & self.get("event_enable"):
            summary |= EVENT_SUMMARY
        if summary & self.get("service_enable"):
            summary |= SERVICE_REQUEST
        return summary

    def answer(self, message: bytes) -> bytes | None:
        replies = []
        for unit in parse_message(message):
            try:
                if unit is None:
                    raise ScpiError(-102)
                if (reply := self._execute(unit)) is not None:
                    replies.append(self._encode(reply))
            except NeverCompletes:
                return None
            except ScpiError as error:
                self.queue_error(error)
                if error.code > -200 or self.STOPS_AT_ANY_ERROR:
                    break
        return b";".join(replies) + b"\n" if replies else None

    def _execute(self, unit: Unit) -> Answer:
        route, suffixes = _find(type(self), unit.header, unit.query)
        if any(not 1 <= number <= self.suffix_limits.get(name, 1) for name, number in suffixes):
            raise ScpiError(-114)
        if len(unit.arguments) > route.most_arguments:
            raise ScpiError(-108)
        call = Call(tuple(number for _, number in suffixes), unit.arguments)
        row = route.target if isinstance(route.target, str) else self._rows[route.target.key]
        reply: Answer = None
        if isinstance(row, str):
            reply = getattr(self, row)(call)
        elif not unit.query:
            default = isinstance(row.kind, Number) and is_word("DEFault", call.argument)
            self.change(row, row.preset if default else row.kind.parse(call.argument), call.suffixes)
        elif not call.arguments:
            reply = self.report(row.key, call.suffixes)
        elif isinstance(row.kind, Number) and call.argument.isalpha():
            reply = row.kind.parse(call.argument)
        else:
            raise ScpiError(-108)
        return reply

    def _encode(self, reply: str | bytes | float) -> bytes:
        if isinstance(reply, bytes):
            return reply
        if isinstance(reply, bool):
            reply = "1" if reply else "0"
        elif isinstance(reply, int):
            reply = format(reply, self.WHOLE_FORMAT)
        elif isinstance(reply, float):
            reply = self.format_real(reply)
        return reply.encode("latin-1")

    def _event_register(self) -> int:
        if self._report_completion and not self.busy():
            self._report_completion = False
            self._events |= 1
        return self._events

    @command("*IDN?")
    def identify(self, call: Call) -> str:
        return self.IDENTITY.format(model=self.answers_as or self.model, serial=self.serial_number)

    @command("*RST")
    def on_reset(self, call: Call) -> None:
        self.reset()

    @command("*CLS")
    def clear_status(self, call: Call) -> None:
        self._errors.clear()
        self._latched.clear()
        self._events = 0
        self._report_completion = False

    @command("*OPC")
    def arm_completion(self, call: Call) -> None:
        self._report_completion = True

    @command("*OPC?")
    def ask_completion(self, call: Call) -> int:
        self.wait()
        return 1

    @command("*WAI")
    def on_wait(self, call: Call) -> None:
        self.wait()

    @command("*ESR?")
    def read_events(self, call: Call) -> int:
        events, self._events = self._event_register(), 0
        return events

    @command("*STB?")
    def read_status(self, call: Call) -> int:
        return self.status_byte()

    @command("*TST?")
    def self_test(self, call: Call) -> int:
        return 0

    @command("STATus:PRESet")
    def preset_status(self, call: Call) -> None:
        """The enable masks that it presets are not modelled."""

    @command("SYSTem:VERSion?")
    def version(self, call: Call) -> str:
        return "1999.0"

    @command("SYSTem:ERRor[:NEXT]?")
    def next_error(self, call: Call) -> str:
        error = self._errors.popleft() if self._errors else ScpiError(0)
        return f'{error.code:{self.WHOLE_FORMAT}},"{error.text}"'

    def all_errors(self) -> str:
        """For the families that have SYSTem:ERRor:ALL?."""
        return ",".join(self.next_error(Call((), ())) for _ in range(len(self._errors) or 1))
