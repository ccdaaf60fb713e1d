"""Why a number is not to be believed. Nearly every fault on a bench reads low, which looks like a pass."""

from collections.abc import Mapping, Sequence

from mpe_bench.capture.plan import RoutedPoint
from mpe_bench.inputs.bench import Guards
from mpe_bench.log.records import Reading


def implausible(reading: Reading, point: RoutedPoint, max_dbm: float | None, guards: Guards) -> str | None:
    """What is wrong with a reading on its own."""
    chain, raw_dbm, power_dbm = reading.chain, reading.raw_dbm, reading.power_dbm
    if raw_dbm is None or power_dbm is None:
        return reading.reason
    if reason := overloaded(chain, reading.instrument, raw_dbm + reading.duty_db, max_dbm):
        return reason
    if reading.floor_dbm is not None and raw_dbm < reading.floor_dbm + guards.above_floor_db:
        return (
            f"chain {chain} reads at the noise floor: check its cable, and that the radio transmits "
            f"({raw_dbm:.1f} dBm, floor {reading.floor_dbm:.1f} dBm)"
        )
    if point.target_dbm is not None and power_dbm < point.target_dbm - guards.under_target_db:
        return (
            f"chain {chain} reads {point.target_dbm - power_dbm:.1f} dB under its target: "
            "check its cable, its path loss and the radio's power setting"
        )
    return None


def overloaded(chain: int, instrument: str, burst_dbm: float, max_dbm: float | None) -> str | None:
    """An input compresses during the burst, however low the average is."""
    if max_dbm is not None and burst_dbm > max_dbm:
        levels = f"{burst_dbm:.1f} dBm, maximum {max_dbm:g} dBm"
        return f"chain {chain} overloads {instrument}: add an attenuator ({levels})"
    return None


def fallen(reading: Reading, earlier_dbm: float | None, guards: Guards) -> str | None:
    """A connector that works loose gives low readings that agree well with each other."""
    if earlier_dbm is None or reading.power_dbm is None:
        return None
    if (drop_db := earlier_dbm - reading.power_dbm) > guards.repeat_spread_db:
        return (
            f"chain {reading.chain} reads {drop_db:.2f} dB under its earlier {earlier_dbm:.2f} dBm: "
            "check its connectors. If the earlier reading was wrong, use 'resume --remeasure'"
        )
    return None


def disagreeing(chain: int, repeats_dbm: Sequence[float], guards: Guards) -> str | None:
    if (spread_db := max(repeats_dbm) - min(repeats_dbm)) > guards.repeat_spread_db:
        return (
            f"chain {chain}'s repeats disagree by {spread_db:.2f} dB: "
            "check its connectors, and that the radio transmits steadily"
        )
    return None


def weak_chains(levels_dbm: Mapping[RoutedPoint, float], guards: Guards) -> dict[RoutedPoint, str]:
    """The chains of a channel that lie too far under the strongest, beyond what their targets differ by."""
    above_target_db = {point: level - (point.target_dbm or 0.0) for point, level in levels_dbm.items()}
    strongest = max(above_target_db, key=above_target_db.__getitem__)
    return {
        point: f"chain {point.chain} reads {levels_dbm[strongest] - levels_dbm[point]:.1f} dB under chain "
        f"{strongest.chain}: check its cable and its path loss"
        for point, level in above_target_db.items()
        if level < above_target_db[strongest] - guards.under_strongest_db
    }
