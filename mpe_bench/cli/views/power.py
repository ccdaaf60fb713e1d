"""Results against the transmit power limits."""

import heapq
from collections.abc import Sequence

from mpe_bench.cli.terminal import Line
from mpe_bench.cli.views.columns import COLOURS, fitted, flag, screen_width
from mpe_bench.exposure import rounding
from mpe_bench.power_limits.results import PowerCheck, PowerEvaluation, PowerResult, severity
from mpe_bench.power_limits.wording import is_lower_bound, quantity_name

RULE, GAIN = "Rule", ">Gain dBi"
SPARED_IN_TURN = (RULE, GAIN)  # in a narrow terminal


def describe_power(power: PowerEvaluation, most_rows: int | None) -> list[Line]:
    """A row for each channel and region, with the limit that decides."""
    shown: Sequence[PowerResult] = power.outcomes
    title = "Power limits: the limit that decides, for each channel and region"
    if most_rows and len(shown) > most_rows:
        title += f". The worst {most_rows // 4} of {len(shown)}; 'mpe-bench show' lists all."
        shown = heapq.nsmallest(most_rows // 4, shown, key=severity)
    rows = [(_row(each), COLOURS[each.verdict]) for each in shown]
    return [("", None), (title, None), *fitted(rows, SPARED_IN_TURN, screen_width())]


def describe_checks(power: PowerEvaluation) -> list[Line]:
    """Every limit of one transmitter."""
    rows = [(_cells(check), COLOURS.get(check.verdict)) for check in power.checks]
    return [("", None), ("Power limits", None), *fitted(rows, SPARED_IN_TURN, screen_width())]


def power_standing(result: PowerResult) -> str:
    """Such as "0.42 dB under the fcc EIRP limit"."""
    check = result.binding
    limit = f"{'your own' if result.region == 'own' else f'the {result.region}'} {quantity_name(check)} limit"
    if check.rule is None:
        return f"no {result.region} power limit covers it"
    if check.margin_db is None:
        return f"not judged against {limit}"
    size = rounding.margin(check.margin_db).removeprefix("-")
    if any(note.code == "unstated-key" for note in check.notes):
        limit += " in the strictest case"
    if check.margin_db < 0:
        return f"{'at least ' if is_lower_bound(check) else ''}{size} dB over {limit}"
    return f"{'at most ' if is_lower_bound(check) else ''}{size} dB under {limit}"


def power_cell(result: PowerResult) -> str:
    """The same in short, for the live table."""
    check = result.binding
    if check.margin_db is None:
        return f"{result.region} {rounding.UNKNOWN}"
    return f"{result.region} {quantity_name(check)} {_margin(check)} dB"


def _row(result: PowerResult) -> dict[str, str]:
    check = result.binding
    place = {"Radio": check.radio, "Mode": check.mode, "Channel": check.channel.removesuffix(" MHz")}
    verdict = flag(result.verdict)
    if check.verdict == "not-measured":
        verdict += ", PSD not measured"
    return place | _cells(check) | {"Verdict": verdict}


def _cells(check: PowerCheck) -> dict[str, str]:
    more = ">" if is_lower_bound(check) and check.value_dbm is not None else ""
    return {
        "Region": check.region,
        RULE: check.rule or "none",
        "Quantity": quantity_name(check),
        GAIN: rounding.power(check.gain_dbi),
        ">dBm": more + rounding.power(check.value_dbm),
        ">Limit dBm": rounding.power(check.limit_dbm),
        ">Margin dB": _margin(check),
        "Verdict": "not measured" if check.verdict == "not-measured" else flag(check.verdict),
    }


def _margin(check: PowerCheck) -> str:
    less = "<" if is_lower_bound(check) and check.margin_db is not None else ""
    return less + rounding.margin(check.margin_db)
