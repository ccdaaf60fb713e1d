"""Which limit a channel meets first, of exposure and of transmit power, in each region and in all."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from mpe_bench.core.emission import Emission
from mpe_bench.errors import InputError
from mpe_bench.inputs.device import Channel, Device
from mpe_bench.power_limits.engine import judge_power
from mpe_bench.power_limits.results import PowerResult
from mpe_bench.power_limits.tables import OWN
from mpe_bench.power_limits.wording import quantity_name
from mpe_bench.trim.budget import ExposureBudget

EVERYWHERE = "all"  # stands beside the regions, for the one setting that suits them all


class Headroom(NamedTuple):
    """How far a channel's power may rise before it uses up the margin to a limit."""

    db: float
    limit: str  # such as "ised-6 exposure" or "eu EIRP"


class TrimLimits:
    """Both kinds of limit, each less the margin and the uncertainty."""

    def __init__(self, device: Device, exposure: ExposureBudget, margin_db: float, per_region: bool) -> None:
        self._device, self._margin_db, self._per_region = device, margin_db, per_region
        self.exposure = exposure

    def headrooms(self, channel: Channel, emission: Emission) -> dict[str, Headroom]:
        """For EVERYWHERE and, if asked, for each region that has a rule for the channel."""
        by_rules = {
            rules: Headroom(room_db, f"{rules} exposure")
            for rules, room_db in self.exposure.headrooms_db(emission).items()
        }
        by_region, without_rule = self._by_power_limits(channel, emission)
        headrooms = {EVERYWHERE: min([*by_rules.values(), *by_region.values()])}
        for region in self._device.power_limits if self._per_region else ():
            if region not in without_rule:
                of_exposure = [by_rules[rules] for rules in exposure_rules_of(self._device, region)]
                of_power = [by_region[name] for name in (region, OWN.id) if name in by_region]
                headrooms[region] = min([*of_exposure, *of_power])
        return headrooms

    def _by_power_limits(self, channel: Channel, emission: Emission) -> tuple[dict[str, Headroom], list[str]]:
        regions = self._device.power_limits
        results = judge_power(channel.facts(emission), regions)
        uncovered = [each for each in results if any(check.rule is None for check in each.checks)]
        if uncovered and not (self._per_region and len(uncovered) < len(regions)):
            raise InputError(self._why_not(uncovered[0], advise_regions=len(uncovered) < len(regions)))
        headrooms = {}
        for result in results:
            if result in uncovered:
                continue
            if result.headroom_db is None:
                raise InputError(self._why_not(result, advise_regions=False))
            nearest = min(result.checks, key=lambda check: check.margin_db or 0.0)
            room_db = result.headroom_db - self._margin_db - (emission.uncertainty_db or 0.0)
            headrooms[result.region] = Headroom(room_db, f"{result.region} {quantity_name(nearest)}")
        return headrooms, [each.region for each in uncovered]

    @staticmethod
    def _why_not(result: PowerResult, advise_regions: bool) -> str:
        reasons = [note.text for note in result.notes if note.code in _IN_THE_WAY]
        if advise_regions:
            reasons.append("With --per-region it is trimmed for the other regions.")
        return f"{result.subject} can't be trimmed to the {result.region} power limits. {' '.join(reasons)}"


_IN_THE_WAY = ("no-power-rule", "device-not-covered", "needs-peak", "power-needs-gain")


def exposure_rules_of(device: Device, region: str) -> Sequence[str]:
    """All but the rule sets of the device's other regions. A region with none of its own meets all."""
    authorities = {rules: rules.partition("-")[0] for rules in device.conditions.rules}
    if region not in authorities.values():
        return device.conditions.rules
    others = set(device.power_limits) - {region}
    return [rules for rules, authority in authorities.items() if authority not in others]


def for_region(device: Device, region: str) -> Device:
    """The device as it is sold there."""
    conditions = replace(device.conditions, rules=tuple(exposure_rules_of(device, region)))
    return replace(device, conditions=conditions, power_limits=(region,))
