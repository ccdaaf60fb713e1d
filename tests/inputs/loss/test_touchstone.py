import cmath
import math
import pickle
import subprocess
import sys
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mpe_bench.errors import InputError
from mpe_bench.inputs.loss import read_loss

# S11, S21, S12, S22
ROWS = "1000 -30 0 -1.5 10 -7 10 -31 0\n3000 -30 0 -2.5 20 -8 20 -31 0\n"
V1 = "# MHz S DB R 50\n" + ROWS
V2 = (
    "[Version] 2.0\n# MHz S DB R 50\n[Number of Ports] 2\n[Two-Port Data Order] 21_12\n"
    f"[Number of Frequencies] 2\n[Network Data]\n{ROWS}[End]\n"
)
SPLITTER = "# MHz S DB\n1000 -30 0 -1 0 -2 0\n-3.1 0 -30 0 -20 0\n-3.4 0 -21 0 -30 0\n"
# Each holds 1.5 dB at 1000 MHz and 2.5 dB at 3000 MHz.
FORMS = {
    "plain": V1,
    "no space after the hash": V1.replace("# ", "#"),
    "indented": "  " + V1.replace(" ", "\t"),
    "any order and case": "# r 50.0 db MHZ s\n" + ROWS,
    "prose": "# Made by hand\n! 25 °C, # POINTS 2\n! Port Impedance 50\n" + V1.replace("0\n", "0 ! ok\n"),
    "default unit": "# S DB\n" + ROWS.replace("000 ", " "),
    "decimal commas": V1.replace(".", ","),
    "wrapped": V1.replace(" -7", "\n-7").replace(" -8", "\n-8"),
    "falling": "# MHz S DB\n" + "".join(ROWS.splitlines(keepends=True)[::-1]),
    "noise block": V1 + "1000 1.5 0.1 20 0.3\n3000 2.5 0.1 20 0.3\n",
    "ideal match": V1.replace("-30", "-inf"),
    "version 2": V2,
    "order 12_21": V2.replace("21_12", "12_21")
    .replace("-1.5 10 -7", "-7 10 -1.5")
    .replace("-2.5 20 -8", "-8 20 -2.5"),
    "half a matrix": V2.replace("[Net", "[Matrix Format] Upper\n[Net")
    .replace(" -7 10", "")
    .replace(" -8 20", ""),
    "information": V2.replace("[Net", "[Begin Information]\n[Maker] x\n[End Information]\n[Net"),
    "noise data": V2.replace("[End]", "[Noise Data]\n1000 1.5 0.1 20 15\n[End]"),
}


def read(text, name="cable.s2p", **options):
    return read_loss(text.encode(), name, **options)


@pytest.mark.parametrize("form", FORMS)
def test_forms(form):
    curve = read_loss(FORMS[form].replace("\n", "\r\n").encode("latin-1"), "CABLE.S2P")
    assert [curve.at(mhz) for mhz in (1000, 1500, 3000)] == pytest.approx([1.5, 1.75, 2.5])
    assert curve.notes == ()


@pytest.mark.parametrize("text", [V1, V2])
def test_it_is_known_by_its_content_too(text):
    assert read(text, "cable.txt").at(2000) == pytest.approx(2)


def test_ports_are_from_and_to():
    assert read(V1, ports=(2, 1)).at(1000) == pytest.approx(7)
    losses_db = [read(SPLITTER, "a.s3p", ports=ports).at(1000) for ports in ((1, 2), (1, 3), (3, 1), (2, 3))]
    assert losses_db == pytest.approx([3.1, 3.4, 2, 21])


def test_another_impedance_and_reverse_gain_get_a_note():
    assert "75 ohm" in read(V1.replace("R 50", "R 75")).notes[0]
    assert "50 and 75 ohm" in read(V2.replace("[Net", "[Reference] 50\n75\n[Net")).notes[0]
    assert "amplifier" in read(V1.replace("-7", "15")).notes[0]


@pytest.mark.parametrize(
    ("text", "name", "options", "cause"),
    [
        (ROWS, "a.s2p", {}, "option line"),
        (V1.replace("MHz", "MHs"), "a.s2p", {}, "line 1: .*option line"),
        (V1 + "# GHz S DB R 50\n", "a.s2p", {}, "line 4: .*contradicts"),
        (V1.replace(" S ", " Z "), "a.s2p", {}, "Z-parameters"),
        (V1.replace("-2.5", "nan"), "a.s2p", {}, "line 3: 'nan' is not a number"),
        (V1.replace("-2.5", "1e9"), "a.s2p", {}, "line 3: .*out of range"),
        (V1[:-6], "a.s2p", {}, "line 3: 7 numbers"),
        (V1[:-12], "a.s2p", {}, "line 3: 5 numbers"),
        (V1.replace("3000", "1000"), "a.s2p", {}, "line 3: .*contradicts"),
        (V1.replace("-1.5", "15").replace("-2.5", "14"), "a.s2p", {}, "15.00 dB of gain"),
        (
            V1.replace("-7 10", "0 0").replace("-8 20", "0 0"),
            "a.s2p",
            {"ports": (2, 1)},
            "S12 is zero-filled",
        ),
        ("# MHz S RI\n1000 0.1 0 0 0 0.9 0 0.1 0\n", "a.s2p", {}, r"S21 is zero-filled.*ports: \[2, 1\]"),
        ("# MHz S DB\n1 -9 0\n2 -9 0\n3 -9 0\n", "a.s2p", {}, "line 2: 3 numbers"),
        ("# MHz S DB\n1 -9 0\n", "a.s1p", {}, "one-port"),
        (SPLITTER, "a.s3p", {}, "3 ports: say which"),
        (SPLITTER, "a.s2p", {}, "19 numbers"),
        (V1, "a.s2p", {"ports": (1, 3)}, "from 1 to 2"),
        (V1, "a.s2p", {"ports": (1, 1)}, "different"),
        (V1, "a.s2p", {"column": 0}, "for tables"),
        (V2.replace("ies] 2", "ies] 3"), "a.ts", {}, "is 3, but 2 follow"),
        (V2.replace("[Net", "[Mixed-Mode Order] D1,2 C1,2\n[Net"), "a.ts", {}, "line 6: .*not supported"),
    ],
)
def test_refusals_name_the_cause(text, name, options, cause):
    with pytest.raises(InputError, match=f"^{name}.*{cause}"):
        read(text, name, **options)


@pytest.mark.parametrize(("point", "cause"), [("3 20", "3.00 dB of gain"), ("0 0", "zero-filled")])
def test_a_bad_point_is_refused_only_where_it_counts(point, cause):
    curve = read(V1 + f"5000 -30 0 {point} -8 20 -31 0\n")
    assert curve.at(3000) == pytest.approx(2.5)
    with pytest.raises(InputError, match=f"line 4: .*{cause}"):
        curve.at(3001)


def test_limits():
    for piece, times, cause in (
        ("\n", 500_001, "500,000 lines"),
        ("1 ", 50_001, "100,000 characters"),
        ("1 " * 1000 + "\n", 2001, "2,000,000 values"),
    ):
        with pytest.raises(InputError, match=cause):
            read(V1 + piece * times)


def test_a_pickle_is_never_loaded(tmp_path):
    class MakesAFolder:
        def __reduce__(self):
            return (tmp_path / "loaded").mkdir, ()

    for protocol in (0, pickle.HIGHEST_PROTOCOL):
        with pytest.raises(InputError):
            read_loss(pickle.dumps(MakesAFolder(), protocol), "cable.s2p")
    assert not (tmp_path / "loaded").exists()


def test_scikit_rf_is_loaded_only_when_needed():
    script = "import sys, mpe_bench.inputs.loss; sys.exit('skrf' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@given(
    st.floats(0.01, 120),
    st.floats(-180, 180),
    st.integers(1, 100_000_000),
    st.sampled_from([("Hz", 1e3), ("kHz", 1), ("MHz", 1e-3), ("GHz", 1e-6)]),
)
def test_every_format_and_unit_gives_the_same_loss(loss_db, degrees, khz, unit):
    s21 = cmath.rect(10 ** (-loss_db / 20), math.radians(degrees))
    pairs = {"DB": (-loss_db, degrees), "MA": (abs(s21), degrees), "RI": (s21.real, s21.imag)}
    for form, (first, second) in pairs.items():
        text = f"# {unit[0]} S {form}\n{khz * unit[1]:.6f} 0 0 {first} {second} 0 0 0 0\n"
        assert read(text).at(khz / 1000) == pytest.approx(loss_db)


@settings(max_examples=400)
@given(
    st.sampled_from(list(FORMS.values())),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), st.text("\n -.,09e#![]", max_size=3)), max_size=3),
    st.sampled_from(["a.s2p", "a.ts", "a.s0p"]),
)
def test_damaged_files_give_a_loss_or_our_error(text, edits, name):
    for place, cut, new in edits:
        index = int(place * len(text))
        text = text[:index] + new + text[index + cut :]
    with suppress(InputError):
        assert 0 <= read(text, name).at(2000) <= 200


@pytest.mark.parametrize("name", ["cable.s2p", "cable.txt"])
@pytest.mark.parametrize(
    "comment", [b"\x00", b"\x02 ready \x03", b"\x1a", b"\x85 9 9", "µ".encode() * 9 + b"\xff"]
)
def test_any_byte_may_stand_in_a_comment(name, comment):
    content = b"! " + comment + b"\r\n# MHz S DB R 50\r\n2400 -30 0 -3 10 -3 10 -30 0 !" + comment + b"\r\n"
    curve = read_loss(content, name)
    assert (curve.at(2400), curve.notes) == (pytest.approx(3), ())
    with pytest.raises(InputError, match="byte 0x02 in line 3"):
        read_loss(content.replace(b"2400", b"24\x0200"), name)
