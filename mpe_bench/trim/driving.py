"""Driving each channel up to its highest compliant setting."""

import math
from collections.abc import Callable

from mpe_bench.capture.progress import Progress
from mpe_bench.capture.sweep import PointSweep
from mpe_bench.core.emission import Emission
from mpe_bench.log.records import Run
from mpe_bench.trim.channel import FOUND, ChannelTrim, channel_trims, is_searched
from mpe_bench.trim.search import BLIND_STRIDES, Curve

INPUT_MARGIN_DB = 1.0  # kept under the instrument's maximum input


def trim_channels(sweep: PointSweep, read_run: Callable[[], Run], progress: Progress) -> None:
    """The fixed modes come first, since the others get what they leave."""
    points = [point for of_channel in sweep.guarded.channels.values() for point in of_channel]
    sweep.measure([point for point in points if not is_searched(point.channel)])
    run = read_run()
    waiting = [trim for trim in channel_trims(run) if trim.outcome not in FOUND]
    left = sum(len(sweep.guarded.channels[trim.index]) for trim in waiting)
    curves: dict[object, Curve] = {}
    for trim in waiting:
        channel = run.device.channels[trim.index]
        alike = channel.emission.radio, channel.setting_range
        _drive(sweep, trim, curves.get(alike, ()), progress)
        if trim.outcome in FOUND:
            curves[alike] = trim.search.curve
        left -= len(channel.emission.chains)
        progress.channel(trim.index, sweep.guarded.emission(trim.index), left)
    sweep.guarded.trial = False


def _drive(sweep: PointSweep, trim: ChannelTrim, before: Curve, progress: Progress) -> None:
    search, guarded = trim.search, sweep.guarded

    def measure(step: int, *, confirming: bool = False, ask: bool = True) -> bool:
        guarded.trial, trim.confirmed = not confirming, None
        progress.doing(f"{guarded.channels[trim.index][0].channel.emission}: setting {trim.settings[step]}")
        sweep.try_setting(trim.index, trim.settings[step], trim.at_least_dbm(step), ask=ask)
        emission = guarded.emission(trim.index)
        return trim.learn(step, emission, confirming, _input_room_db(sweep, trim.index, emission))

    if search.best is None or trim.outcome != "incomplete":
        trim.start_again()
        guarded.abandon_search(trim.index)
    # The weakest settings may lie under the noise floor.
    lowest = [min(i * search.stride, search.top) for i in range(BLIND_STRIDES // 2)]
    readable = search.best is not None or any(measure(step, ask=step == lowest[-1]) for step in lowest)
    while readable and trim.outcome not in ("ignores-setting", "wrong-direction"):
        if (step := trim.next_trial(before)) is not None:
            readable = measure(step)
        elif trim.confirmed != (answer := search.best or 0):
            readable = measure(answer, confirming=True)
        else:
            return
    guarded.forget(trim.index, {})


def _input_room_db(sweep: PointSweep, index: int, emission: Emission) -> float:
    rooms_db = [
        max_dbm - INPUT_MARGIN_DB - (level_dbm - point.loss_db)
        for point, level_dbm in zip(sweep.guarded.channels[index], emission.chains_dbm, strict=True)
        if level_dbm is not None and (max_dbm := sweep.rig.limits(point).max_dbm) is not None
    ]
    return min(rooms_db, default=math.inf)
