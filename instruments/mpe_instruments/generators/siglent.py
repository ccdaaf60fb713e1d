"""Siglent SSG3000X and SSG5000X. From notes on the programming guide E01B."""

from typing import ClassVar

from mpe_instruments.generators.generator import ScpiGenerator, generator_model

TOP_MHZ = {"SSG3021X": 2100, "SSG3032X": 3200, "SSG5040X": 4000, "SSG5060X": 6000}


class SiglentGenerator(ScpiGenerator):
    """No flag for an unlevelled output is known. Only the reference reading shows it."""

    plain_carrier: ClassVar[dict[str, str]] = {"MOD": "OFF", "POW:OFFS": "0", "POW:ALC": "ON"}
    has_error_queue = False


MODELS = [generator_model(name, SiglentGenerator, top_mhz) for name, top_mhz in TOP_MHZ.items()]
