"""Dates as people write them. One whose day and month could be swapped is refused."""

import datetime
import re
import unicodedata

from mpe_bench.errors import InputError

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_TIME = re.compile(r"[t ,]+\d{1,2}:\d\d(?::[\d.]+)? ?(?:[ap]m|z|utc|[-+]\d\d:?\d\d)?$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b(?: of\b)?")
_CENTURY = 2000


def parse_date(text: str) -> datetime.date:
    """From 2027-06-30, 2027/6/30, 2027年6月30日, 30.06.2027, 6/30/2027, 30-Jun-27 or June 30, 2027."""
    dates = sorted(_readings(text[:100]))
    if not dates:
        raise InputError(f"'{text[:40]}' is no date: write it as year-month-day, such as 2027-06-30")
    if len(dates) > 1:
        meanings = " or ".join(f"{date.day} {_MONTHS[date.month - 1].title()} {date.year}" for date in dates)
        raise InputError(f"'{text}' is ambiguous: it may be {meanings}. Write {' or '.join(map(str, dates))}")
    return dates[0]


def _readings(text: str) -> set[datetime.date]:
    plain = unicodedata.normalize("NFKC", text).strip().lower()
    plain = _ORDINAL.sub("", _WEEKDAY.sub("", _TIME.sub("", plain)))
    try:
        return {datetime.date.fromisoformat(plain.upper())}
    except ValueError:
        parts = re.findall(r"[0-9]+|[a-z]+", plain)
    if len(parts) != 3:
        return set()
    dates = (_date(*(parts[index] for index in order)) for order in _orders(parts, plain))
    return {date for date in dates if date}


def _orders(parts: list[str], plain: str) -> list[tuple[int, int, int]]:
    """Where the year, the month and the day may stand."""
    year_first, day_first, month_first = (0, 1, 2), (2, 1, 0), (2, 0, 1)
    if parts[0].isalpha():
        return [month_first]
    if len(parts[0]) == 4:
        return [year_first]
    if parts[1].isalpha():
        return [day_first]
    # Where points are written, the month never comes first.
    orders = [day_first] if "." in plain else [day_first, month_first]
    return orders if len(parts[2]) == 4 else [*orders, year_first]


def _date(year: str, month: str, day: str) -> datetime.date | None:
    if month.isalpha():
        named = [
            number for number, name in enumerate(_MONTHS, 1) if len(month) > 2 and name.startswith(month)
        ]
        month = str(named[0]) if named else ""
    if len(year) not in (2, 4) or len(day) > 2 or len(month) > 2:
        return None
    try:
        return datetime.date(int(year) + (_CENTURY if len(year) == 2 else 0), int(month), int(day))
    except ValueError:
        return None
