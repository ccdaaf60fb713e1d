"""A table's spectral densities and bandwidths against the power limits."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mpe_bench.assessment import Assessment
from mpe_bench.core.spectrum import WINDOWS_MHZ, SpectralFigures
from mpe_bench.core.verdict import is_pass
from mpe_bench.errors import InputError
from mpe_bench.power_limits.results import PowerResult
from mpe_bench.power_tables.row_statements import sum_dbm
from mpe_bench.power_tables.spectral import DENSITIES, SPECTRAL
from mpe_bench.power_tables.statements import StatedFigure
from mpe_bench.sources.statements import PlacedFigure, name_of
from mpe_bench.sources.ways_out import set_aside, source_of
from mpe_bench.units import mw_to_dbm


def check_spectral(assessment: Assessment, statements: Sequence[PlacedFigure]) -> None:
    """Refuses a figure with which every channel that it may describe would lose its pass."""
    if not assessment.power:
        return
    place_of = {name_of(emission): place for place, emission in enumerate(assessment.emissions)}
    spectral = [each for each in statements if each.statement.quantity in SPECTRAL]
    for names, stated in (*spectral, *_chain_sums(spectral)):
        lost = [_lost_pass(assessment, place_of[name], stated) for name in names if name in place_of]
        if lost and all(lost) and (result := lost[0]):
            ends = "over the limit" if result.verdict == "fail" else result.verdict
            raise InputError(
                f"{source_of(stated)} states {_shown(stated)}. With the table's figure, {result.subject} "
                f"would be {ends} ({result.binding.rule}). Either measure at a lower power, or, if it does "
                f"not apply to this device, {set_aside([stated])}"
            )


def _chain_sums(statements: Sequence[PlacedFigure]) -> Iterator[PlacedFigure]:
    """The densities of single chains add up."""
    groups: dict[PlacedFigure, dict[int, StatedFigure]] = {}
    for names, stated in statements:
        if stated.quantity in DENSITIES and len(stated.chains) == 1:
            kind = StatedFigure(stated.quantity, 0.0, "", "", window_mhz=stated.window_mhz)
            of_chains = groups.setdefault(PlacedFigure(names, kind), {})
            chain = stated.chains[0]
            of_chains[chain] = max(stated, of_chains.get(chain, stated), key=lambda each: each.value)
    for (names, _), of_chains in groups.items():
        first, *others = of_chains.values()
        if others:
            total_dbm = sum_dbm({chain: each.value for chain, each in of_chains.items()})
            added = tuple(each.column for each in others if each.column and each.column != first.column)
            yield PlacedFigure(names, first._replace(value=total_dbm, added=added))


def _lost_pass(assessment: Assessment, place: int, stated: StatedFigure) -> PowerResult | None:
    from mpe_bench.power_limits.engine import judge_power

    assert assessment.power
    device = assessment.run.device
    for before in assessment.power.by_channel[place]:
        emission = replace(assessment.emissions[place], spectrum=_spectrum(stated, before))
        facts = device.channels[place].facts(emission)
        for after in judge_power(facts, device.power_limits, device.conditions.warn_at):
            if after.region == before.region and is_pass(before.verdict) and not is_pass(after.verdict):
                return after
    return None


def _spectrum(stated: StatedFigure, result: PowerResult) -> SpectralFigures:
    if stated.quantity == "bandwidth-26db":
        return SpectralFigures(densities_dbm=(), bandwidth_26db_mhz=stated.value)
    if stated.quantity == "bandwidth-99":
        return SpectralFigures(densities_dbm=(), bandwidth_99_mhz=stated.value)
    at_ports_dbm = stated.value
    if stated.quantity == "eirp-psd":
        gains_dbi = (check.gain_dbi or 0.0 for check in result.checks if check.quantity == "psd")
        at_ports_dbm -= max(gains_dbi, default=0.0)
    # A wider window holds at least as much, and a narrower one at least its share.
    stated_mhz = stated.window_mhz or WINDOWS_MHZ[-1]
    shares = {window_mhz: min(window_mhz / stated_mhz, 1.0) for window_mhz in WINDOWS_MHZ}
    return SpectralFigures(tuple((mhz, at_ports_dbm + mw_to_dbm(share)) for mhz, share in shares.items()))


def _shown(stated: StatedFigure) -> str:
    if stated.window_mhz:
        return f"{stated.value:.2f} dBm in {1000 * stated.window_mhz:g} kHz"
    return f"a bandwidth of {stated.value:g} MHz"
