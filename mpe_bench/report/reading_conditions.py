"""The columns that let an export's powers be reused only under the conditions they were measured in."""

from typing import NamedTuple

from mpe_bench.log.conditions import NONE, as_text, stated_conditions
from mpe_bench.log.records import Reading, Run

_CORRECTED_AS_STATED = ("AVGPM", "AVGSA-1")


class ConditionCells(NamedTuple):
    """The field names are the headings."""

    setting: str | None = None
    test_duty_cycle: float | None = None  # that the powers are corrected for
    conditions: str | None = None


def condition_cells(run: Run) -> list[ConditionCells]:
    """For each channel of the device."""
    valid: dict[int, list[Reading]] = {}
    for reading in run.readings:
        if reading.status == "valid":
            valid.setdefault(reading.channel, []).append(reading)
    cells = []
    for index, channel in enumerate(run.device.channels):
        conditions = stated_conditions(channel)
        setting = conditions.pop("setting", None)
        if readings := valid.get(index):
            setting = readings[0].setting
            if setting is None:
                conditions["setting"] = NONE
            cells.append(ConditionCells(setting, _included_duty_cycle(readings), as_text(conditions)))
        elif channel.emission.origin == "imported":
            cells.append(ConditionCells(setting=setting, conditions=as_text(conditions)))
        else:
            cells.append(ConditionCells())
    return cells


def _included_duty_cycle(readings: list[Reading]) -> float | None:
    """Of the least correction. One that an instrument measured, or didn't need, is never made anew."""
    duty_cycles = (each.test_duty_cycle for each in readings if each.method in _CORRECTED_AS_STATED)
    return max(filter(None, duty_cycles), default=None)
