"""The highest antenna gain of each mode: its table, and what the manual says of it."""

from collections.abc import Iterator, Sequence

from mpe_bench.allowed_gain import notes
from mpe_bench.allowed_gain import wording as gain_wording
from mpe_bench.allowed_gain.results import AllowedGain
from mpe_bench.core.emission import Emission
from mpe_bench.exposure import rounding
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.power_limits.results import least
from mpe_bench.report.document import (
    Block,
    Column,
    Heading,
    Paragraph,
    RichText,
    Row,
    RowGroup,
    Table,
    TextSpan,
)
from mpe_bench.report.exhibit import wording
from mpe_bench.report.exhibit.case import ExhibitCase
from mpe_bench.report.findings import grouped

_TOGETHER = Column("Together", "dBi", True)
_POWER = Column("Power limits", "dBi", True)


def has_gain_section(case: ExhibitCase) -> bool:
    """For one band that is judged by exposure alone, a column in the table of antennas says it all."""
    if not gain_wording.worth_showing(case.allowed_gains):
        return False
    is_cellular = any(each.operation.service == "cellular" for each in case.run.device.channels)
    return bool(case.power or case.groups) or is_cellular or _has_modes_in_different_bands(case)


def _has_modes_in_different_bands(case: ExhibitCase) -> bool:
    for modes in grouped(case.modes.items(), lambda item: item[0][0]).values():
        lows_mhz = [min(each.frequency_mhz for each in own) for _, own in modes]
        highs_mhz = [max(each.frequency_high_mhz or each.frequency_mhz for each in own) for _, own in modes]
        if max(lows_mhz) > min(highs_mhz):
            return True
    return False


def allowed_gains(case: ExhibitCase) -> Iterator[Block]:
    if not has_gain_section(case):
        return
    yield Heading("Highest antenna gain")
    yield Paragraph(" ".join(_meaning(case)))
    for rules, gains in grouped(gain_wording.worth_showing(case.allowed_gains), lambda g: g.rules).items():
        yield _table(case, rules, gains)


def _meaning(case: ExhibitCase) -> Iterator[str]:
    yield (
        "Each figure is the gain of one antenna, before the stated feed loss. With that gain, the mode’s "
        "worst channel reaches a limit at the tune-up maximum. It is rounded down."
    )
    if any(len(emission.chains) > 1 for emission in case.emissions):
        yield (
            "Every antenna of a mode may have this gain, because the array gain is already taken into "
            "account."
        )
    if len(case.populations) > 1:
        yield "The stricter population counts."
    if case.groups:
        yield "“Together” applies if the other radios keep the gains that were evaluated."


def _table(case: ExhibitCase, rules: str, gains: Sequence[AllowedGain]) -> Table:
    rows = {gain: _cells(case, gain) for gain in gains}
    left_out = {_TOGETHER: not case.groups, _POWER: not case.power}
    columns = [column for column in rows[gains[0]] if not left_out.get(column)]
    row_groups = [
        RowGroup(radio, [Row([rows[gain][column] for column in columns]) for gain in own])
        for radio, own in grouped(gains, lambda gain: gain.radio).items()
    ]
    return Table(
        f"{RULE_SETS[rules].title}: highest antenna gain", columns, row_groups, " ".join(_notes(gains))
    )


def _cells(case: ExhibitCase, gain: AllowedGain) -> dict[Column, RichText]:
    return {
        Column("Mode"): gain_wording.mode(gain),
        Column("Freq.", "MHz", True): wording.frequencies(case.modes[gain.radio, gain.mode]),
        Column("Exposure alone", "dBi", True): rounding.gain(gain.exposure_dbi),
        _TOGETHER: rounding.gain(gain.together_dbi),
        _POWER: gain_wording.by_power(gain),
        Column("Allowed", "dBi", True): (TextSpan(gain_wording.allowed(gain), "strong"),),
        Column("Decided by"): gain_wording.decider(gain),
    }


def _notes(gains: Sequence[AllowedGain]) -> Iterator[str]:
    for note in dict.fromkeys(note for gain in gains for note in gain.notes):
        names = [f"{gain.radio} {gain.mode}" for gain in gains if note in gain.notes]
        yield note.text if len(names) == len(gains) else f"{wording.listed(names)}: {note.text}"


def manual_table(case: ExhibitCase) -> Table | None:
    """For each mode the lowest figure of all rule sets and regions. None if no mode has one."""
    if not has_gain_section(case):
        return None
    by_mode = grouped(case.gains_in_every_region, lambda gain: (gain.radio, gain.mode))
    lowest = {mode: least(gain.allowed_dbi for gain in gains) for mode, gains in by_mode.items()}
    if all(gain_dbi is None for gain_dbi in lowest.values()):
        return None

    def bilingual(english: str, french: str) -> str:
        return f"{english} / {french}" if case.for_canada else english

    rows = [
        Row(
            (
                radio,
                gain_wording.mode(gains[0]),
                wording.frequencies(case.modes[radio, mode]),
                "; ".join(dict.fromkeys(map(_stated_gains, case.modes[radio, mode]))),
                rounding.gain(lowest[radio, mode]),
            )
        )
        for (radio, mode), gains in by_mode.items()
    ]
    columns = (
        Column("Radio"),
        Column("Mode"),
        Column(bilingual("Frequency", "Fréquence"), "MHz", True),
        Column(bilingual("Evaluated gain", "Gain évalué"), "dBi", True),
        Column(bilingual("Highest gain", "Gain maximal"), "dBi", True),
    )
    said = []
    if None in lowest.values():
        said.append(
            bilingual(
                "A dash: use only the evaluated antenna.", "Un tiret\u00a0: n’utilisez que l’antenne évaluée."
            )
        )
    caption = bilingual("Antenna gain for the manual", "Gain d’antenne pour le manuel")
    return Table(caption, columns, [RowGroup("", rows)], " ".join(said))


def _stated_gains(emission: Emission) -> str:
    antennas = emission.antennas
    if antennas.directional_gain_dbi is not None:
        return rounding.power(antennas.directional_gain_dbi)
    return wording.per_chain(antennas.gains_dbi)


def manual_caveats(case: ExhibitCase) -> Iterator[str]:
    """For the manual's author, and no part of the statement."""
    for note in notes.ONLY_EXPOSURE, notes.PSD_NOT_MEASURED:
        if any(note in gain.notes for gain in case.gains_in_every_region):
            yield note.text
    yield "Other requirements, such as those on unwanted emissions, may allow less gain than is given here."
