"""The verdict in words. Compliance is claimed here or nowhere."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from mpe_bench.checks import EXPOSURE, CheckMade
from mpe_bench.core.verdict import Verdict, is_pass
from mpe_bench.exposure import rounding
from mpe_bench.exposure.emission import Population
from mpe_bench.exposure.results import Group, Result
from mpe_bench.exposure.thresholds import is_portable
from mpe_bench.power_limits.wording import ONLY_EXPOSURE
from mpe_bench.report.document import Callout, Colouring
from mpe_bench.report.exhibit import wording
from mpe_bench.report.exhibit.case import ExhibitCase, Tier
from mpe_bench.report.exhibit.power_claim import power_conclusion, power_findings
from mpe_bench.report.findings import grouped, worst
from mpe_bench.report.placements import RadioPlacement

_TITLES: dict[Verdict, tuple[str, Colouring]] = {
    "fail": ("Fail: a limit is exceeded", "bad"),
    "incomplete": ("No verdict: the evaluation is incomplete", "warning"),
    "inconclusive": ("No verdict: further evaluation is needed", "warning"),
    "near": ("Pass, with little margin", "warning"),
    "pass": ("Pass", "good"),
}
_PEOPLE: dict[Population, str] = {"general": "the general population", "occupational": "workers"}
_FINDINGS: dict[Verdict, str] = {
    "fail": "The limit is exceeded by {}.",
    "incomplete": "A valid power is missing for {}.",
    "inconclusive": "Neither the far-field formula nor an exemption can decide for {}.",
    "near": "The margin is small for {}.",
}


def callout(case: ExhibitCase) -> Callout:
    title, tone = _TITLES[case.verdict]
    sentences = [
        conclusion(case),
        _other_population(case),
        *_findings(case),
        _highest_share(case),
        _remedy(case),
    ]
    if case.power is None:
        sentences.append(ONLY_EXPOSURE)
    if case.other_checks:
        title = f"{EXPOSURE.title}. {title}"
    return _marked(case, Callout(title, " ".join(filter(None, sentences)), tone))


def other_callout(case: ExhibitCase, check: CheckMade) -> Callout:
    """The verdict of a check beside exposure, kept apart from the claim about exposure."""
    title, tone = _TITLES[check.verdict]
    text = "This is judged apart from RF exposure."
    if case.power and check.answer is case.power:
        text = f"{power_conclusion(case.power, case.run.simulated)} {power_findings(case.power)}"
    elif subjects := wording.listed((each.subject for each in check.not_passed()), most=4):
        text += f" There is no pass for {subjects}."
    return _marked(case, Callout(f"{check.kind.title}. {title}", text, tone))


def _marked(case: ExhibitCase, callout: Callout) -> Callout:
    if not case.run.simulated:
        return callout
    tone = "plain" if callout.tone == "good" else callout.tone
    return replace(callout, title=f"Simulated run. {callout.title}", tone=tone)


def conclusion(case: ExhibitCase) -> str:
    """What the signatory puts a name to."""
    at_issue = [each for each in case.tiers if case.within_limits or case.verdict_under(each) == case.verdict]
    requirements = _requirements(at_issue)
    where = wording.listed(wording.by_placement(case.placements, lambda each: _where(case, each)))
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
        return f"Evaluated {where}, the device complies with {requirements}{_how(case)}."
    if case.verdict == "fail":
        return f"Evaluated {where}, the device does not meet {requirements}."
    return f"This report does not show that the device, evaluated {where}, meets {requirements}."


def _requirements(tiers: Sequence[Tier]) -> str:
    """Rule sets that concern the same people are named together."""
    people_under: dict[str, list[str]] = {}
    for tier in tiers:
        people_under.setdefault(tier.rule_set.title, []).append(_PEOPLE[tier.population])
    titles_for = grouped(people_under, lambda title: " and of ".join(people_under[title]))
    return ", and ".join(
        f"the {wording.listed(titles)} requirements for RF exposure of {people}"
        for people, titles in titles_for.items()
    )


def _where(case: ExhibitCase, placement: RadioPlacement) -> str:
    if placement.body == "implant":
        return "as an implant"
    distance = f"at {case.separation(placement.distance_cm)}"
    return f"{distance} from a limb" if placement.body == "limb" else distance


def _how(case: ExhibitCase) -> str:
    portable = [finding.result for finding in case.findings if is_portable(finding.result)]
    if case.portable and not case.has_reported_sar:
        return ", by exemption from routine evaluation"
    by_basis = grouped(portable, lambda result: "a reported SAR" if result.sar_w_kg else "an exemption")
    parts = [f"{basis} for {wording.listed(each.radio for each in own)}" for basis, own in by_basis.items()]
    return f". This rests on {' and on '.join(parts)}" if parts else ""


def _other_population(case: ExhibitCase) -> str:
    """Where the limits for workers are met, but not those for the public."""
    workers = [tier for tier in case.tiers if tier.population == "occupational"]
    if case.within_limits or not workers or not all(is_pass(case.verdict_under(tier)) for tier in workers):
        return ""
    return "The figures are within the limits for workers."


def _findings(case: ExhibitCase) -> list[str]:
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


def _outcomes(case: ExhibitCase) -> list[Result | Group]:
    return [*(finding.result for finding in case.findings), *case.groups]


def _highest_share(case: ExhibitCase) -> str:
    if not case.within_limits:
        return ""
    top = max(_outcomes(case), key=lambda outcome: outcome.ratio or 0.0)
    source = wording.channel_name(top) if isinstance(top, Result) else " + ".join(top.radios)
    under = f"; {case.title(top.rules, top.population)}" if len(case.tiers) > 1 else ""
    terms = top.members if isinstance(top, Group) else (top,)
    by_threshold = all(term.basis != "density" and not term.sar_w_kg for term in terms)
    limit = "exemption threshold" if by_threshold else "limit"
    return f"The worst case is {wording.percent(top.ratio)} of the {limit} ({source}{under})."


def _remedy(case: ExhibitCase) -> str:
    outcomes = _outcomes(case)
    decided = all(each.safe_distance_cm and each.verdict != "inconclusive" for each in outcomes)
    if case.verdict != "fail" or not decided or not case.mobile:
        return ""
    separations = []
    for population, own in grouped(outcomes, lambda outcome: outcome.population).items():
        safe_cm = rounding.distance_cm(max(outcome.safe_distance_cm or 0.0 for outcome in own))
        people = f" for {_PEOPLE[population]}" if len(case.populations) > 1 else ""
        separations.append(f"{safe_cm}{wording.NBSP}cm{people}")
    return f"By the same formula, the limit is reached at a separation of {wording.listed(separations)}."
