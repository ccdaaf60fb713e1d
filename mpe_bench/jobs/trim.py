"""Finding each channel's highest compliant power setting."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from mpe_bench.assessment import Assessment
from mpe_bench.capture.allowance import Allowance
from mpe_bench.capture.progress import Progress
from mpe_bench.capture.trimming import Trimmed, channel_trims
from mpe_bench.errors import InputError
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.device import Channel, Device
from mpe_bench.inputs.device_file import DeviceFile, as_device_file
from mpe_bench.inputs.input_file import PathArg
from mpe_bench.jobs.measure import read_scenario_file, start
from mpe_bench.jobs.session import Ask, Session
from mpe_bench.jobs.twin import bench_or_default


@dataclass(frozen=True, slots=True)
class Trim:
    """The power table that a trim found, and the assessment of the readings that confirm it."""

    assessment: Assessment
    margin_db: float
    channels: tuple[Trimmed, ...]

    @classmethod
    def of(cls, assessment: Assessment) -> "Trim":
        """From a logged or resumed trim."""
        run = assessment.run
        if run.plan.margin_db is None:
            raise InputError(f"run {run.id} is no trim")
        return cls(assessment, run.plan.margin_db, tuple(each.result() for each in channel_trims(run)))


def trim(
    device: DeviceFile | PathArg,
    bench: Bench | PathArg | None = None,
    *,
    margin_db: float | None = None,
    sim: bool = False,
    scenario: PathArg | None = None,
    rules: Sequence[str] | None = None,
    log: PathArg | None = None,
    ask: Ask | None = None,
    progress: Progress | None = None,
) -> Trim:
    """Trim every mode that has a `setting_range`. The margin is by default that of `warn_at`."""
    file = as_device_file(device, rules)
    planned = _to_trim(file.to_measure())
    if margin_db is None:
        margin_db = -10 * math.log10(planned.conditions.warn_at)
    if not 0 <= margin_db < math.inf:
        raise InputError("the margin must be zero or more dB under the limit")
    allowance = Allowance(planned, margin_db)
    for emission in (each.emission for each in planned.channels if each.emission.origin == "measured"):
        allowance.headroom_db(replace(emission, chains_dbm=(0.0,) * len(emission.chains)))
    bench = bench_or_default(bench, planned, sim=sim)
    truth = read_scenario_file(scenario, sim=sim)
    session = Session(planned, bench, log, sim, truth, margin_db, ask, progress or Progress())
    return Trim.of(start(session, "trim", file))


def _to_trim(device: Device) -> Device:
    if not any(each.setting_range and each.emission.origin == "measured" for each in device.channels):
        raise InputError("nothing to trim: give a radio or mode a 'setting_range', such as {min: 0, max: 63}")
    return replace(device, channels=tuple(map(_channel_to_trim, device.channels)))


def _channel_to_trim(channel: Channel) -> Channel:
    emission = channel.emission
    if emission.origin != "measured":
        return channel
    if channel.setting_range:
        return replace(channel, emission=replace(emission, target_dbm=None), setting=None)
    if emission.target_dbm is None:
        raise InputError(
            f"{emission} has no 'setting_range', so it needs a 'target' for its share to be counted"
        )
    return replace(channel, emission=replace(emission, origin="declared", chains_dbm=()), measure=False)
