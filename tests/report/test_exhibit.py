"""What the exhibit says, whatever the format."""

import math
import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mpe_bench.assessment import assess
from mpe_bench.exposure.emission import Antennas, Conditions, Emission, Note
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.report import plots
from mpe_bench.report.document import Callout, Facts, Figure, Heading, Paragraph, Table, plain
from mpe_bench.report.exhibit.compose import compose
from mpe_bench.report.renderers.layout import fit
from tests.report import printed, runs

CLAIM = re.compile(r"\bcomplies\b|\bcompliant\b|are within|user manual")


@pytest.fixture(autouse=True, scope="module")
def plots_undrawn():
    """Drawing takes most of the time, and the tests of each format do it. A figure holds its data instead."""
    with pytest.MonkeyPatch.context() as patch:
        for name in "share_plot", "falloff_plot", "spectrum_plot":
            patch.setattr(plots, name, lambda data, *_: data)
        yield


def blocks_of(run, kind=object):
    return [block for block in compose(assess(run)).blocks if isinstance(block, kind)]


def prose(run):
    texts = []
    for block in blocks_of(run):
        if isinstance(block, Paragraph | Heading | Callout):
            texts.append(plain(block.text))
        elif isinstance(block, Facts):
            texts += (f"{plain(label)}: {plain(value)}" for label, value in block.pairs)
    return printed.tidy(" ".join(texts))


def table(run, caption):
    return next(block for block in blocks_of(run, Table) if caption in block.caption)


def cells(run, caption):
    return [[printed.tidy(plain(cell)) for cell in row.cells] for row in table(run, caption).rows]


def sections(run):
    return [heading.text for heading in blocks_of(run, Heading) if heading.level == 1]


def under(run, **conditions):
    return runs.with_device(run, conditions=replace(run.device.conditions, **conditions))


@pytest.mark.parametrize(
    ("run", "title", "words"),
    [
        (runs.troubled, "Fail", "does not meet the FCC and ISED"),
        (runs.incomplete, "No verdict", "A valid power is missing for 1 of 7 channels"),
        (runs.inconclusive, "No verdict", "can decide for 12 of 12 channels"),
        (lambda: runs.declared([]), "No verdict", "no channel to evaluate"),
    ],
)
def test_only_a_pass_claims_compliance(run, title, words):
    (callout,) = blocks_of(run(), Callout)
    assert callout.title.startswith(title) and callout.tone != "good"
    assert words in callout.text
    assert not CLAIM.search(prose(run()))


def test_a_pass_names_its_rules_distance_and_population():
    assert (
        "Evaluated at 20 cm, the device complies with the FCC, ISED RSS-102 Issue 6 and EU requirements for "
        "RF exposure of the general population."
    ) in prose(runs.gateway())


def test_a_simulated_pass_claims_nothing_about_a_device():
    run = replace(runs.gateway(), simulated=True)
    assert "complies" not in prose(run) and "no evidence about a real device" in prose(run)
    assert table(run, "Conducted power").row_groups[0].title == "WLAN: simulated"


def test_radios_that_fail_only_together_fail_on_the_first_page():
    # 35 dBm is 3162 mW: 0.6291 mW/cm² each at 20 cm, and 1 mW/cm² together at 22.43 cm.
    radios = [
        Emission(name, "CW", "1", 2450.0, antennas=Antennas((0.0,)), target_dbm=(35.0,)) for name in "AB"
    ]
    run = runs.declared(radios)
    assert cells(run, "Worst case")[-1][-3:] == ["125.9 %", "-1.00", "Fail"]
    assert "exceeded by 1 group of radios" in prose(run) and "separation of 22.5 cm" in prose(run)


def test_flagged_channels_come_worst_first_and_a_long_list_is_cut_but_counted():
    assert [row[-1] for row in cells(runs.troubled(), "Flagged channels: 5 of 6")] == ["Fail"] * 3 + [
        "Incomplete"
    ] * 2
    strong = runs.declared(
        [replace(runs.wlan("b", n, 2412.0, 20.0 + n), origin="declared") for n in range(5, 45)]
    )
    flagged = cells(strong, "Flagged channels: 40 of 40")
    assert len(flagged) < 20 and flagged[0][2] == "44"


def test_a_missing_reading_is_shown_and_its_figures_are_marked_as_bounds():
    assert cells(runs.troubled(), "Conducted power")[4][3:] == ["17.22", "none", "18.42", "–", "–", "≥22.92"]
    *_, share, margin, safe_distance, verdict = cells(runs.troubled(), "FCC: power density")[4]
    assert (share[0], margin[0], safe_distance, verdict[:10]) == ("≥", "≤", "–", "Incomplete")


def test_the_worked_row_can_be_followed_by_hand():
    # Three chains at 21 dBm and 3 dBi, correlated, against 0.02619·2412^0.6834 W/m².
    steps = {row[0]: row[2:] for row in cells(runs.access_point(), "The formulas")}
    assert steps["Power, all chains"] == ["10 log(125.89 + 125.89 + 125.89)", "25.77 dBm"]
    assert steps["Radiated power"] == ["25.77 + 7.77 − 0.00 + 10 log(1)", "33.54 dBm"]
    assert steps["Power density"] == ["2260.70 / (4π × 20²) = 0.4498 mW/cm²", "4.498 W/m²"]
    assert steps["Share of the limit"] == ["4.498 / 5.366", "83.8 %"]
    assert steps["Safe distance"][1] == "18.4 cm"


def test_duty_cycle_feed_loss_and_reflection_are_in_the_working():
    antennas = Antennas((6.0,), feed_loss_db=1.0)
    emission = Emission("VHF", "FM", "1", 150.0, antennas=antennas, duty_cycle=0.5, target_dbm=(40.0,))
    run = runs.declared([emission], Conditions(distance_cm=200, reflection="ground"))
    steps = {row[0]: row[2:] for row in cells(run, "The formulas")}
    assert steps["Radiated power"] == ["40.00 + 6.00 − 1.00 + 10 log(0.5)", "41.99 dBm"]
    assert steps["Power density"] == ["2.56 × 15811.39 / (4π × 200²)", "0.0805 mW/cm²"]
    assert cells(run, "FCC: power density")[0][3:7] == ["40.00", "6.00", "4.01", "41.99"]


def test_the_limit_table_is_that_of_the_cfr_with_the_row_in_use_bold():
    assert cells(runs.one_row(), "FCC: limits") == [
        ["0.3–1.34", "614", "1.63", "100", "30"],
        ["1.34–30", "824/f", "2.19/f", "180/f²", "30"],
        ["30–300", "27.5", "0.073", "0.2", "30"],
        ["300–1500", "–", "–", "f/1500", "30"],
        ["1500–100000", "–", "–", "1.0", "30"],
    ]
    assert [row.strong for row in table(runs.one_row(), "FCC: limits").rows] == [False] * 4 + [True]


def test_sections_that_dont_apply_are_left_out():
    optional = {"Simultaneous transmission", "Measurement", "Analyser traces"}
    assert not optional & set(sections(runs.one_row()))
    assert optional <= set(sections(runs.with_traces(runs.gateway())))
    captions = " ".join(block.caption for block in blocks_of(runs.tag(), Table | Figure))
    assert "density" not in captions and "limits" not in captions


def test_declared_powers_are_told_apart_from_measured_ones():
    titles = [band.title for band in table(runs.gateway(), "Conducted power").row_groups]
    assert titles[:2] == ["WLAN: measured", "BLE: declared by the applicant, not measured"]


def test_the_appendix_has_every_channel_or_says_which_it_has():
    assert sum(len(figure.svg) for figure in blocks_of(runs.traced_access_point(), Figure)[2:]) == 12
    many = runs.with_traces(runs.large(50))
    assert "Of 50 channels, 2 are shown" in prose(many)


def test_the_bench_is_on_record():
    run = runs.troubled()
    assert cells(run, "Equipment")[0] == [
        "analyser",
        "Rohde & Schwarz",
        "FSV",
        "100001",
        "3.60",
        "2026-01-31, overdue",
    ]
    assert cells(run, "Path loss")[0] == ["2412", "20.40", "20.70", "21.00"]
    assert cells(run, "Duty cycle")[0][2:] == ["AVGSA-2", "95 %", "0.22"]
    assert (
        cells(run, "Uncertainty budget")[-1][-1] == f"{2 * math.hypot(0.1, 0.3 / 3**0.5, 0.15 / 2**0.5):.2f}"
    )
    assert "14 valid, 1 void" in prose(run) and "The run did not finish" in prose(run)
    assert "no uncertainty is stated" in prose(replace(run, plan=replace(run.plan, budget=())))


def test_a_note_is_given_once_and_its_rows_point_to_it():
    run = replace(runs.troubled(), notes=(Note("any", "A remark on the run."),))
    notes = {text: (number, scope) for number, text, scope in cells(run, "Notes")}
    assert notes["A remark on the run."][1] == "The whole report"
    number, scope = notes["Chain 1 reads at the noise floor: check its cable."]
    assert scope == "WLAN, 802.11g, channel 6"
    assert [number in row[-1] for row in cells(run, "FCC: power density")] == [False] * 4 + [True, False]


def test_the_manual_gives_the_evaluated_distance_in_french_too_for_canada():
    assert "at least 20 cm" in prose(runs.one_row()) and "au moins" not in prose(runs.one_row())
    assert "at least 0.5 cm" in prose(runs.tag()) and "au moins 0,5 cm" in prose(runs.tag())
    assert "on a limb" in prose(under(runs.tag(), body="limb"))
    assert "occupational use only" in prose(under(runs.one_row(), population="occupational"))


def test_a_trim_run_holds_only_at_its_settings():
    run = runs.access_point()
    channels = tuple(
        replace(each, setting="17.5", emission=replace(each.emission, target_dbm=None))
        for each in run.device.channels
    )
    run = replace(runs.with_device(run, channels=channels), kind="trim")
    assert {row[3] for row in cells(run, "Conducted power")} == {"17.5"}
    assert "at the power settings listed here" in prose(run)


def test_plots_hold_every_share_and_only_valid_traces():
    run = runs.large(100)
    rows = blocks_of(run, Figure)[0].svg
    assert [row.label for row in rows] == [f"WLAN, MCS {n}" for n in range(4)]
    plotted = [ratio for row in rows for ratios in row.ratios.values() for ratio in ratios]
    assert sorted(plotted) == sorted(result.ratio for result in assess(run).results)
    spectra = [panel for figure in blocks_of(runs.troubled(), Figure)[2:] for panel in figure.svg]
    assert [list(panel.traces) for panel in spectra] == [[0, 1, 2]] * 4 + [[0, 2]]


@st.composite
def emissions(draw):
    count = draw(st.sampled_from([1, 2, 9]))
    level_dbm = st.floats(-30, 45)
    origin = draw(st.sampled_from(["declared", "imported"]))
    return Emission(
        draw(st.sampled_from("AB")),
        "mode",
        "1",
        draw(st.sampled_from([0.125, 13.56, 150.0, 915.0, 2450.0, 6500.0, 400_000.0])),
        chains=tuple(range(count)),
        antennas=Antennas(draw(st.sampled_from([(), (-3.0,) * count])), streams=draw(st.integers(1, 2))),
        duty_cycle=draw(st.sampled_from([1.0, 0.1, 0.0])),
        target_dbm=draw(st.none() | st.tuples(*[level_dbm] * count)),
        tolerance_db=draw(st.sampled_from([None, 1.0])),
        eirp_dbm=draw(st.none() | level_dbm),
        origin=origin,
        chains_dbm=() if origin == "declared" else draw(st.tuples(*[st.none() | level_dbm] * count)),
    )


CONDITIONS = st.builds(
    Conditions,
    rules=st.lists(st.sampled_from(sorted(RULE_SETS)), min_size=1, max_size=3, unique=True).map(tuple),
    population=st.sampled_from(["general", "occupational"]),
    distance_cm=st.sampled_from([20.0, 0.0, 0.5, 300.0]),
    body=st.sampled_from(["head-trunk", "limb", "implant"]),
)


@given(st.lists(emissions(), min_size=1, max_size=3), CONDITIONS)
def test_any_run_gives_whole_tables_and_claims_no_more_than_its_verdict(emissions, conditions):
    run = runs.declared(emissions, conditions)
    assert bool(CLAIM.search(prose(run))) == (assess(run).verdict in ("pass", "near"))
    for each in blocks_of(run, Table):
        assert {len(row.cells) for row in each.rows} == {len(each.columns)}
        assert not re.search(
            r"\b(nan|inf)\b|\bNone\b(?! applies)", " ".join(plain(c) for r in each.rows for c in r.cells)
        )
        assert sum(fit(each).shares) == pytest.approx(1)
