"""Keysight MXG, EXG, ESG and PSG. From the PSG's programming guide, python-ivi and QCoDeS."""

from typing import ClassVar

from mpe_instruments.generators.generator import TRIPPED, UNLEVELLED, ScpiGenerator, generator_model

REVERSE_POWER_BIT, UNLEVELLED_BIT = 1, 2
NAMES = (
    "N5181A", "N5181B", "N5182A", "N5182B", "N5183A", "N5183B", "N5171B", "N5172B", "N5173B",
    "E4428C", "E4438C", "E8257C", "E8257D", "E8267C", "E8267D",
)  # fmt: skip


class KeysightGenerator(ScpiGenerator):
    """Tells of its level in the questionable power register."""

    output = "OUTP:STAT"
    level_unit = " DBM"
    plain_carrier: ClassVar[dict[str, str]] = {
        "OUTP:MOD:STAT": "OFF",
        "POW:OFFS": "0",
        "POW:REF:STAT": "0",
        "FREQ:OFFS": "0",
        "FREQ:MULT": "1",
        "CORR:STAT": "OFF",
        "POW:ALC:STAT": "1",
    }

    def _read_level_fault(self) -> str | None:
        condition = self._read_register("STAT:QUES:POW:COND")
        if condition & REVERSE_POWER_BIT:
            return TRIPPED
        return UNLEVELLED if condition & UNLEVELLED_BIT else None


MODELS = [generator_model(name, KeysightGenerator) for name in NAMES]
