import datetime

import pytest

from mpe_bench.errors import InputError
from mpe_bench.formats.dates import parse_date


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2027-06-30",
            "20270630",
            "2027/6/30",
            "2027.06.30",
            "2027年6月30日",
            "2027년 6월 30일",
            "2027. 6. 30.",
        ),
        *("30.06.2027", "30/06/2027", "30-06-2027", "6/30/2027", "6/30/27", "2027-06-30 00:00:00"),
        *("30 June 2027", "30-Jun-27", "30JUN2027", "June 30, 2027", "Jun. 30th, 2027", "2027-Jun-30"),
        *("Wed, 30 Jun 2027", "2027-06-30T12:00:00Z", "6/30/2027 12:00 AM", "２０２７/６/３０"),
    ],
)
def test_each_spelling_gives_the_day(text):
    assert parse_date(text) == datetime.date(2027, 6, 30)


def test_points_put_the_day_first_and_equal_numbers_need_no_order():
    assert parse_date("03.04.2027") == datetime.date(2027, 4, 3)
    assert parse_date("4/4/2027") == datetime.date(2027, 4, 4)


def test_an_ambiguous_date_is_named_as_such_with_spellings_that_work():
    with pytest.raises(
        InputError, match=r"ambiguous.*4 March 2027 or 3 April 2027\. Write 2027-03-04 or 2027-04-03"
    ):
        parse_date("03/04/2027")
    with pytest.raises(InputError, match="ambiguous"):
        parse_date("27/06/30")


@pytest.mark.parametrize("text", ["", "soon", "June 2027", "2027-02-30", "31/31/2027", "30 Ju 2027", "1/2/3"])
def test_what_is_no_date_is_refused(text):
    with pytest.raises(InputError, match="is no date"):
        parse_date(text)
