"""The driver for any meter that is described as data."""

import math
import re
import statistics
from dataclasses import replace
from functools import partial
from time import sleep

from mpe_instruments.dialogue import Dialect, Dialogue, Refused, Step
from mpe_instruments.errors import BadReading, NoSignal, SetupError
from mpe_instruments.meters.description import FREQUENCY, Description
from mpe_instruments.meters.meter import from_dbm, from_watts
from mpe_instruments.model import CONTINUOUS, Model, require_measurable
from mpe_instruments.roles import Connection, Identity, Limits, Sample, Signal

ANY_REPLY = (r"\S",)
COVERED_S = 0.2  # as long as the other meters integrate
MOST_ROUNDS = 10
STEADY_DB, UNSTEADY_DB = 0.03, 0.15  # standard errors of the mean: enough to stop, and too much to trust
DROPOUT_DB = 3.0
GOLDEN_RATIO = (1 + math.sqrt(5)) / 2
LATE_REPLY_S = 0.25
LONGEST_ERROR_QUEUE = 100


def model_of(description: Description) -> Model:
    count = readings_needed(description)
    pauses_s = (count - 1) * description.reading_covers_s / 2
    return Model(
        name=description.name,
        role="meter",
        driver=partial(DescribedMeter, description=description),
        limits=description.limits,
        reading_time_s=lambda signal: count * description.reading_time_s + pauses_s,
        zero_time_s=description.zero_time_s,
    )


def readings_needed(description: Description) -> int:
    return math.ceil(round(COVERED_S / description.reading_covers_s, 6))


class DescribedMeter:
    """Reads average power on one input."""

    def __init__(self, connection: Connection, model: Model, description: Description) -> None:
        self._model, self._description = model, description
        self._dialogue = Dialogue(
            replace(connection, baud_rate=connection.baud_rate or description.baud_rate),
            Dialect(line_ending=description.line_ending, refuse=description.error, one_line=True),
        )
        self._resource = connection.resource
        self._tuned_mhz: float | None = None

    def connect(self) -> Identity:
        self._tuned_mhz = None
        self._dialogue.connect()
        identity = self._identify()
        self._clear_errors()
        for line in self._description.setup:
            self._command(line)
        return identity

    def close(self) -> None:
        self._dialogue.close()

    def read_limits(self, input: str) -> Limits:
        self._model.input_number(input)
        return self._model.limits

    def zero(self, input: str) -> None:
        if line := self._description.zero_command:
            self._command(line, self._description.zero_time_s)

    def read_floor(self, input: str, signal: Signal) -> float:
        self._tune(signal.frequency_mhz)
        level_dbm = self._read_dbm()
        self._clear_errors()  # a level under its range may have left one
        return level_dbm

    def read_power(self, input: str, signal: Signal) -> Sample:
        require_measurable(self._model.name, self.read_limits(input), signal)
        self._tune(signal.frequency_mhz)
        levels_dbm = self._read_round()
        if max(levels_dbm) <= self._lowest_dbm:
            self._clear_errors()
            raise NoSignal(f"{self._model.name} sees no signal: the level is under its range")
        for _ in range(MOST_ROUNDS - 1):
            if _standard_error_db(levels_dbm) > STEADY_DB:
                levels_dbm += self._read_round()
        _refuse_dropout(levels_dbm, signal)
        if (error_db := _standard_error_db(levels_dbm)) > UNSTEADY_DB:
            raise BadReading(
                f"the mean of {len(levels_dbm)} readings is still uncertain by {error_db:.2f} dB. "
                f"{self._model.name} averages too briefly for this signal: make it transmit more steadily"
            )
        self._check_errors()
        return Sample(10 * math.log10(statistics.fmean(map(_to_mw, levels_dbm))), "AVGPM")

    @property
    def _lowest_dbm(self) -> float:
        assert self._model.limits.min_dbm is not None
        return self._model.limits.min_dbm

    def _identify(self) -> Identity:
        description = self._description
        wanted = description.identity or self._model.name
        reply = self._identity_reply()
        if wanted.lower() not in reply.lower():
            self._dialogue.discard_input(LATE_REPLY_S)  # it may have been the answer to an earlier question
            reply = self._identity_reply()
        if wanted.lower() not in reply.lower():
            raise SetupError(f"{self._resource} answers as {reply[:80]}, not as {wanted}")
        # IEEE 488.2 has maker, model, serial number and firmware. Others leave the serial number out.
        fields = [field.strip() for field in reply.split(",")]
        serial = fields[2] if len(fields) >= 4 else ""
        firmware = fields[-1] if len(fields) >= 3 else ""
        return Identity(
            vendor=description.vendor,
            model=self._model.name,
            serial=self._value(description.serial_query) or serial,
            firmware=self._value(description.firmware_query) or firmware,
        )

    def _identity_reply(self) -> str:
        try:
            return self._query(self._description.identity_query)
        except Refused as refusal:
            return refusal.reply

    def _value(self, query: str | None) -> str:
        """Some meters answer as in SN=12345."""
        return self._query(query).rpartition("=")[2].strip() if query else ""

    def _tune(self, frequency_mhz: float) -> None:
        description = self._description
        if frequency_mhz == self._tuned_mhz:
            return
        self._tuned_mhz = None
        text = f"{frequency_mhz * description.frequency_per_mhz:.{description.frequency_decimals}f}"
        text = text.rstrip("0").rstrip(".") if "." in text else text
        self._command(description.frequency_command.replace(FREQUENCY, text))
        if description.frequency_query:
            reply = self._query(description.frequency_query)
            found = re.search(description.number_pattern, reply)
            if not (found and math.isclose(float(found[0].replace(",", ".")), float(text), rel_tol=1e-3)):
                raise BadReading(f"{self._model.name} was set to the frequency {text}, and reports {reply!r}")
        self._tuned_mhz = frequency_mhz

    def _read_round(self) -> list[float]:
        """Uneven pauses keep the readings from falling into step with the bursts."""
        levels_dbm = [self._read_dbm()]
        for number in range(1, readings_needed(self._description)):
            sleep(number * GOLDEN_RATIO % 1 * self._description.reading_covers_s)
            levels_dbm.append(self._read_dbm())
        return levels_dbm

    def _read_dbm(self) -> float:
        """Under range, as between two bursts, gives the bottom of the range."""
        description, name = self._description, self._model.name
        try:
            reply, refused = self._query(description.reading_query, description.reading_time_s), False
        except Refused as refusal:
            reply, refused = refusal.reply, True
        if description.under_range and re.search(description.under_range, reply):
            return self._lowest_dbm
        if description.over_range and re.search(description.over_range, reply):
            raise BadReading(f"{name} is overloaded ({reply}); add attenuation")
        if refused or (number := description.power_in(reply)) is None:
            raise BadReading(f"{name} answered '{description.reading_query}' with {reply[:80]!r}")
        level_dbm = _to_dbm(number, description.reading_unit)
        if math.isnan(level_dbm):
            raise BadReading(f"{name} gave no valid number ({reply[:80]})")
        if level_dbm > (self._model.limits.max_dbm or 0.0):
            raise BadReading(f"{name} is overloaded: {level_dbm:.4g} dBm is above its range; add attenuation")
        return max(level_dbm, self._lowest_dbm)

    def _query(self, line: str, needs_s: float = 0.0) -> str:
        return self._dialogue.ask(Step(line, ANY_REPLY, needs_s=needs_s))[0]

    def _command(self, line: str, needs_s: float = 0.0) -> None:
        if acknowledge := self._description.acknowledge:
            self._dialogue.ask(Step(line, (acknowledge,), needs_s=needs_s))
        else:
            self._dialogue.link.write(line)
        self._check_errors(line, needs_s)

    def _check_errors(self, after: str = "the reading", needs_s: float = 0.0) -> None:
        if (error := self._next_error(needs_s)) is not None:
            raise BadReading(f"{self._model.name} reports {error[:80]!r} after {after}")

    def _clear_errors(self) -> None:
        for _ in range(LONGEST_ERROR_QUEUE):
            if self._next_error() is None:
                return

    def _next_error(self, needs_s: float = 0.0) -> str | None:
        if (query := self._description.error_query) is None:
            return None
        reply = self._dialogue.ask(Step(query, ANY_REPLY, harmless=r"\S", needs_s=needs_s))[0]
        return None if re.search(self._description.no_error, reply) else reply


def _refuse_dropout(levels_dbm: list[float], signal: Signal) -> None:
    """A gap in a continuous signal is a fault, and averaging it in would make the power too low."""
    is_continuous = signal.duty_cycle is not None and signal.duty_cycle >= CONTINUOUS
    spread_db = max(levels_dbm) - min(levels_dbm)
    if is_continuous and spread_db > DROPOUT_DB:
        raise BadReading(
            f"the signal should be continuous, but its level moved by {spread_db:.1f} dB during the reading. "
            "Check the cable and 'test_duty_cycle'"
        )


def _to_dbm(number: float, unit: str) -> float:
    if unit == "dBm" or math.isnan(from_dbm(number)):
        return from_dbm(number)
    return from_watts(number / 1000 if unit == "mW" else number)


def _to_mw(level_dbm: float) -> float:
    return 10 ** (level_dbm / 10)


def _standard_error_db(levels_dbm: list[float]) -> float:
    if len(levels_dbm) < 2:
        return 0.0
    powers_mw = [_to_mw(level) for level in levels_dbm]
    share = statistics.stdev(powers_mw) / math.sqrt(len(powers_mw)) / statistics.fmean(powers_mw)
    return 10 * math.log10(1 + share)
