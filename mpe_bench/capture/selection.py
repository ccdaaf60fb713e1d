"""Points chosen by the user, as in "mode=HT20,channel=6,chain=1"."""

import re
from collections.abc import Sequence

from mpe_bench import units
from mpe_bench.core.emission import Emission
from mpe_bench.errors import InputError, concerning, suggest
from mpe_bench.inputs.bands import find_band
from mpe_bench.inputs.device import Device
from mpe_bench.log.records import PointKey

SELECTORS = ("radio", "mode", "channel", "frequency", "chain", "band")


def chosen_points(device: Device, choices: str | Sequence[str], option: str) -> set[PointKey]:
    """The measured points that any of the choices names. `option` is for messages."""
    points: set[PointKey] = set()
    for choice in [choices] if isinstance(choices, str) else choices:
        with concerning(f"{option} {choice}"):
            points.update(_chosen(device, choice))
    return points


def _chosen(device: Device, choice: str) -> list[PointKey]:
    emissions = {
        index: each.emission
        for index, each in enumerate(device.channels)
        if each.emission.origin == "measured"
    }
    points = [(index, chain) for index, emission in emissions.items() for chain in emission.chains]
    for term in re.split(r",\s*(?=\w+\s*=)", choice):
        key, _, wanted = (part.strip() for part in term.partition("="))
        if key not in SELECTORS or not wanted:
            raise InputError(f"write it as in mode=HT20,channel=6,chain=1; {suggest(key, SELECTORS)}")
        if key == "band":
            band = find_band(wanted)
            points = [
                each for each in points if band.low_mhz <= emissions[each[0]].frequency_mhz <= band.high_mhz
            ]
            if not points:
                raise InputError(
                    f"no point to measure lies in {band.name}, from {band.low_mhz:g} to {band.high_mhz:g} MHz"
                )
            continue
        if key == "frequency":
            wanted = f"{units.parse_frequency_mhz(wanted):.10g} MHz"
        values = [_value(key, emissions[index], chain) for index, chain in points]
        points = [point for point, value in zip(points, values, strict=True) if value == wanted]
        if not points:
            raise InputError(f"no point to measure has the {key} '{wanted}': {suggest(wanted, values)}")
    return points


def _value(key: str, emission: Emission, chain: int) -> str:
    own = {"chain": str(chain), "frequency": f"{emission.frequency_mhz:.10g} MHz"}
    return own.get(key) or getattr(emission, key)
