"""The powers of a table, matched to a device file."""

from collections.abc import Sequence
from dataclasses import replace

from mpe_bench.exposure.emission import Note
from mpe_bench.inputs.device_file import DeviceFile
from mpe_bench.inputs.imported import import_powers
from mpe_bench.inputs.input_file import InputFile
from mpe_bench.inputs.tables.powers import read_power_tables
from mpe_bench.log.conditions import Change
from mpe_bench.log.records import Plan, Run, TableSource
from mpe_bench.sources.evaluation import new_run
from mpe_bench.sources.stated_conditions import under_its_conditions
from mpe_bench.sources.statements import PlacedStatement, place_statements

BURST_POWERS = Note(
    "table-duty-cycle",
    "The table's powers were taken as the power during a burst: no test duty cycle was added to them.",
    True,
)


def from_table(
    file: DeviceFile, sources: Sequence[InputFile], sheets: Sequence[str], columns: Sequence[str]
) -> tuple[Run, list[PlacedStatement], list[Change]]:
    """The run, what else the table states of its channels, and the conditions that differ."""
    table = read_power_tables([(each.name, each.content) for each in sources], sheets=sheets, columns=columns)
    device, places = import_powers(file, table.rows)
    channels, corrected, changes = list(device.channels), set(), list[Change]()
    for row, place in zip(table.rows, places, strict=True):
        channels[place], differing = under_its_conditions(row, channels[place])
        changes += differing
        if row.assumed_continuous or row.test_duty_cycle:
            corrected.add(place)
    notes = [Note("table-columns", f"The power table's columns: {'; '.join(table.columns)}."), *table.notes]
    if any(
        each.emission.origin == "imported" and min(each.emission.duty_cycle, each.test_duty_cycle or 1) < 1
        for place, each in enumerate(channels)
        if place not in corrected
    ):
        notes.append(BURST_POWERS)
    run = new_run(file, replace(device, channels=tuple(channels)), table.simulated)
    emissions = [channel.emission for channel in channels]
    stated = list(place_statements(table, [emissions[place] for place in places], emissions))
    read = TableSource(
        paths=tuple(each.path for each in sources), sheets=tuple(sheets), columns=tuple(columns)
    )
    return (
        replace(run, plan=Plan(tables=(read,)), files=(*run.files, *sources), notes=tuple(notes)),
        stated,
        changes,
    )
