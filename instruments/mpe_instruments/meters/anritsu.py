"""Anritsu ML2495A and ML2496A, in CW mode. They speak no SCPI, and their replies repeat the command."""

import re
from contextlib import suppress

from mpe_instruments.errors import BadReading, LinkError
from mpe_instruments.meters.meter import AVERAGE_ONLY, Meter, from_dbm
from mpe_instruments.model import Model
from mpe_instruments.roles import Limits, Signal
from mpe_instruments.scpi import RESET_S

AVERAGES = 16
AVERAGE_S = 0.16
ZERO_S, ZERO_LIMIT_S = 15.0, 60.0
ERROR_BITS = 4 | 8 | 16 | 32  # IEEE 488.2: query, device, execution and command errors


class AnritsuMeter(Meter):
    """Input A is read on display channel 1 and input B on channel 2."""

    def _reset(self) -> None:
        self._command("*RST", "*CLS", needs_s=RESET_S)

    def _prepare(self, channel: int) -> Limits:
        input = self._model.inputs[channel - 1]
        self._command(
            f"CHCFG {channel},{input}",
            f"CHMODE {channel},CW",
            f"CHUNIT {channel},DBM",
            f"CWREL {channel},OFF",
            f"CWAVG {channel},RPT,{AVERAGES}",
            f"SNOFTYP {input},OFF",
            f"SNCFSRC {input},FREQ",
        )
        return self._model.limits

    def _zero(self, channel: int) -> None:
        self._command(f"SNZERO {self._model.inputs[channel - 1]}", needs_s=ZERO_LIMIT_S)

    def _read_average(self, channel: int, signal: Signal) -> float:
        link = self._scpi.link
        link.write(f"SNCFRQ {self._model.inputs[channel - 1]},{signal.frequency_mhz * 1e6:.0f}HZ")
        # CWO would give the running average, which can still hold the last channel's power.
        reply = link.query(f"TR2 {channel}", AVERAGE_S)
        level_dbm = from_dbm(self._scpi.number(re.sub(f"^(CWO|TR2) {channel},", "", reply)))
        self._check_status()
        return level_dbm

    def _command(self, *commands: str, needs_s: float = 0.0) -> None:
        for command in commands:
            self._scpi.link.write(command)
        self._scpi.register(self._scpi.link.query("*OPC?", needs_s))
        self._check_status()

    def _check_status(self) -> None:
        if (status := self._scpi.register(self._scpi.link.query("*ESR?"))) & ERROR_BITS:
            raise BadReading(
                f"{self._model.name} reports an error (*ESR? gave {status}): {self._ask_errors()}"
            )

    def _ask_errors(self) -> str:
        with suppress(LinkError):
            return self._scpi.link.query("SYERLST")[:200]
        return "see its display"


LIMITS = Limits(AVERAGE_ONLY, min_dbm=-60, max_dbm=20)
MODELS = tuple(
    Model(
        name=name,
        role="meter",
        driver=AnritsuMeter,
        inputs=tuple(inputs),
        limits=LIMITS,
        reading_time_s=lambda signal: AVERAGE_S,
        zero_time_s=ZERO_S,
    )
    for name, inputs in (("ML2495A", "A"), ("ML2496A", "AB"))
)
