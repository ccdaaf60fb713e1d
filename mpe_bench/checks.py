"""The kinds of check. Each judges the same emissions on its own, and none speaks for another."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from mpe_bench.core.answer import CheckAnswer, LimitResult
from mpe_bench.core.emission import Emission
from mpe_bench.core.verdict import WORST_FIRST, Verdict, is_pass
from mpe_bench.exposure.engine import evaluate
from mpe_bench.inputs.device import Device
from mpe_bench.power_limits.results import PowerEvaluation


class CheckKind(NamedTuple):
    """One claim that can be made of a device."""

    key: str  # the name of its verdict in the exports
    title: str
    judge: Callable[[Sequence[Emission], Device], CheckAnswer | None]  # None: the device doesn't ask for it


EXPOSURE = CheckKind(
    key="exposure_verdict",
    title="RF exposure",
    judge=lambda emissions, device: evaluate(emissions, device.conditions),
)


def _judge_power(emissions: Sequence[Emission], device: Device) -> PowerEvaluation | None:
    if not device.has_power_limits:
        return None
    from mpe_bench.power_limits.engine import evaluate_power

    facts = (channel.facts(emission) for channel, emission in zip(device.channels, emissions, strict=True))
    return evaluate_power(facts, device.power_limits, device.conditions.warn_at)


POWER = CheckKind(key="power_verdict", title="Power limits", judge=_judge_power)
KINDS = [EXPOSURE, POWER]


class CheckMade(NamedTuple):
    """A kind of check, with its answer."""

    kind: CheckKind
    answer: CheckAnswer

    @property
    def verdict(self) -> Verdict:
        return self.answer.verdict

    def not_passed(self) -> list[LimitResult]:
        """What keeps it from a pass, the worst first."""
        outcomes = [each for each in self.answer.outcomes if not is_pass(each.verdict)]
        return sorted(outcomes, key=lambda each: (WORST_FIRST.index(each.verdict), each.margin_db or 0.0))


def make_checks(emissions: Sequence[Emission], device: Device) -> tuple[CheckMade, ...]:
    """Every check that the device asks for."""
    answers = ((kind, kind.judge(emissions, device)) for kind in KINDS)
    return tuple(CheckMade(kind, answer) for kind, answer in answers if answer is not None)


def verdicts_by_key(checks: Sequence[CheckMade]) -> dict[str, Verdict | None]:
    """For the exports. A check that was not made has None."""
    verdicts: dict[str, Verdict | None] = {kind.key: None for kind in KINDS}
    return verdicts | {check.kind.key: check.verdict for check in checks}
