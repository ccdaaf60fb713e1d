import csv
import io
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mpe_bench.errors import InputError
from mpe_bench.power_tables.powers import read_power_table
from tests.power_tables import books
from tests.power_tables.test_powers import FORMS
from tests.power_tables.test_workbooks import ROWS, SHEET

LEVELS = st.none() | st.integers(-4000, 4000).map(lambda hundredths: hundredths / 100)
KEYS = st.tuples(st.sampled_from(["802.11b", "HT40", "LE 1M", "π/4-DQPSK"]), st.integers(100, 7125))
PIECES = [
    piece.encode()
    for piece in ("\n", ",", ";", '"', "-", "1e999", "N/A", "Ant 9", "(mW)", "²", "٣", "0", "Total")
]


@settings(max_examples=120)
@given(
    table=st.dictionaries(KEYS, st.lists(LEVELS, min_size=3, max_size=3), min_size=1, max_size=6),
    names=st.sampled_from(
        [("Chain 0", "Chain 1", "Chain 2"), ("ANT1", "ANT2", "ANT3"), ("Port A", "Port B", "Port C")]
    ),
    delimiter=st.sampled_from(",;\t"),
    mark=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    empty=st.sampled_from(["", "N/A", "--"]),
    long=st.booleans(),
    blank_modes=st.booleans(),
    title=st.booleans(),
)
def test_any_way_of_writing_gives_the_same_powers(
    table, names, delimiter, mark, encoding, empty, long, blank_modes, title
):
    columns = ["Chain", "Power (dBm)"] if long else [f"{name} (dBm)" for name in names]
    rows, above = [*[["Conducted power, sample 3"], []] * title, ["Mode", "Frequency (MHz)", *columns]], None
    for (mode, mhz), levels in table.items():
        cells = [empty if level is None else str(level).replace(".", mark) for level in levels]
        for values in zip(names, cells, strict=True) if long else [cells]:
            rows.append(["" if blank_modes and mode == above else mode, mhz, *values])
            above = mode
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    read = read_power_table(text.getvalue().encode(encoding), "t").rows
    assert {(row.mode, row.frequency_mhz): row.chains_dbm for row in read} == {
        key: dict(enumerate(levels)) for key, levels in table.items()
    }


def outcome(content):
    try:
        return bool(read_power_table(content, "t").rows)
    except InputError:
        return False


def test_damaged_text_gives_rows_or_our_error():
    seeded = random.Random(1)
    samples = [form if isinstance(form, bytes) else form.encode() for form in FORMS.values()]
    assert {outcome(books.mutated(seeded.choice(samples), seeded, PIECES)) for _ in range(800)} == {
        True,
        False,
    }


def test_damaged_xls_gives_rows_or_our_error():
    seeded, content, outcomes = random.Random(4), books.xls({"S": ROWS}, merges=[(3, 4, 0)]), set()
    for _ in range(300):
        damaged = bytearray(content)
        for _ in range(3):
            damaged[seeded.randrange(8, 2200)] = seeded.choice([0, 127, 255])
        outcomes.add(outcome(bytes(damaged)))
    assert outcomes == {True, False}


@pytest.mark.parametrize(("write", "part"), [(books.xlsx, SHEET), (books.ods, "content.xml")])
def test_damaged_xml_gives_rows_or_our_error(write, part):
    seeded, content = random.Random(2), write({"S": ROWS}, merges=[(3, 4, 0)])
    damaged = (
        books.edited(content, part, lambda xml: books.mutated(xml, seeded, PIECES)) for _ in range(150)
    )
    assert set(map(outcome, damaged)) == {True, False}
