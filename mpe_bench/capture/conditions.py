"""The conditions that a bench gives a reading: how the radio is keyed, and the path to the instrument."""

from collections.abc import Collection, Iterator, Sequence

from mpe_bench.capture.connection import Traffic
from mpe_bench.capture.keying import Radios
from mpe_bench.capture.plan import transmission_of
from mpe_bench.errors import InputError
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.bench_file import read_bench
from mpe_bench.inputs.device import Channel
from mpe_bench.log.conditions import NONE, Change, compare, summarised
from mpe_bench.log.records import Equipment, Plan, Point, PointKey, Run
from mpe_instruments.errors import SetupError
from mpe_instruments.operator import TerminalOperator


def logged_bench(run: Run) -> Bench:
    """The bench as it was when the run was last measured, wherever its files are today."""
    file = run.file("bench")
    assert file
    return read_bench(file, copies=run.files)


class BenchConditions:
    """Says what a bench would do, and touches nothing."""

    def __init__(self, bench: Bench, radios: set[str]) -> None:
        self._bench = bench
        self._radios = Radios(bench, radios, TerminalOperator(input), Traffic())

    def keying(self, channel: Channel, chain: int) -> dict[str, str]:
        control = self._radios.control_of(channel.emission.radio)
        setting = channel.setting
        if setting is None and channel.setting_range:
            setting = channel.setting_range.settings()[0]  # a trim's commands differ by nothing else
        transmission = transmission_of(channel, chain, control.per_chain, setting)
        try:
            commands = "; ".join(control.describe(transmission))
        except SetupError as error:
            commands = f"nothing, since {error}"
        return {"keying": commands, "chains": ", ".join(map(str, transmission.chains))}

    def of_point(self, point: Point, channel: Channel) -> dict[str, str]:
        path = self._bench.path(channel.emission.radio, point.chain)
        return self.keying(channel, point.chain) | {
            "input": f"{point.instrument} {point.input}",
            "switch port": f"{path.port} of '{path.switch}'" if path.switch else NONE,
            "path loss": f"{point.loss_db:.3f} dB",
        }


def bench_changes(
    run: Run, again: Collection[PointKey], bench: Bench, plan: Plan, equipment: Sequence[Equipment]
) -> list[str]:
    """How a bench differs from the one that a run's readings were taken on. `again` are to be replaced."""
    lines = list(_equipment_changes(run.equipment, equipment))
    try:
        lines += summarised(_point_changes(run, again, bench, plan))
    except InputError as error:
        lines.append(
            f"the run's old bench file can't be read, so the two benches can't be compared ({error})"
        )
    if run.plan.method != plan.method:
        lines.append(f"the method was {run.plan.method} and is now {plan.method}")
    if run.plan.budget != plan.budget:
        lines.append("the uncertainty budget has changed")
    return lines


def _point_changes(run: Run, again: Collection[PointKey], bench: Bench, plan: Plan) -> Iterator[Change]:
    """A radio that keeps no reading starts afresh, so nothing about it counts as a change."""
    channels = run.device.channels
    radios = {
        channels[each.channel].emission.radio
        for each in run.readings
        if (each.status == "valid" or each.cause == "trial") and (each.channel, each.chain) not in again
    }
    before, after = BenchConditions(logged_bench(run), radios), BenchConditions(bench, radios)
    points = {(each.channel, each.chain): each for each in plan.points}
    for old in run.plan.points:
        channel, new = channels[old.channel], points[old.channel, old.chain]
        if channel.emission.radio in radios:
            was, is_now = before.of_point(old, channel), after.of_point(new, channel)
            yield from compare(channel.emission, was, is_now, old.chain)


def _equipment_changes(before: Sequence[Equipment], after: Sequence[Equipment]) -> Iterator[str]:
    latest = {each.name: each for each in before}
    for new in after:
        if (old := latest.get(new.name)) and _identity(old) != _identity(new):
            yield f"'{new.name}' was {_identity(old)} and is now {_identity(new)}"


def _identity(equipment: Equipment) -> str:
    name = f"{equipment.model} {equipment.serial}"
    return f"{name} ({equipment.sensors})" if equipment.sensors else name
