"""Every check of a plan that needs no connection."""

from collections.abc import Sequence

from mpe_bench.capture import feasibility
from mpe_bench.capture.firmware import default_power_notes
from mpe_bench.capture.plan import RoutedPoint, plan_points
from mpe_bench.capture.rig import Rig
from mpe_bench.core.note import Note
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.device import Device
from mpe_instruments.operator import TerminalOperator


def check_plan(points: Sequence[RoutedPoint], rig: Rig, *, trimming: bool = False) -> list[Note]:
    """Refuses a plan that the bench can't measure, and returns what should be known about one that it can."""
    bench = rig.bench
    feasibility.check_limits(points)
    feasibility.check_keying(points, bench, rig.radios, trimming=trimming)
    overdue = [
        Note("calibration-overdue", f"The calibration of '{name}' was due on {each.calibration_due}.", True)
        for name in rig.instruments
        if (each := bench.instruments[name]).overdue
    ]
    unseen = [
        note for note in feasibility.blind_spots(points, bench, rig.radios) if note.prominent or not trimming
    ]
    return [*overdue, *bench.notes, *default_power_notes(points, bench, trimming=trimming), *unseen]


def require_bench_for(bench: Bench, device: Device, *, attended: bool) -> None:
    """`attended` says whether an operator is there."""
    points = plan_points(device, bench)
    check_plan(points, Rig(bench, points, TerminalOperator(input)))
    if not (attended or bench.operator):
        feasibility.require_no_operator(points, bench)
