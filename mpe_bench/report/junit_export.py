"""The JUnit export: a suite per kind of check and rule set, with a case for each thing judged."""

from collections.abc import Iterator, Sequence
from itertools import product
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from mpe_bench.assessment import Assessment
from mpe_bench.checks import EXPOSURE
from mpe_bench.core.answer import LimitResult
from mpe_bench.core.verdict import is_pass
from mpe_bench.exposure.results import Group, Result
from mpe_bench.report.findings import SIMULATED, grouped
from mpe_bench.report.text import legible

_FIGURES = ("ratio", "margin_db", "safe_distance_cm")


def render(assessment: Assessment) -> bytes:
    run = assessment.run
    mark = f"{SIMULATED} " if run.simulated else ""
    titles = " and ".join([EXPOSURE.title, *(check.kind.title.lower() for check in assessment.other_checks)])
    root = Element("testsuites", name=f"{mark}{titles} of {run.device.product.name}: {assessment.verdict}")
    facts = {"run": run.id, "verdict": assessment.verdict, "simulated": str(run.simulated).lower()}
    for title, outcomes in _suites(assessment):
        suite = SubElement(root, "testsuite", name=mark + title, timestamp=run.started[:19])
        properties = SubElement(suite, "properties")
        for name, value in facts.items():
            SubElement(properties, "property", name=name, value=str(value))
        suite.extend(_case(outcome, mark + title) for outcome in outcomes)
        if not outcomes:  # an empty suite would show as green
            case = SubElement(suite, "testcase", classname=mark + title, name="results")
            SubElement(case, "error", type="incomplete", message="incomplete: nothing was evaluated")
        SubElement(suite, "system-out").text = "\n".join(note.text for note in assessment.notes)
    for counted in (root, *root):
        for total, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            counted.set(total, str(len(counted.findall(f".//{tag}"))))
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{legible(tostring(root, encoding="unicode"))}\n'.encode()


def _suites(assessment: Assessment) -> Iterator[tuple[str, Sequence[LimitResult]]]:
    exposure: list[Result | Group] = [*assessment.results, *assessment.simultaneous]
    conditions = assessment.run.device.conditions
    for rules, population in product(conditions.rules, conditions.populations):
        title = f"{rules} {population}" if len(conditions.populations) > 1 else rules
        yield title, [each for each in exposure if (each.rules, each.population) == (rules, population)]
    for check in assessment.other_checks:
        if not check.answer.outcomes:
            yield check.kind.title, ()
        for rules, outcomes in grouped(check.answer.outcomes, lambda outcome: outcome.rules).items():
            yield f"{check.kind.title} {rules}", outcomes


def _case(outcome: LimitResult, suite: str) -> Element:
    classname, name = suite, outcome.subject
    if isinstance(outcome, Result):
        classname = f"{suite}.{outcome.radio}"
        name = f"{outcome.mode} channel {outcome.channel} ({outcome.frequency_mhz:.10g} MHz)"
    elif isinstance(outcome, Group):
        classname = f"{suite}.simultaneous"
    case = Element("testcase", classname=classname, name=name)
    figures = [f"{field}={getattr(outcome, field)}" for field in _FIGURES if hasattr(outcome, field)]
    summary = f"{outcome.verdict}: {' '.join(figures)}"
    details = "\n".join([summary, *(note.text for note in outcome.notes)])
    if is_pass(outcome.verdict):
        SubElement(case, "system-out").text = details
    else:
        problem = "failure" if outcome.verdict == "fail" else "error"
        SubElement(case, problem, type=outcome.verdict, message=summary).text = details
    return case
