"""What comes out of a generator's cable, whoever has set the generator."""

import math
import random
from typing import NamedTuple

from mpe_sim.spec import GeneratorErrors

FLAT_ERROR_DB = 0.3
RIPPLE_DB = 0.2
RIPPLE_PERIOD_MHZ = 900.0
DRIFT_DB = 0.005


class GeneratedTone(NamedTuple):
    """What a generator means to send."""

    frequency_mhz: float
    level_dbm: float
    duty_cycle: float = 1.0


class GeneratorOutput:
    """The bench's generator. It drifts with each move of its cable, since a simulated bench takes no time."""

    def __init__(self, errors: GeneratorErrors, rng: random.Random) -> None:
        self.tone: GeneratedTone | None = None
        self.moves = 0
        self._errors = errors
        self._flat_db = rng.uniform(-FLAT_ERROR_DB, FLAT_ERROR_DB)
        self._ripple_phase = rng.uniform(0, math.tau)
        self._drift_db = rng.uniform(-DRIFT_DB, DRIFT_DB) if errors.drift_db is None else errors.drift_db

    def error_db(self, frequency_mhz: float) -> float:
        """The level at the cable's end, less the level that was set."""
        error_db = self._errors.level_error_db
        if error_db is None:
            angle = self._ripple_phase + math.tau * frequency_mhz / RIPPLE_PERIOD_MHZ
            error_db = self._flat_db + RIPPLE_DB * math.sin(angle)
        return error_db + self._drift_db * max(self.moves - 1, 0) - self._errors.cable_loss_db
