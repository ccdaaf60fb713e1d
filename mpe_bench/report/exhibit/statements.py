"""The statement for the user manual, and the declaration that is signed."""

from collections.abc import Iterator
from pathlib import PureWindowsPath
from typing import NamedTuple

from mpe_bench.report.document import Block, Heading, Paragraph, Signatures
from mpe_bench.report.exhibit import wording
from mpe_bench.report.exhibit.case import Case
from mpe_bench.report.exhibit.verdict import conclusion


class Sentence(NamedTuple):
    en: str
    fr: str


_APART = Sentence(
    "To limit exposure to radio-frequency energy, install and operate this equipment with at least {} "
    "between its antennas and any person.",
    "Pour limiter l’exposition aux radiofréquences, installez et utilisez cet appareil en laissant au "
    "moins {} entre ses antennes et toute personne.",
)
_TOUCHING = Sentence(
    "This equipment was evaluated for exposure to radio-frequency energy in contact with the body.",
    "L’exposition aux radiofréquences de cet appareil a été évaluée pour une utilisation au contact du "
    "corps.",
)
_IMPLANTED = Sentence(
    "This equipment was evaluated for exposure to radio-frequency energy as an implant.",
    "L’exposition aux radiofréquences de cet appareil a été évaluée pour une utilisation en tant qu’implant.",
)
_LIMBS = Sentence(
    "Use it only in the hand or on a limb, away from the head and trunk.",
    "Utilisez-le uniquement à la main ou sur un membre, à l’écart de la tête et du tronc.",
)
_WORKERS = Sentence(
    "It is for occupational use only, by people who know of their exposure and can control it.",
    "Il est réservé à un usage professionnel, par des personnes informées de leur exposition et en mesure "
    "de la maîtriser.",
)
_AS_EVALUATED = Sentence(
    "Use only the antennas approved for it, and do not place or operate them together with the antenna or "
    "transmitter of any other equipment.",
    "N’utilisez que les antennes approuvées pour cet appareil; ne les placez pas et ne les faites pas "
    "fonctionner avec l’antenne ou l’émetteur d’un autre appareil.",
)


def manual(case: Case) -> Iterator[Block]:
    """Only where the distance has been shown to be enough."""
    if not case.within_limits:
        return
    conditions = case.conditions
    sentences = [
        _IMPLANTED if conditions.body == "implant" else _APART if conditions.distance_cm else _TOUCHING
    ]
    sentences += [_LIMBS] * (case.portable and conditions.body == "limb")
    sentences += [_WORKERS] * (conditions.population == "occupational")
    sentences.append(_AS_EVALUATED)
    distance = wording.centimetres(conditions.distance_cm)
    for_canada = any(rules.startswith("ised") for rules in conditions.rules)
    yield Heading("Statement for the user manual")
    lead = "With real readings like these, the manual would" if case.run.simulated else "The manual should"
    yield Paragraph(f"{lead} carry this statement{', in English and French for Canada' * for_canada}:")
    yield Paragraph(" ".join(each.en for each in sentences).format(distance), "quote")
    if for_canada:
        yield Paragraph(
            " ".join(each.fr for each in sentences).format(distance.replace(".", ",")), "quote", "fr"
        )


def declaration(case: Case) -> Iterator[Block]:
    details = case.details
    yield Heading("Conclusion")
    yield Paragraph(conclusion(case))
    yield Paragraph(
        "The results apply only to the device as described here, and to the fundamental emissions listed. "
        "They depend on values declared by the applicant, such as antenna gain and tune-up, which were not "
        "verified. " + _provenance(case)
    )
    yield Signatures((("Evaluated by", details.tested_by or ""), ("Approved by", details.approved_by or "")))


def _provenance(case: Case) -> str:
    run = case.run
    text = f"This report was made from run {run.id} of {run.started[:10]}, logged by mpe-bench {run.software}"
    if len(sources := run.source_runs) > 1:
        text += f", with the powers of runs {wording.listed(map(str, sources))}"
    elif sources:
        text += f", with the powers of run {sources[0]}"
    # This kind of path splits on either slash, whichever system logged it.
    if tables := [PureWindowsPath(each.path).name for each in run.files if each.role == "powers"]:
        text += f", with powers from {wording.listed(tables)}"
    return f"{text}." if run.finished else f"{text}. The run did not finish."
