"""The conditions that a bench gives a reading: how the radio is keyed, and the path to the instrument."""

from pathlib import Path

from mpe_bench.capture.keying import Radios
from mpe_bench.capture.plan import Leg, transmission_of
from mpe_bench.capture.station import Traffic
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.bench_file import read_bench
from mpe_bench.inputs.device import Channel
from mpe_bench.log.conditions import NONE
from mpe_bench.log.records import Point, Run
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
