"""Powers from elsewhere, matched to a device file. No row is dropped, and no gap is filled."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from mpe_bench.errors import InputError, concerning, suggest
from mpe_bench.inputs.bands import Tuning
from mpe_bench.inputs.device import Channel, Device
from mpe_bench.inputs.device_file import DeviceFile
from mpe_bench.inputs.mode import Mode
from mpe_bench.power_tables.powers import PowerRow

UNNAMED_MODE = "default"


class ImportedPowers(NamedTuple):
    """A device with imported powers, and where each row went."""

    device: Device
    places: list[int]  # each row's index in device.channels


def import_powers(file: DeviceFile, rows: Sequence[PowerRow]) -> ImportedPowers:
    """A measured channel that no row gives is left without readings, and so incomplete."""
    by_mode: dict[Mode, dict[Tuning, int]] = {}
    for index, (row, (mode, tuning)) in enumerate(zip(rows, match_rows(file, rows), strict=True)):
        if (first := by_mode.setdefault(mode, {}).setdefault(tuning, index)) != index:
            raise InputError(f"{row.where}: {mode} channel {tuning.label} is also in {rows[first].where}")

    channels = file.channels({mode: list(tunings) for mode, tunings in by_mode.items()})
    places, place = [0] * len(rows), 0
    for mode, of_mode in channels.items():
        given = by_mode.get(mode, {})
        for position, tuning in enumerate(mode.channels.listed or given or mode.channels.implied):
            if (found := given.get(tuning)) is not None:
                of_mode[position], places[found] = _with_row(of_mode[position], rows[found]), place
            elif mode.measure:
                of_mode[position] = _with_powers(of_mode[position], {}, None)
            place += 1
    return ImportedPowers(device=file.device(channels), places=places)


def match_rows(file: DeviceFile, rows: Sequence[PowerRow]) -> list[tuple[Mode, Tuning]]:
    """The channel of each row, however the row spells it."""
    matcher, matches = _RowMatcher(file), []
    for row in rows:
        with concerning(row.where):
            matches.append(matcher.match(row))
    return matches


class _RowMatcher:
    """Finds the device file's mode and channel for a row."""

    def __init__(self, file: DeviceFile) -> None:
        self._file = file
        self._modes: dict[tuple[str | None, str | None], Mode] = {}
        self._unlisted: dict[tuple[str, str], Mode] = {}
        self._by_span: dict[Mode, dict[tuple[float, float], Tuning]] = {}

    def match(self, row: PowerRow) -> tuple[Mode, Tuning]:
        if (mode := self._modes.get((row.radio, row.mode))) is None:
            mode = self._modes[row.radio, row.mode] = self._mode(self._radio(row), row.mode)
            self._by_span[mode] = {(each.low_mhz, each.high_mhz): each for each in mode.channels.listed}
        return mode, self._tuning(mode, row)

    def _radio(self, row: PowerRow) -> str:
        file = self._file
        if row.radio is not None:
            for radio in file.radios:
                if _same(radio, row.radio):
                    return radio
            raise InputError(f"the device file has no radio '{row.radio}': {suggest(row.radio, file.radios)}")
        measured = [radio for radio in file.radios if file.is_measured(radio)]
        owners = [
            radio for radio, modes in file.modes.items() if any(_same(m.name, row.mode or "") for m in modes)
        ]
        if len(owners) == 1 and all(file.modes.values()):
            return owners[0]
        if len(candidates := measured or file.radios) == 1:
            return candidates[0]
        raise InputError(f"which radio is this? Add a 'radio' column with one of: {', '.join(file.radios)}")

    def _mode(self, radio: str, name: str | None) -> Mode:
        if not (modes := self._file.modes[radio]):
            name = name or UNNAMED_MODE
            return self._unlisted.setdefault((radio, name), self._file.unlisted_mode(radio, name))
        names = [mode.name for mode in modes]
        if name is None:
            if len(modes) > 1:
                raise InputError(f"which mode is this? Add a 'mode' column with one of: {', '.join(names)}")
            return modes[0]
        if name in names:
            return modes[names.index(name)]
        if len(alike := [mode for mode in modes if _same(mode.name, name)]) == 1:
            return alike[0]
        raise InputError(f"{radio} has no mode '{name}' in the device file: {suggest(name, names)}")

    def _tuning(self, mode: Mode, row: PowerRow) -> Tuning:
        if row.frequency_mhz is not None:
            span = (row.frequency_mhz, row.frequency_high_mhz or row.frequency_mhz)
            tuning = Tuning(row.channel, *span) if row.channel else Tuning.unlabelled(*span)
        elif labelled := [each for each in mode.channels.listed if _same(each.label, row.channel or "")]:
            return labelled[0]
        else:
            tuning = mode.channels.tuning(row.channel or "")
        if not mode.channels.listed:
            return tuning
        if listed := self._by_span[mode].get((tuning.low_mhz, tuning.high_mhz)):
            return listed
        at = Tuning.unlabelled(tuning.low_mhz, tuning.high_mhz).label
        raise InputError(f"the device file lists no channel of {mode} at {at}")


def _same(one: str, other: str) -> bool:
    return "".join(one.casefold().split()) == "".join(other.casefold().split())


def _with_row(channel: Channel, row: PowerRow) -> Channel:
    emission = channel.emission
    powers_dbm = {chain: dbm for chain, dbm in row.chains_dbm.items() if dbm is not None}
    if extra := sorted(powers_dbm.keys() - emission.chains):
        raise InputError(
            f"{row.where}: there is a power for chain {extra[0]}, but the device file gives {emission.radio} "
            f"{emission.mode} only chain(s) {', '.join(map(str, emission.chains))}"
        )
    if emission.eirp_dbm is not None:
        if powers_dbm:
            raise InputError(f"{row.where}: the device file gives {emission.mode} a radiated power instead")
        return channel
    if not row.declared or len(powers_dbm) < len(emission.chains):
        return _with_powers(channel, powers_dbm, row.uncertainty_db, row.peak)
    # Our own export of a declared channel: it stays declared, at the higher of the two declarations.
    theirs_dbm = tuple(powers_dbm[chain] for chain in emission.chains)
    target_dbm = tuple(map(max, theirs_dbm, emission.target_dbm or theirs_dbm))
    return replace(channel, emission=replace(emission, target_dbm=target_dbm))


def _with_powers(
    channel: Channel, powers_dbm: dict[int, float], uncertainty_db: float | None, peak: bool = False
) -> Channel:
    chains_dbm = tuple(map(powers_dbm.get, channel.emission.chains))
    emission = replace(
        channel.emission, origin="imported", chains_dbm=chains_dbm, uncertainty_db=uncertainty_db, peak=peak
    )
    return replace(channel, emission=emission)
