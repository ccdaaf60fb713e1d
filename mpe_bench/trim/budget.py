"""How much more power a channel may have: its share of the limit, less margin and uncertainty."""

import math
from dataclasses import replace

from mpe_bench.errors import InputError
from mpe_bench.exposure.emission import Emission
from mpe_bench.exposure.engine import evaluate
from mpe_bench.inputs.device import Device

HAIR_DB = 0.001


class Allowance:
    """Declared radios take their share first. Those being trimmed split what is left of a group equally."""

    def __init__(self, device: Device, margin_db: float) -> None:
        self._conditions = replace(device.conditions, simultaneous=())
        emissions = [channel.emission for channel in device.channels]
        trimmed = {each.radio for each in emissions if each.origin == "measured"}
        declared = [each for each in emissions if each.origin != "measured"]
        taken: dict[tuple[str, str], float] = {}
        for result in evaluate(declared, self._conditions).results:
            if result.ratio is None:
                raise InputError(
                    f"{result.radio} {result.mode} has no share of the {result.rules} limit to allow for"
                )
            taken[result.radio, result.rules] = max(
                result.ratio, taken.get((result.radio, result.rules), 0.0)
            )
        groups = device.conditions.simultaneous
        together = [{each.radio for each in emissions}] if groups is None else list(map(set, groups))
        wanted = 10 ** (-margin_db / 10)
        self._shares: dict[tuple[str, str], float] = {}
        for group in (*together, *({radio} for radio in trimmed)):
            for rules in self._conditions.rules:
                left = wanted - sum(taken.get((radio, rules), 0.0) for radio in group - trimmed)
                for radio in group & trimmed:
                    if left <= 0:
                        others = " and ".join(sorted(group - trimmed))
                        raise InputError(
                            f"under {rules}, nothing is left for {radio} beside {others} at this margin"
                        )
                    share = left / len(group & trimmed)
                    self._shares[radio, rules] = min(share, self._shares.get((radio, rules), share))

    def headroom_db(self, emission: Emission) -> float:
        """Under the strictest rule set; negative when the channel is too high."""
        rooms_db = []
        for result in evaluate([emission], self._conditions).results:
            if not result.ratio:
                raise InputError(
                    f"{emission} can't be trimmed: no power would pass {result.rules} at this distance"
                )
            room_db = 10 * math.log10(self._shares[result.radio, result.rules] / result.ratio)
            room_db -= result.uncertainty_db or 0.0
            rooms_db.append(room_db if result.verdict in ("pass", "near") else min(room_db, -HAIR_DB))
        return min(rooms_db)
