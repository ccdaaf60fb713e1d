"""The engine's array arithmetic on a million three-chain results, beside a plain Python loop."""

import math
import time

import numpy as np

from mpe_bench.exposure.farfield import Transmitters, far_field
from mpe_bench.exposure.rules import RULE_SETS

COUNT = 1_000_000
CHAINS = 3
DISTANCE_CM = 20.0


def transmitters(count: int) -> Transmitters:
    """Every result differs in every input, so nothing can be reused."""
    random = np.random.default_rng(1)
    gains_dbi = random.uniform(0, 6, (CHAINS, count))
    return Transmitters(
        chains_dbm=random.uniform(0, 25, (CHAINS, count)),
        chain_gains_dbi=gains_dbi,
        gain_dbi=gains_dbi.mean(axis=0),
        coherent=random.random(count) < 0.5,
        feed_loss_db=random.uniform(0, 2, count),
        duty_cycle=random.uniform(0.1, 1, count),
        frequency_mhz=random.uniform(100, 7125, count),
        reflection=np.ones(count),
        peak_limit_mw_cm2=np.full(count, math.inf),
    )


def ised_limit_mw_cm2(frequency_mhz: float) -> float:
    if frequency_mhz <= 300:
        return 0.1291
    return 0.002619 * frequency_mhz**0.6834 if frequency_mhz < 6000 else 1.0


def plain_loop(columns: list[list]) -> list[tuple[float, ...]]:
    results = []
    for levels, gains, gain_dbi, coherent, loss_db, duty, frequency_mhz, reflection, peak in zip(
        *columns, strict=True
    ):
        powers_mw = [10 ** (level / 10) for level in levels]
        total_mw = sum(powers_mw)
        radiated_mw = [power * 10 ** (gain / 10) for power, gain in zip(powers_mw, gains, strict=True)]
        summed_mw = sum(map(math.sqrt, radiated_mw)) ** 2 if coherent else sum(radiated_mw)
        used_dbi = max(gain_dbi, 10 * math.log10(summed_mw / total_mw))
        evaluated_dbm = 10 * math.log10(total_mw)
        eirp_dbm = evaluated_dbm + used_dbi - loss_db + 10 * math.log10(duty)
        density = reflection * 10 ** (eirp_dbm / 10) / (4 * math.pi * DISTANCE_CM**2)
        e_field = math.sqrt(3770 * density)
        limit = min(ised_limit_mw_cm2(frequency_mhz), peak * duty)
        ratio = density / limit
        margin_db = -10 * math.log10(ratio)
        safe_cm = DISTANCE_CM * math.sqrt(ratio)
        powers = evaluated_dbm, used_dbi, eirp_dbm, density, e_field, e_field / 377
        results.append((*powers, limit, ratio, margin_db, safe_cm, used_dbi + margin_db))
    return results


def measure(count: int = COUNT) -> tuple[float, float]:
    """Seconds for the engine and for the plain loop, each given its input in its own form."""
    given = transmitters(count)
    limits = RULE_SETS["ised-6"].curve("general")
    engine_s = math.inf
    for _ in range(3):  # a tenth of a second is easily disturbed; the loop's seconds are not
        start = time.process_time()
        field = far_field(given, limits, DISTANCE_CM)
        engine_s = min(engine_s, time.process_time() - start)

    columns = [array.T.tolist() for array in given]
    start = time.process_time()
    expected = plain_loop(columns)
    loop_s = time.process_time() - start

    del columns
    np.testing.assert_allclose(np.array(field).T, expected, rtol=1e-9, atol=1e-9)
    return engine_s, loop_s
