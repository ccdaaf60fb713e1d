"""A power table must not pass while its own other columns say that it fails."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from math import isfinite
from operator import attrgetter
from typing import NamedTuple

from mpe_bench import units
from mpe_bench.assessment import Assessment
from mpe_bench.errors import InputError
from mpe_bench.exposure.emission import Emission, Note
from mpe_bench.exposure.engine import evaluate
from mpe_bench.exposure.results import Evaluation, Group, Result
from mpe_bench.exposure.source import STATED_GAIN_SLACK_DB, UNSEEN_DB, source_of
from mpe_bench.inputs.tables.stated import Stated, sum_dbm

_UNITS = {"power": "dBm", "gain": "dBi", "distance": "cm"}
_DISTANCE_SLACK_DB = 0.15  # 20 cm may be given as 8 in


class _Excess(NamedTuple):
    """A stated value that means more exposure than the one that was evaluated."""

    by_db: float
    place: int  # in the device's channels
    stated: Stated
    used: float

    def __str__(self) -> str:
        stated, unit = self.stated, _UNITS[self.stated.quantity]
        columns = " plus ".join(column.name for column in (stated.column, *stated.added))
        return (
            f"{stated.where}, {columns} states {stated.value:.2f} {unit}, "
            f"but {self.used:.2f} {unit} is evaluated"
        )


def check_stated(assessment: Assessment, stated: Iterable[tuple[int, Stated]]) -> tuple[Note, ...]:
    """Evaluates again with the worse values, each given with its channel's place. A lost pass is refused."""
    excesses = [excess for place, each in stated if (excess := _excess(assessment, place, each))]
    if not excesses:
        return ()
    excesses.sort(key=attrgetter("by_db"), reverse=True)
    for what, places in _lost_passes(assessment, _as_stated(assessment, excesses)):
        excess = next(
            (each for each in excesses if each.place in places or each.stated.quantity == "distance"),
            excesses[0],
        )
        raise InputError(f"{excess}. As the table states it, {what}. {_ways_out(excess.stated)}")
    worst = {each.stated.quantity: each for each in reversed(excesses)}
    rows = len({each.place for each in excesses})
    text = (
        f"The table states more exposure than was evaluated, on {rows:,} of its channels. "
        f"At worst: {'; '.join(map(str, worst.values()))}."
    )
    return (Note("table-states-more", text, prominent=True),)


def _excess(assessment: Assessment, place: int, stated: Stated) -> _Excess | None:
    conditions = assessment.run.device.conditions
    used: float | None
    if stated.quantity == "distance":
        used, slack_db = conditions.distance_cm, _DISTANCE_SLACK_DB
        by_db = 2 * units.mw_to_dbm(used / stated.value) if stated.value else 0.0
    else:
        if stated.quantity == "gain":
            used, slack_db = assessment.results[place * len(conditions.rules)].gain_dbi, STATED_GAIN_SLACK_DB
        else:
            used, slack_db = _used_dbm(_levels_dbm(assessment.emissions[place]), stated), UNSEEN_DB
        if used is None:
            return None
        by_db = stated.value - used
    return _Excess(by_db, place, stated, used) if by_db > slack_db else None


def _levels_dbm(emission: Emission) -> dict[int, float]:
    """Each chain's power after the device file's tune-up."""
    if emission.eirp_dbm is not None:
        return {}
    levels = zip(emission.chains, source_of(emission).levels_dbm, strict=True)
    return {chain: dbm for chain, dbm in levels if isfinite(dbm)}


def _used_dbm(levels_dbm: dict[int, float], stated: Stated) -> float | None:
    if not stated.chains and levels_dbm:
        return sum_dbm(levels_dbm)
    return min((levels_dbm[chain] for chain in stated.chains if chain in levels_dbm), default=None)


def _as_stated(assessment: Assessment, excesses: list[_Excess]) -> Evaluation:
    emissions, conditions = list(assessment.emissions), assessment.run.device.conditions
    # Chains come before sums, which are then made up only as far as they still fall short.
    for _, place, stated, _ in sorted(excesses, key=lambda each: (not each.stated.chains, each.stated.value)):
        emission = emissions[place]
        if stated.quantity == "distance":
            conditions = replace(conditions, distance_cm=min(conditions.distance_cm, stated.value))
        elif stated.quantity == "gain":
            antennas = replace(emission.antennas, directional_gain_dbi=stated.value)
            emissions[place] = replace(emission, antennas=antennas)
        else:
            emissions[place] = _at_power(emission, stated)
    return evaluate(emissions, conditions)


def _at_power(emission: Emission, stated: Stated) -> Emission:
    levels_dbm = _levels_dbm(emission)
    short_db = 0.0 if stated.chains else max(stated.value - sum_dbm(levels_dbm), 0.0)
    raised_dbm = {
        chain: max(dbm, stated.value) if chain in stated.chains else dbm + short_db
        for chain, dbm in levels_dbm.items()
    }
    chains_dbm = tuple(map(raised_dbm.get, emission.chains))
    return replace(emission, origin="imported", chains_dbm=chains_dbm, target_dbm=None, tolerance_db=0.0)


def _lost_passes(assessment: Assessment, as_stated: Evaluation) -> Iterator[tuple[str, set[int]]]:
    """What no longer passes, and the places of the channels that it rests on."""
    emissions, rule_sets = assessment.emissions, len(assessment.run.device.conditions.rules)
    for index, (was, result) in enumerate(zip(assessment.results, as_stated.results, strict=True)):
        if _passes(was) and not _passes(result):
            yield f"{emissions[index // rule_sets]} {_outcome(result)}", {index // rule_sets}
    for before, group in zip(assessment.simultaneous, as_stated.simultaneous, strict=True):
        if _passes(before) and not _passes(group):
            members = {(each.radio, each.mode, each.channel) for each in group.members}
            places = {
                i for i, each in enumerate(emissions) if (each.radio, each.mode, each.channel) in members
            }
            yield f"the sum of {' + '.join(group.radios)} {_outcome(group)}", places


def _passes(outcome: Result | Group) -> bool:
    return outcome.verdict in ("pass", "near")


def _outcome(outcome: Result | Group) -> str:
    return f"would be {'over the limit' if outcome.verdict == 'fail' else outcome.verdict} ({outcome.rules})"


def _ways_out(stated: Stated) -> str:
    def option(heading: str, role: str) -> str:
        return f'--column "{heading}={role}"'

    ignore = " ".join(option(column.heading, "ignore") for column in stated.added or (stated.column,))
    if stated.quantity != "power":
        return f"Put that {stated.quantity} in the device file, or leave the column out with {ignore}"
    declare = "declare the 'target' and 'tolerance' in the device file"
    if stated.added:
        return f"Correct the table's powers, {declare}, or, if it is in them already, give {ignore}"
    role = f"chain{stated.chains[0]}" if stated.column.meaning.chain and stated.chains else "power"
    return f"Evaluate it with {option(stated.column.heading, role)}, leave it out with {ignore}, or {declare}"
