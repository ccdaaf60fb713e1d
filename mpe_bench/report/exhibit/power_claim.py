"""The verdict on transmit power in words. It never speaks of exposure."""

from collections import Counter

from mpe_bench.core.verdict import Verdict, is_pass, worst
from mpe_bench.exposure import rounding
from mpe_bench.power_limits.results import PowerEvaluation, severity
from mpe_bench.power_limits.tables import OWN, region_named
from mpe_bench.power_limits.wording import is_lower_bound, quantity_name
from mpe_bench.report.exhibit import wording

_FINDINGS: dict[Verdict, str] = {
    "fail": "A limit is exceeded by {}.",
    "incomplete": "A valid power is missing for {}.",
    "inconclusive": "The limits cannot be judged for {}.",
    "near": "The margin is small for {}.",
}


def power_conclusion(power: PowerEvaluation, simulated: bool) -> str:
    """What the signatory puts a name to, with what the claim leaves out."""
    at_issue = [each for each in power.outcomes if is_pass(power.verdict) or each.verdict == power.verdict]
    limits = f"the {wording.listed(limits_title(each.region) for each in at_issue)} limits on transmit power"
    if without := sum(not results for results in power.by_channel):
        limits += f", which cover {len(power.by_channel) - without} of {len(power.by_channel)} channels"
    subject, within = ("The simulated figures", "are") if simulated else ("The device", "is")
    if power.verdict == "fail":
        return f"{subject} {within} not within {limits}."
    if not is_pass(power.verdict):
        return f"This report does not show that {subject.lower()} {within} within {limits}."
    unmeasured = {check.verdict == "not-measured" for check in power.checks if check.quantity == "psd"}
    text = f"{subject} {within} within {limits}."
    if True in unmeasured:
        where = " on every channel" if False in unmeasured else ""
        text += f" Spectral density was not measured{where}, and is not covered by this statement."
    said = {note.code for check in power.checks for note in check.notes}
    if "elevation-not-judged" in said:
        text += " The outdoor limit on EIRP above 30° of elevation was not judged."
    if "unconfirmed-table" in said:
        text += " Some limits are not confirmed against the official text."
    return text


def power_findings(power: PowerEvaluation) -> str:
    """How many channels are flagged, and the worst of them."""
    channels = Counter(worst(each.verdict for each in results) for results in power.by_channel if results)
    sentences = [
        sentence.format(f"{channels[verdict]} of {wording.counted(len(power.by_channel), 'channel')}")
        for verdict, sentence in _FINDINGS.items()
        if channels[verdict] and (verdict != "near" or is_pass(power.verdict))
    ]
    check = min(power.outcomes, key=severity).binding
    if check.margin_db is not None and (is_pass(power.verdict) or power.verdict == "fail"):
        margin = f"{'at most ' if is_lower_bound(check) else ''}{rounding.margin(check.margin_db)}"
        limit = f"{limits_title(check.region)}, {quantity_name(check)}"
        sentences.append(
            f"The worst margin is {margin}{wording.NBSP}dB ({wording.channel_name(check)}; {limit})."
        )
    return " ".join(sentences)


def limits_title(region: str) -> str:
    return "applicant’s own" if region == OWN.id else region_named(region).title
