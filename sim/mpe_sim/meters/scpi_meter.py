"""The trigger model that SCPI power meters share: initiate, trigger, fetch."""

from abc import abstractmethod
from typing import Any

from mpe_sim.meters.sensor import SensorSample, SensorType, fit_sensors
from mpe_sim.rf import RfModel
from mpe_sim.scpi.errors import NeverCompletes, ScpiError
from mpe_sim.scpi.instrument import Call, ScpiInstrument, command
from mpe_sim.scpi.values import Setting
from mpe_sim.spec import InstrumentSpec

MEASURING, WAITING_FOR_TRIGGER = 16, 32


class ScpiMeterTwin(ScpiInstrument):
    """A family supplies the settings `continuous` and `trigger_source`, by channel."""

    def __init__(self, spec: InstrumentSpec, rf: RfModel, inputs: str, kind: SensorType) -> None:
        super().__init__(spec, rf)
        self.kind = kind
        self.sensors = fit_sensors(self, inputs, kind)
        self.results: dict[int, SensorSample] = {}
        self._armed: set[int] = set()
        self._filtered: dict[int, SensorSample] = {}

    @abstractmethod
    def trigger_level_dbm(self, channel: int) -> float | None:
        """The level that a burst must cross, or None if the channel does not wait for one."""

    @abstractmethod
    def real_time_s(self, channel: int, sample: SensorSample) -> float:
        """How long the real meter takes over this reading."""

    def record(self, channel: int, sample: SensorSample) -> None:
        self.results[channel] = sample
        self.rf.counts.readings += 1

    def reset(self) -> None:
        super().reset()
        self.results.clear()
        self._armed.clear()

    def change(self, row: Setting, value: Any, suffixes: tuple[int, ...]) -> None:
        super().change(row, value, suffixes)
        if row.key == "continuous":
            self._armed.discard(suffixes[0] if suffixes else 1)

    def initiate(self, channel: int) -> None:
        if self.get("continuous", channel) or channel in self._armed:
            raise ScpiError(-213)
        self.results.pop(channel, None)
        self._armed.add(channel)
        self._try_trigger(channel)

    def abort(self, channel: int) -> None:
        self._armed.discard(channel)
        self.done_at = 0.0

    def triggered(self) -> bool:
        for channel in sorted(self._armed):
            self._try_trigger(channel)
        return not self._armed

    def force_trigger(self, channel: int) -> None:
        if channel not in self._armed:
            raise ScpiError(-211)
        self._complete(channel, self.sensors[channel].sample())

    def fresh_result(self, channel: int) -> SensorSample:
        """READ?: abort, initiate and fetch."""
        if self.get("trigger_source", channel) in ("BUS", "HOLD"):
            raise ScpiError(-214)
        self.abort(channel)
        self.initiate(channel)
        return self.result(channel, retry_trigger=False)

    def result(self, channel: int, *, retry_trigger: bool = True) -> SensorSample:
        if self.get("continuous", channel):
            self._run_free(channel)
        elif channel in self._armed and retry_trigger:
            self._try_trigger(channel)
        if channel in self._armed:
            raise NeverCompletes
        if channel not in self.results:
            raise ScpiError(-230)
        self.hold(self.done_at)
        return self.results[channel]

    def _triggering_sample(self, channel: int) -> SensorSample | None:
        level_dbm = self.trigger_level_dbm(channel)
        if level_dbm is None and self.get("trigger_source", channel) != "IMM":
            return None
        sample = self.sensors[channel].sample()
        return sample if level_dbm is None or sample.has_edge(level_dbm) else None

    def _try_trigger(self, channel: int) -> None:
        if sample := self._triggering_sample(channel):
            self._complete(channel, sample)

    def _complete(self, channel: int, sample: SensorSample) -> None:
        self._armed.discard(channel)
        self.record(channel, sample)
        self.occupy(self.reading_time_s(self.real_time_s(channel, sample)))

    def _run_free(self, channel: int) -> None:
        """Half of the running filter still holds what the last fetch saw."""
        if sample := self._triggering_sample(channel):
            before = self._filtered.get(channel)
            self._filtered[channel] = sample
            burst_mw = (sample.burst_mw + (before.burst_mw if before else 0.0)) / 2
            self.record(channel, sample._replace(burst_mw=burst_mw))

    @command("INITiate#[:IMMediate] INITiate[:IMMediate]:SEQuence#")
    def on_initiate(self, call: Call) -> None:
        self.initiate(call.suffix)

    @command("INITiate[:IMMediate]:ALL INITiate:ALL:IMMediate")
    def initiate_all(self, call: Call) -> None:
        for channel in self.sensors:
            self.initiate(channel)

    @command("ABORt#")
    def on_abort(self, call: Call) -> None:
        self.abort(call.suffix)

    @command("TRIGger#[:IMMediate] TRIGger:SEQuence#:IMMediate")
    def on_trigger(self, call: Call) -> None:
        self.force_trigger(call.suffix)

    @command("*TRG")
    def bus_trigger(self, call: Call) -> None:
        channels = [channel for channel in self._armed if self.get("trigger_source", channel) == "BUS"]
        if not channels:
            raise ScpiError(-211)
        for channel in channels:
            self.force_trigger(channel)

    @command("STATus:OPERation:CONDition?")
    def operation(self, call: Call) -> int:
        return MEASURING * self.busy() | WAITING_FOR_TRIGGER * bool(self._armed)

    @command("STATus:OPERation:MEASuring[:SUMMary]:CONDition?")
    def measuring(self, call: Call) -> int:
        return 2 * self.busy()

    @command("STATus:QUEStionable:POWer[:SUMMary]:CONDition?")
    def power_condition(self, call: Call) -> int:
        return self.condition("power")

    @command("STATus:QUEStionable:POWer[:SUMMary][:EVENt]?")
    def power_events(self, call: Call) -> int:
        return self.take_events("power")

    @command("STATus:QUEStionable:CONDition?")
    def questionable(self, call: Call) -> int:
        return 8 * bool(self.condition("power"))
