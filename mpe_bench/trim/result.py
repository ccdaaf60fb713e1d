"""What a trim found, read back from its run."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from mpe_bench.assessment import Assessment, assess
from mpe_bench.errors import InputError, require_kind
from mpe_bench.log.records import Reading, Run
from mpe_bench.trim.channel import FOUND, ChannelTrim, Trimmed, channel_trims
from mpe_bench.trim.limits import for_region


@dataclass(frozen=True, slots=True)
class Trim:
    """The power table that a trim found, and the assessment of the readings that confirm it."""

    assessment: Assessment
    margin_db: float
    channels: tuple[Trimmed, ...]
    regions: tuple["Trim", ...] = ()  # a table for each region, where that was asked for
    region: str | None = None  # which of those this is

    @classmethod
    def of(cls, assessment: Assessment) -> "Trim":
        """From a logged or resumed trim."""
        require_kind(assessment, Assessment, "the trim as an assessment, such as load_run() returns")
        run = assessment.run
        if run.plan.margin_db is None:
            raise InputError(f"run {run.id} is not a trim")
        trims = channel_trims(run)
        channels = [each.result() for each in trims]
        if is_over_a_limit(assess(_at_the_found_settings(run, trims))):
            channels = [_withheld(each) if each.outcome in FOUND else each for each in channels]
        whole = cls(assessment=assessment, margin_db=run.plan.margin_db, channels=tuple(channels))
        return replace(
            whole, regions=tuple(_in_region(whole, trims, region) for region in run.trimmed_regions)
        )


def _in_region(whole: Trim, trims: Sequence[ChannelTrim], region: str) -> Trim:
    """Its assessment is of the last readings at the region's settings, under the region's rules."""
    run = whole.assessment.run
    channels = {each.index: each.result(region) for each in trims}
    latest: dict[tuple[int, int], Reading] = {
        (each.channel, each.chain): each._replace(status="valid", cause=None, reason=None)
        for each in run.readings
        if (each.status == "valid" or each.cause == "trial")
        and each.channel in channels
        and each.setting == channels[each.channel].setting
    }
    of_fixed = [each for each in run.readings if each.channel not in channels]
    repeated = [each for each in latest.values() for _ in range(run.plan.repeats)]
    assessment = assess(replace(run, device=for_region(run.device, region), readings=(*of_fixed, *repeated)))
    table = list(channels.values())
    if is_over_a_limit(assessment):
        table = [_withheld(each) if each.outcome in FOUND else each for each in table]
    return Trim(assessment=assessment, margin_db=whole.margin_db, channels=tuple(table), region=region)


def is_over_a_limit(assessment: Assessment) -> bool:
    """A sum of exemptions that is too high is inconclusive, but no trim may lead to it either."""
    return assessment.verdict == "fail" or any((each.ratio or 0.0) > 1 for each in assessment.simultaneous)


def _at_the_found_settings(run: Run, trims: Sequence[ChannelTrim]) -> Run:
    """A channel that has no setting says so itself, and doesn't cost the others theirs."""
    unset = {each.index for each in trims if each.outcome not in FOUND}
    return replace(run, readings=tuple(each for each in run.readings if each.channel not in unset))


def _withheld(channel: Trimmed) -> Trimmed:
    return channel._replace(outcome="device-too-high", setting=None, target_dbm=None)
