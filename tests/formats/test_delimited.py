import csv
import io
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mpe_bench.errors import InputError
from mpe_bench.formats import limits
from mpe_bench.formats.delimited import split_rows


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("a,b\n2412,15.5\n", ("2412", "15.5")),
        ("a;b\n2412,5;15,5\n", ("2412,5", "15,5")),
        ("a\tb\n2412,5\t15,5\n", ("2412,5", "15,5")),
        ('a,b\n"2,412", "15,5"\n', ("2,412", "15,5")),
        ("sep=|\na|b\n2412|15,5\n", ("2412", "15,5")),
        ("Cable 1, lab 2, bench 3, shelf 4\na;b\n2412;15\n", ("2412", "15")),
        ("Title; more; and more\na,b\n2412,15\n", ("2412", "15")),
        ('a,b\n8" whip,15', ('8" whip', "15")),
    ],
)
def test_the_delimiter_is_found(text, last):
    assert split_rows(text, "f")[-1].cells == last


def test_rows_keep_their_line_numbers():
    rows = split_rows('sep=,\n\n"Power\n(dBm)",b\n,\n1,2\n', "f")
    assert rows == [(3, ("Power\n(dBm)", "b")), (6, ("1", "2"))]


@pytest.mark.parametrize("text", ['a,b\n"x,1\ny,2\n', 'a,b\n",1\n",2\n', 'a,b\nx,"1'])
def test_a_stray_quote_does_not_swallow_rows(text):
    with pytest.raises(InputError, match="f, line 2: a quote"):
        split_rows(text, "f")


@pytest.mark.parametrize(
    ("piece", "times", "cause"),
    [
        ("\n", limits.MAX_ROWS + 1, "1,100,000 rows"),
        ("x", limits.MAX_LINE_CHARS + 1, "100,000 characters"),
        ("x", limits.MAX_CELL_CHARS + 1, "10,000 characters"),
        ("1,", limits.MAX_COLUMNS + 1, "1,000 columns"),
        ("," * 1000 + "\n", limits.MAX_CELLS // 1000 + 1, "20,000,000 cells"),
    ],
    ids=["rows", "line", "cell", "columns", "cells"],
)
def test_limits(piece, times, cause):
    with pytest.raises(InputError, match=cause):
        split_rows(piece * times, "f")


@given(
    st.lists(
        st.tuples(st.text('ab ,;"', max_size=6), st.integers(1, 7000), st.integers(-999, 999)), min_size=1
    ),
    st.sampled_from(",;\t"),
    st.sampled_from(".,"),
)
def test_what_a_spreadsheet_writes_comes_back(values, delimiter, mark):
    rows = [("Mode", "MHz", "dBm")]
    rows += [(f"x{mode}x", str(mhz), f"{tenths / 10}".replace(".", mark)) for mode, mhz, tenths in values]
    csv.writer(text := io.StringIO(), delimiter=delimiter, lineterminator="\n").writerows(rows)
    assert [row.cells for row in split_rows(text.getvalue(), "f")] == rows


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*',;\t\n\n" 1a.\\', "sep="]), max_size=25).map("".join))
def test_any_text_gives_rows_or_our_error(text):
    with suppress(InputError):
        assert all(any(row.cells) and row.line <= text.count("\n") + 1 for row in split_rows(text, "f"))
