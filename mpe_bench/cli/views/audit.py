"""An audit in plain text, for the terminal."""

import math
from collections import Counter
from collections.abc import Iterator

from mpe_bench.audit.figures import QUANTITIES
from mpe_bench.audit.results import Audit, AuditRow, FigureCheck

_SPELLED = {"numeric": "", "fraction": ""}


def describe(audit: Audit) -> str:
    """The columns, each row that needs a look, the notes and the outcome. It holds no markup."""
    lines = [f"Audit of {audit.table}", *(f"  {column}" for column in audit.columns)]
    for row in audit.rows:
        if not row.agrees or row.verdict == "fail":
            lines += ["", *_row(row, audit.table)]
    remarks = Counter(note for row in audit.rows for note in row.notes)
    notes = [
        *(note.text for note in audit.notes),
        *(f"{note} ({_rows(count)})" for note, count in remarks.items()),
    ]
    lines += ["", *(f"Note: {note}" for note in notes), _outcome(audit)]
    # A cell may hold a terminal's control codes.
    return "\n".join("".join(char if char.isprintable() else " " for char in line) for line in lines)


def _row(row: AuditRow, table: str) -> Iterator[str]:
    status = {"agrees": "agrees, and does not comply", "disagrees": "DISAGREES", "unchecked": "NOT CHECKED"}
    label = f" ({row.label})" if row.label else ""
    yield f"{row.where.removeprefix(f'{table}, ')}{label}: {status[row.status]}"
    for check in row.checks:
        if not check.agrees:
            yield f"  {_difference(check)}"
            for index, slip in enumerate(check.slips):
                yield f"    {'Or' if index else 'Likely'}: {slip.text}."
    yield from (f"  Not checked: {reason}." for reason in row.unchecked)
    if row.verdict_changes:
        yield f"  The verdict changes from {row.printed_verdict} to {row.verdict}."
    elif row.status == "disagrees" and row.verdict:
        yield f"  The verdict {'stays' if row.printed_verdict else 'is'} {row.verdict}."


def _difference(check: FigureCheck) -> str:
    unit = _SPELLED.get(check.unit, check.unit).replace("2", "²").replace("u", "µ")
    if unit.startswith("dB"):
        right, by = f"{check.recomputed:.2f}", f"{abs(check.printed - check.recomputed):.2f} dB"
    else:
        decimals = max(0, 3 - math.floor(math.log10(check.recomputed or 1)))
        right, by = f"{check.recomputed:.{decimals}f}", f"{abs(check.difference_percent or 0):,.1f} %"
    side = "understates the exposure" if check.unsafe else "errs on the safe side"
    printed, right = (f"{number} {unit}".strip() for number in (check.printed_text, right))
    name = QUANTITIES[check.quantity].name
    figures = f"printed {printed}, recomputed {right}"
    return f"{name[0].upper()}{name[1:]}: {figures}; {by} too {check.direction}, which {side}."


def _outcome(audit: Audit) -> str:
    counts = [f"{audit.count('agrees')} of {_rows(len(audit.rows))} in agreement"]
    if disagreeing := audit.count("disagrees"):
        changed = sum(row.verdict_changes for row in audit.rows)
        counts.append(f"{disagreeing} in disagreement ({changed or 'none'} with another verdict)")
    if unchecked := audit.count("unchecked"):
        counts.append(f"{unchecked} not checked")
    return ", ".join(counts) + "."


def _rows(count: int) -> str:
    return f"{count} row" if count == 1 else f"{count} rows"
