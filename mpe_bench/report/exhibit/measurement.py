"""How the powers were measured: method, equipment, path losses and uncertainty."""

from collections.abc import Iterator, Mapping, Sequence

from mpe_bench.core.emission import Emission
from mpe_bench.exposure import rounding
from mpe_bench.exposure.uncertainty import COVERAGE, DIVISORS, Contribution, expanded_db
from mpe_bench.log.records import Equipment, SourceRun
from mpe_bench.report.document import Block, Column, Facts, Heading, Paragraph, Row, RowGroup, Table
from mpe_bench.report.exhibit import wording
from mpe_bench.report.exhibit.case import ExhibitCase
from mpe_bench.report.findings import grouped

_CHAINS_ACROSS = 8
_METHODS = {
    "AVGPM": "average power meter",
    "AVGPM-G": "average power meter, gated to the burst",
    "PKPM1": "peak power meter",
    "AVGSA-1": "spectrum analyser, RMS band power of a continuous signal",
    "AVGSA-2": "spectrum analyser, RMS band power with duty cycle correction",
    "PKSA": "spectrum analyser, peak detector",
}


def measurement(case: ExhibitCase) -> Iterator[Block]:
    run = case.run
    if not (run.readings or run.equipment):
        return
    yield Heading("Measurement")
    yield Paragraph(
        "Conducted power is read at each antenna port in turn. The path loss, and any correction for the "
        "duty cycle of the test signal, are added to the instrument’s reading. Repeated readings are "
        "averaged in milliwatts."
    )
    yield _record(case)
    sources = [each for each in run.plan.sources if each.channels]
    if len(run.plan.sources) > 1 and sources:
        yield equipment_table({_run_title(case, each): each.equipment for each in sources})
    elif run.equipment:
        yield equipment_table({"": run.equipment})
    if case.readings:
        yield from _duty_corrections(case)
        yield from _path_losses(case)
    yield Heading("Uncertainty", 2)
    if len({each.budget for each in sources}) > 1:
        for each in sources:
            yield from _uncertainty(
                each.budget, [case.emissions[index] for index in each.channels], f" of run {each.id}"
            )
    else:
        yield from _uncertainty(sources[0].budget if sources else run.plan.budget, case.emissions)


def _run_title(case: ExhibitCase, source: SourceRun) -> str:
    days = " to ".join(dict.fromkeys(source.days[:1] + source.days[-1:]))
    radios = wording.listed(case.emissions[index].radio for index in source.channels)
    return f"Run {source.id}, {days}: {radios}"


def _record(case: ExhibitCase) -> Facts:
    run = case.run
    days = sorted({reading.time[:10] for reading in run.readings})
    methods = dict.fromkeys(reading.method for reading in case.readings)
    statuses = grouped(run.readings, lambda reading: reading.status)
    counts = ", ".join(f"{len(readings)} {status}" for status, readings in statuses.items())
    facts = {
        "Method": "\n".join(f"{name}: {_METHODS[name]}" if name in _METHODS else name for name in methods),
        "Date of test (UTC)": " to ".join(dict.fromkeys(days[:1] + days[-1:])),
        "Ambient": case.details.ambient,
        "Verification": "\n".join(dict.fromkeys(note.text for note in run.notes if note.code == "verified")),
        "Readings": counts + ("; only valid readings are used" if statuses.keys() - {"valid"} else ""),
    }
    return Facts([(label, value) for label, value in facts.items() if value])


def equipment_table(by_run: Mapping[str, Sequence[Equipment]]) -> Table:
    """A single run has no title."""
    headings = ["Instrument", "Maker", "Model", "Serial number", "Firmware"]
    has_sensors = any(each.sensors for instruments in by_run.values() for each in instruments)
    if has_sensors:
        headings.append("Sensors")
    row_groups = [
        RowGroup(title, [_instrument_row(each, has_sensors) for each in dict.fromkeys(instruments)])
        for title, instruments in by_run.items()
    ]
    columns = [Column(heading) for heading in (*headings, "Calibration due")]
    return Table("Equipment, as it identified itself", columns, row_groups)


def _instrument_row(instrument: Equipment, has_sensors: bool) -> Row:
    name = f"{instrument.name} (simulated)" if instrument.simulated else instrument.name
    cells = [name, instrument.vendor, instrument.model, instrument.serial, instrument.firmware]
    if has_sensors:
        cells.append(instrument.sensors)
    due = instrument.calibration_due or "Not stated"
    if instrument.overdue:
        return Row((*cells, f"{due}, overdue"), "bad")
    return Row((*cells, due), "plain")


def _duty_corrections(case: ExhibitCase) -> Iterator[Table]:
    if not any(reading.duty_db for reading in case.readings):
        return
    by_mode = grouped(
        case.readings, lambda each: (case.emissions[each.channel].radio, case.emissions[each.channel].mode)
    )
    rows = [
        Row(
            (
                *radio_and_mode,
                wording.listed(reading.method for reading in readings),
                wording.extent((reading.test_duty_cycle for reading in readings), wording.stated_percent),
                wording.extent(reading.duty_db for reading in readings),
            )
        )
        for radio_and_mode, readings in by_mode.items()
    ]
    columns = (
        *(Column("Radio"), Column("Mode"), Column("Method")),
        *(Column("Test duty cycle", numeric=True), Column("Correction", "dB", True)),
    )
    yield Table("Duty cycle of the test signal", columns, [RowGroup("", rows)])


def _path_losses(case: ExhibitCase) -> Iterator[Table]:
    losses_db: dict[str, dict[float, dict[int, list[float]]]] = {}
    for reading in case.readings:
        emission = case.emissions[reading.channel]
        by_chain = losses_db.setdefault(emission.radio, {}).setdefault(emission.frequency_mhz, {})
        by_chain.setdefault(reading.chain, []).append(reading.loss_db)
    every_chain = sorted({reading.chain for reading in case.readings})
    for start in range(0, len(every_chain), _CHAINS_ACROSS):
        chains = every_chain[start : start + _CHAINS_ACROSS]
        row_groups = [
            RowGroup(
                radio,
                [
                    Row((wording.number(mhz), *(wording.extent(by_chain.get(chain, ())) for chain in chains)))
                    for mhz, by_chain in sorted(by_frequency.items())
                ],
            )
            for radio, by_frequency in losses_db.items()
        ]
        columns = (Column("Frequency", "MHz"), *(Column(f"Chain {chain}", "dB", True) for chain in chains))
        yield Table("Path loss from the antenna port to the instrument", columns, row_groups)


def _uncertainty(
    budget: Sequence[Contribution], emissions: Sequence[Emission], of_run: str = ""
) -> Iterator[Block]:
    if (budget_db := expanded_db(budget)) is None:
        yield Paragraph(
            f"No uncertainty budget was given for the bench{of_run}, so no uncertainty is stated."
        )
        return
    stated = wording.extent(emission.uncertainty_db for emission in emissions)
    yield Paragraph(
        f"The expanded uncertainty of conducted power is {stated}{wording.NBSP}dB (k = {COVERAGE:g}, about "
        "95\u00a0%). It combines the budget below with the scatter of each channel’s repeated readings, as "
        "a root sum of squares. Declared values carry no uncertainty here."
    )
    rows = [
        Row(
            (
                *(term.name, term.distribution.capitalize(), f"{term.half_width_db:.3f}"),
                *(f"{DIVISORS[term.distribution]:.3f}", f"{term.standard_db:.3f}"),
            )
        )
        for term in budget
    ]
    rows.append(Row(("Combined", "", "", "", f"{budget_db / COVERAGE:.3f}")))
    rows.append(Row((f"Expanded, k = {COVERAGE:g}", "", "", "", rounding.power(budget_db)), strong=True))
    columns = (
        *(Column("Contribution"), Column("Distribution"), Column("Half-width", "dB", True)),
        *(Column("Divisor", numeric=True), Column("Uncertainty", "dB", True)),
    )
    yield Table(f"Uncertainty budget{of_run}", columns, [RowGroup("", rows)])
