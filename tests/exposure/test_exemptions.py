"""Each exemption route: its thresholds, the edges of its validity, its compared power, its verdict."""

from math import log10, sqrt

import pytest

from tests.exposure.cases import codes, dbm, printed, result, route, threshold_mw

V06 = "kdb-447498-v06"
MHZ = (300, 450, 835, 1900, 2450, 3500, 5800)
# RSS-102, a line for each distance from 5 to 50 mm. From memory: this guards against slips, no more.
ISED_SAR = {
    "ised-5": """71 52 17 7 4 2 1; 101 70 30 10 7 6 6; 132 88 42 18 15 16 15; 162 106 55 34 30 32 27;
        193 123 67 60 52 55 41; 223 141 80 99 83 86 56; 254 159 92 153 123 124 71; 284 177 105 225 173 170 85;
        315 195 117 316 235 225 97; 345 213 130 431 309 290 106""",
    "ised-6": """45 32 21 6 3 2 1; 116 71 32 10 7 6 5; 139 87 41 18 16 15 13; 163 104 54 33 32 29 23;
        189 124 72 57 56 50 32; 216 147 96 92 89 72 41; 246 175 129 138 128 94 54; 280 208 172 194 170 114 74;
        319 248 228 257 209 134 102; 362 296 298 323 245 158 128""",
}


@pytest.mark.parametrize("rules", ISED_SAR)
def test_every_cell_of_the_canadian_sar_tables(rules):
    for step, line in enumerate(ISED_SAR[rules].split(";"), 1):
        found = [threshold_mw("ised-sar", mhz, step / 2, rules) for mhz in MHZ]
        assert found == pytest.approx([int(cell) for cell in line.split()])


@pytest.mark.parametrize(
    ("mhz", "row"),
    [
        (1900, "3 12 26 44 66 92 122 157 195 236"),
        (2450, "3 10 22 38 59 83 111 143 179 219"),
        (3600, "2 8 18 32 49 71 96 125 158 195"),
        (5800, "1 6 14 25 40 58 80 106 136 169"),
    ],
)
def test_sar_based_thresholds_above_1500_mhz(mhz, row):
    """KDB 447498 D04, Table B.2."""
    found = [threshold_mw("fcc-sar", mhz, step / 2) for step in range(1, 11)]
    assert found == [printed(cell, 0.5) for cell in row.split()]


@pytest.mark.parametrize(
    ("rules", "name", "mhz", "cm", "expected_mw"),
    [
        ("fcc", "fcc-1mw", 13.56, 0, 1),
        ("fcc", "fcc-sar", 299.9, 1, None),
        ("fcc", "fcc-sar", 6000, 20, 3060),
        ("fcc", "fcc-sar", 6000.1, 1, None),
        ("fcc", "fcc-sar", (5925, 6425), 1, None),
        ("fcc", "fcc-sar", 2450, 0.49, None),
        ("fcc", "fcc-sar", 900, 40, 1836),
        ("fcc", "fcc-sar", 2450, 40.1, None),
        ("fcc", "fcc-mpe", 1, 5000, 1920 * 50**2 * 1e3),
        ("fcc", "fcc-mpe", 14, 1000, 3450 * 10**2 / 14**2 * 1e3),
        ("fcc", "fcc-mpe", 146, 100, 3830),
        ("fcc", "fcc-mpe", 300, 100, 3830),
        ("fcc", "fcc-mpe", 900, 100, 0.0128 * 900 * 1e3),
        ("fcc", "fcc-mpe", 2450, 20, 768),
        ("fcc", "fcc-mpe", 239, 20, 153.2),
        ("fcc", "fcc-mpe", 238, 20, None),
        ("fcc", "fcc-mpe", (20, 400), 1000, 383e3),
        ("fcc-kdb-v06", V06, 1000, 0.74, 21),
        ("fcc-kdb-v06", V06, 1000, 0.85, 27),
        ("fcc-kdb-v06", V06, 900, 10, 150 / sqrt(0.9) + 50 * 6),
        ("fcc-kdb-v06", V06, 2450, 6.05, 150 / sqrt(2.45) + 105),
        ("fcc-kdb-v06", V06, 10, 10, (150 / sqrt(0.1) + 50 * 100 / 150) * 2),
        ("fcc-kdb-v06", V06, 27, 5, 150 / sqrt(0.1) * (1 + log10(100 / 27)) / 2),
        ("fcc-kdb-v06", V06, 6001, 1, None),
        ("fcc-kdb-v06", V06, 2450, 20, None),
        ("ised-5", "ised-eirp", 19.9, 20, 1000),
        ("ised-5", "ised-eirp", 20, 20, 4490 / sqrt(20)),
        ("ised-5", "ised-eirp", 48, 20, 600),
        ("ised-5", "ised-eirp", 300, 20, 13.1 * 300**0.6834),
        ("ised-5", "ised-eirp", 6000, 20, 5000),
        ("ised-5", "ised-eirp", (30, 400), 20, 600),
        ("ised-6", "ised-eirp", 2450, 19.9, None),
        ("ised-4", "ised-eirp", 1499, 20, 2500),
        ("ised-4", "ised-eirp", 1500, 20, 5000),
        ("ised-5", "ised-sar", 2450, 0.9, 4),
        ("ised-6", "ised-sar", 2450, 0.9, 6.2),
        ("ised-6", "ised-sar", 2175, 0, 4.5),
        ("ised-6", "ised-sar", 27, 15, 362),
        ("ised-5", "ised-sar", (450, 1900), 5, 130),
        ("ised-6", "ised-sar", 6500, 1, 1),
        ("ised-6", "ised-sar", 60_000, 1, None),
        ("ised-6", "ised-sar", 2450, 20, None),
        ("eu", "en-62479", 10, 0, 20),
        ("eu", "en-62479", 9.9, 0, None),
    ],
)
def test_thresholds_and_their_ranges(rules, name, mhz, cm, expected_mw):
    assert threshold_mw(name, mhz, cm, rules) == pytest.approx(expected_mw)


@pytest.mark.parametrize(
    ("rules", "name", "conditions", "expected_mw"),
    [
        ("fcc-kdb-v06", V06, {"body": "limb"}, 7.5 * 5 / sqrt(2.45)),
        ("ised-6", "ised-sar", {"body": "limb"}, 7.5),
        ("ised-6", "ised-sar", {"population": "occupational"}, 15),
        ("ised-6", "ised-sar", {"body": "implant"}, 1),
        ("eu", "en-62479", {"body": "limb"}, 40),
        ("eu", "en-62479", {"population": "occupational"}, 100),
        ("eu", "en-62479", {"population": "occupational", "body": "limb"}, 200),
    ],
)
def test_limbs_workers_and_implants(rules, name, conditions, expected_mw):
    assert threshold_mw(name, 2450, 0.5, rules, **conditions) == pytest.approx(expected_mw)


def test_an_implant_has_only_the_1_mw_route_at_any_distance():
    found = result(403, 1, distance_cm=30, body="implant")
    assert ([each.route for each in found.exemptions], found.verdict) == (["fcc-1mw"], "inconclusive")


def test_a_range_finds_the_minimum_between_its_ends():
    thresholds = [threshold_mw(V06, mhz, 10, "fcc-kdb-v06") for mhz in range(200, 901, 10)]
    assert threshold_mw(V06, (200, 900), 10, "fcc-kdb-v06") == pytest.approx(min(thresholds), rel=1e-4)
    assert min(thresholds) < 0.95 * min(thresholds[0], thresholds[-1])


@pytest.mark.parametrize(
    ("rules", "name", "cm", "gain", "compared", "level_dbm"),
    [
        ("fcc", "fcc-1mw", 1, 9, "conducted", 10),
        ("fcc", "fcc-sar", 1, 2, "conducted", 10),
        ("fcc", "fcc-sar", 1, 5, "ERP", 12.85),
        ("fcc", "fcc-mpe", 20, -3, "ERP", 4.85),
        ("fcc-kdb-v06", V06, 1, 9, "conducted", 10),
        ("ised-6", "ised-eirp", 20, -3, "EIRP", 7),
        ("ised-6", "ised-sar", 1, 2, "EIRP", 12),
        ("ised-6", "ised-sar", 1, -2, "conducted", 10),
        ("eu", "en-62479", 1, 2, "EIRP", 12),
        ("eu", "en-62479", 1, -2, "conducted", 10),
    ],
)
def test_the_power_compared_has_tune_up_and_duty_cycle(rules, name, cm, gain, compared, level_dbm):
    found = route(result(2450, 19, gain, tolerance_db=1, duty_cycle=0.1, rules=rules, distance_cm=cm), name)
    assert (found.compared, dbm(found.compared_mw)) == (compared, pytest.approx(level_dbm))


@pytest.mark.parametrize(
    ("rules", "mhz", "limit_mw"), [("fcc", 24_000, 1), ("ised-6", 2450, 3), ("eu", 2450, 20)]
)
def test_equality_is_exempt_and_no_more(rules, mhz, limit_mw):
    at, over = (result(mhz, dbm(limit_mw) + db, rules=rules, distance_cm=0.1) for db in (0, 1e-6))
    assert (at.verdict, at.ratio, at.margin_db) == ("near", 1, 0)
    assert over.verdict == "inconclusive"


@pytest.mark.parametrize(
    ("mhz", "power_mw", "value", "exempt"),
    [
        (2450, 9.49, 2.8, True),
        (2450, 9.5, 3.1, False),  # under the threshold of 9.58 mW, but it counts as 10
        (2300, 10.4, 3.0, True),  # over the threshold of 9.89 mW
        (1000, 2.5, 0.6, True),  # halves go up
        (2325.625, 10, 3.1, False),  # 3.05 goes up too
    ],
)
def test_the_prescribed_rounding_decides(mhz, power_mw, value, exempt):
    found = result(mhz, dbm(power_mw), rules="fcc-kdb-v06", distance_cm=0.5)
    assert (route(found, V06).value, route(found, V06).exempt) == (value, exempt)
    assert (found.verdict in ("pass", "near")) == (found.ratio <= 1) == exempt


def test_the_formula_decides_and_not_the_rounded_table():
    assert result(2450, dbm(3), distance_cm=0.5).verdict == "inconclusive"


def test_close_in_the_ratio_is_that_of_the_most_favourable_route():
    found = result(2450, 0, distance_cm=0.5)
    assert (found.basis, found.ratio, found.verdict) == (
        "fcc-sar",
        pytest.approx(1 / 2.744, rel=1e-3),
        "pass",
    )
    assert result(2450, -10, 20, distance_cm=0.5).basis == "fcc-1mw"
    assert found.max_gain_dbi is None


@pytest.mark.parametrize(
    ("mhz", "needs"),
    [
        (6000, {"needs-sar"}),
        (28_000, {"needs-near-field"}),
        ((5925, 6425), {"needs-sar", "needs-near-field"}),
    ],
)
def test_close_in_no_density_gives_a_pass_or_a_failure(mhz, needs):
    for rules, power_dbm in ("fcc", 50), ("japan", -20):
        found = result(mhz, power_dbm, rules=rules, distance_cm=19.9, tolerance_db=0)
        assert (found.verdict, codes(found)) == ("inconclusive", needs)


def test_under_5_mm_the_note_says_what_filings_do():
    assert {"needs-sar", "under-5-mm"} <= codes(result(2450, 2, distance_cm=0))


def test_an_exemption_never_overrules_a_failing_density():
    found = result(2450, 34, 3, reflection="ground")
    assert (route(found, "fcc-sar").exempt, found.verdict, found.basis) == (True, "fail", "density")


@pytest.mark.parametrize("rules", ["ised-4", "ised-5", "ised-6"])
def test_below_10_mhz_a_canadian_exemption_gives_no_pass(rules):
    for cm in (20,) if rules == "ised-4" else (1, 20):
        found = result(6.78, 0, rules=rules, distance_cm=cm)
        assert found.exemptions[0].exempt
        assert found.verdict == "inconclusive"
        assert "nerve-stimulation" in codes(found)
        assert result(13.56, 0, rules=rules, distance_cm=cm).verdict == "pass"


@pytest.mark.parametrize(
    ("rules", "keys", "doubtful"),
    [
        ("ised-5", {}, True),
        ("ised-6", {}, True),
        ("eu", {}, True),
        ("fcc", {"body": "limb"}, True),
        ("fcc", {}, False),
    ],
)
def test_a_verdict_that_rests_on_an_unconfirmed_table_says_so(rules, keys, doubtful):
    found = result(2450, 1, rules=rules, distance_cm=0.5, **keys)
    assert found.verdict == "pass"
    assert ("unconfirmed-table" in codes(found)) == doubtful


def test_beyond_the_last_canadian_row_the_threshold_only_falls():
    found = result(5850, 0, rules="ised-6", distance_cm=1)
    assert route(found, "ised-sar").threshold_mw < 5
    assert "extrapolated-threshold" in codes(found)


def test_conducted_power_is_derived_from_a_stated_gain():
    found = result(2450, None, -4, eirp_dbm=0, distance_cm=0.5)
    assert dbm(route(found, "fcc-sar").compared_mw) == pytest.approx(4)
    assert found.eirp_dbm == pytest.approx(0)
    assert "derived-conducted-power" in codes(found)


def test_without_a_gain_a_route_that_needs_conducted_power_is_not_available():
    found = result(2450, None, None, eirp_dbm=-20, distance_cm=0.5)
    assert (found.exemptions, found.verdict, found.evaluated_dbm) == ((), "inconclusive", None)
    assert "no-conducted-power" in codes(found)
    assert [each.route for each in result(2450, None, None, eirp_dbm=-20).exemptions] == ["fcc-mpe"]
