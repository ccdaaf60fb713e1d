"""The statement for the user manual, and the declaration that is signed."""

from collections.abc import Iterator
from pathlib import PureWindowsPath
from typing import NamedTuple

from mpe_bench.power_limits.wording import ONLY_EXPOSURE
from mpe_bench.report.document import Block, Heading, Paragraph, Signatures
from mpe_bench.report.exhibit import wording
from mpe_bench.report.exhibit.allowed_gains import manual_caveats, manual_table
from mpe_bench.report.exhibit.case import ExhibitCase
from mpe_bench.report.exhibit.distances import for_manual
from mpe_bench.report.exhibit.power_claim import power_conclusion
from mpe_bench.report.exhibit.verdict import conclusion
from mpe_bench.report.placements import RadioPlacement


class Sentence(NamedTuple):
    """One sentence of the manual, in English and in French."""

    en: str
    fr: str


_APART = Sentence(
    "To limit exposure to radio-frequency energy, install and operate this equipment with at least "
    "{distance} between its antennas and any person.",
    "Pour limiter l’exposition aux radiofréquences, installez et utilisez cet appareil en laissant au "
    "moins {distance} entre ses antennes et toute personne.",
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
_AS_FOLLOWS = Sentence(
    "To limit exposure to radio-frequency energy, install and operate this equipment as follows.",
    "Pour limiter l’exposition aux radiofréquences, installez et utilisez cet appareil comme suit.",
)
_RADIO_APART = Sentence(
    "{radios}: keep at least {distance} between the antennas and any person.",
    "{radios}\u00a0: laissez au moins {distance} entre les antennes et toute personne.",
)
_RADIO_TOUCHING = Sentence(
    "{radios}: the antennas may be in contact with the body.",
    "{radios}\u00a0: les antennes peuvent être au contact du corps.",
)
_RADIO_IMPLANTED = Sentence(
    "{radios}: evaluated as an implant.", "{radios}\u00a0: évaluation en tant qu’implant."
)
_RADIO_LIMBS = Sentence(
    "This holds only for a hand or a limb: keep these antennas away from the head and trunk.",
    "Cela ne vaut que pour la main ou un membre\u00a0: tenez ces antennes à l’écart de la tête et du tronc.",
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
_HIGHEST_GAIN = Sentence(
    "With antennas other than those evaluated, none may exceed the highest gain in the table.",
    "Avec des antennes autres que celles évaluées, aucune ne doit dépasser le gain maximal du tableau.",
)
_ONE_RADIO_AT_A_TIME = Sentence(
    "Of radios that transmit together, only one may have more than its evaluated gain.",
    "Parmi les radios qui émettent en même temps, une seule peut dépasser son gain évalué.",
)


def manual(case: ExhibitCase) -> Iterator[Block]:
    """Only where the distance has been shown to be enough."""
    if not case.within_limits:
        return
    sentences = list(_whole_device(case) if len(case.placements) == 1 else _by_radio(case))
    if case.populations == ("occupational",):
        sentences.append(_WORKERS)
    sentences.append(_AS_EVALUATED)
    if gains := manual_table(case):
        sentences.append(_HIGHEST_GAIN)
        if case.groups:
            sentences.append(_ONE_RADIO_AT_A_TIME)
    languages = ", in English and French for Canada" if case.for_canada else ""
    yield Heading("Statement for the user manual")
    lead = "With real readings like these, the manual would" if case.run.simulated else "The manual should"
    caveats = manual_caveats(case) if gains else ()
    yield Paragraph(" ".join([*caveats, f"{lead} carry this statement{languages}:"]))
    yield Paragraph(" ".join(each.en for each in sentences), "quote")
    if case.for_canada:
        yield Paragraph(" ".join(each.fr for each in sentences), "quote", "fr")
    if gains:
        yield gains


def _whole_device(case: ExhibitCase) -> Iterator[Sentence]:
    [placement] = case.placements
    if placement.body == "implant":
        yield _IMPLANTED
    else:
        yield _filled(_APART if placement.distance_cm else _TOUCHING, placement, case)
    if placement.body == "limb":
        yield _LIMBS


def _by_radio(case: ExhibitCase) -> Iterator[Sentence]:
    yield _AS_FOLLOWS
    for placement in case.placements:
        if placement.body == "implant":
            yield _filled(_RADIO_IMPLANTED, placement, case)
        else:
            yield _filled(_RADIO_APART if placement.distance_cm else _RADIO_TOUCHING, placement, case)
        if placement.body == "limb":
            yield _RADIO_LIMBS


def _filled(sentence: Sentence, placement: RadioPlacement, case: ExhibitCase) -> Sentence:
    """The French stays metric."""
    radios = ", ".join(placement.names)
    distance = for_manual(placement.distance_cm, case.details.distances)
    metric = for_manual(placement.distance_cm, "cm")
    return Sentence(
        sentence.en.format(distance=distance, radios=radios),
        sentence.fr.format(distance=metric.replace(".", ","), radios=radios),
    )


def declaration(case: ExhibitCase) -> Iterator[Block]:
    details = case.details
    yield Heading("Conclusion")
    if case.power:
        yield Paragraph(conclusion(case))
        yield Paragraph(power_conclusion(case.power, case.run.simulated))
    else:
        yield Paragraph(f"{conclusion(case)} {ONLY_EXPOSURE}")
    yield Paragraph(
        "The results apply only to the device as described here, and to the fundamental emissions listed. "
        "They depend on values declared by the applicant, such as antenna gain and tune-up, which were not "
        "verified. " + _provenance(case)
    )
    yield Signatures((("Evaluated by", details.tested_by or ""), ("Approved by", details.approved_by or "")))


def _provenance(case: ExhibitCase) -> str:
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
