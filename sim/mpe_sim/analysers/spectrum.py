"""The trace that a swept analyser draws: a Gaussian RBW filter, a detector and a trace function."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from mpe_sim.levels import on_fraction, to_mw
from mpe_sim.rf import BURST_PERIOD_S, ChainSignal

Array = NDArray[np.float64]
Scale = Literal["power", "voltage", "log"]
Detector = Literal["power", "voltage", "log", "peak", "sample", "least"]
"""The first three average over a point's share of the sweep, on that scale."""
Function = Literal["write", "average", "max", "min"]

NOISE_BANDWIDTH_PER_RBW = math.sqrt(math.pi / (4 * math.log(2)))
OCCUPIED_SHARE = 0.9
"""How much of its nominal bandwidth a signal fills, evenly."""
NOISE_BIAS_DB = {"voltage": 1.049, "log": 2.506}
MANY_SWEEPS = 10
"""From this count on, untriggered sweeps have met every phase of the bursts."""
NOISE_CREST = 4.0


@dataclass(frozen=True)
class SweepSettings:
    """Everything that decides how a trace is drawn."""

    centre_hz: float
    span_hz: float
    points: int
    rbw_hz: float
    vbw_hz: float
    time_s: float
    detector: Detector
    function: Function
    scale: Scale
    """The scale on which traces are averaged."""
    count: int
    noise_dbm_hz: float
    triggered: bool = False

    def frequencies_hz(self) -> Array:
        return self.centre_hz + np.linspace(-0.5, 0.5, self.points) * self.span_hz

    @property
    def spacing_hz(self) -> float:
        return self.span_hz / max(self.points - 1, 1)


def band_power_dbm(sweep: SweepSettings, trace_dbm: Array, centre_hz: float, width_hz: float) -> float:
    inside = np.abs(sweep.frequencies_hz() - centre_hz) <= max(width_hz, sweep.spacing_hz) / 2
    mean_mw = np.mean(10 ** (trace_dbm[inside] / 10)) if inside.any() else 1e-30
    return 10 * math.log10(mean_mw * width_hz / (NOISE_BANDWIDTH_PER_RBW * sweep.rbw_hz))


def combine(traces_mw: Sequence[Array], function: Function, scale: Scale) -> Array:
    if function == "average":
        return _mean(traces_mw, [1 / len(traces_mw)] * len(traces_mw), scale)
    combined: Array = np.min(traces_mw, axis=0) if function == "min" else np.max(traces_mw, axis=0)
    return combined


def draw_mw(sweep: SweepSettings, signals: Sequence[ChainSignal], rng: np.random.Generator) -> Array:
    """Signals that arrive together share the timing of the strongest."""
    detector = _Detector(sweep, signals)
    strongest = max(signals, key=lambda signal: signal.power_dbm, default=None)
    duty, period_s = (strongest.duty_cycle, strongest.period_s) if strongest else (1.0, BURST_PERIOD_S)
    dwell_s = sweep.time_s / sweep.points
    window_s = max(0.0 if sweep.detector == "sample" else dwell_s, 1 / sweep.rbw_hz)
    count = 1 if sweep.function == "write" else sweep.count

    def one_sweep(phase_s: float) -> Array:
        shares = [on_fraction(phase_s + i * dwell_s, window_s, period_s, duty) for i in range(sweep.points)]
        return detector.read_mw(np.array(shares))

    if duty >= 1:
        trace_mw = detector.read_mw(1.0)
    elif sweep.triggered:
        trace_mw = one_sweep(0.0)
    elif count < MANY_SWEEPS:
        sweeps = [one_sweep(rng.uniform(0, period_s)) for _ in range(count)]
        trace_mw = combine(sweeps, sweep.function, sweep.scale)
    elif sweep.function == "average":
        hits = min(1.0, duty + window_s / period_s)
        trace_mw = _mean(
            [detector.read_mw(duty / hits), detector.read_mw(0.0)], [hits, 1 - hits], sweep.scale
        )
    else:
        start_s = 0.0 if sweep.function == "max" else duty * period_s
        trace_mw = detector.read_mw(on_fraction(start_s, window_s, period_s, duty))
    if sweep.detector == "sample" and detector.noise_like:
        averaged = count if sweep.function == "average" else 1
        trace_mw = trace_mw * rng.gamma(averaged, 1 / averaged, sweep.points)
    return trace_mw


class _Detector:
    """What each point reads, given the share of its time for which the signal is on."""

    def __init__(self, sweep: SweepSettings, signals: Sequence[ChainSignal]) -> None:
        self._sweep = sweep
        # A filter narrower than a modulated signal passes something that behaves like noise.
        self.noise_like = all(sweep.rbw_hz < signal.bandwidth_hz for signal in signals)
        averaging = sweep.scale if sweep.function == "average" and sweep.count > 1 else "power"
        bias = to_mw(-max(NOISE_BIAS_DB.get(sweep.detector, 0.0), NOISE_BIAS_DB.get(averaging, 0.0)))
        noise_mw = to_mw(sweep.noise_dbm_hz) * NOISE_BANDWIDTH_PER_RBW * sweep.rbw_hz
        noise_gain = {"peak": NOISE_CREST, "least": 1 / NOISE_CREST}.get(sweep.detector, bias)
        self._off_mw = np.full(sweep.points, noise_mw * noise_gain)
        self._on_mw = self._off_mw.copy()
        for signal in signals:
            gain = noise_gain if sweep.rbw_hz < signal.bandwidth_hz else 1.0
            passed = _peak_share(sweep, signal) if sweep.detector == "peak" else gain * _share(sweep, signal)
            self._on_mw += to_mw(signal.power_dbm) * passed

    def read_mw(self, share_on: Array | float) -> Array:
        match self._sweep.detector:
            case "peak":
                return np.where(share_on > 1e-6, self._on_mw, self._off_mw)
            case "least":
                return np.where(share_on > 1 - 1e-6, self._on_mw, self._off_mw)
            case "sample":
                scale: Scale = "power"
            case averaging:
                scale = averaging
        share_on = np.clip(share_on, 0, 1)
        return _mean([self._on_mw, self._off_mw], [share_on, 1 - share_on], scale)


def _mean(traces_mw: Sequence[Array], weights: Sequence[Array | float], scale: Scale) -> Array:
    exponent = 0.5 if scale == "voltage" else 1.0
    total: Array = np.zeros_like(traces_mw[0])
    for trace_mw, weight in zip(traces_mw, weights, strict=True):
        total += weight * (np.log(trace_mw) if scale == "log" else trace_mw**exponent)
    return np.exp(total) if scale == "log" else total ** (1 / exponent)


def _sigma_hz(sweep: SweepSettings) -> float:
    return NOISE_BANDWIDTH_PER_RBW * sweep.rbw_hz / math.sqrt(2 * math.pi)


def _share(sweep: SweepSettings, signal: ChainSignal) -> Array:
    """The share of the signal's power that the filter passes, averaged over each point's width."""
    return _passed(sweep, signal, np.abs(sweep.frequencies_hz() - signal.frequency_hz), sweep.spacing_hz)


def _passed(sweep: SweepSettings, signal: ChainSignal, offsets_hz: Array, bucket_hz: float) -> Array:
    """A Gaussian convolved with two boxes, through its second antiderivative."""
    sigma_hz = _sigma_hz(sweep)
    width = max(OCCUPIED_SHARE * signal.bandwidth_hz / sigma_hz, 1e-2)
    bucket = max(bucket_hz / sigma_hz, 1e-2)

    def ramp(x: Array) -> Array:
        below = np.array([math.erfc(value) for value in (-x / math.sqrt(2)).tolist()]) / 2
        area: Array = x * below + np.exp(-x * x / 2) / math.sqrt(2 * math.pi)
        return area

    x = -offsets_hz / sigma_hz
    outer, inner = (width + bucket) / 2, (width - bucket) / 2
    area = ramp(x + outer) - ramp(x + inner) - ramp(x - inner) + ramp(x - outer)
    share: Array = np.maximum(area, 0) * math.sqrt(2 * math.pi) / (width * bucket)
    return share


def _peak_share(sweep: SweepSettings, signal: ChainSignal) -> Array:
    """The whole power once the RBW covers the signal; below that, a few dB more than the average."""
    nearest_hz = np.maximum(np.abs(sweep.frequencies_hz() - signal.frequency_hz) - sweep.spacing_hz / 2, 0)
    middle = float(_passed(sweep, signal, np.zeros(1), 0.0)[0])
    top: float = max((sweep.rbw_hz / max(signal.bandwidth_hz, sweep.rbw_hz)) ** 0.7, middle)
    if signal.bandwidth_hz and sweep.vbw_hz < sweep.rbw_hz:
        # A narrow video filter smooths the peaks towards the average of the logarithm.
        smoothing = 1 - sweep.vbw_hz / sweep.rbw_hz
        top = top ** (1 - smoothing) * (middle * to_mw(-NOISE_BIAS_DB["log"])) ** smoothing
    return _passed(sweep, signal, nearest_hz, 0.0) * (top / middle)
