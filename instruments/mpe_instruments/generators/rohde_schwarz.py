"""R&S SMB, SMBV, SMW and SMC. From the SMB100A's manual and R&S's own driver for the SMA100B."""

from dataclasses import replace
from typing import ClassVar

from mpe_instruments.errors import SetupError
from mpe_instruments.generators.generator import TRIPPED, ScpiGenerator, generator_model
from mpe_instruments.roles import Limits, Tone

NAMES = ("SMB100A", "SMB100B", "SMBV100A", "SMBV100B", "SMW200A")


class RohdeSchwarzGenerator(ScpiGenerator):
    """Its level limit caps the output without showing in the level's read-back, and outlives a reset.

    Somebody set that limit to protect something, so it is heeded and never raised.
    """

    level = "SOUR:POW:POW"  # at the connector, whatever the offset
    plain_carrier: ClassVar[dict[str, str]] = {
        "MOD:STAT": "OFF",
        "POW:OFFS": "0",
        "FREQ:OFFS": "0",
        "CORR:STAT": "OFF",
        "POW:ALC": "ON",
    }

    def read_limits(self) -> Limits:
        return replace(self._model.limits, max_dbm=self._read_number("POW:LIM"))

    def _tune(self, tone: Tone) -> None:
        if tone.level_dbm > (limit_dbm := self._read_number("POW:LIM")):
            raise SetupError(
                f"{self._model.name} has its level limit at {limit_dbm:g} dBm, under {tone.level_dbm:g} dBm"
            )
        super()._tune(tone)

    def _read_level_fault(self) -> str | None:
        if self._read_number("OUTP:PROT:TRIP"):
            return TRIPPED
        standing = self._scpi.link.query(":SYST:ERR:STAT?")
        if standing.partition(",")[0].strip() in ("", "0", "+0"):
            return None
        return f"has a standing error, and may be unlevelled: {standing[:200]}"


MODELS = [
    *(generator_model(name, RohdeSchwarzGenerator) for name in NAMES),
    generator_model("SMC100A", RohdeSchwarzGenerator, max_mhz=3200),
]
