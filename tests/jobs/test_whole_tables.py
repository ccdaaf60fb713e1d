"""A pass covers all that a file states. At 20 cm, 1 mW/cm² is an EIRP of 4π·20² mW: 37.01 dBm."""

import csv
import io
import math
import random
import re
import shlex

import pytest

from mpe_bench import api
from tests.lab import codes
from tests.power_tables import books

SPHERE_CM2 = 4 * math.pi * 20**2
HEAD = ["Mode", "Frequency (MHz)", "Power (dBm)"]
ROWS = [HEAD, ["b", 2412, 30], ["b", 2437, 30], ["g", 2462, 30]]
PLAIN = "Mode,Frequency (MHz),Power (dBm)"


def device(lab, distance="20 cm", antennas=("3 dBi",), name="device.yaml", exposure=(), **radio):
    exposure = {"rules": ["fcc"], "distance": distance, **dict(exposure)}
    radios = [{"name": "W", "antennas": list(antennas), **radio}]
    return lab.write(name, {"device": {"name": "X"}, "exposure": exposure, "radios": radios})


def table(lab, content, name="t.csv"):
    """From text, rows, or rows by sheet."""
    if isinstance(content, dict):
        (path := lab.folder / "t.xlsx").write_bytes(books.xlsx(content, hidden=["Hidden"]))
        return path
    if not isinstance(content, str):
        csv.writer(text := io.StringIO()).writerows(content)
        content = text.getvalue()
    return lab.write(name, content)


def evaluate(lab, content, *columns, **keys):
    return api.evaluate(device(lab, **keys), powers=table(lab, content), columns=columns)


def refusal(lab, content, *columns, **keys):
    with pytest.raises(api.InputError) as refused:
        evaluate(lab, content, *columns, **keys)
    return str(refused.value)


def advised(message, role):
    """The options that a message suggests, as a shell would pass them."""
    options = [shlex.split(each)[1] for each in re.findall(r"""--column (?:"[^"]*"|'[^']*')""", message)]
    return [option for option in options if re.search(f"={role}", option)]


TWO_SHEETS = {
    "2G": [[*HEAD[:2], "Ant 1 (dBm)", "Ant 2 (dBm)"], ["b", 2412, 20, 20]],
    "Hidden": [[*HEAD[:2], "Chain 0 (dBm)", "Chain 1 (dBm)"], ["a", 5180, 30, 30]],
}


def test_every_sheet_is_read_unless_some_are_chosen(lab):
    file, book = device(lab, antennas=["3 dBi"] * 2), table(lab, TWO_SHEETS)
    result = api.evaluate(file, powers=book)
    assert (result.verdict, result.worst_ratio) == ("fail", pytest.approx(1.588, abs=1e-3))
    assert api.evaluate(file, powers=book, sheet="2G").verdict == "pass"
    assert api.evaluate(file, powers=book, sheet=["2g", "Hidden"]).verdict == "fail"
    assert lab.cli("evaluate", file, "--powers", book, "--sheet", "2G", "--sheet", "Hidden").code == 1


def test_several_files_make_one_evaluation_and_may_not_overlap(lab):
    file, first = device(lab), table(lab, ROWS)
    second = table(lab, [HEAD, ["a", 5180, 36]], "u.csv")
    assert [each.verdict for each in api.evaluate(file, powers=[first, second]).results] == [
        *["pass"] * 3,
        "fail",
    ]
    assert lab.cli("evaluate", file, "--powers", first, "--powers", second).code == 1
    with pytest.raises(api.InputError, match=r"t.csv, line 2.*v.csv, line 2.*--prefer"):
        api.evaluate(file, powers=[first, table(lab, ROWS[:2], "v.csv")])
    with pytest.raises(api.InputError, match="twice"):
        api.evaluate(file, powers=[first, first])


def test_a_tolerance_in_its_own_cell_counts(lab):
    text = "Mode,Channel (MHz),Output power (dBm),Tune-up tolerance (dBm),\nGFSK,2480,3.9,3.9,±1\n"
    tag = {"distance": "5 mm", "antennas": ["0 dBi"]}
    message = refusal(lab, text, **tag)
    assert "states 4.90 dBm, but 3.90 dBm" in message
    assert evaluate(lab, text, *advised(message, "power"), **tag).worst_ratio == pytest.approx(
        1.137, abs=1e-3
    )


@pytest.mark.parametrize("cells", ["2402.00,~,2480.00", "2402,2480,", "2402,to,2480", "2402 -,2480,worst"])
def test_a_range_over_several_cells_is_judged_at_its_strictest(lab, cells):
    text = f"Mode,Frequency range (MHz),,,Power (dBm)\nGFSK,{cells},4.40\n"
    (result,) = evaluate(lab, text, distance="5 mm", antennas=["0 dBi"]).results
    assert (result.frequency_mhz, result.ratio) == (2480, pytest.approx(1.014, abs=1e-3))


def test_an_eirp_column_counts(lab):
    message = refusal(lab, f"{PLAIN},EIRP (dBm)\nb,2412,30,39\n", tolerance="0 dB")
    assert "an EIRP of 39.00 dBm, but an EIRP of 33.00 dBm is evaluated" in message


@pytest.mark.parametrize("name", ["e.csv", "e.xlsx"])
def test_an_export_keeps_its_tolerance(lab, name):
    modes = [{"name": "m", "channels": ["2437 MHz"], "target": "27 ± 2 dBm"}]
    failed = api.evaluate(device(lab, antennas=["3 dBi"] * 2, modes=modes))
    assert failed.worst_ratio == pytest.approx(1.262, abs=1e-3)
    api.report(failed, name)
    with pytest.raises(api.InputError, match=r"states 32.01 dBm, but 30.01 dBm"):
        api.evaluate(device(lab, antennas=["3 dBi"] * 2), powers=name)
    again = api.evaluate(device(lab, antennas=["3 dBi"] * 2, tolerance="2 dB"), powers=name)
    assert again.worst_ratio == pytest.approx(1.262, abs=1e-3)


FACTORY_LOG = """Transmit checks
Test,Tx Mode,Ant,Frequency,Channel,Power,Power Error,Frequency Error Hz,Pass/Fail
1.1,802.11n,0,2412,1,19.96,-0.04,-2861.9,Pass
1.2,802.11n,1,2412,1,19.93,-0.07,-2813.7,Pass
Receive sweep
Test,Rx Mode,Ant,Frequency,Channel,Power Level,PER,Pass/Fail
2.1,802.11n,0,2412,1,-55,0,Pass
2.2,802.11n,1,2412,1,-55,0,Pass
"""


@pytest.mark.parametrize("more", [[], ["Power Level=ignore"]])
def test_the_receive_section_of_a_factory_log_is_passed_over(lab, more):
    columns = ["Power=power:dBm", "Frequency=frequency:MHz", *more]
    (result,) = evaluate(lab, FACTORY_LOG, *columns, antennas=["2 dBi"] * 2).results
    assert (result.verdict, result.density_mw_cm2) == ("pass", pytest.approx(0.1245, abs=1e-4))


def test_a_logged_table_is_compared_again_with_the_options_of_its_day(lab):
    text = f"{PLAIN},Gain (dBi),Peak (W)\nb,2412,30,9,50\n"
    assert evaluate(lab, text, "Peak (W)=ignore", antennas=["9 dBi"]).verdict == "fail"
    assert api.evaluate(device(lab, "40 cm", ["9 dBi"]), run=1).verdict == "pass"
    for run in (1, 2):
        with pytest.raises(api.InputError, match=r"states 9.00 dBi, but 3.00 dBi"):
            api.evaluate(device(lab), run=run)


# With 30 dBm, 3 dBi and a duty cycle of 50 %, the device is at 19.8 % of the limit. Each of these is over it.
FACTS = {
    **dict.fromkeys(("Tune-up power", "Max. tune-up", "Target", "Peak power", "Total power"), "power"),
    **dict.fromkeys(("EIRP", "E.I.R.P.", "Max e.i.r.p", "Radiated power", "PIRE"), "eirp"),
    **dict.fromkeys(("ERP", "Maximum ERP"), "erp"),
    **dict.fromkeys(("Antenna Gain", "Max. antenna gain", "Directional gain", "G"), "gain"),
    **dict.fromkeys(("Tolerance", "Tune-up tolerance"), "tolerance"),
    **dict.fromkeys(("Power density", "Pd", "S"), "density"),
    **dict.fromkeys(("Distance", "Separation distance", "Min. distance"), "distance"),
    "Field strength": "field",
    "MPE ratio": "ratio",
    "Safe distance": "safe",
    "Beamforming gain": "array",
}
SPELLINGS = {
    "power": [(38, "dBm"), (6310, "mW"), (6.3, "W"), (8, "dBW"), ("30±8", "dBm")],
    "eirp": [(41, "dBm"), (12600, "mW"), (12.6, "W"), (11, "dBW"), (0.0126, "kW")],
    "erp": [(38.5, "dBm"), (7.1, "W")],
    "gain": [(11, "dBi"), (8.5, "dBd"), ("9±2", "dBi")],
    "tolerance": [(8, "dB"), ("±8", "dB"), ("+8/-1", "dB"), (500, "%")],
    "density": [(1.5, "mW/cm²"), (15, "W/m2"), (1500, "µW/cm^2")],
    "distance": [(5, "cm"), (50, "mm"), (0.05, "m")],
    "field": [(75, "V/m"), (137, "dBµV/m"), (0.2, "A/m")],
    "ratio": [(150, "%")],
    "safe": [(25, "cm"), (0.25, "m")],
    "array": [(8, "dB")],
}


def with_fact(seeded):
    """The passing rows, with one over-limit fact somewhere in them or in their workbook."""
    label = seeded.choice(list(FACTS))
    value, unit = seeded.choice(SPELLINGS[FACTS[label]])
    heading = seeded.choice(["{} ({})", "{} [{}]", "{}\n({})"]).format(label, unit)
    heading, cell = seeded.choice([(heading, value), (label, f"{value} {unit}"), (label, f"{value}{unit}")])
    sentence = seeded.choice(["{}: {} {}", "Note: the {} is {} {}.", "* {} = {}{}"]).format(
        label, value, unit
    )
    rows = [list(row) for row in ROWS]
    at, row = seeded.randint(1, 3), seeded.randint(1, 3)

    def with_column(heading, cell):
        cells = [heading, *(cell if index == row else None for index in (1, 2, 3))]
        return [[*old[:at], new, *old[at:]] for old, new in zip(rows, cells, strict=True)]

    block = seeded.choice(
        [
            [[sentence]],
            [[heading, cell]],
            [[label, value, unit]],
            [[heading], [cell]],
            [["Model", heading], ["X-1", cell]],
            [[*HEAD[:2], heading], [*rows[row][:2], cell]],
            [["Band", heading], ["2.4 GHz", cell]],
            [HEAD, ["n", 5180, 38]],
            [["Frequency (MHz)", "EIRP (W)"], [915, 12.6]],
            [["n", 5180, 38]],
        ]
    )
    return seeded.choice(
        [
            *[with_column(heading, cell)] * 3,
            with_column("Remarks", sentence),
            with_column(None, seeded.choice([value, f"{value} {unit}", sentence])),
            [*rows, [seeded.choice(["Max", "Worst case", "Total", "Note:"]), None, 38]],
            [*block, [], *rows],
            [*rows, [], *block],
            [*rows[:2], *block[:1] * (len(block) == 1), *rows[2:], [], *block * (len(block) > 1)],
            {"Powers": rows, seeded.choice(["More", "Hidden"]): block},
            {"Cover": block, "Powers": rows},
        ]
    )


def verdict_of(lab, file, content):
    try:
        return api.evaluate(file, powers=table(lab, content)).verdict
    except api.InputError:
        return "refused"


def test_an_over_limit_fact_anywhere_never_gives_a_pass(lab):
    file = api.load_device(device(lab, duty_cycle="50 %"))
    assert api.evaluate(file, powers=table(lab, ROWS)).worst_ratio == pytest.approx(10**3.3 / 2 / SPHERE_CM2)
    seeded = random.Random(12)
    contents = [with_fact(seeded) for _ in range(300)]
    assert [each for each in contents if verdict_of(lab, file, each) in ("pass", "near")] == []


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (f"{PLAIN},Duty cycle (%)\nb,2412,36,100", {"duty_cycle": "25 %"}),
        (f"{PLAIN},Duty cycle\nb,2412,36,0.9", {"duty_cycle": "25 %"}),
        (f"{PLAIN},Duty\nb,2412,36,continuous", {"duty_cycle": "25 %"}),
        (f"{PLAIN},Duty factor (dB)\nb,2412,36,-0.5", {"duty_cycle": "25 %"}),
        (f"Duty cycle: 100 %\n{PLAIN}\nb,2412,36", {"duty_cycle": "25 %"}),
        ("Frequency (MHz),Time-averaged power (dBm)\n2412,36", {"duty_cycle": "25 %"}),
        (f"{PLAIN},Test duty cycle (%)\nb,2412,30,25", {}),
        (f"{PLAIN},Feed loss (dB)\nb,2412,36,0.5", {"feed_loss": "4 dB"}),
        (f"{PLAIN},Number of antennas\nb,2412,30,4", {}),
        (f"{PLAIN},Population\nb,2412,36,General", {"exposure": {"population": "occupational"}}),
        (f"{PLAIN},EIRP at high temperature (dBm)\nb,2412,30,39", {}),
        (f"{PLAIN},EIRP incl. margin (dBm)\nb,2412,30,39", {}),
        (f"{PLAIN},Effective radiated power (dBm)\nb,2412,30,36", {}),
        (f"{PLAIN},EIRP PSD (dBm/MHz)\nb,2412,30,39", {}),
        (f"{PLAIN},Power density (dBm/cm2)\nb,2412,30,3", {}),
        (f"{PLAIN},Tune-up tolerance (dBm)\nb,2412,30,6", {}),
        (f"{PLAIN},±\nb,2412,30,6", {}),
        (f"{PLAIN},Test distance (cm)\nb,2412,30,5", {}),
        (f"{PLAIN}\nb,2412,30\n,,,,39", {}),
        (f"{PLAIN}\nb,2412,30\nNote: the power may be 6 dB higher in production", {}),
        (f"Used at 5 cm from the body\n{PLAIN}\nb,2412,30", {}),
        ({"One": ROWS, "Two": [["Frequency (MHz)", "Mode", "Wert"], [5180, "a", 39]]}, {}),
        (f"{PLAIN},Boost (dB)\nb,2412,30,6", {}),
        (f"{PLAIN},Peak\nb,2412,30,36", {}),
        (f"{PLAIN},EIRP\nb,2412,30,39", {}),
        (f"{PLAIN},EIRP (dBm)\nb,2412,30,3 9x", {}),
        (f"{PLAIN},Power density (W/cm2)\nb,2412,30,0.002", {}),
        (f"{PLAIN},S at 1 m (W/m2)\nb,2412,30,0.6", {}),
        (f"{PLAIN},Gain (numeric)\nb,2412,30,8", {}),
        (f"{PLAIN},Gain (dBi)\nb,2412,30,3 / 9", {}),
        (f"{PLAIN},Target (dBm)\nb,2412,30,33\nTolerance: ±2 dB", {}),
        (f"{PLAIN},Target (dBm),Tolerance (dB)\nb,2412,30,30,1\nb,2437,33,,2", {}),
        (f"{PLAIN} with the 9 dBi antenna\nb,2412,30", {}),
        (f"{PLAIN}\nb (9 dBi),2412,30", {}),
        (f"{PLAIN}\nb,2412,30\nCable loss of 6 dB is not included", {}),
        (f"{PLAIN},Ant\nb,2412,27,1\nb,2412,27,2\nb,2412,33,1+2", {"antennas": ["3 dBi"] * 2}),
        (f"{PLAIN},Ant,EIRP (dBm)\nb,2412,27,1,35\nb,2412,27,2,35", {"antennas": ["3 dBi"] * 2}),
        (f"{PLAIN},Ant,Gain (dBi)\nb,2412,27,1,5\nb,2412,27,2,5", {"antennas": ["3 dBi"] * 2}),
    ],
)
def test_what_else_says_that_it_radiates_more_is_refused(lab, text, keys):
    assert re.search("With the table.s figure|is unclear", refusal(lab, text, **keys))


HARMLESS_COLUMNS = {
    "EIRP (dBm)": 33, "ERP (W)": 1.22, "EIRP limit (dBm)": 53, "Max allowed EIRP (dBm)": 53,
    "Duty cycle (%)": 25,
    "Power density (mW/cm²)": 0.397, "Limit (mW/cm²)": 1, "MPE ratio": 0.397, "Safe distance (cm)": 12.6,
    "Min. distance (cm)": 12.6, "Compliance distance (cm)": 20, "Temperature (°C)": 45, "Humidity (%)": 60,
    "SNR (dB)": 40, "EVM (%)": 3, "Margin (dB)": 12, "Power setting": 80, "Serial": 1234,
    "Data rate (Mbps)": 54, "Frequency tolerance (ppm)": 20, "Power consumption (W)": 12, "Voltage (V)": 48,
    "PSD (dBm/MHz)": 17, "Attenuator (dB)": 30, "Date": "2026-03-09", "Remarks": "limit is 4 W",
    "": "worst",
}  # fmt: skip
HARMLESS_LINES = [
    "Limit: 36 dBm (4 W) conducted, 53 dBm EIRP",
    "Note: the cable loss of 21.5 dB is included",
    "Measurement uncertainty: ±4.5 dB",
    "If the antenna gain exceeds 16 dBi, the power shall be reduced",
    "Model: AP-500W",
    "The EIRP shall not exceed 53 dBm",
    "Power supply: 12 V, 24 W",
    "Temperature: 45 °C, humidity 60 %",
    "Antenna gain: 3 dBi; separation distance: 20 cm; EIRP 2 W",
    "Tested 2026-03-09 at 10:45 by lab 12",
]
HARMLESS_SHEETS = {
    "Equipment": [["Equipment", "Model", "Serial", "Range"], ["Power sensor", "N1921A", 1234, "44 dBm"]],
    "Path loss": [["Frequency (MHz)", "Loss (dB)"], [2400, 21.5], [2500, 22]],
    "Antenna": [["Frequency (MHz)", "Gain (dBi)"], [2400, 2.8], [5500, 12]],
    "Limits": [["Frequency range (MHz)", "Power density (mW/cm²)"], ["0.3-1.34", 100], ["1500-100000", 1]],
    "Receiver": [["Frequency (MHz)", "Level (dBm)"], [2412, -82]],
    "Empty": [],
}


def test_what_plainly_cannot_matter_changes_nothing(lab):
    rows = [[*HEAD, *HARMLESS_COLUMNS], *([*row, *HARMLESS_COLUMNS.values()] for row in ROWS[1:])]
    rows = [
        *([line] for line in HARMLESS_LINES),
        *rows,
        ["Max", None, 30],
        ["Sum", None, 90],
        ["Limit", None, 53],
    ]
    result = evaluate(lab, {"Powers": rows, **HARMLESS_SHEETS})
    assert [each.ratio for each in result.results] == [pytest.approx(10**3.3 / SPHERE_CM2)] * 3
    assert "table-states-more" not in codes(result)


@pytest.mark.parametrize(
    ("content", "role"),
    [
        (f"{PLAIN},Site,Rate,Tester,Gain (dBi),G\nb,2412,30,roof,1,X,3,12", "ignore"),
        ("Mode,Frequency (MHz),Peak (dBm),Avg (dBm),C\nb,2412,33,30,x", "ignore"),
        (f"{PLAIN},EIRP (dBm),ERP (W),Gain (dBi),Tolerance (dB)\nb,2412,30,45,20,12,6", "ignore"),
        (f'{PLAIN},"Gain of $HOME ""W"" (dBi)"\nb,2412,30,12', "ignore"),
        ({"One": ROWS, "Two": [["Frequency (MHz)", "Power (dBm)"], [5180, 30, 7]]}, "ignore"),
        ({"One": ROWS, "Two": [["Band", "Model", "Gain (dBi)"], ["2.4 GHz", "X", 12]]}, "ignore"),
        ({"One": ROWS, "Two": [["Mode", "Power (dBm)", "Frequency"], ["a", 30, 5180]]}, "frequency"),
        ("b,2412,30\nb,2437,30", "(frequency|power)"),
        ("Betrieb,Träger,Wert\nb,2412,30", "(frequency|power)"),
        ("Mode,Frequency (MHz),Ant 3 (dBm)\nb,2412,30", "chain"),
        ("MODE,FREQUENCY (MHZ),POWER (MW)\nb,2412,1000", "power"),
        (f"{PLAIN},Antenna\nb,2412,30,PCB", "ignore"),
    ],
)
def test_advice_works_when_followed(lab, content, role):
    message = refusal(lab, content)
    options = advised(message, role)
    assert options
    result = evaluate(lab, content, *(options[:1] if "could both be" in message else options))
    assert {each.chains_dbm for each in result.results} == {(30,)}
    assert len(result.results) >= (3 if isinstance(content, dict) else 1)


@pytest.mark.parametrize(
    ("text", "chains"),
    [
        (f"{PLAIN},Tune-up\nb,2412,30,36", 1),
        ("Frequency (MHz),Ant 1 (dBm),Tune-up (dBm)\n2412,30,36", 1),
        ("Frequency (MHz),Ant 1 (dBm),Ant 2 (dBm),Ant 2 tune-up (dBm)\n2412,20,20,36", 2),
        ("Frequency (MHz),Ant,Power (dBm),Tune-up (dBm)\n2412,1,20,36\n2412,2,20,36", 2),
    ],
)
def test_a_column_can_be_evaluated_as_advised(lab, text, chains):
    antennas = ["3 dBi"] * chains
    (option,) = advised(refusal(lab, text, antennas=antennas), "(power|chain)")
    assert evaluate(lab, text, option, antennas=antennas).results[0].chains_dbm[-1] == 36


@pytest.mark.parametrize(
    ("heading", "peak"), [("Peak power", True), ("Power", False), ("Peak of the average power", False)]
)
def test_a_heading_says_whether_the_powers_are_peak_powers(lab, heading, peak):
    assert evaluate(lab, f"Frequency (MHz),{heading} (dBm)\n2412,10").emissions[0].peak is peak


def test_a_guessed_encoding_gets_a_note_for_each_file(lab):
    (file := device(lab)).write_bytes(file.read_bytes() + "# Prüfling\n".encode("cp1252"))
    (powers := lab.folder / "t.csv").write_bytes(f"{PLAIN}\nπ/4,2412,10".encode())

    def guessed():
        return [
            note.text for note in api.evaluate(file, powers=powers).notes if note.code == "encoding-guessed"
        ]

    assert [text.split()[0] for text in guessed()] == ["device.yaml"]
    powers.write_bytes(f"{PLAIN}\nGröße,2412,10".encode("cp1252"))
    assert "t.csv does not say how it is encoded, and was read as cp1252" in guessed()[1]


def test_a_distance_is_compared_with_the_radios_own(lab):
    radios = [{"name": "W", "antennas": ["3 dBi"], "distance": "40 cm"}]
    file = lab.write(
        "own.yaml", {"device": {"name": "X"}, "exposure": {"distance": "20 cm"}, "radios": radios}
    )
    with pytest.raises(api.InputError, match=r"states 20.00 cm, but 40.00 cm"):
        api.evaluate(file, powers=table(lab, f"{PLAIN},Distance (cm)\nb,2412,36,20"))


def test_an_export_for_both_populations_reads_back_without_a_word(lab):
    file = device(
        lab, exposure={"population": ["occupational", "general"]}, duty_cycle="50 %", feed_loss="1 dB"
    )
    first = api.evaluate(file, powers=table(lab, ROWS))
    api.report(first, "e.xlsx")
    again = api.evaluate(file, powers="e.xlsx")
    assert [each.ratio for each in again.results] == pytest.approx([each.ratio for each in first.results])
    assert "table-states-more" not in codes(again)
