"""What `check` found."""

from dataclasses import asdict
from typing import Any

from mpe_bench.cli.terminal import Line
from mpe_bench.cli.views.columns import PLACE, columns, duration, paragraph, place_cells
from mpe_bench.cli.views.results import distances, notes
from mpe_bench.jobs.check import Check, Contact, PlannedPoint


def describe_check(checked: Check) -> list[Line]:
    device, conditions = checked.device, checked.device.conditions
    where = distances((channel.emission for channel in device.channels), conditions)
    lines: list[Line] = [(f"{device.product.name}: {', '.join(conditions.rules)} at {where}", None)]
    if checked.points:
        headings = (*PLACE, ">Chain", "Input", ">Path loss dB")
        shown = len(headings) if checked.estimate else 5
        lines += [
            ("", None),
            *columns(headings[:shown], ((_cells(each)[:shown], None) for each in checked.points)),
        ]
    if checked.contacts:
        lines += [("", None), *columns(("Name", "Answer"), map(_contact_row, checked.contacts))]
    lines += [*notes(checked.notes), ("", None)]
    declared = sum(each.emission.origin == "declared" for each in device.channels)
    text = f"{len(checked.points)} points to measure"
    if declared:
        text += f", and {declared} channel(s) as declared"
    if cost := checked.estimate:
        counts = {"readings": cost.readings, "keyings": cost.keyings, "switch moves": cost.switch_moves}
        handling = ", ".join(
            f"{n} {what}" for what, n in (counts | {"cable moves": cost.cable_moves}).items() if n
        )
        text += f": {handling}. Expected time: {duration(cost.time_s)}, plus the operator's time"
    return [*lines, paragraph(f"{text}.")]


def _cells(point: PlannedPoint) -> list[str]:
    place = place_cells(point.radio, point.mode, point.channel, point.frequency_mhz)
    return [*place, str(point.chain), f"{point.instrument} {point.input}", f"{point.loss_db or 0:.2f}"]


def _contact_row(contact: Contact) -> tuple[list[str], str | None]:
    if contact.problem:
        return [contact.name, "FAILED"], "red"
    if not (each := contact.equipment):
        return [contact.name, "accepted its stop command"], None
    parts = [
        f"{each.vendor} {each.model}",
        f"serial {each.serial}",
        f"firmware {each.firmware}",
        each.sensors,
    ]
    text = ", ".join(filter(None, parts))
    return [contact.name, f"{text} (SIMULATED)" if each.simulated else text], None


def check_json(checked: Check) -> dict[str, Any]:
    return {
        "format": 1,
        "points": [point._asdict() for point in checked.points],
        "estimate": checked.estimate and asdict(checked.estimate),
        "contacts": [
            {"name": name, "equipment": equipment and asdict(equipment), "problem": problem}
            for name, equipment, problem in checked.contacts
        ],
        "notes": [note._asdict() for note in checked.notes],
    }
