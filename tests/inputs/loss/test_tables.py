import io
from contextlib import suppress

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mpe_bench.errors import InputError
from mpe_bench.formats.limits import MAX_LOSS_BYTES, MAX_LOSS_LINES, MAX_LOSS_VALUES
from mpe_bench.inputs.loss import read_loss

HEAD = "Frequency (MHz),Loss (dB)\n"
CHAINS = "Freq (MHz),Chain 0 (dB),Phase (deg),Chain 1 (dB)\n1000,1,10,2\n3000,2,20,4\n"
KEYSIGHT = (
    'Amplitude Correction\n"Cable, blue"\n\nA.02.06,N9020A\nP13 EA3,01\nFrequency Unit,MHz\n'
    "Antenna Unit,None\nFrequency Interpolation,Linear\nDATA\n1000.000000,1.50\n3000.000000,2.50\n"
)
TRANSDUCER = (
    "sep=;\nType;RS_TransducerFactor;\nFileFormatVersion;1.00;\nName;Cable\nXAxisScaling;LINEAR\n"
    "YAxisUnit;LEVEL_DB\nNoOfPoints;2\n1000000000;1,500000\n3000000000;2,500000\n"
)
SECTION = "Frequency[MHz],Level[dB]\n1000,1.5\n3000,2.5\n"
ANRITSU = f"[Header]\nVersion,1.1.0.1\nComment,\n\n[Tx]\n{SECTION}\n[Rx]\n{SECTION}"
# Each holds 1.5 dB at 1000 MHz and 2.5 dB at 3000 MHz.
FORMS = {
    "plain": HEAD + "1000,1.5\n3000,2.5\n",
    "negative": HEAD + "1000,−1.5\n3000,-2.5",
    "decimal commas": "Frequenz [GHz];Dämpfung [dB]\n1,000;1,5\n3,000;2,5\n",
    "thousands commas": HEAD + '"1,000",1.5\n"3,000",2.5\n',
    "thousands points": "f/MHz;Loss\n1.000;1,5\n3.000;2,5\n",
    "tabs": "frequency_khz\tloss_db\n1e6\t1.5\n3e6\t2.5\n",
    "spaces": "Frequency (MHz)  Loss (dB)\n 1000   1.5\n 3000   2.5\n",
    "units in cells": "Frequency,Loss\n1 GHz,1.5 dB\n3000㎒,2.5dB\n",
    "two heading rows": "Frequency,Cable loss\n(GHz),(dB)\n1,1.5\n3,2.5\n",
    "titles": "Cable 7, blue\nStart frequency,1000\n\n" + HEAD + "1000,1.5\n\n3000,2.5\n* at 23 °C, dry\n",
    "comments": "# a sweep\n# Freq (GHz),Loss (dB)\n1,1.5\n#2,9\n3,2.5\n",
    "margins": ",Frequency (MHz),Loss (dB),,\n,1000,1.5,,\n,3000,2.5,,\n",
    "other columns": "#,Loss (dB),Return loss (dB),Freq (MHz),VSWR\n1,1.5,20,1000,1.2\n2,2.5,18,3000,1.3\n",
    "analyser": "!CSV A.01.01\nBEGIN CH1_DATA\nFreq(Hz),S21(DB),S21(DEG)\n1e9,-1.5,9\n3e9,-2.5,8\nEND\n",
    "any order, repeated": HEAD + "3000,2.5\n1000,1.45\n" + HEAD + "1000,1.5\n",
    "a gap": HEAD + "1000,1.5\n1500,N/A\n2000,\n3000,2.5\n",
    "bare MHz": "1000,1.5,1.50\n3000,2.5,2.5\n",
    "bare Hz, with phase": "1000000000,-1.5,-170\n3000000000,-2.5,120\n",
    "Keysight": KEYSIGHT,
    "Keysight in Hz": "Amplitude Correction\n\n\n\n\nDATA\n1000000000,1.5\n3000000000,2.5\n",
    "R&S": TRANSDUCER,
    "Anritsu": ANRITSU,
}


def read(text, **options):
    return read_loss(text.encode(), "cable.csv", **options)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_forms(form, encoding):
    curve = read_loss(FORMS[form].replace("\n", "\r\n").encode(encoding), "cable.csv")
    assert [curve.at(mhz) for mhz in (1000, 1500, 3000)] == pytest.approx([1.5, 1.75, 2.5])


@pytest.mark.parametrize(
    ("form", "notes"),
    [
        ("plain", []),
        ("negative", ["negative and are taken as loss"]),
        ("a gap", ["no loss is given in line 3 and 1 more"]),
        ("other columns", ["the column 'Loss (dB)'"]),
        ("bare Hz, with phase", ["taken as phase", "taken as Hz", "negative"]),
        ("R&S", ["positive and are taken as loss"]),
    ],
)
def test_what_was_assumed_is_said(form, notes):
    for note, expected in zip(read(FORMS[form]).notes, notes, strict=True):
        assert note.startswith("cable.csv: ") and expected in note


@pytest.mark.parametrize("mhz", [999.999, 3000.001, float("nan")])
def test_it_never_extrapolates(mhz):
    with pytest.raises(InputError, match=r"cable\.csv gives the loss from 1000 to 3000 MHz only"):
        read(FORMS["plain"]).at(mhz)


def test_one_point_serves_only_its_own_frequency():
    curve = read(HEAD + "2412,1.5")
    assert curve.at(2412) == 1.5
    with pytest.raises(InputError, match="not at 2437 MHz"):
        curve.at(2437)


def test_noise_around_zero_is_no_gain():
    curve = read(HEAD + "0,-0.04\n1000,0.5\n")
    assert (curve.at(0), curve.at(1000)) == (0, 0.5)


@pytest.mark.parametrize(
    "text", [KEYSIGHT.replace("Linear", "Logarithmic"), TRANSDUCER.replace("LINEAR", "LOG")]
)
def test_a_logarithmic_axis_puts_the_middle_at_the_geometric_mean(text):
    assert read(text).at((1000 * 3000) ** 0.5) == pytest.approx(2)


@pytest.mark.parametrize(
    ("text", "options", "loss_db"),
    [
        (CHAINS, {"column": 0}, 1.5),
        (CHAINS, {"column": 1}, 3),
        (CHAINS, {"column": "chain1"}, 3),
        (CHAINS, {"column": "Chain 1 (dB)"}, 3),
        ("Freq (MHz),Blue\n1000,1\n3000,2\n", {"column": "Blue"}, 1.5),
        ("1000,1,2\n3000,2,4\n", {"column": 1}, 3),
        ("1,1\n3,2\n", {"frequency_unit": "ghz"}, 1.5),
        (ANRITSU.replace("2.5", "3.5", 1), {"column": "Tx"}, 2.5),
        (ANRITSU.replace("2.5", "3.5", 1), {"column": "rx"}, 2),
    ],
)
def test_options(text, options, loss_db):
    assert read(text, **options).at(2000) == loss_db


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", {}, "no rows"),
        ('<Cal><Measure Frequency="1000" Gain="-1.5"/></Cal>', {}, "no rows"),
        (HEAD + "1000,1.5\n3000,-2.5\n", {}, "mixed signs, 1.5 dB in line 2 and -2.5 dB in line 3"),
        (HEAD + "1000,1.5\n1000,2.5\n", {}, "line 3: .* contradicts 1.5 dB in line 2"),
        (HEAD + "1000,1,5\n3000,2,5\n", {}, "line 2: 3 cells"),
        (HEAD + "1OOO,1.5\n3000,2.5\n", {}, "line 2: '1OOO' is not a frequency"),
        (HEAD + "1000,1.5\n#VALUE!,2\n3000,2.5\n", {}, "line 3: '#VALUE!'"),
        (HEAD + "1000,1.5\n3000,2.5 dBm\n", {}, "line 3: .* not a value in dB"),
        (HEAD + "1000,1.5\nCable B\n3000,2.5\n", {}, "line 3: 'Cable B'"),
        ("Channel,Loss (dB)\n1,1.5\n11,2.5\n", {}, "line 1: found no headings"),
        ("1,1.5\n11,2.5\n", {}, "frequency_unit"),
        ("1000000,1.5\n3000000,2.5\n", {}, "frequency_unit"),
        ("Start (MHz),Stop (MHz),Loss (dB)\n2400,2500,1\n", {}, "look like frequencies"),
        ("Freq (MHz),Gain (dB)\n1000,20\n", {}, "is a gain"),
        ("Freq (MHz),S21\n1000,0.9\n", {}, "or a ratio"),
        *(
            (f"Freq (MHz),{heading}\n1000,5\n", {}, "none of .* is a loss in dB")
            for heading in ("Phase", "Level (dBm)", "Loss (dB/100 ft)", "AF (dB/m)", "S11 (dB)", "Loss (%)")
        ),
        (CHAINS, {}, "2 loss columns that differ, 0 is 'Chain 0"),
        (CHAINS, {"column": 2}, "0 to 1"),
        (CHAINS, {"column": "Phase"}, "no column of loss"),
        (CHAINS, {"column": 0, "frequency_unit": "GHz"}, "the file says MHz"),
        (CHAINS, {"ports": (1, 2)}, "for Touchstone"),
        (FORMS["bare MHz"], {"frequency_unit": "dB"}, "expected Hz"),
        (KEYSIGHT.replace("None", "dBuV/m"), {}, "line 7: .*antenna factors"),
        (KEYSIGHT.replace("DATA\n", ""), {}, "DATA"),
        (TRANSDUCER.replace("LEVEL_DB", "LEVEL_DBUV_M"), {}, "line 6: .*only a factor in dB"),
        (TRANSDUCER.replace("Points;2", "Points;3"), {}, "line 7: .*2 points follow"),
        (ANRITSU.replace("2.5", "3.5", 1), {}, "column: Tx"),
    ],
)
def test_refusals_name_the_cause(text, options, cause):
    with pytest.raises(InputError, match=rf"^cable\.csv.*{cause}"):
        read(text, **options)


def test_limits():
    with pytest.raises(InputError, match="32 MiB"):
        read(" " * (MAX_LOSS_BYTES + 1))
    with pytest.raises(InputError, match="500,000 rows"):
        read("1,1\n" * (MAX_LOSS_LINES + 1))
    with pytest.raises(InputError, match="2,000,000 values"):
        read("1," * (MAX_LOSS_VALUES + 1))


def test_a_workbook_with_one_filled_sheet():
    book = openpyxl.Workbook()
    for row in (["Cable 7"], ["Frequency (GHz)", "Loss (dB)"], [2.412, 1.125], [2.462, 1.375]):
        book.active.append(row)
    other = book.create_sheet()
    book.save(content := io.BytesIO())
    assert read_loss(content.getvalue(), "cable.xlsx").at(2437) == pytest.approx(1.25)
    other.append(["Cable 8"])
    book.save(content := io.BytesIO())
    with pytest.raises(InputError, match="several sheets"):
        read_loss(content.getvalue(), "cable.xlsx")


@given(
    st.dictionaries(st.integers(1, 40_000), st.integers(0, 6000), min_size=1),
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), ("\t", "."), (" ", ".")]),
    st.sampled_from([("MHz", 1), ("GHz", 1e-3), ("Hz", 1e6)]),
    st.sampled_from([1, -1]),
    st.floats(0, 1),
)
def test_any_table_interpolates_as_numpy_does(losses, marks, unit, sign, share):
    rows = [f"{mhz * unit[1]:.4f}|{sign * loss / 100:.2f}" for mhz, loss in losses.items()]
    text = (
        "\n".join([f"Frequency ({unit[0]})|Loss (dB)", *rows]).replace(".", marks[1]).replace("|", marks[0])
    )
    known = sorted(losses)
    mhz = known[0] + share * (known[-1] - known[0])
    assert read(text).at(mhz) == pytest.approx(
        np.interp(mhz, known, [losses[f] / 100 for f in known]), abs=1e-5
    )


@settings(max_examples=400)
@given(
    st.sampled_from(list(FORMS.values())),
    st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 12), st.text(',;\n" -.09e#[]', max_size=3)), max_size=4
    ),
    st.sampled_from([None, 0, 1, "Loss"]),
)
def test_damaged_tables_give_a_loss_or_our_error(text, edits, column):
    for place, cut, new in edits:
        index = int(place * len(text))
        text = text[:index] + new + text[index + cut :]
    with suppress(InputError):
        assert 0 <= read(text, column=column).at(2000) <= 200
