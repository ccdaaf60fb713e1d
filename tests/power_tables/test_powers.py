import subprocess
import sys

import pytest

from mpe_bench.errors import InputError
from mpe_bench.power_tables.powers import read_power_table

CLEAN = "mode,frequency_mhz,chain0_dbm,chain1_dbm\nb,2412,16.2,16.4\nb,2437,20,-1.5\ng,2412,14,10\n"
POWERS = [("b", 2412, {0: 16.2, 1: 16.4}), ("b", 2437, {0: 20, 1: -1.5}), ("g", 2412, {0: 14, 1: 10})]
BODY = CLEAN.partition("\n")[2]


def read(text, *columns):
    return read_power_table(text.encode() if isinstance(text, str) else text, "t.csv", columns=columns)


def powers(text, *columns):
    rows = read(text, *columns).rows
    return [(row.mode, row.frequency_mhz, pytest.approx(row.chains_dbm, abs=1e-3)) for row in rows]


def codes(text):
    return [note.code for note in read(text).notes]


def test_clean_table():
    table = read("radio,mode,frequency_mhz,chain0_dbm\nWLAN,802.11,2412,16.2\n")
    (row,) = table.rows
    assert (row.where, row.radio, row.mode, row.channel) == ("t.csv, line 2", "WLAN", "802.11", None)
    assert (row.frequency_mhz, row.frequency_high_mhz, row.chains_dbm) == (2412, None, {0: 16.2})
    assert (table.notes, table.simulated, row.declared, row.uncertainty_db) == ([], False, False, None)
    assert table.columns[3] == "column D 'chain0_dbm': power of chain 0 (dBm)"


FORMS = {
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16 and tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "code page": ("Prüfung ± 1 dB\n" + CLEAN).encode("cp1252"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "carriage returns": CLEAN.replace("\n", "\r"),
    "titles, blanks and footnotes": "Conducted power\nDate:,2026-03-09\n\n"
    + CLEAN.replace("g,", "\n,,,\ng,")
    + "\nNote 1: cable loss is included\n* worst case,,,\nMax,,20,16.4\n",
    "repeated header": CLEAN.replace("g,", CLEAN.partition("\n")[0] + "\ng,"),
    "units row": "Mode,Frequency,Chain 0,Chain 1\n,(MHz),(dBm),(dBm)\n" + BODY,
    "a row of dashes": CLEAN.replace("dbm\n", "dbm\n,-,-,-\n"),
    "group heading": "Mode,Freq. (MHz),Output Power (dBm),\n,,Ant 1,Ant 2\n" + BODY,
    "numbers under a heading": "Mode,Freq. (MHz),Chain power (dBm),\n,,0,1\n" + BODY,
    "wrapped headings": 'MODE,"Frequency\n[MHz]","ANT1\n[dbm]","ANT2\n[dbm]"\n' + BODY,
    "letters": "Test Mode,Tx Frequency (MHz),Port A (dBm),Port B (dBm)\n" + BODY,
    "main and aux": "Mode,Channel Freq. (MHz),Main (dBm),Aux (dBm)\n" + BODY,
    "camel case": "Mode,FrequencyMHz,Chain0dBm,Chain1dBm\n" + BODY,
    "chains out of order": "Ant 2 (dBm),Ant 1 (dBm),Mode,f (GHz)\n16.4,16.2,b,2.412\n-1.5,20,b,2.437\n"
    "10,14,g,2.412",
    "units in cells": "Mode,Frequency,Chain 0,Chain 1\nb,2.412 GHz,16.2dBm,16.4 dbm\n"
    "b,2 437 ㎒,100 mW,−1.5\xa0dBm\ng,2412MHz,14 ㏈m,0.01 W\n",
    "thousands commas": CLEAN.replace("2412", '"2,412"').replace("2437", '"2,437"'),
    "thousands points": CLEAN.replace(",", ";").replace(".", ",").replace(";24", ";2.4"),
    "blank modes": CLEAN.replace("b,2437", ",2437"),
    "ditto": CLEAN.replace("b,2437", "〃,2437"),
    "modes on their own lines": "f (MHz),Ant 1 (dBm),Ant 2 (dBm)\nb\n2412,16.2,16.4\n2437,20,-1.5\ng\n"
    "2412,14,10\n",
    "a table per mode": "b\nf (MHz),Ant 1 (dBm),Ant 2 (dBm)\n2412,16.2,16.4\n2437,20,-1.5\n\n"
    "g\nf (MHz),Ant 1 (dBm),Ant 2 (dBm)\n2412,14,10\n",
    "long": "Mode,Frequency (MHz),Antenna,Power (dBm)\nb,2412,Ant 1,16.2\n,,Ant 2,16.4\n,,Ant 1+2,19.31\n"
    ",2437,Ant 1,20\n,,Ant 2,-1.5\ng,2412,Ant 1,14\n,,Ant 2,10\n",
    "long by chain": "mode,chain,frequency_mhz,power_dbm\nb,A,2412,16.2\n,,2437,20\n,B,2412,16.4\n"
    ",,2437,-1.5\n"
    "g,A,2412,14\n,B,2412,10\n",
    "sideways": "Mode,b,b,g\nFrequency (MHz),2412,2437,2412\nChain 0 (dBm),16.2,20,14\n"
    "Chain 1 (dBm),16.4,-1.5,10\n",
    "markdown": "| Mode | f (MHz) | Ant 1<br>(dBm) | Ant 2<br>(dBm) |\n|---|---|---|---|\n"
    + "".join(f"| {line.replace(',', ' | ')} |\n" for line in BODY.splitlines()),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_powers(form):
    assert powers(FORMS[form]) == POWERS
    assert "table-total-disagrees" not in codes(FORMS[form])


def test_mode_on_its_middle_row():
    rows = [f"{mode if mhz == 2437 else ''},{mhz},10" for mode in "bg" for mhz in (2412, 2437, 2462)]
    table = read("\n".join(["Mode,Frequency (MHz),Power (dBm)", *rows]))
    assert [row.mode for row in table.rows] == list("bbbggg")


def test_a_mode_does_not_continue_into_the_next_radio():
    table = read("radio,mode,frequency_mhz,chain0_dbm\nWLAN,b,2412,1\nBLE,,2402,2\n")
    assert [row.mode for row in table.rows] == ["b", None]


@pytest.mark.parametrize("empty", ["", "N/A", "NA", "n/a", "--", "-", "—", "/", "-/-", "#N/A", "not tested"])
def test_not_measured_is_never_zero(empty):
    table = read(f"mode,frequency_mhz,chain0_dbm,chain1_dbm\nb,2412,0,{empty}\nb,2437,{empty},{empty}\n")
    assert [row.chains_dbm for row in table.rows] == [{0: 0, 1: None}, {0: None, 1: None}]


def test_channels_and_ranges():
    first, second = read("Mode,Channel,Frequency (MHz),Power (mW)\nb,6.0,,100\nLE,,2402~2480,1\n").rows
    assert (first.channel, first.frequency_mhz, first.chains_dbm) == ("6", None, {0: 20})
    assert (second.frequency_mhz, second.frequency_high_mhz) == (2402, 2480)


def test_a_bare_frequency_beside_channels_is_in_mhz_and_says_so():
    table = read("Channel,Frequency,Power (dBm)\n1,2412,10\n")
    assert (table.rows[0].frequency_mhz, table.notes[0].code) == (2412, "table-unit-assumed")


def test_results_are_not_chains():
    heading = "Freq (MHz),Ant 1 (dBm),Ant 2 (dBm),Ant 1+2 (dBm),Total (mW),Limit (dBm),EIRP (dBm),"
    heading += "Margin (dB),Result"
    table = read(f"{heading}\n2412,10,10,13.01,20,30,16,17,Pass\n")
    assert (table.rows[0].chains_dbm, table.notes) == ({0: 10, 1: 10}, [])
    assert "column F 'Limit (dBm)': ignored" in table.columns


def test_a_wrong_total_gets_a_note():
    (note,) = read("Freq (MHz),Ant 1 (dBm),Ant 2 (dBm),Total (dBm)\n2412,10,10,14.77\n").notes
    assert note.prominent
    assert "line 2 states 14.77 dBm, but its chains add up to 13.01 dBm" in note.text


def test_a_correction_that_is_not_applied_gets_a_note():
    assert codes("Freq (MHz),Power (dBm),Duty factor (dB)\n2412,10,3\n") == ["table-correction-ignored"]


@pytest.mark.parametrize("line", ["Max,,20,16.4", "Total,7261,50.2,24.9", "# b,2462,1,1"])
def test_numbers_outside_the_table_get_a_note(line):
    assert powers(CLEAN + line) == POWERS
    assert codes(CLEAN + line) == ["table-skipped-lines"]


@pytest.mark.parametrize(
    "heading",
    ["Max tune-up power (dBm)", "Max. Conducted Power incl. tune-up (dBm)", "Result[dBm]", "Target (dBm)"],
)
def test_the_only_power_is_read_under_another_name_and_says_so(heading):
    text = f"TestMode,Antenna,Frequency[MHz],{heading},Limit[dBm],Verdict\n11B,Ant1,2412,15,<=30,PASS\n"
    assert powers(text) == [("11B", 2412, {0: 15})]
    (note,) = read(text).notes
    assert (note.code, heading in note.text) == ("table-power-assumed", True)


@pytest.mark.parametrize("cell", ["15±1", "15 +1/-2 dBm", "15dBm (Tolerance: +/- 1dB)"])
def test_a_power_with_a_tolerance_is_read_at_its_upper_end(cell):
    text = f"Mode,Frequency (MHz),Power (dBm)\nb,2412,{cell}\n"
    assert (powers(text), codes(text)) == ([("b", 2412, {0: 16})], ["table-upper-end"])


def test_without_a_table_the_real_headings_are_listed():
    with pytest.raises(
        InputError, match=r"only 'Mode', 'Frequency \(MHz\)', 'EIRP \(dBm\)' in t.csv, line 1"
    ):
        read("Mode,Frequency (MHz),EIRP (dBm)\n802.11g,2412,20\n")


def test_a_repeated_row_is_read_once():
    assert powers(CLEAN + "g,2412,14,10\n") == POWERS
    assert codes(CLEAN + "g,2412,14,10\n") == ["table-repeated-rows"]


HEAD = "Mode,Frequency (MHz),"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "b,2412,16.3,16.4\n", "line 5: chain 0 has 16.3 dBm here, but 16.2 dBm .* line 2"),
        (CLEAN + "g,2437,1O.2,3\n", "line 5, column C 'chain0_dbm': '1O.2' is not a power"),
        (CLEAN + "g,2437,inf,3\n", "line 5, column C"),
        (CLEAN + "g,2437,1620,3\n", "line 5, column C .* out of range"),
        (CLEAN + "g,2437,16,2,16,4\n", "column E has numbers but no heading"),
        (CLEAN + "g,,16,3\n", "line 5: this row has no frequency"),
        (CLEAN + "g,24x7,16,3\n", "line 5, column B"),
        (CLEAN + "Max power,24x7,16,3\n", "line 5, column B"),
        (HEAD + "Chain 0\nb,2412,16\n", "line 2, column C.*'16 dBm'.*C=power:dBm"),
        ("Mode,Frequency,Power (dBm)\nb,2412,16\n", "B=frequency:MHz"),
        (HEAD + 'Power (mW)\nb,2412,"1,250"\n', "does '1,250' mean 1.250 or 1250"),
        (HEAD + "Peak power (dBm),Average power (dBm)\nb,2412,19,16\n", "could both be the power"),
        (HEAD + "Ant 1 peak (dBm),Ant 1 avg (dBm)\nb,2412,19,16\n", "could both be the power of chain 0"),
        (HEAD + "Ant 2 (dBm),Ant 4 (dBm)\nb,2412,19,16\n", "the chains start at 2"),
        (HEAD + "Ant 1 (dBm),Aux (dBm),Port A (dBm)\nb,2412,19,16,1\n", "could both be the power of chain 0"),
        (HEAD + "Antenna,Power (dBm)\nb,2412,PCB,16\n", "'PCB' is not a chain"),
        (HEAD + "Antenna,Power (dBm)\nb,2412,1TX,16\nb,2412,2TX,19\n", "'1TX' is not a chain"),
        (HEAD + "Total power (dBm)\nb,2412,16\n", "found no table"),
        (HEAD + "EIRP (dBm)\nb,2412,16\n", "found no table"),
        (HEAD + "PSD (dBm/MHz)\nb,2412,6\n", "found no table"),
        (HEAD + "Power (dBm)\n,2412,1\n,2437,1\n,2462,1\nb,2467,1\n", "not clear which label applies"),
        ("", "found no table"),
        (BODY, "no row of headings"),
    ],
)
def test_what_is_unclear_is_refused(text, message):
    with pytest.raises(InputError, match=message) as refusal:
        read(text)
    assert str(refusal.value).startswith("t.csv")


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (
            "Betrieb,Träger,Links,Rechts\n" + BODY,
            ["Betrieb=mode", "träger=frequency:MHz", "Links=chain0:dBm", "Rechts=chain1:dBm"],
        ),
        (BODY, ["A=mode", "B=frequency:MHz", "C=chain0:dBm", "D=chain1:dBm"]),
        (HEAD + "Ant 2 (dBm),Ant 4 (dBm)\n" + BODY, ["Ant 2 (dBm)=chain0", "Ant 4 (dBm)=chain1"]),
        (HEAD + "Chain 0,Chain 1\n" + BODY, ["C=power:dBm", "D=power:dBm"]),
    ],
)
def test_columns_can_be_chosen(text, columns):
    assert powers(text, *columns) == POWERS


def test_choosing_between_rivals():
    text = HEAD + "Peak power (dBm),Average power (dBm)\nb,2412,19,16\n"
    assert powers(text, "C=ignore") == [("b", 2412, {0: 16})]
    assert powers(text, "Average power (dBm)=power") == [("b", 2412, {0: 16})]


def test_an_ignored_chain_does_not_renumber_the_others():
    assert powers(CLEAN, "chain0_dbm=ignore")[0] == ("b", 2412, {1: 16.4})


def test_two_columns_make_one_mode():
    text = "Mode,BW,Frequency (MHz),Power (dBm)\nn,HT20,2437,1\nn,HT40,2437,2\n"
    assert [mode for mode, _, _ in powers(text, "Mode=mode", "BW=mode")] == ["n HT20", "n HT40"]


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("mode", "write it as in"),
        ("mode=mood", "did you mean 'mode'"),
        ("chain2_dbm=chain2", "names no column 'chain2_dbm'"),
        ("C=power:MHz", "power takes dBm"),
    ],
)
def test_a_wrong_choice_is_refused(option, message):
    with pytest.raises(InputError, match=message):
        read(CLEAN, option)


def test_a_clean_csv_needs_no_heavy_library():
    heavy = {"numpy", "pydantic", "python_calamine", "charset_normalizer", "yaml"}
    code = (
        "import sys; from mpe_bench.power_tables.powers import read_power_table; "
        f"read_power_table({CLEAN.encode()!r}, 't'); print(sorted({heavy!r} & sys.modules.keys()))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == "[]"
