"""The conditions that a reading was taken under. It is used under others only at the user's word."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from mpe_bench.core.emission import Emission
from mpe_bench.core.note import Note
from mpe_bench.errors import InputError
from mpe_bench.inputs.device import Channel
from mpe_bench.log.store import now

ReadingConditions = Mapping[str, str]
"""By the keys of WORDING. A condition that is not known is left out, and is not compared."""

NONE = "(none)"
DEFAULTS = {"phy": "1M", "values": NONE}  # what a device file means by not stating them
MOST_SHOWN = 12
WORDING = {
    "setting": "the setting of {channel} was {was} and is now {now}",
    "phy": "the phy of {channel} was {was} and is now {now}",
    "bandwidth": "the bandwidth of {channel} was {was} and is now {now}",
    "values": "the values of {channel} were {was} and are now {now}",
    "chains": "{channel} was keyed with chain(s) {was} and is now keyed with {now}",
    "keying": "{channel} was keyed with '{was}' and is now keyed with '{now}'",
    "duty correction": "the duty cycle correction of {channel} was {was} and would fall to {now}",
    "test duty cycle": "the test duty cycle of {channel} was {was} and is now {now}",
    "input": "{chain} went to {was} and now goes to {now}",
    "switch port": "the switch port of {chain} was {was} and is now {now}",
    "path loss": "the path loss of {chain} at {frequency} was {was} and is now {now}",
}
_OF_A_PATH = ("input", "switch port", "path loss")


class Change(NamedTuple):
    """One condition of one point that is not as it was."""

    emission: Emission
    chain: int | None
    condition: str
    was: str
    now: str

    def __str__(self) -> str:
        emission = self.emission
        return WORDING[self.condition].format(
            channel=emission,
            chain=f"{emission.radio} chain {self.chain}",
            frequency=f"{emission.frequency_mhz:g} MHz",
            was=self.was,
            now=self.now,
        )


def stated_conditions(channel: Channel) -> dict[str, str]:
    """What a device file says of how a channel is keyed."""
    conditions = {"chains": ", ".join(map(str, channel.emission.chains))}
    if channel.setting is not None:
        conditions["setting"] = channel.setting
    if channel.phy is not None:
        conditions["phy"] = channel.phy
    if channel.bandwidth_mhz is not None:
        conditions["bandwidth"] = f"{channel.bandwidth_mhz:.10g} MHz"
    if channel.values:
        conditions["values"] = ", ".join(f"{name}={value}" for name, value in sorted(channel.values))
    return conditions


def as_text(conditions: ReadingConditions) -> str:
    """For one cell of an export."""
    return _as_json(tuple(conditions.items()))


@lru_cache  # a mode's channels mostly share theirs
def _as_json(conditions: tuple[tuple[str, str], ...]) -> str:
    return json.dumps(dict(conditions), ensure_ascii=False)


@lru_cache
def from_text(text: str) -> ReadingConditions:
    with suppress(ValueError, RecursionError):
        if isinstance(conditions := json.loads(text), dict):
            return {key: str(value) for key, value in conditions.items()}
    raise InputError("the column 'conditions' is not as mpe-bench wrote it: export the run again")


def compare(
    emission: Emission, was: ReadingConditions, is_now: ReadingConditions, chain: int | None = None
) -> Iterator[Change]:
    for condition in WORDING:
        if condition in was and condition in is_now and not same_value(was[condition], is_now[condition]):
            yield Change(
                emission=emission, chain=chain, condition=condition, was=was[condition], now=is_now[condition]
            )


def same_value(one: str, other: str) -> bool:
    """A spreadsheet writes the setting 48 as 48.0."""
    try:
        return one == other or math.isclose(float(one), float(other), rel_tol=1e-12)
    except ValueError:
        return False


def summarised(changes: Iterable[Change]) -> list[str]:
    """A line for each thing that changed, not for each point that it touches."""
    alike: dict[object, list[Change]] = {}
    for change in changes:
        alike.setdefault(_cause(change), []).append(change)
    lines = []
    for first, *others in alike.values():
        more = {str(each.emission) for each in others} - {str(first.emission)}
        lines.append(f"{first} (and likewise {len(more)} more channel(s))" if more else str(first))
    return lines


def _cause(change: Change) -> object:
    emission = change.emission
    if change.condition in _OF_A_PATH:
        return change.condition, emission.radio, change.chain
    if change.condition == "keying":
        return change.condition, emission.radio, emission.mode
    return change.condition, emission.radio, emission.mode, change.was, change.now


def require_accepted(lines: list[str], accepted: bool, *, refusal: str, code: str) -> list[Note]:
    """The notes that record the changes. Unless the user has accepted them, they are an error."""
    if lines and not accepted:
        more = [f"and {len(lines) - MOST_SHOWN} more"] if len(lines) > MOST_SHOWN else []
        raise InputError("\n  ".join([refusal, *lines[:MOST_SHOWN], *more]))
    return [Note(code, f"Accepted on {now()[:10]}: {line}.", prominent=True) for line in lines]
