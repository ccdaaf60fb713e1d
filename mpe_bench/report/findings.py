"""What every format asks of an assessment: whose result is this, and which is the worst?"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import NamedTuple, TypeVar

from mpe_bench.assessment import Assessment
from mpe_bench.core.emission import Emission
from mpe_bench.exposure.results import Result, by_emission, severity

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)

SIMULATED = "SIMULATED"


class Finding(NamedTuple):
    """A result with the emission that it is about."""

    channel: int  # index into Device.channels
    emission: Emission
    result: Result


def findings(assessment: Assessment) -> Iterator[Finding]:
    for channel, results in enumerate(by_emission(assessment.results, assessment.emissions)):
        for result in results:
            yield Finding(channel, assessment.emissions[channel], result)


def worst(among: Iterable[Finding]) -> Finding:
    return min(among, key=lambda finding: severity(finding.result))


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """In order of first appearance."""
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups
