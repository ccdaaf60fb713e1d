"""Several sources of powers made into one device: each chain of each channel comes from exactly one."""

import shlex
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

from mpe_bench.assessment import NO_BUDGET, with_readings
from mpe_bench.core.emission import Emission
from mpe_bench.core.note import Note
from mpe_bench.errors import InputError
from mpe_bench.inputs.device import Channel, Device
from mpe_bench.inputs.device_file import DeviceFile
from mpe_bench.log.conditions import Change
from mpe_bench.log.records import Reading
from mpe_bench.power_tables.matching import import_powers, match_rows
from mpe_bench.power_tables.powers import PowerRow

NAMED_CHANNELS = 4


class Taken(NamedTuple):
    """What one source gives to one channel."""

    channel: Channel  # with the source's powers, as the device file corrects them
    changes: Sequence[Change] = ()
    readings: Sequence[Reading] = ()


class PowerSource(Protocol):
    """A logged run, or a file of power tables."""

    @property
    def name(self) -> str:
        """As --prefer takes it."""

    @property
    def title(self) -> str:
        """As an exhibit names it."""

    @property
    def rows(self) -> Sequence[PowerRow]: ...

    def chains_of(self, row: int) -> Collection[int]:
        """Those that it has a reading or a power of."""

    def take(self, row: int, channel: Channel, chains: Collection[int]) -> Taken:
        """`channel` is the device file's, with this source's powers. Only `chains` of them count."""


@dataclass
class Offer:
    """One source's row for a channel, and what became of it."""

    source: PowerSource
    index: int  # among the source's rows
    chains: set[int] = field(default_factory=set)  # that count
    overruled: bool = False  # another source counts for some of its chains
    place: int = 0  # in the device's channels

    @property
    def row(self) -> PowerRow:
        return self.source.rows[self.index]


class Merged(NamedTuple):
    """The device with all its powers, and how it came by them."""

    device: Device
    offers: list[Offer]
    readings: list[Reading]
    changes: list[Change]
    notes: list[Note]


def merge(file: DeviceFile, sources: Sequence[PowerSource], preferred: Sequence[PowerSource]) -> Merged:
    """Of two sources for one point, the one that is earlier in `preferred` counts."""
    ranked = dict.fromkeys((*preferred, *sources))
    offers = [Offer(source, index) for source in ranked for index in range(len(source.rows))]
    groups = _by_channel(file, offers) if len(sources) > 1 else [[each] for each in offers]
    overruled = [pair for group in groups for pair in _choose(group, preferred)]
    device, places = import_powers(file, [_merged_row(group) for group in groups])
    channels, readings, changes = list(device.channels), list[Reading](), list[Change]()
    for group, place in zip(groups, places, strict=True):
        taken = [each.source.take(each.index, _own(channels[place], each), each.chains) for each in group]
        counting = [part for each, part in zip(group, taken, strict=True) if each.chains]
        channels[place] = _joined(counting or taken[:1])
        readings += [reading._replace(channel=place) for part in taken for reading in part.readings]
        changes += [change for part in counting for change in part.changes]
        for each in group:
            each.place = place
    device = replace(device, channels=tuple(channels))
    notes = list(_preference_notes(device, overruled))
    return Merged(device=device, offers=offers, readings=readings, changes=changes, notes=notes)


def _by_channel(file: DeviceFile, offers: Sequence[Offer]) -> list[list[Offer]]:
    groups: dict[Hashable, list[Offer]] = {}
    for offer, key in zip(offers, match_rows(file, [each.row for each in offers]), strict=True):
        groups.setdefault(key, []).append(offer)
    return list(groups.values())


def _choose(group: Sequence[Offer], preferred: Sequence[PowerSource]) -> Iterator[tuple[Offer, Offer]]:
    """Gives each chain to its first offer. Yields each offer that overrules another, with that other."""
    owners: dict[int, Offer] = {}
    for offer in group:
        for chain in offer.source.chains_of(offer.index):
            owner = owners.setdefault(chain, offer)
            if owner is offer:
                offer.chains.add(chain)
            elif owner.source is offer.source:
                raise InputError(f"{offer.row.where}: this channel is also in {owner.row.where}")
            elif not (owner.row.declared and offer.row.declared):
                if owner.source not in preferred:
                    raise InputError(_two_sources(chain, owner, offer))
                offer.overruled = True
                yield owner, offer


def _two_sources(chain: int, one: Offer, other: Offer) -> str:
    options = " or ".join(f"--prefer {shlex.quote(each.source.name)}" for each in (one, other))
    return (
        f"chain {chain} of one channel has two sources: {one.row.where}, and {other.row.where}. "
        f"Say which counts, with {options}"
    )


def _merged_row(group: Sequence[Offer]) -> PowerRow:
    """Two exports may declare the same channel, and then the higher declaration counts."""
    if len(group) == 1:
        return group[0].row
    counting = [each for each in group if each.chains] or [group[0]]
    chains_dbm = {chain: each.row.chains_dbm[chain] for each in counting for chain in each.chains}
    declared = all(each.row.declared for each in counting)
    for each in group if declared else ():
        for chain, dbm in each.row.chains_dbm.items() if each.row.declared else ():
            known_dbm = chains_dbm.get(chain)
            if dbm is not None and known_dbm is not None:
                chains_dbm[chain] = max(dbm, known_dbm)
    uncertainty_db = max(filter(None, (each.row.uncertainty_db for each in counting)), default=None)
    peak = all(each.row.peak for each in counting)
    return replace(
        counting[0].row, chains_dbm=chains_dbm, uncertainty_db=uncertainty_db, declared=declared, peak=peak
    )


def _own(channel: Channel, offer: Offer) -> Channel:
    """The channel with only those of its powers that come from one offer."""
    emission = channel.emission
    powers = zip(emission.chains, emission.chains_dbm, strict=False)
    own_dbm = tuple(dbm if chain in offer.chains else None for chain, dbm in powers)
    if own_dbm == emission.chains_dbm:
        return channel
    return replace(channel, emission=replace(emission, chains_dbm=own_dbm))


def _joined(parts: Sequence[Taken]) -> Channel:
    """A channel that is read from several runs stays measured. With a table among them it is imported."""
    first = parts[0].channel
    if len(parts) == 1 or all(part.channel.emission.origin != "imported" for part in parts):
        return first
    emissions = [_with_its_readings(part) for part in parts]
    chains_dbm = tuple(
        next((dbm for dbm in of_chain if dbm is not None), None)
        for of_chain in zip(*(each.chains_dbm for each in emissions), strict=True)
    )
    emission = replace(
        first.emission,
        origin="imported",
        chains_dbm=chains_dbm,
        notes=tuple(dict.fromkeys(note for each in emissions for note in each.notes if note != NO_BUDGET)),
        peak=all(each.peak for each in emissions),
    )
    return replace(first, emission=emission)


def _with_its_readings(part: Taken) -> Emission:
    """A chain that lacked repeats had no power in its run, and gets none here."""
    emission = part.channel.emission
    if emission.origin != "measured":
        return emission
    whole = [
        chain for chain, dbm in zip(emission.chains, emission.chains_dbm, strict=True) if dbm is not None
    ]
    return with_readings(emission, [each for each in part.readings if each.chain in whole], budget=())


def _preference_notes(device: Device, overruled: Sequence[tuple[Offer, Offer]]) -> Iterator[Note]:
    names: dict[tuple[str, str], dict[str, None]] = {}
    for winner, loser in overruled:
        pair = winner.source.title, loser.source.title
        names.setdefault(pair, {})[str(device.channels[winner.place].emission)] = None
    for (counts, does_not), channels in names.items():
        listed = ", ".join(list(channels)[:NAMED_CHANNELS])
        if len(channels) > NAMED_CHANNELS:
            listed += f" and {len(channels) - NAMED_CHANNELS} more"
        text = f"As the user chose with --prefer, {counts} counts in place of {does_not} for {listed}."
        yield Note("source-preferred", text, prominent=True)
