"""Figures printed in public exhibits and manuals (model-transcribed), recomputed by the engine.

In published.jsonl, `expected` holds the figures as printed. Where the document is wrong it holds the
corrected figure, and `misprinted` what was printed.
"""

import json
import math
from decimal import Decimal
from pathlib import Path

import pytest

from mpe_bench.exposure.farfield import eirp_from_field_dbm
from tests.exposure.cases import dbm, emission, group, printed, result, route

LINES = Path(__file__).with_name("published.jsonl").read_text(encoding="utf-8").splitlines()
ROWS = {row["id"]: row for row in map(json.loads, LINES)}

# What no rule set here covers.
OUT_OF_SCOPE = {
    ("identiquik", "sar_exclusion_value"),  # the formula used below its range: see the test below
    ("fmxpt1", "threshold_mw"),  # the withdrawn 60/f threshold
    ("britecell-6vm", "limit_w_m2"),  # a national limit of 6 V/m
    ("britecell-ex3-2100", "group_eirp_w"),  # these two have a test of their own
    ("britecell-ex3-2100", "group_safe_distance_m"),
}
# Where the document's own shortcut moves a figure by more than its last digit: the relative allowance.
SHORTCUTS = {
    ("cs231", "density_mw_cm2"): 0.003,  # 27 dBm taken as 500 mW
    ("hf80m-gen", "safe_distance_ft"): 0.009,  # padded by 0.05 ft
    ("mstf433b", "eirp_dbm"): 0.004,  # 95.2 dB for 95.23
    ("mstf433b", "eirp_mw"): 0.007,
    ("rbmqs", "gain_dbd"): 0.018,  # a dipole taken as 2.17 dB
    ("rbmqs", "erp_mw"): 0.005,
    ("rbmqs", "eirp_mw"): 0.0002,  # the power is printed with fewer digits than were used
    ("rbcm2nd", "gain_dbd"): 0.04,
    ("rbcm2nd", "erp_mw"): 0.005,
}


def first(given, **converters):
    return next((convert(given[key]) for key, convert in converters.items() if key in given), None)


def transmitter(given):
    """A row without a frequency is above 1.5 GHz, where its limit is flat."""
    mhz = given.get("frequency_mhz", 2450)
    eirp_dbm = first(
        given,
        eirp_dbm=float,
        eirp_mw=dbm,
        eirp_w=lambda watts: dbm(1000 * watts),
        erp_dbm=lambda level: level + 2.15,
        erp_mw=lambda mw: dbm(mw) + 2.15,
        field_dbuv_m=lambda level: eirp_from_field_dbm(
            10 ** (level / 20) / 1e6, 100 * given["field_distance_m"]
        ),
    )
    power_dbm = first(given, power_dbm=float, power_mw=dbm, power_w=lambda watts: dbm(1000 * watts))
    return {
        "mhz": (mhz, given["frequency_high_mhz"]) if "frequency_high_mhz" in given else mhz,
        "power": 0.0 if power_dbm is None and eirp_dbm is None else power_dbm,
        "gain": first(given, gain_dbi=float, gain_numeric=dbm, gains_dbi=tuple) or 0.0,
        "eirp_dbm": eirp_dbm,
        "combining": "correlated" if given.get("correlated", True) else "uncorrelated",
        "tolerance_db": first(given, tolerance_db=float, tolerance_percent=lambda up: dbm(1 + up / 100)),
        "feed_loss_db": given.get("cable_loss_db", 0),
        "duty_cycle": given.get("duty_percent", 100) / 100,
    }


def figure(given, name):
    def under(rules=given.get("rules", "fcc"), distance_cm=given.get("distance_cm", 20)):  # noqa: B008
        return result(
            **transmitter(given),
            rules=rules,
            distance_cm=distance_cm,
            population=given.get("tier", "general"),
            reflection=given.get("reflection_factor", 1),
        )

    def exclusion():
        return route(under("fcc-kdb-v06"), "kdb-447498-v06")

    def sar_exemption():
        if given.get("threshold_rule") == "kdb-447498":
            return exclusion()
        return route(found, "fcc-sar") or route(found, "ised-sar")

    found = under()
    return {
        "power_mw": lambda: 10 ** (found.evaluated_dbm / 10) * found.duty_cycle,
        "gain_numeric": lambda: 10 ** (found.gain_dbi / 10),
        "gain_dbd": lambda: dbm(route(found, "fcc-mpe").compared_mw / found.total_mw),
        "directional_gain_dbi": lambda: found.gain_dbi,
        "eirp_dbm": lambda: found.eirp_dbm,
        "eirp_mw": lambda: 10 ** (found.eirp_dbm / 10),
        "eirp_w": lambda: 10 ** (found.eirp_dbm / 10) / 1000,
        "erp_mw": lambda: route(under("fcc", 20), "fcc-mpe").compared_mw,
        "erp_dbm": lambda: dbm(route(under("fcc", 20), "fcc-mpe").compared_mw),
        "density_mw_cm2": lambda: found.density_mw_cm2,
        "density_w_m2": lambda: found.density_mw_cm2 * 10,
        "limit_mw_cm2": lambda: found.limit_mw_cm2,
        "limit_w_m2": lambda: found.limit_mw_cm2 * 10,
        "margin_db": lambda: found.margin_db,
        "max_gain_dbi": lambda: found.max_gain_dbi,
        "safe_distance_cm": lambda: found.safe_distance_cm,
        "safe_distance_m": lambda: found.safe_distance_cm / 100,
        "safe_distance_ft": lambda: found.safe_distance_cm / 30.48,
        "threshold_mw": lambda: sar_exemption().threshold_mw,
        "compared_power_mw": lambda: sar_exemption().compared_mw,
        # These filings print the value without the prescribed rounding.
        "sar_exclusion_value": lambda: 3 * exclusion().compared_mw / exclusion().threshold_mw,
    }[name]()


@pytest.mark.parametrize(
    ("key", "name"),
    [(key, name) for key, row in ROWS.items() for name in row["expected"] if (key, name) not in OUT_OF_SCOPE],
)
def test_published_figure(key, name):
    row = ROWS[key]
    found, text = figure(row["given"], name), row["expected"][name].replace(",", ".")
    if allowance := SHORTCUTS.get((key, name)):
        assert found == pytest.approx(float(text), rel=allowance), row["source"]
    elif name.startswith("limit") and Decimal(text) % 1 == 0:
        assert found == pytest.approx(float(text)), row["source"]  # "1" does not mean 0 to 2
    else:
        assert found == printed(text), row["source"]
    if misprinted := row.get("misprinted", {}).get(name):
        assert found != printed(misprinted, 0.5)


def test_two_carriers_on_one_antenna():
    """The manual holds both to 0.1 W/m², a hundredth of the limit above 2 GHz: ten times the distance."""
    rows = ROWS["britecell-ex3-900"], ROWS["britecell-ex3-2100"]
    carriers = [emission(**transmitter(row["given"]) | {"mhz": 2100}, radio=row["id"]) for row in rows]
    together, expected = group(*carriers, rules="eu"), rows[1]["expected"]
    assert together.ratio * 4 * math.pi * 20**2 / 1000 == printed(expected["group_eirp_w"])
    assert together.safe_distance_cm / 10 == printed(expected["group_safe_distance_m"])


def test_the_exclusion_formula_is_not_used_below_100_mhz():
    """The filing applies (P/d)·√f at 13.56 MHz, where the KDB compares powers instead."""
    found = result(**transmitter(ROWS["identiquik"]["given"]), rules="fcc-kdb-v06", distance_cm=0.5)
    exclusion = route(found, "kdb-447498-v06")
    assert (exclusion.value, exclusion.exempt) == (None, True)
    assert exclusion.threshold_mw == pytest.approx(474.3 * (1 + math.log10(100 / 13.56)) / 2, rel=1e-3)
