"""Two runs side by side."""

import math
from typing import Any

from mpe_bench.checks import verdicts_by_key
from mpe_bench.cli.terminal import Line
from mpe_bench.cli.views.columns import COLOURS, PLACE, columns, flag, place_cells
from mpe_bench.cli.views.results import heading
from mpe_bench.exposure.rounding import UNKNOWN, power
from mpe_bench.jobs.compare import Comparison, Drift


def describe_comparison(comparison: Comparison, max_drift_db: float | None) -> list[Line]:
    one, other = comparison.first, comparison.second
    names = f"Run {one.run.id}", f"Run {other.run.id}"
    drifted = set(comparison.drifted(math.inf if max_drift_db is None else max_drift_db))

    def row(each: Drift) -> tuple[list[str], str | None]:
        remark = "DRIFT" if each in drifted else ""
        if each.change_db is None:
            has = [name for name, dbm in zip(names, each[5:7], strict=True) if dbm is not None]
            remark = f"only in {has[0].lower()}" if has else "in neither"
        place = place_cells(each.radio, each.mode, each.channel, each.frequency_mhz)
        change = UNKNOWN if each.change_db is None else f"{each.change_db:+z.2f}"
        chain = "EIRP" if each.chain is None else str(each.chain)
        return [
            *place,
            chain,
            power(each.first_dbm),
            power(each.second_dbm),
            change,
            remark,
        ], "red" if remark else None

    headings = (*PLACE, ">Chain", *(f">{name} dBm" for name in names), ">Change dB", "")
    lines = [heading(one), heading(other), ("", None), *columns(headings, map(row, comparison.points))]
    if comparison.verdicts:
        rows = (
            ([v.subject, v.rules, flag(v.first), flag(v.second)], COLOURS[v.second])
            for v in comparison.verdicts
        )
        lines += [("", None), *columns(("Changed verdict", "Rules", *names), rows)]
    closing = [f"Verdict: {one.verdict}, then {other.verdict}."]
    if one.power or other.power:
        first, second = (side.power_verdict or "not judged" for side in (one, other))
        closing.append(f"Power limits: {first}, then {second}.")
    if changes_db := [each.change_db for each in comparison.points if each.change_db is not None]:
        closing.append(f"Largest change: {max(changes_db, key=abs):+z.2f} dB.")
    if max_drift_db is not None:
        closing.append(f"{len(drifted)} point(s) moved by more than {max_drift_db:g} dB.")
    if comparison.unmatched:
        closing.append(f"{len(comparison.unmatched)} point(s) could not be compared.")
    return [*lines, ("", None), (" ".join(closing), "red" if drifted else None)]


def comparison_json(comparison: Comparison, max_drift_db: float | None) -> dict[str, Any]:
    drifted = set(comparison.drifted(math.inf if max_drift_db is None else max_drift_db))
    sides = {"first": comparison.first, "second": comparison.second}
    return {
        "format": 1,
        **{
            name: {"run": side.run.id, "simulated": side.run.simulated, "verdict": side.verdict}
            | verdicts_by_key(side.checks)
            for name, side in sides.items()
        },
        "max_drift_db": max_drift_db,
        "points": [each._asdict() | {"drifted": each in drifted} for each in comparison.points],
        "changed_verdicts": [each._asdict() for each in comparison.verdicts],
    }
