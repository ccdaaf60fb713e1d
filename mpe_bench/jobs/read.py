"""One corrected reading, for setting a bench up. The radio is left to the user."""

from typing import NamedTuple

from mpe_bench.capture.duty import duty_correction
from mpe_bench.capture.feasibility import check_limits
from mpe_bench.capture.guards import overloaded
from mpe_bench.capture.plan import plan_points
from mpe_bench.capture.rig import Rig
from mpe_bench.core.emission import Emission
from mpe_bench.core.note import Note
from mpe_bench.errors import BenchError, InputError
from mpe_bench.exposure.emission import Conditions
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.bench_file import as_bench
from mpe_bench.inputs.device import Channel, Device, Product
from mpe_bench.inputs.input_file import PathArg
from mpe_instruments.operator import TerminalOperator


class SpotReading(NamedTuple):
    """One reading outside any run, with its corrections."""

    frequency_mhz: float
    chain: int
    instrument: str
    input: str
    method: str
    raw_dbm: float
    loss_db: float
    duty_db: float
    power_dbm: float  # at the antenna port
    simulated: bool
    notes: tuple[Note, ...]


def read(
    bench: Bench | PathArg,
    frequency_mhz: float,
    *,
    chain: int = 0,
    radio: str | None = None,
    bandwidth_mhz: float | None = None,
    test_duty_cycle: float | None = None,
) -> SpotReading:
    """Sets the chain's switch and reads. Nothing is keyed, zeroed or logged."""
    bench = as_bench(bench)
    named = [name for name in dict.fromkeys((*bench.paths, *bench.controls)) if name is not None]
    if radio is None and len(bench.paths) > 1:
        raise InputError(
            f"the bench has chains for several radios: give --radio with one of {', '.join(named)}"
        )
    name = radio or (named[0] if named else "the radio")
    emission = Emission(
        name, "at", f"{frequency_mhz:g} MHz", frequency_mhz, chains=(chain,), origin="measured"
    )
    channel = Channel(emission, True, bandwidth_mhz, test_duty_cycle)
    (point,) = points = plan_points(Device(Product(name), Conditions(), (channel,)), bench)
    check_limits(points)
    with Rig(bench, points, TerminalOperator(input)) as rig:
        equipment = rig.connect()
        sample = rig.read_as_it_is(point)
    limits, loss_db = rig.limits(point), point.loss_db
    _, duty_db, notes = duty_correction(bench.method, sample.duty_cycle, test_duty_cycle)
    if problem := overloaded(chain, point.path.instrument, sample.power_dbm + duty_db, limits.max_dbm):
        raise BenchError(problem)
    if limits.min_dbm is not None and sample.power_dbm < limits.min_dbm + bench.guards.above_floor_db:
        notes += (
            Note(
                "noise-floor", "This is the noise floor. Is the radio on, and is its cable connected?", True
            ),
        )
    return SpotReading(
        frequency_mhz=frequency_mhz,
        chain=chain,
        instrument=point.path.instrument,
        input=point.path.input,
        method=sample.method,
        raw_dbm=sample.power_dbm,
        loss_db=loss_db,
        duty_db=duty_db,
        power_dbm=sample.power_dbm + loss_db + duty_db,
        simulated=any(each.simulated for each in equipment),
        notes=notes,
    )
