"""Rigol DSG800 and DSG3000. From public drivers; no command for an offset was found, so a reset must do."""

from typing import ClassVar

from mpe_instruments.errors import BadReading
from mpe_instruments.generators.generator import TRIPPED, UNLEVELLED, ScpiGenerator, generator_model
from mpe_instruments.roles import Identity

UNLEVELLED_BIT, PROTECTION_BIT = 1, 2  # the other way round from Keysight's
TOP_MHZ = {
    "DSG815": 1500, "DSG821": 2100, "DSG821A": 2100, "DSG830": 3000, "DSG836": 3600, "DSG836A": 3600,
    "DSG3030": 3000, "DSG3060": 6000, "DSG3065B": 6500, "DSG3136B": 13600,
}  # fmt: skip


class RigolGenerator(ScpiGenerator):
    """Takes and gives its numbers with units."""

    level = "LEV"
    level_unit = "dBm"
    frequency_unit = "Hz"
    plain_carrier: ClassVar[dict[str, str]] = {"MOD:STAT": "OFF"}
    has_error_queue = False

    def connect(self) -> Identity:
        identity = super().connect()
        if (sweep := self._scpi.link.query(":SWE:STAT?")).upper() != "OFF":
            raise BadReading(f"{self._model.name} still sweeps after a reset ({sweep[:40]})")
        return identity

    def _read_level_fault(self) -> str | None:
        condition = self._read_register("STAT:QUES:POW:COND")
        if condition & PROTECTION_BIT:
            return TRIPPED
        return UNLEVELLED if condition & UNLEVELLED_BIT else None


MODELS = [generator_model(name, RigolGenerator, top_mhz) for name, top_mhz in TOP_MHZ.items()]
