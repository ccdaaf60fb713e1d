"""The JUnit export: a suite per rule set, with a case per result and per simultaneous group."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from mpe_bench.assessment import Assessment
from mpe_bench.exposure.results import Group, Result, Verdict
from mpe_bench.report.findings import SIMULATED, grouped
from mpe_bench.report.text import legible

_PROBLEMS: dict[Verdict, str] = {"fail": "failure", "incomplete": "error", "inconclusive": "error"}


def render(assessment: Assessment) -> bytes:
    run = assessment.run
    mark = f"{SIMULATED} " if run.simulated else ""
    root = Element("testsuites", name=f"{mark}RF exposure of {run.device.product.name}: {assessment.verdict}")
    outcomes: list[Result | Group] = [*assessment.results, *assessment.simultaneous]
    by_rules = grouped(outcomes, lambda outcome: outcome.rules)
    facts = {"run": run.id, "verdict": assessment.verdict, "simulated": str(run.simulated).lower()}
    for rules in run.device.conditions.rules:
        suite = SubElement(root, "testsuite", name=mark + rules, timestamp=run.started[:19])
        properties = SubElement(suite, "properties")
        for name, value in facts.items():
            SubElement(properties, "property", name=name, value=str(value))
        suite.extend(_case(outcome, mark) for outcome in by_rules.get(rules, ()))
        if rules not in by_rules:  # an empty suite would show as green
            case = SubElement(suite, "testcase", classname=mark + rules, name="results")
            SubElement(case, "error", type="incomplete", message="incomplete: nothing was evaluated")
        SubElement(suite, "system-out").text = "\n".join(note.text for note in assessment.notes)
    for counted in (root, *root):
        for total, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            counted.set(total, str(len(counted.findall(f".//{tag}"))))
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{legible(tostring(root, encoding="unicode"))}\n'.encode()


def _case(outcome: Result | Group, mark: str) -> Element:
    if isinstance(outcome, Result):
        owner, name = (
            outcome.radio,
            f"{outcome.mode} channel {outcome.channel} ({outcome.frequency_mhz:.10g} MHz)",
        )
    else:
        owner, name = "simultaneous", " + ".join(outcome.radios)
    case = Element("testcase", classname=f"{mark}{outcome.rules}.{owner}", name=name)
    figures = [f"{field}={getattr(outcome, field)}" for field in ("ratio", "margin_db", "safe_distance_cm")]
    summary = f"{outcome.verdict}: {' '.join(figures)}"
    details = "\n".join([summary, *(note.text for note in outcome.notes)])
    if problem := _PROBLEMS.get(outcome.verdict):
        SubElement(case, problem, type=outcome.verdict, message=summary).text = details
    else:
        SubElement(case, "system-out").text = details
    return case
