"""A power table must not pass while anything else in its file says that it fails."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from mpe_bench.assessment import Assessment
from mpe_bench.checks import make_checks
from mpe_bench.core.emission import Emission
from mpe_bench.core.note import Note
from mpe_bench.core.verdict import is_pass
from mpe_bench.errors import InputError
from mpe_bench.exposure.results import Group, Result, by_emission
from mpe_bench.inputs.device_file import DeviceFile
from mpe_bench.log.records import Run
from mpe_bench.power_tables.row_statements import sum_dbm
from mpe_bench.power_tables.spectral import SPECTRAL
from mpe_bench.power_tables.statements import StatedFigure
from mpe_bench.sources.excess import GAINS, RADIATED, Excess, as_stated, excess_of
from mpe_bench.sources.spectral import check_spectral
from mpe_bench.sources.statements import PlacedFigure, name_of, statements_of_run
from mpe_bench.sources.ways_out import set_aside, source_of

_ROUNDING_DB = 0.15  # of a radiated figure that the table worked out from rounded ones
_POWERS = ("power", "target")
# How a value is shown, and the keys of the device file that would cover it.
_WORDING = {
    **dict.fromkeys(_POWERS, ("{:.2f} dBm", "the 'target' and 'tolerance'")),
    **dict.fromkeys(GAINS, ("{:.2f} dBi", "that gain")),
    "array-gain": ("{:.2f} dB of array gain", "that gain"),
    "feed-loss": ("{:.2f} dB of feed loss", "that 'feed_loss'"),
    "duty": ("a duty cycle of {:.1%}", "that 'duty_cycle'"),
    "chain-count": ("{:.0f} chain(s)", "all of its 'antennas'"),
    "distance": ("{:.2f} cm", "that distance"),
    "population": ("", "that 'population'"),
    "eirp": ("an EIRP of {:.2f} dBm", "the gain and tolerance that give this figure"),
    "average-eirp": (
        "an average EIRP of {:.2f} dBm",
        "the gain, tolerance and duty cycle that give this figure",
    ),
    "density": ("{:.4g} mW/cm²", "the gain, tolerance and duty cycle that give this figure"),
    "ratio": ("{:.1%} of the limit", "the gain, tolerance and duty cycle that give this figure"),
    "safe-distance": ("a distance of {:.2f} cm", "that distance"),
}


class _Contradiction(NamedTuple):
    """A statement that means more exposure than was evaluated for a channel."""

    place: int  # in the device's channels
    stated: StatedFigure
    excess: Excess

    def __str__(self) -> str:
        stated, shown = self.stated, _WORDING[self.stated.quantity][0]
        if stated.quantity == "population":
            return f"{source_of(stated)} states the general population, but workers are evaluated"
        value, used = shown.format(stated.value), shown.format(self.excess.used)
        return f"{source_of(stated)} states {value}, but {used} is evaluated"


def check_stated(assessment: Assessment, statements: Sequence[PlacedFigure]) -> tuple[Note, ...]:
    """Evaluates again with the worse values. If that loses a pass, the table is refused."""
    if not statements:
        return ()
    check_spectral(assessment, statements)
    found = sorted(_contradictions(assessment, statements), key=lambda each: each.excess.by_db, reverse=True)
    for what, places in _lost_passes(assessment, found):
        causes = [each for each in found if each.place in places or _is_of_the_device(each.stated)] or found
        causes.sort(key=lambda each: each.stated.quantity in RADIATED)  # which may follow from the others
        raise InputError(f"{causes[0]}. With the table's figure, {what}. {_ways_out(causes)}")
    return (*_unreadable(assessment, statements), *_note(found))


def check_logged_tables(assessment: Assessment, file: DeviceFile, old: Run) -> tuple[Note, ...]:
    """The same for the tables that an earlier run took its powers from."""
    try:
        return check_stated(assessment, list(statements_of_run(file, old, assessment.emissions)))
    except InputError as error:
        raise InputError(
            f"run {old.id} took its powers from a table. To change how that is read, give it with --powers "
            f"in place of --run. {error}"
        ) from None


def _contradictions(assessment: Assessment, statements: Sequence[PlacedFigure]) -> Iterator[_Contradiction]:
    emissions = assessment.emissions
    results = by_emission(assessment.results, emissions)
    place_of = {name_of(emission): place for place, emission in enumerate(emissions)}
    placed = [
        ([place_of[name] for name in names if name in place_of], stated)
        for names, stated in statements
        if stated.quantity not in SPECTRAL
    ]
    for places, stated in (*placed, *_chain_sums(placed, emissions), *_with_tolerances(placed, emissions)):
        if stated.quantity == "population":
            if stated.value and places and "general" not in assessment.run.device.conditions.populations:
                yield _Contradiction(place=places[0], stated=stated, excess=Excess(by_db=7.0, used=0.0))
            continue
        found = []
        for place in places:
            if not (excess := excess_of(stated, emissions[place], list(results[place]))):
                break  # this channel may be the one that it describes
            found.append(_Contradiction(place=place, stated=stated, excess=excess))
        else:
            yield from found


def _chain_sums(
    placed: list[tuple[list[int], StatedFigure]], emissions: Sequence[Emission]
) -> Iterator[tuple[list[int], StatedFigure]]:
    """The EIRPs of single chains add up."""
    by_channel: dict[tuple[int, str], dict[int, StatedFigure]] = {}
    for places, stated in placed:
        if stated.quantity in ("eirp", "average-eirp") and len(places) == 1:
            for chain in stated.chains:
                of_chains = by_channel.setdefault((places[0], stated.quantity), {})
                of_chains[chain] = max(stated, of_chains.get(chain, stated), key=lambda each: each.value)
    for (place, _), of_chains in by_channel.items():
        first, *others = of_chains.values()
        powers_differ = len(set(emissions[place].chains_dbm)) > 1
        is_one_merged_cell = powers_differ and all(each.text == first.text for each in others)
        if others and not is_one_merged_cell:
            total_dbm = sum_dbm({chain: each.value for chain, each in of_chains.items()})
            added = dict.fromkeys(
                each.column for each in others if each.column and each.column != first.column
            )
            yield [place], first._replace(value=total_dbm, chains=(), added=tuple(added))


def _with_tolerances(
    placed: list[tuple[list[int], StatedFigure]], emissions: Sequence[Emission]
) -> Iterator[tuple[list[int], StatedFigure]]:
    """A tolerance outside the table holds for every power and target that it may be about."""
    largest: dict[int, StatedFigure] = {}
    for places, stated in placed:
        for place in places if stated.quantity == "tolerance" else ():
            largest[place] = max(stated, largest.get(place, stated), key=lambda each: each.value)
    for place, tolerance in largest.items():
        emission = emissions[place]
        for chain, power_dbm in zip(emission.chains, emission.chains_dbm, strict=False):
            if power_dbm is not None:
                yield (
                    [place],
                    tolerance._replace(quantity="power", value=power_dbm + tolerance.value, chains=(chain,)),
                )
    for places, stated in placed if largest else ():
        if stated.quantity == "target" and places and (found := largest.get(places[0])):
            yield (
                places,
                found._replace(quantity="power", value=stated.value + found.value, chains=stated.chains),
            )


def _lost_passes(assessment: Assessment, found: list[_Contradiction]) -> Iterator[tuple[str, set[int]]]:
    """What no longer passes, and the places of the channels that it rests on."""
    if not found:
        return
    emissions, device = list(assessment.emissions), assessment.run.device
    results, conditions = by_emission(assessment.results, emissions), device.conditions
    # Chains come before sums, and conducted before radiated: each is made up only as far as it falls short.
    for place, stated, excess in sorted(
        found, key=lambda each: (each.stated.quantity in RADIATED, not each.stated.chains, each.excess.by_db)
    ):
        if stated.quantity == "distance" and (own_cm := emissions[place].distance_cm) is not None:
            emissions[place] = replace(emissions[place], distance_cm=min(own_cm, stated.value))
        elif stated.quantity == "distance":
            conditions = replace(conditions, distance_cm=min(conditions.distance_cm, stated.value))
        elif stated.quantity == "population":
            conditions = replace(conditions, other_populations=("general",))
        else:
            emissions[place] = as_stated(emissions[place], stated, excess, list(results[place]))
    checks = make_checks(emissions, replace(device, conditions=conditions))
    for before, after in zip(assessment.checks, checks, strict=True):
        passed = {(each.subject, each.rules) for each in before.answer.outcomes}
        passed -= {(each.subject, each.rules) for each in before.not_passed()}
        for outcome in after.answer.outcomes:
            if not is_pass(outcome.verdict) and (outcome.subject, outcome.rules) in passed:
                ends = "over the limit" if outcome.verdict == "fail" else outcome.verdict
                subject = (
                    f"the sum of {' + '.join(outcome.radios)}"
                    if isinstance(outcome, Group)
                    else outcome.subject
                )
                yield f"{subject} would be {ends} ({outcome.rules})", _places_of(outcome, emissions)


def _places_of(outcome: object, emissions: Sequence[Emission]) -> set[int]:
    if isinstance(outcome, Group):
        names = {(each.radio, each.mode, each.channel) for each in outcome.members}
    elif isinstance(outcome, Result):
        names = {(outcome.radio, outcome.mode, outcome.channel)}
    else:
        return set()
    return {place for place, emission in enumerate(emissions) if name_of(emission) in names}


def _unreadable(assessment: Assessment, statements: Sequence[PlacedFigure]) -> Iterator[Note]:
    """What can't be compared could be anything, so it stands in the way of a pass only."""
    known = set(map(name_of, assessment.emissions))
    for names, stated in statements:
        cell = f"{source_of(stated)}: {stated.text[:60]!r}"
        if stated.quantity == "unclear":
            text = f"{cell} is unclear, so it can't be compared with the powers"
            mend = "Write one number with its unit, under a heading that says what it is"
        elif stated.quantity == "failure":
            text = f"{cell} says that the exposure is over its limit"
            mend = "Put the gain, distance and rules behind this result in the device file"
        elif known.isdisjoint(names):
            text = f"{source_of(stated)}: {stated.text[:60]!r} is about a channel that is not evaluated"
            mend = "Add that channel with its conducted power"
        else:
            continue
        if is_pass(assessment.verdict):
            raise InputError(f"{text}. {mend}, or {set_aside([stated])}")
        yield Note("table-cell-not-compared", f"{text}.", prominent=True)
        return


def _note(found: list[_Contradiction]) -> Iterator[Note]:
    found = [
        each for each in found if each.stated.quantity not in RADIATED or each.excess.by_db > _ROUNDING_DB
    ]
    if found:
        worst = {each.stated.quantity: each for each in reversed(found)}
        text = (
            f"The table states more exposure than was evaluated, on {len({each.place for each in found}):,} "
            f"of its channels. At worst: {'; '.join(map(str, worst.values()))}."
        )
        yield Note("table-states-more", text, prominent=True)


def _is_of_the_device(stated: StatedFigure) -> bool:
    return stated.quantity in ("distance", "population")


def _ways_out(causes: list[_Contradiction]) -> str:
    stated = causes[0].stated
    declare = f"declare {_WORDING[stated.quantity][1]} in the device file"
    leave_out = set_aside([each.stated for each in causes])
    if stated.column and stated.read_as and not stated.added:
        option = stated.column.option(stated.read_as, by_heading=True)
        return f"Evaluate it with {option}; or {leave_out}; or {declare}"
    if stated.added and stated.quantity in _POWERS:
        return f"Correct the table's powers; or {declare}; or, if the powers already include it, {leave_out}"
    return f"Either {declare}, or, if it does not apply to this device, {leave_out}"
