"""A right table agrees. One wrong figure, put anywhere in it, is never agreed with."""

import math
import random

import pytest

from mpe_bench.audit import audit_table
from mpe_bench.cli.views.audit import describe
from tests.audit.tables import agrees
from tests.power_tables import books

INPUTS = ["Radio", "Frequency (MHz)", "Power (dBm)", "Gain (dBi)", "Distance (cm)"]
# Each result's headings, and its value from the EIRP in mW, the limit in mW/cm² and the sphere's area in cm².
RESULTS = {
    ("EIRP (mW)", "E.I.R.P. (mW)"): lambda eirp, limit, area: eirp,
    ("ERP (W)",): lambda eirp, limit, area: eirp / 1640.6,
    ("Power density (mW/cm2)", "S (mW/cm²)", "MPE (mW/cm^2)"): lambda eirp, limit, area: eirp / area,
    ("Limit (W/m2)", "Requirement (W/m2)"): lambda eirp, limit, area: 10 * limit,
    ("Safe distance (cm)",): lambda eirp, limit, area: math.sqrt(eirp / limit / 4 / math.pi),
    ("E field (V/m)",): lambda eirp, limit, area: math.sqrt(3770 * eirp / area),
}
RADIATES_MORE = [
    ("Tolerance (dB)", 3),
    ("Tune-up tolerance", "±3 dB"),
    ("Max tune-up power (W)", 9),
    ("Peak EIRP (dBW)", 20),
    ("Radiated power (kW)", 1),
    ("EIRP (dBk)", 1),
    ("Power density (µW/cm²)", 9000),
    ("Directional gain (dBi)", 20),
    ("Reflection factor", 4),
    ("", 3),
]


def right_sheet(seeded, name):
    results = {seeded.choice(headings): RESULTS[headings] for headings in seeded.sample(list(RESULTS), 3)}
    rows, total = [[*INPUTS, *results, "MPE ratio"]], 0
    for number in range(seeded.randint(2, 3)):
        mhz, dbm, dbi = seeded.choice([700, 915, 2412, 5180]), seeded.randint(18, 24), seeded.randint(1, 5)
        eirp, limit, area = 10 ** ((dbm + dbi) / 10), min(mhz / 1500, 1), 4 * math.pi * 25**2
        figures = [*(result(eirp, limit, area) for result in results.values()), eirp / area / limit]
        rows.append([f"{name}{number}", mhz, dbm, dbi, 25, *(f"{figure:.5f}" for figure in figures)])
        total += figures[-1]
    return [*rows, ["Total", *[""] * 7, f"{total:.5f}"]]


def change_a_result(seeded, rows):
    row = seeded.choice(rows[1:])
    column = seeded.randrange(5, 9) if row[1] else 8
    row[column] = f"{float(row[column]) * seeded.choice([0.1, 0.93, 1.07, 10]):.5f}"


def change_an_input(seeded, rows):
    seeded.choice(rows[1:-1])[seeded.randrange(2, 5)] += seeded.choice([-1, 1, 3])


def add_a_column(seeded, rows):
    heading, value = seeded.choice(RADIATES_MORE)
    column, line = seeded.randint(1, 9), seeded.randrange(1, len(rows) - 1)
    for number, row in enumerate(rows):
        row.insert(column, {0: heading, line: value}.get(number, ""))


def add_a_row(seeded, rows):
    row = list(rows[1])
    row[0], row[2] = seeded.choice(["New", "Worst case", "Max", "Note 1", "* boost", "#4", ""]), 36
    row[1] = seeded.choice([row[1], ""])
    rows.insert(seeded.randint(1, len(rows)), row)


def written(folder, sheets, hidden):
    if len(sheets) > 1:
        (path := folder / "t.xlsx").write_bytes(books.xlsx(sheets, hidden=hidden))
    else:
        lines = [",".join(map(str, row)) for row in sheets["A"]]
        (path := folder / "t.csv").write_text("\n".join(lines), encoding="utf-8")
    return path


@pytest.mark.parametrize("spoil", [change_a_result, change_an_input, add_a_column, add_a_row])
def test_a_wrong_figure_anywhere_never_agrees(tmp_path, spoil):
    for seed in range(30):
        seeded = random.Random(seed)
        sheets = {name: right_sheet(seeded, name) for name in seeded.choice(["A", "A", "A", "AB"])}
        hidden = ["B"] if seed % 2 else []
        audit = audit_table(written(tmp_path, sheets, hidden))
        assert audit.agrees, describe(audit)
        spoil(seeded, seeded.choice(list(sheets.values())))
        assert not agrees(audit_table, written(tmp_path, sheets, hidden)), sheets
