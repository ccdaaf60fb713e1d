"""Finding each channel's highest compliant power setting."""

import math
from collections.abc import Sequence
from functools import partial
from numbers import Real

from mpe_bench.capture.firmware import with_firmware_ranges
from mpe_bench.capture.preflight import require_bench_for
from mpe_bench.capture.progress import Progress, as_progress
from mpe_bench.errors import InputError, require_kind
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.device_file import DeviceFile, as_device_file
from mpe_bench.inputs.input_file import PathArg
from mpe_bench.session.session import Ask, Session
from mpe_bench.session.start import read_scenario_file, start
from mpe_bench.session.twin import bench_or_default
from mpe_bench.trim.plan import require_limits, to_trim, with_fixed_modes
from mpe_bench.trim.result import Trim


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
    per_region: bool = False,
) -> Trim:
    """Trim every mode that has a `setting_range`. The margin is by default that of `warn_at`.

    `per_region` also finds the settings for each region of `power_limits`, in the same search.
    """
    file = as_device_file(device, rules)
    whole = file.to_measure()
    if margin_db is None:
        margin_db = -10 * math.log10(whole.conditions.warn_at)
    require_kind(margin_db, Real, "'margin_db' as a number, such as 1.0")
    if not 0 <= margin_db < math.inf:
        raise InputError("the margin must be zero or more dB under the limit")
    planned = to_trim(whole, margin_db, per_region)
    loaded = bench_or_default(bench, planned, sim=sim)
    require_limits(planned, margin_db, per_region, peak=loaded.method == "peak")
    planned = with_firmware_ranges(planned, loaded)
    planned = with_fixed_modes(planned, whole, partial(require_bench_for, loaded, attended=sim or bool(ask)))
    session = Session(
        device=planned,
        bench=loaded,
        log=log,
        twin=sim,
        scenario=read_scenario_file(scenario, sim=sim),
        margin_db=margin_db,
        per_region=per_region,
        ask=ask,
        progress=as_progress(progress),
    )
    return Trim.of(start(session, "trim", file))
