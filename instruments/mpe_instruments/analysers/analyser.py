"""Power on any spectrum analyser, after the AVGSA and peak methods of ANSI C63.10."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from statistics import fmean
from typing import Literal

from mpe_instruments.analysers.duty import LONG_WINDOW_S, SHORT_WINDOW_S, measure_duty
from mpe_instruments.analysers.session import AnalyserSession
from mpe_instruments.analysers.sweeper import Sweep, Sweeper, bandwidth_above, bandwidth_below
from mpe_instruments.errors import BadReading, NoSignal, SetupError
from mpe_instruments.model import CONTINUOUS, Model, require_measurable
from mpe_instruments.roles import Connection, Identity, Limits, Sample, Signal, Spectrum
from mpe_instruments.scpi import Scpi

SPAN_PER_BANDWIDTH = 1.5
NOISE_BANDWIDTH_PER_RBW = 1.06
AVERAGES, SHORTEST_SWEEP_S = 100, 0.01
PEAK_SWEEPS, PEAK_SWEEP_S = 5, 0.1
HEADROOM_DB = 7.0  # at least this, from the power in a burst up to the reference level
STEP_DB = 10.0  # the coarsest attenuator's
LOWEST_REFERENCE_DBM = -20.0
LOWEST_MIXER_DBM = -20.0  # of the signal and its headroom
ABOVE_EDGES_DB = 10.0


class Analyser:
    """Reads power through one maker's sweeper: it finds the level, times the bursts and integrates."""

    def __init__(self, connection: Connection, model: Model, sweeper: type[Sweeper]) -> None:
        self._model = model
        self._scpi = Scpi(connection, model.name)
        self._sweeper = sweeper(self._scpi)
        self._session = AnalyserSession(self._scpi, self._sweeper)
        self._highest_dbm = model.limits.max_dbm or 0.0
        self._reference_dbm = self._highest_dbm

    def connect(self) -> Identity:
        return self._session.connect()

    def close(self) -> None:
        self._session.close()

    def read_limits(self, input: str) -> Limits:
        self._model.input_number(input)
        return self._model.limits

    def zero(self, input: str) -> None:
        """An analyser has nothing to zero."""

    def read_floor(self, input: str, signal: Signal) -> float:
        return self._session.do(partial(self._measure_floor, input, signal))

    def read_power(self, input: str, signal: Signal) -> Sample:
        return self._session.do(partial(self._measure_power, input, signal))

    def _measure_floor(self, input: str, signal: Signal) -> float:
        width_hz = self._begin(input, signal, without_hint_dbm=LOWEST_REFERENCE_DBM)
        if signal.method == "peak":
            return max(self._take(self._zero_span(signal, width_hz), width_hz))
        sweep = replace(_average_sweep(signal, width_hz), count=1)
        return band_power_dbm(self._take(sweep, width_hz), sweep)

    def _measure_power(self, input: str, signal: Signal) -> Sample:
        width_hz = self._begin(input, signal, without_hint_dbm=self._highest_dbm)
        zero_span = self._zero_span(signal, width_hz)
        first_dbm = self._take(zero_span, width_hz, may_lower=True)
        if signal.method == "peak":
            sweep = replace(zero_span, span_hz=3 * zero_span.rbw_hz, time_s=PEAK_SWEEP_S, count=PEAK_SWEEPS)
            levels_dbm = self._take(sweep, width_hz)
            return Sample(max(*levels_dbm, *first_dbm), "PKSA", spectrum=_spectrum(levels_dbm, sweep))
        duty = measure_duty(first_dbm, lambda time_s: self._take(replace(zero_span, time_s=time_s), width_hz))
        sweep = _average_sweep(signal, width_hz, duty.period_s)
        levels_dbm = self._take(sweep, width_hz)
        self._require_inside(levels_dbm, signal)
        method = "AVGSA-1" if duty.cycle >= CONTINUOUS else "AVGSA-2"
        return Sample(band_power_dbm(levels_dbm, sweep), method, duty.cycle, _spectrum(levels_dbm, sweep))

    def _begin(self, input: str, signal: Signal, without_hint_dbm: float) -> float:
        """Sets the first reference level and returns the signal's bandwidth in Hz."""
        require_measurable(self._model.name, self.read_limits(input), signal)
        if not signal.bandwidth_mhz:
            raise SetupError(f"{self._model.name} needs the mode's bandwidth to set its span")
        hint_dbm = signal.expected_dbm
        self._reference_dbm = without_hint_dbm if hint_dbm is None else self._reference_for(hint_dbm)
        return signal.bandwidth_mhz * 1e6

    def _zero_span(self, signal: Signal, width_hz: float) -> Sweep:
        rbw_hz = min(bandwidth_above(max(3 * width_hz, 1e6)), self._sweeper.max_rbw_hz)
        detector: Literal["rms", "peak"] = "peak" if signal.method == "peak" else "rms"
        return Sweep(signal.frequency_mhz * 1e6, 0, rbw_hz, detector, LONG_WINDOW_S)

    def _reference_for(self, power_dbm: float) -> float:
        reference_dbm = math.ceil((power_dbm + HEADROOM_DB) / STEP_DB) * STEP_DB
        return min(max(reference_dbm, LOWEST_REFERENCE_DBM), self._highest_dbm)

    def _take(self, sweep: Sweep, width_hz: float, may_lower: bool = False) -> Sequence[float]:
        """Sweeps again until the reference level fits. It falls once at most, so this ends."""
        while True:
            reference_dbm = self._reference_dbm
            # Never under 10 dB, which protects the mixer from a signal far above the hint.
            needed_db = max(reference_dbm - self._sweeper.max_mixer_dbm, STEP_DB)
            attenuation_db = min(needed_db, self._sweeper.max_attenuation_db)
            trace = self._sweeper.sweep(
                replace(sweep, reference_dbm=reference_dbm, attenuation_db=attenuation_db)
            )
            # The mixer takes the whole signal, of which a point shows one RBW.
            total_dbm = max(trace.levels_dbm) + 10 * math.log10(max(1.0, width_hz / sweep.rbw_hz))
            if trace.overloaded or total_dbm > self._highest_dbm:
                if reference_dbm >= self._highest_dbm:
                    raise BadReading(f"{self._model.name} is overloaded: add attenuation in front of it")
                self._reference_dbm = min(reference_dbm + 2 * STEP_DB, self._highest_dbm)
            else:
                fitting_dbm = self._reference_for(total_dbm)
                # Attenuation raises the noise, which would be integrated with the signal.
                mixer_dbm = fitting_dbm - reference_dbm + self._sweeper.max_mixer_dbm
                too_high = may_lower and mixer_dbm < LOWEST_MIXER_DBM
                if fitting_dbm <= reference_dbm and not too_high:
                    return trace.levels_dbm
                self._reference_dbm = fitting_dbm
            may_lower = False

    def _require_inside(self, levels_dbm: Sequence[float], signal: Signal) -> None:
        """Power beyond the span would be missing from the sum."""
        edge = len(levels_dbm) // 25
        edge_dbm = max(_mean_dbm(levels_dbm[:edge]), _mean_dbm(levels_dbm[-edge:]))
        if _mean_dbm(levels_dbm[edge:-edge]) < edge_dbm + ABOVE_EDGES_DB:
            raise NoSignal(
                f"{self._model.name} sees no signal within {signal.bandwidth_mhz:g} MHz at "
                f"{signal.frequency_mhz:g} MHz: it is at the noise floor, wider, or on another channel"
            )


def band_power_dbm(levels_dbm: Sequence[float], sweep: Sweep) -> float:
    """Over the whole span, so that the signal's skirts count."""
    return _mean_dbm(levels_dbm) + 10 * math.log10(sweep.span_hz / (NOISE_BANDWIDTH_PER_RBW * sweep.rbw_hz))


def analyser_model(
    name: str, sweeper: type[Sweeper], min_mhz: float, max_mhz: float, max_dbm: float
) -> Model:
    limits = Limits(
        methods=frozenset({"average", "peak"}),
        min_mhz=min_mhz,
        max_mhz=max_mhz,
        max_dbm=max_dbm,
        max_peak_bandwidth_mhz=sweeper.max_rbw_hz / 1e6,
    )
    return Model(
        name=name,
        role="analyser",
        driver=partial(Analyser, sweeper=sweeper),
        limits=limits,
        reading_time_s=partial(_reading_time_s, sweeper.trace_overhead_s),
        address_advice=sweeper.address_advice,
    )


def _average_sweep(signal: Signal, width_hz: float, period_s: float | None = None) -> Sweep:
    span_hz, rbw_hz = SPAN_PER_BANDWIDTH * width_hz, bandwidth_below(min(0.05 * width_hz, 1e6))
    time_s = max(SHORTEST_SWEEP_S, 3 * span_hz / rbw_hz**2)  # the filter must settle
    if period_s:
        # Each sweep crosses the signal in whole periods, wherever in a period it starts.
        crossing_s = SPAN_PER_BANDWIDTH * period_s
        time_s = max(1, round(time_s / crossing_s)) * crossing_s
    return Sweep(signal.frequency_mhz * 1e6, span_hz, rbw_hz, "rms", float(f"{time_s:.3g}"), AVERAGES)


def _reading_time_s(trace_overhead_s: float, signal: Signal) -> float:
    traces_s = [LONG_WINDOW_S]
    if signal.expected_dbm is None:
        traces_s.append(LONG_WINDOW_S)  # to find the level
    if signal.method == "peak":
        traces_s.append(PEAK_SWEEPS * PEAK_SWEEP_S)
    else:
        sweep = _average_sweep(signal, (signal.bandwidth_mhz or 20) * 1e6)
        traces_s += [SHORT_WINDOW_S, sweep.count * sweep.time_s]
    return sum(traces_s) + len(traces_s) * trace_overhead_s


def _mean_dbm(levels_dbm: Sequence[float]) -> float:
    return 10 * math.log10(fmean([10 ** (level / 10) for level in levels_dbm]))


def _spectrum(levels_dbm: Sequence[float], sweep: Sweep) -> Spectrum:
    center_mhz, half_mhz = sweep.center_hz / 1e6, sweep.span_hz / 2e6
    return Spectrum(center_mhz - half_mhz, center_mhz + half_mhz, sweep.rbw_hz / 1e6, tuple(levels_dbm))
