"""How one channel stands to both kinds of limit, while a run goes on."""

from dataclasses import replace
from typing import NamedTuple

from mpe_bench.cli.views.columns import flag
from mpe_bench.cli.views.power import power_cell
from mpe_bench.cli.views.results import result_cells
from mpe_bench.core.emission import Emission
from mpe_bench.core.verdict import Verdict, worst
from mpe_bench.exposure.engine import evaluate
from mpe_bench.exposure.results import Result, severity
from mpe_bench.exposure.rounding import UNKNOWN
from mpe_bench.inputs.device import Device
from mpe_bench.power_limits import results as power_results
from mpe_bench.power_limits.engine import judge_power


class Standing(NamedTuple):
    """A channel's worst result of each kind."""

    exposure: Result
    power: power_results.PowerResult | None

    @classmethod
    def of(cls, device: Device, index: int, emission: Emission) -> "Standing":
        alone = replace(device.conditions, simultaneous=())
        powers = judge_power(device.channels[index].facts(emission), device.power_limits, alone.warn_at)
        return cls(
            exposure=min(evaluate([emission], alone).results, key=severity),
            power=min(powers, key=power_results.severity, default=None),
        )

    @property
    def verdict(self) -> Verdict:
        return worst(each.verdict for each in self if each)

    @property
    def flagged(self) -> str:
        """The verdict, with the kind of limit that it comes from."""
        if self.power is None or self.verdict in ("pass", "incomplete"):
            return flag(self.verdict)
        kinds = [name for name, each in self._asdict().items() if each.verdict == self.verdict]
        return f"{flag(self.verdict)}: {', '.join(kinds)}"

    def cells(self, with_power: bool) -> dict[str, str]:
        """A row of the live table."""
        cells = result_cells(self.exposure)
        del cells["Verdict"]
        if with_power:
            cells["Power margin"] = power_cell(self.power) if self.power else UNKNOWN
        return cells | {"Verdict": self.flagged}
