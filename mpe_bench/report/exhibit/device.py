"""The device, and the conditions that it is evaluated under."""

from collections.abc import Iterator
from functools import partial

from mpe_bench.core.emission import Body
from mpe_bench.report.document import Block, Facts, Heading
from mpe_bench.report.exhibit import wording
from mpe_bench.report.exhibit.case import ExhibitCase
from mpe_bench.report.findings import grouped
from mpe_bench.report.placements import RadioPlacement

_BODIES: dict[Body, str] = {"head-trunk": "head and trunk", "limb": "limbs only", "implant": "implanted"}


def device(case: ExhibitCase) -> Iterator[Block]:
    product, details = case.product, case.details
    by_radio = grouped(case.emissions, lambda emission: emission.radio)
    radios = [
        f"{radio}: {wording.frequencies(emissions)}{wording.NBSP}MHz, "
        f"{wording.counted(len({emission.mode for emission in emissions}), 'mode')}, "
        f"{wording.counted(len({chain for emission in emissions for chain in emission.chains}), 'chain')}"
        for radio, emissions in by_radio.items()
    ]
    populations = (wording.POPULATIONS[each].removeprefix("the ").capitalize() for each in case.populations)
    facts = {
        "Applicant": "\n".join(filter(None, (details.applicant, details.applicant_address))),
        "Product": product.name,
        "Description": product.description,
        "Model": product.model,
        "FCC ID": product.fcc_id,
        "ISED number": product.ised_id,
        "PMN": product.pmn,
        "HVIN": product.hvin,
        "FVIN": product.fvin,
        "Serial number": product.serial,
        "Sample received": details.received,
        "Radios": "\n".join(radios),
        "Simultaneous use": _simultaneous_use(case),
        "Category": "\n".join(wording.by_placement(case.placements, _category)),
        "Separation": "\n".join(wording.by_placement(case.placements, partial(_separation, case))),
        "Exposure": "\n".join(populations),
    }
    yield Heading("Device and conditions of use")
    yield Facts([(label, value) for label, value in facts.items() if value])


def _category(placement: RadioPlacement) -> str:
    return f"Portable, {_BODIES[placement.body]}" if placement.portable else "Mobile or fixed"


def _separation(case: ExhibitCase, placement: RadioPlacement) -> str:
    return f"{case.separation(placement.distance_cm)} from the antenna to the nearest person"


def _simultaneous_use(case: ExhibitCase) -> str:
    if case.groups:
        return "\n".join(dict.fromkeys(" + ".join(group.radios) for group in case.groups))
    if len(case.radios) > 1:
        return "None: the radios are declared never to transmit at the same time"
    return "None: one radio is evaluated"
