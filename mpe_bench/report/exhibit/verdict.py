"""The verdict in words. Compliance is claimed here or nowhere."""

from collections import Counter
from dataclasses import replace

from mpe_bench.checks import EXPOSURE, CheckMade
from mpe_bench.exposure import rounding
from mpe_bench.exposure.results import Group, Result, Verdict
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.report.document import Callout, Tone
from mpe_bench.report.exhibit import wording
from mpe_bench.report.exhibit.case import Case
from mpe_bench.report.findings import worst

_TITLES: dict[Verdict, tuple[str, Tone]] = {
    "fail": ("Fail: a limit is exceeded", "bad"),
    "incomplete": ("No verdict: the evaluation is incomplete", "warning"),
    "inconclusive": ("No verdict: further evaluation is needed", "warning"),
    "near": ("Pass, with little margin", "warning"),
    "pass": ("Pass", "good"),
}
_FINDINGS: dict[Verdict, str] = {
    "fail": "The limit is exceeded by {}.",
    "incomplete": "A valid power is missing for {}.",
    "inconclusive": "Neither the far-field formula nor an exemption can decide for {}.",
    "near": "The margin is small for {}.",
}


def callout(case: Case) -> Callout:
    title, tone = _TITLES[case.verdict]
    sentences = [conclusion(case), *_findings(case), _highest_share(case), _remedy(case)]
    if case.other_checks:
        title = f"{EXPOSURE.title}. {title}"
    return _marked(case, Callout(title, " ".join(filter(None, sentences)), tone))


def other_callout(case: Case, check: CheckMade) -> Callout:
    """The verdict of a check beside exposure, kept apart from the claim about exposure."""
    title, tone = _TITLES[check.verdict]
    text = "This is judged apart from RF exposure."
    if subjects := wording.listed((each.subject for each in check.not_passed()), most=4):
        text += f" There is no pass for {subjects}."
    return _marked(case, Callout(f"{check.kind.title}. {title}", text, tone))


def _marked(case: Case, callout: Callout) -> Callout:
    if not case.run.simulated:
        return callout
    tone = "plain" if callout.tone == "good" else callout.tone
    return replace(callout, title=f"Simulated run. {callout.title}", tone=tone)


def conclusion(case: Case) -> str:
    """What the signatory puts a name to."""
    conditions = case.conditions
    at_issue = [
        each for each in case.rule_sets if case.within_limits or case.verdict_under(each.id) == case.verdict
    ]
    people = "the general population" if conditions.population == "general" else "workers"
    requirements = (
        f"the {wording.listed(each.title for each in at_issue)} requirements for RF exposure of {people}"
    )
    where = (
        "as an implant"
        if conditions.body == "implant"
        else f"at {wording.centimetres(conditions.distance_cm)}"
    )
    if case.run.kind == "trim":
        where += " and at the power settings listed here"
    if case.run.simulated:
        outcome = (
            "are" if case.within_limits else "are not" if case.verdict == "fail" else "are not shown to be"
        )
        return (
            "The powers come from a simulator, so this report is no evidence about a real device. "
            f"Evaluated {where}, the simulated figures {outcome} within {requirements}."
        )
    if case.within_limits:
        how = ", by exemption from routine evaluation" if case.portable else ""
        return f"Evaluated {where}, the device complies with {requirements}{how}."
    if case.verdict == "fail":
        return f"Evaluated {where}, the device does not meet {requirements}."
    return f"This report does not show that the device, evaluated {where}, meets {requirements}."


def _findings(case: Case) -> list[str]:
    if not case.findings:
        return ["There is no channel to evaluate."]
    channels = Counter(worst(findings).result.verdict for findings in case.by_channel.values())
    sentences = []
    for verdict, sentence in _FINDINGS.items():
        subjects = []
        if channels[verdict]:
            subjects.append(f"{channels[verdict]} of {wording.counted(len(case.channels), 'channel')}")
        if together := {group.radios for group in case.groups if group.verdict == verdict}:
            subjects.append(f"{wording.counted(len(together), 'group')} of radios transmitting together")
        if subjects and (verdict != "near" or case.within_limits):
            sentences.append(sentence.format(wording.listed(subjects)))
    return sentences


def _outcomes(case: Case) -> list[Result | Group]:
    return [*(finding.result for finding in case.findings), *case.groups]


def _highest_share(case: Case) -> str:
    if not case.within_limits:
        return ""
    top = max(_outcomes(case), key=lambda outcome: outcome.ratio or 0.0)
    source = wording.channel_name(top) if isinstance(top, Result) else " + ".join(top.radios)
    under = f"; {RULE_SETS[top.rules].title}" if len(case.rule_sets) > 1 else ""
    limit = "exemption threshold" if case.portable else "limit"
    return f"The worst case is {wording.percent(top.ratio)} of the {limit} ({source}{under})."


def _remedy(case: Case) -> str:
    outcomes = _outcomes(case)
    decided = all(each.safe_distance_cm and each.verdict != "inconclusive" for each in outcomes)
    if case.verdict != "fail" or not decided:
        return ""
    safe_cm = rounding.distance_cm(max(outcome.safe_distance_cm or 0.0 for outcome in outcomes))
    return f"By the same formula, the limit is reached at a separation of {safe_cm}{wording.NBSP}cm."
