"""The far-field arithmetic of OET Bulletin 65, on arrays. NaN stands for unknown, going in and coming out."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from mpe_bench.exposure.limits import IMPEDANCE_OHM, W_M2_PER_MW_CM2, Curve

Floats = np.ndarray[tuple[int, ...], np.dtype[np.float64]]
NEPER_PER_DB = math.log(10) / 10  # exp and log are far quicker than powers of ten
BLOCK = 8192  # results at a time, so that intermediate arrays stay in the processor's cache


class Transmitters(NamedTuple):
    """The last axis runs through the transmitters. Arrays by chain are padded with -inf."""

    chains_dbm: Floats  # a row per chain
    chain_gains_dbi: Floats  # a row per chain
    gain_dbi: Floats  # directional; raised where the chains add up to more
    coherent: np.ndarray[tuple[int, ...], np.dtype[np.bool_]]
    feed_loss_db: Floats
    duty_cycle: Floats
    frequency_mhz: Floats
    reflection: Floats
    peak_limit_mw_cm2: Floats  # a limit that allows no time averaging; inf for none


class FarField(NamedTuple):
    """A value per transmitter in each."""

    evaluated_dbm: Floats
    gain_dbi: Floats
    eirp_dbm: Floats
    density_mw_cm2: Floats
    e_field_v_m: Floats
    h_field_a_m: Floats
    limit_mw_cm2: Floats
    ratio: Floats
    margin_db: Floats
    safe_distance_cm: Floats
    max_gain_dbi: Floats


def eirp_from_field_dbm(field_v_m: float, distance_cm: float) -> float:
    """(E·d)²/30: the EIRP that gives this field strength in free space."""
    return 20 * math.log10(field_v_m * distance_cm / 100) + 10 * math.log10(1000 / 30)


def far_field(transmitters: Transmitters, limits: Curve, distance_cm: float) -> FarField:
    count = len(transmitters.gain_dbi)
    out = np.empty((len(FarField._fields), count))
    with np.errstate(all="ignore"):
        for start in range(0, count, BLOCK):
            block = Transmitters._make([array[..., start : start + BLOCK] for array in transmitters])
            _fill(FarField(*out[:, start : start + BLOCK]), block, limits, distance_cm)
    return FarField(*out)


def _fill(out: FarField, given: Transmitters, limits: Curve, distance_cm: float) -> None:
    total_mw = np.exp(given.chains_dbm * NEPER_PER_DB).sum(axis=0)
    np.multiply(np.log(total_mw), 1 / NEPER_PER_DB, out=out.evaluated_dbm)

    # The directional gain assumes equal powers, so never go below (Σ√PG)² or ΣPG.
    fields = np.exp((given.chains_dbm + given.chain_gains_dbi) * (NEPER_PER_DB / 2))
    summed_mw = np.where(given.coherent, fields.sum(axis=0) ** 2, (fields * fields).sum(axis=0))
    summed_dbi = np.log(summed_mw / total_mw) * (1 / NEPER_PER_DB)
    out.gain_dbi[:] = np.where(summed_dbi > given.gain_dbi + 1e-12, summed_dbi, given.gain_dbi)

    fed_dbm = out.evaluated_dbm - given.feed_loss_db + np.log(given.duty_cycle) * (1 / NEPER_PER_DB)
    np.add(fed_dbm, out.gain_dbi, out=out.eirp_dbm)
    at_1cm = np.exp(out.eirp_dbm * NEPER_PER_DB) * given.reflection * (1 / (4 * math.pi))
    np.divide(at_1cm, distance_cm**2, out=out.density_mw_cm2)
    np.sqrt(out.density_mw_cm2 * (W_M2_PER_MW_CM2 * IMPEDANCE_OHM), out=out.e_field_v_m)
    np.multiply(out.e_field_v_m, 1 / IMPEDANCE_OHM, out=out.h_field_a_m)

    peak_limit = given.peak_limit_mw_cm2 * given.duty_cycle
    np.minimum(_look_up(limits, given.frequency_mhz), peak_limit, out=out.limit_mw_cm2)
    np.divide(out.density_mw_cm2, out.limit_mw_cm2, out=out.ratio)
    np.sqrt(at_1cm / out.limit_mw_cm2, out=out.safe_distance_cm)
    np.multiply(np.log(out.ratio), -1 / NEPER_PER_DB, out=out.margin_db)
    np.add(out.gain_dbi, out.margin_db, out=out.max_gain_dbi)


def _look_up(limits: Curve, frequency_mhz: Floats) -> Floats:
    starts_mhz, coefficients, exponents = _columns(limits)
    piece = starts_mhz.searchsorted(frequency_mhz, side="right")
    limit_mw_cm2: Floats = coefficients.take(piece) * frequency_mhz ** exponents.take(piece)
    return limit_mw_cm2


@cache
def _columns(limits: Curve) -> tuple[Floats, Floats, Floats]:
    coefficients, exponents = zip(*limits.laws, strict=True)
    return np.array(limits.starts_mhz), np.array(coefficients), np.array(exponents)
