"""Every cell of every limit table, against the rules written out a second time as plain arithmetic."""

from math import sqrt

import pytest

from mpe_bench.exposure.rules import ALIASES, RULE_SETS
from tests.exposure.cases import codes, result


# Each function gives (from MHz, to MHz, E, H, S, minutes) for every row, with its cells worked out at f.
def fcc(f):
    return {
        "general": [
            (0.3, 1.34, 614, 1.63, 100, 30),
            (1.34, 30, 824 / f, 2.19 / f, 180 / f**2, 30),
            (30, 300, 27.5, 0.073, 0.2, 30),
            (300, 1500, None, None, f / 1500, 30),
            (1500, 1e5, None, None, 1, 30),
        ],
        "occupational": [
            (0.3, 3, 614, 1.63, 100, 6),
            (3, 30, 1842 / f, 4.89 / f, 900 / f**2, 6),
            (30, 300, 61.4, 0.163, 1, 6),
            (300, 1500, None, None, f / 300, 6),
            (1500, 1e5, None, None, 5, 6),
        ],
    }


def safety_code_6_2015(f):
    minutes = 616000 / f**1.2
    return {
        "general": [
            (0.003, 10, 83, 90, None, None),
            (0.1, 10, None, 0.73 / f, None, 6),
            (1.1, 10, 87 / sqrt(f), None, None, 6),
            (10, 20, 27.46, 0.0728, 2, 6),
            (20, 48, 58.07 / f**0.25, 0.154 / f**0.25, 8.944 / sqrt(f), 6),
            (48, 300, 22.06, 0.05852, 1.291, 6),
            (300, 6000, 3.142 * f**0.3417, 0.008335 * f**0.3417, 0.02619 * f**0.6834, 6),
            (6000, 15e3, 61.4, 0.163, 10, 6),
            (15e3, 15e4, 61.4, 0.163, 10, minutes),
            (15e4, 3e5, 0.158 * sqrt(f), 4.21e-4 * sqrt(f), 6.67e-5 * f, minutes),
        ],
        "occupational": [
            (0.003, 10, 170, 180, None, None),
            (0.1, 10, None, 1.6 / f, None, 6),
            (1.29, 10, 193 / sqrt(f), None, None, 6),
            (10, 20, 61.4, 0.163, 10, 6),
            (20, 48, 129.8 / f**0.25, 0.3444 / f**0.25, 44.72 / sqrt(f), 6),
            (48, 100, 49.33, 0.1309, 6.455, 6),
            (100, 6000, 15.6 * f**0.25, 0.04138 * f**0.25, 0.6455 * sqrt(f), 6),
            (6000, 15e3, 137, 0.364, 50, 6),
            (15e3, 15e4, 137, 0.364, 50, minutes),
            (15e4, 3e5, 0.354 * sqrt(f), 9.4e-4 * sqrt(f), 3.33e-4 * f, minutes),
        ],
    }


def safety_code_6_2009(f):
    minutes = 616000 / f**1.2
    return {
        "general": [
            (0.003, 1, 280, 2.19, None, 6),
            (1, 10, 280 / f, 2.19 / f, None, 6),
            (10, 30, 28, 2.19 / f, None, 6),
            (30, 100, 28, 0.073, None, 6),
            (100, 300, 28, 0.073, 2, 6),
            (300, 1500, 1.585 * sqrt(f), 0.0042 * sqrt(f), f / 150, 6),
            (1500, 15e3, 61.4, 0.163, 10, 6),
            (15e3, 15e4, 61.4, 0.163, 10, minutes),
            (15e4, 3e5, 0.158 * sqrt(f), 4.21e-4 * sqrt(f), 6.67e-5 * f, minutes),
        ],
        "occupational": [
            (0.003, 1, 600, 4.9, None, 6),
            (1, 10, 600 / f, 4.9 / f, None, 6),
            (10, 30, 60, 4.9 / f, None, 6),
            (30, 100, 60, 0.163, None, 6),
            (100, 300, 60, 0.163, 10, 6),
            (300, 1500, 3.54 * sqrt(f), 0.0094 * sqrt(f), f / 30, 6),
            (1500, 15e3, 137, 0.364, 50, 6),
            (15e3, 15e4, 137, 0.364, 50, minutes),
            (15e4, 3e5, 0.354 * sqrt(f), 9.4e-4 * sqrt(f), 3.33e-4 * f, minutes),
        ],
    }


def icnirp_1998(f):
    minutes = 68 / (f / 1000) ** 1.05
    return {
        "general": [
            (0.1, 0.15, 87, 5, None, 6),
            (0.15, 1, 87, 0.73 / f, None, 6),
            (1, 10, 87 / sqrt(f), 0.73 / f, None, 6),
            (10, 400, 28, 0.073, 2, 6),
            (400, 2000, 1.375 * sqrt(f), 0.0037 * sqrt(f), f / 200, 6),
            (2000, 1e4, 61, 0.16, 10, 6),
            (1e4, 3e5, 61, 0.16, 10, minutes),
        ],
        "occupational": [
            (0.1, 1, 610, 1.6 / f, None, 6),
            (1, 10, 610 / f, 1.6 / f, None, 6),
            (10, 400, 61, 0.16, 10, 6),
            (400, 2000, 3 * sqrt(f), 0.008 * sqrt(f), f / 40, 6),
            (2000, 1e4, 137, 0.36, 50, 6),
            (1e4, 3e5, 137, 0.36, 50, minutes),
        ],
    }


def icnirp_2020(f):
    return {
        "general": [
            (0.1, 10, 83, 21, None, None),
            (0.1, 30, 300 / f**0.7, 2.2 / f, None, 30),
            (30, 400, 27.7, 0.073, 2, 30),
            (400, 2000, 1.375 * sqrt(f), 0.0037 * sqrt(f), f / 200, 30),
            (2000, 3e5, None, None, 10, 30),
        ],
        "occupational": [
            (0.1, 10, 170, 80, None, None),
            (0.1, 30, 660 / f**0.7, 4.9 / f, None, 30),
            (30, 400, 61, 0.16, 10, 30),
            (400, 2000, 3 * sqrt(f), 0.008 * sqrt(f), f / 40, 30),
            (2000, 3e5, None, None, 50, 30),
        ],
    }


def japan(f):
    return {
        "general": [
            (0.01, 10, 83, 21, None, None),
            (0.1, 3, 275, 2.18 / f, None, 6),
            (3, 30, 824 / f, 2.18 / f, None, 6),
            (30, 300, 27.5, 0.0728, 0.2, 6),
            (300, 1500, 1.585 * sqrt(f), sqrt(f) / 237.8, f / 1500, 6),
            (1500, 3e5, 61.4, 0.163, 1, 6),
        ],
        "occupational": [
            (0.01, 10, 170, 80, None, None),
            (0.1, 3, 614, 4.9 / f, None, 6),
            (3, 30, 1842 / f, 4.9 / f, None, 6),
            (30, 300, 61.4, 0.163, 1, 6),
            (300, 1500, 3.54 * sqrt(f), sqrt(f) / 106, f / 300, 6),
            (1500, 3e5, 137, 0.365, 5, 6),
        ],
    }


# With the W/m² in one unit of the table's S.
TABLES = {
    "fcc": (fcc, 10),
    "fcc-kdb-v06": (fcc, 10),
    "ised-6": (safety_code_6_2015, 1),
    "ised-5": (safety_code_6_2015, 1),
    "ised-4": (safety_code_6_2009, 1),
    "eu": (icnirp_1998, 1),
    "icnirp-2020": (icnirp_2020, 1),
    "arpansa": (icnirp_2020, 1),
    "japan": (japan, 10),
}
every_table = pytest.mark.parametrize(
    ("rules", "population"), [(rules, tier) for rules in TABLES for tier in ("general", "occupational")]
)


def expected_mw_cm2(rules, population, f):
    rows, w_m2_per_unit = TABLES[rules]
    limits_w_m2 = []
    for low, high, e, h, s, _ in rows(f)[population]:
        if low <= f <= high:
            limits_w_m2 += [s * w_m2_per_unit] if s else [e and e**2 / 377, h and h**2 * 377]
    return min(filter(None, limits_w_m2)) / 10


def test_every_rule_set_is_covered_and_cited():
    assert set(RULE_SETS) == set(TABLES)
    assert all(each.citation and each.checked for each in RULE_SETS.values())
    assert (ALIASES["ised"], ALIASES["ised-2"], ALIASES["ised-3"]) == ("ised-6", "ised-4", "ised-4")


@every_table
def test_every_cell(rules, population):
    rows = RULE_SETS[rules].tables[population]
    assert len(rows) == len(TABLES[rules][0](1)[population])
    for index, row in enumerate(rows):
        for f in row.low_mhz, row.high_mhz:
            found = (*row[:2], *[cell and cell(f) for cell in row[2:]])
            assert found == pytest.approx(TABLES[rules][0](f)[population][index])


@every_table
def test_the_limit_within_each_row_and_at_its_edges(rules, population):
    for low, high, *_ in TABLES[rules][0](1)[population]:
        inside = [low * (high / low) ** share for share in (1e-9, 0.1, 0.3, 0.5, 0.7, 0.9, 1 - 1e-9)]
        for f in low, *inside, high:
            expected = pytest.approx(expected_mw_cm2(rules, population, f))
            assert result(f, 0, rules=rules, population=population).limit_mw_cm2 == expected
            assert RULE_SETS[rules].limit_mw_cm2(f, population) == expected


@every_table
def test_no_verdict_outside_the_table(rules, population):
    rows = TABLES[rules][0](1)[population]
    bottom, top = rows[0][0], rows[-1][1]
    for mhz in bottom * 0.999, top * 1.001, (top * 0.9, top * 1.001):
        found = result(mhz, -30, rules=rules, population=population, distance_cm=1e8)
        assert (found.verdict, found.limit_mw_cm2, found.ratio) == ("inconclusive", None, None)
        assert "outside-table" in codes(found)


def test_a_shared_edge_takes_the_lower_limit():
    assert result(1.34, 0).limit_mw_cm2 == 100  # not 100.2
    assert result(6000, 0, rules="ised-6").limit_mw_cm2 == pytest.approx(1.0)  # not 1.0003


@pytest.mark.parametrize(
    ("rules", "span", "mhz", "limit"),
    [
        ("fcc", (824, 849), 824, 824 / 1500),
        ("fcc", (14, 14.35), 14.35, 180 / 14.35**2),
        ("fcc", (20, 400), 30, 0.2),
        ("fcc", (2402, 2480), 2402, 1),
        ("ised-6", (30, 450), 48, 0.8944 / sqrt(48)),
    ],
)
def test_a_range_is_taken_where_its_limit_is_lowest(rules, span, mhz, limit):
    found = result(span, 0, rules=rules, distance_cm=1000)
    assert (found.frequency_mhz, found.limit_mw_cm2) == (mhz, pytest.approx(limit))


def test_a_duty_cycle_earns_nothing_against_the_limit_for_nerve_stimulation():
    steady, pulsed = (
        result(0.125, 60, rules="ised-6", distance_cm=1e5, duty_cycle=duty) for duty in (1, 0.1)
    )
    assert pulsed.ratio == pytest.approx(steady.ratio)
    assert "peak-limit" in codes(pulsed) - codes(steady)


@pytest.mark.parametrize(
    ("rules", "mhz", "population", "code"),
    [
        ("icnirp-2020", 2450, "occupational", "unconfirmed-table"),
        ("arpansa", 2450, "occupational", "unconfirmed-table"),
        ("japan", 2450, "occupational", "unconfirmed-table"),
        ("ised-5", 2450, "general", "superseded-rules"),
        ("fcc", 5180, "occupational", "unii-occupational"),
    ],
)
def test_doubts_about_a_table_are_noted(rules, mhz, population, code):
    found = result(mhz, 0, rules=rules, population=population, distance_cm=1000, tolerance_db=1)
    assert codes(found) == {code}


@pytest.mark.parametrize("rules", ["fcc", "ised-6", "eu", "icnirp-2020", "japan"])
def test_an_ordinary_result_has_no_notes(rules):
    assert result(2450, 10, rules=rules, tolerance_db=1).notes == ()
