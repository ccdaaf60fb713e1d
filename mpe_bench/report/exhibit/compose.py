"""From an assessment to the exhibit: the order of the sections, and their numbers."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime

from mpe_bench.assessment import Assessment
from mpe_bench.report.document import Block, Exhibit, Figure, Heading, Paragraph, Table
from mpe_bench.report.exhibit.allowed_gains import allowed_gains
from mpe_bench.report.exhibit.antennas import antennas
from mpe_bench.report.exhibit.calculation import calculation
from mpe_bench.report.exhibit.canada import canada
from mpe_bench.report.exhibit.case import ExhibitCase
from mpe_bench.report.exhibit.device import device
from mpe_bench.report.exhibit.exemptions import exemptions
from mpe_bench.report.exhibit.figures import traces
from mpe_bench.report.exhibit.limits import limits
from mpe_bench.report.exhibit.measurement import measurement
from mpe_bench.report.exhibit.notes import notes
from mpe_bench.report.exhibit.power import power
from mpe_bench.report.exhibit.power_limits import power_limits
from mpe_bench.report.exhibit.results import results
from mpe_bench.report.exhibit.simultaneous import simultaneous
from mpe_bench.report.exhibit.statements import declaration, manual
from mpe_bench.report.exhibit.summary import summary
from mpe_bench.report.findings import SIMULATED

# A section that does not apply yields nothing.
_SECTIONS = (
    *(summary, device, limits, calculation, antennas, power, results, exemptions, simultaneous),
    *(power_limits, allowed_gains, canada, measurement, notes, manual, declaration, traces),
)


def compose(assessment: Assessment) -> Exhibit:
    case = ExhibitCase(assessment)
    run, product, details = case.run, case.product, case.details
    identifiers = {"FCC ID": product.fcc_id, "IC": product.ised_id}
    logo = run.file("logo")
    blocks = [*numbered(block for section in _SECTIONS for block in section(case))]
    return Exhibit(
        title="RF exposure and transmit power evaluation" if case.power else "RF exposure evaluation",
        subject=product.name,
        lab=details.lab or "",
        lab_address=details.lab_address or "",
        logo=logo.content if logo else None,
        template=details.template,
        reference=f"Report {details.number}" if details.number else f"Run {run.id}",
        identity=" · ".join(f"{label}: {value}" for label, value in identifiers.items() if value),
        stamp=f"{SIMULATED}: not a measurement of a real device" if run.simulated else "",
        created=datetime.fromisoformat(run.finished or run.started),
        blocks=[*blocks, Paragraph("End of report", "end")],
        paper=details.paper,
    )


def numbered(blocks: Iterable[Block]) -> Iterator[Block]:
    counts = Counter[str]()
    for block in blocks:
        if isinstance(block, Table | Figure):
            kind = type(block).__name__
            counts[kind] += 1
            yield replace(block, label=f"{kind} {counts[kind]}")
        elif isinstance(block, Heading) and block.level == 2:
            counts["subsection"] += 1
            yield replace(block, number=f"{counts['section']}.{counts['subsection']}")
        elif isinstance(block, Heading) and not block.number:
            counts["section"] += 1
            counts["subsection"] = 0
            yield replace(block, number=str(counts["section"]))
        else:
            yield block
