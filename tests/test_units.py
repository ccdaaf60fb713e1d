import math
import subprocess
import sys
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mpe_bench import units
from mpe_bench.units import QuantityError

PARSERS = [getattr(units, name) for name in dir(units) if name.startswith("parse_")]


def cases(**by_parser):
    return [(getattr(units, f"parse_{name}"), *case) for name, each in by_parser.items() for case in each]


@pytest.mark.parametrize(
    ("parse", "text", "expected"),
    cases(
        number=[
            ("20,37", 20.37),
            ("1,25E-06", 1.25e-6),
            ("7.82 x 10-7", 7.82e-7),
            ("7.82×10⁻⁷", 7.82e-7),
            (".02", 0.02),
            ("5.", 5),
            ("~47,0", 47),
            ("1,234.5", 1234.5),
            ("1.234,5", 1234.5),
            ("1'234.5", 1234.5),
            ("1,234,567", 1234567),
            ("0,125", 0.125),
            ("１２．５", 12.5),
        ],
        distance_cm=[
            ("20cm", 20),
            ("0,2 m", 20),
            ("8 in", 20.32),
            ('8"', 20.32),
            ("2 ft", 60.96),
            ("5㎜", 0.5),
            ("20\xa0cm", 20),
            ("20\u202fCM", 20),
        ],
        frequency_mhz=[
            ("2.412 GHz", 2412),
            ("2,412 GHz", 2412),
            ("2,412 MHz", 2412),
            ("24,110 MHz", 24110),
            ("433,920 MHz", 433.92),
            ("13,56 MHz", 13.56),
            ("2 480 ㎒", 2480),
            ("125 khz", 0.125),
            ("2.412e9 Hz", 2412),
        ],
        frequency_range_mhz=[
            ("2402~2480 MHz", (2402, 2480)),
            ("2412-2462MHz", (2412, 2462)),
            ("2402 – 2480 MHz", (2402, 2480)),
            ("2402 to 2480 MHz", (2402, 2480)),
            ("2.412GHz ~ 2.462GHz", (2412, 2462)),
            ("2412-\n2462 MHz", (2412, 2462)),
            ("900 MHz - 2.4 GHz", (900, 2400)),
            ("2,400-2,483.5 MHz", (2400, 2483.5)),
            ("915 MHz", (915, 915)),
        ],
        power_dbm=[
            ("15 dbm", 15),
            ("−5 dBm", -5),
            ("–5㏈m", -5),
            ("+15dBm", 15),
            ("100 mW", 20),
            ("100 mw", 20),
            ("100㎽", 20),
            ("1 W", 30),
            ("10 μW", -20),
            ("10 uW", -20),
            ("-3 dBW", 27),
            ("15,125 dBm", 15.125),
            ("406.4( 26.09dBm)", 26.09),
            ("15 dBm (31 mW)", 15),
            ("15 (31 mW)", 15),
        ],
        gain_dbi=[("3 dBi", 3), ("0 dBd", 2.15), ("1.995(3dBi)", 3), ("13 (11 dBi)", 11), ("10 x", 10)],
        tune_up=[
            ("15±1 dBm", (15, 1)),
            ("-5 ± 1 dBm", (-5, 1)),
            ("15 dBm +/- 1,5 dB", (15, 1.5)),
            ("23 +2/-1 dBm", (23, 2)),
            ("23 +2.7/−1.7 dB", (23, 2.7)),
            ("23 dBm -1/+2 dB", (23, 2)),
            ("23 dBm +0/-2 dB", (23, 0)),
            ("12dBm (Tolerance: +/- 3dB)", (12, 3)),
            ("1 W ± 100 %", (30, 10 * math.log10(2))),
            ("100 ± 25 mW", (20, 10 * math.log10(1.25))),
            ("1e+2 mW", (20, None)),
            ("-5 dBm", (-5, None)),
        ],
        tolerance_db=[("±1.5 dB", 1.5), ("+2/-1 dB", 2), ("± 1 dBm", 1), ("20 %", 10 * math.log10(1.2))],
        db=[("1,5 db", 1.5), ("−0.5 dB", -0.5)],
        time_s=[("200 ms", 0.2), ("577 µs", 577e-6), ("6 min", 360)],
        fraction=[("50%", 0.5), ("12,5 %", 0.125), ("100 %", 1)],
        share=[("80 %", 0.8), ("10 dB", 0.1)],
        field_v_m=[("120 dBµV/m", 1), ("100 dBuV/m", 0.1), ("50 mV/m", 0.05)],
        density_mw_cm2=[("1 mW/cm^2", 1), ("1 mw/cm2", 1), ("10 W/ m2", 1), ("500 µW/cm²", 0.5)],
    ),
)
def test_spellings(parse, text, expected):
    assert parse(text) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    cases(
        number=[
            ("1,234", "mean 1.234 or 1234"),
            ("1.5,5,5", "not a number"),
            ("1,000.5.", "not a number"),
            ("1.2.3", "not a number"),
            ("nan", "not a number"),
            ("1e999", "out of range"),
            ("", "not a number"),
            ("1" * 200, "too long"),
        ],
        distance_cm=[("20", "'20 cm'"), ("-1 cm", "out of range"), ("20 dBm", "not a distance")],
        frequency_mhz=[("2412", "'2412 MHz'"), ("13,560 MHz", "13.560 or 13560"), ("2412 GHz", "range")],
        frequency_range_mhz=[("2480-2402 MHz", "backwards"), ("2412/2437 MHz", "not a frequency")],
        power_dbm=[
            ("15", "'15 dBm'"),
            ("15 dB", "not a power"),
            ("1,500 mW", "1.500 or 1500"),
            ("100 MW", "milliwatts"),
            ("0 mW", "out of range"),
            ("15² dBm", "not a power"),
            ("<15 dBm", "not a power"),
            ("15 dBm (100 mW)", "disagree"),
        ],
        tune_up=[("15±1", "no unit"), ("100 mW ± 2", "no unit"), ("15-17 dBm", "not a power")],
        tolerance_db=[("-1 dB", "out of range")],
        fraction=[("0.5", "no unit"), ("101 %", "out of range"), ("0 %", "out of range")],
    ),
)
def test_refusals_name_the_cause(parse, text, cause):
    with pytest.raises(QuantityError, match=cause):
        parse(text)


@pytest.mark.parametrize(
    ("parse", "text", "unit", "decimal", "expected"),
    cases(
        power_dbm=[
            ("100", "mW", None, 20),
            ("15 dBm", "mW", None, 15),
            ("15 dB", "dBm", None, 15),
            ("1,000", "mW", ".", 30),
            ("1,000", "mW", ",", 0),
            ("1.000", "mW", ",", 30),
            ("15.125", "dBm", ",", 15.125),
        ],
        gain_dbi=[("(1.2dBi)", "numeric", None, 1.2), ("100", "numeric", None, 20), ("3", "dB", None, 3)],
        tune_up=[("8±1", "dBm", None, (8, 1)), ("100 ± 1 dB", "mW", None, (20, 1))],
        tolerance_db=[("±1", "dBm", None, 1)],
    ),
)
def test_the_column_decides(parse, text, unit, decimal, expected):
    assert parse(text, unit=unit, decimal=decimal) == pytest.approx(expected)


def test_a_fifth_of_a_metre_is_not_under_20_cm():
    assert units.parse_distance_cm("0.2 m") == units.parse_distance_cm("200 mm") == 20


@pytest.mark.parametrize(
    ("cells", "mark"),
    [(["2,412", "1,5"], ","), (["2,412", "1.5"], "."), (["2,412", "7"], None), (["1,5", "1.5"], None)],
)
def test_decimal_mark(cells, mark):
    assert units.decimal_mark(cells) == mark


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Frequency[MHz]", ("frequency", "MHz")),
        ("Tx Power (dbm) per antenna", ("power", "dBm")),
        ("chain0_dbm", ("power", "dBm")),
        ("P/mW", ("power", "mW")),
        ("S/mW/cm2", ("density", "mW/cm²")),
        ("Antenna Gain (Numeric)", ("gain", "numeric")),
        ("d (m)", ("distance", "m")),
        ("Power Density (S)", None),
        ("PSD dBm/MHz", None),
        ("Power min", None),
    ],
)
def test_the_unit_of_a_heading(heading, unit):
    assert units.unit_of(heading) == unit


@given(
    st.integers(-9999, 9999),
    st.sampled_from(".,"),
    st.sampled_from("-−–"),
    st.sampled_from(["", " ", "\xa0", "\u202f"]),
    st.sampled_from(["dBm", "dbm", "DBM", "㏈m"]),
)
def test_any_spelling_of_a_power_reads_the_same(hundredths, mark, minus, space, unit):
    number = f"{hundredths / 100:.2f}".replace(".", mark).replace("-", minus)
    assert units.parse_power_dbm(number + space + unit) == hundredths / 100


@given(st.integers(1, 300_000_000))
def test_a_frequency_is_the_same_in_every_unit(khz):
    for text in (f"{khz}000 Hz", f"{khz} kHz", f"{khz / 1e3:.3f} MHz", f"{khz / 1e6:.6f} GHz"):
        assert units.parse_frequency_mhz(text) == khz / 1000


PIECES = [*"0159.,,.-+±/~()e' %x²", "000", "999", "dBm", "dB", "mW", "MHz", "dBi", "m", "dBuV/m", "to", "tol"]


@settings(max_examples=500)
@given(
    st.lists(st.sampled_from(PIECES), max_size=10).map("".join) | st.text(max_size=12),
    st.sampled_from([None, "dBm", "mW", "MHz", "dB", "%", "numeric"]),
    st.sampled_from([None, ".", ","]),
)
def test_any_text_gives_finite_numbers_or_our_error(text, unit, decimal):
    for parse in PARSERS:
        with suppress(QuantityError):
            value = parse(text, decimal=decimal, **({} if parse is units.parse_number else {"unit": unit}))
            assert all(math.isfinite(each or 0) for each in (value if isinstance(value, tuple) else [value]))


def test_importing_it_loads_nothing_heavy():
    script = "import sys, mpe_bench.units; sys.exit(bool({'numpy', 'pydantic', 'yaml'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
