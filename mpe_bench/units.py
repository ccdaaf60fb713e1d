"""Quantities as people type them. Each parser gives a finite float or raises QuantityError.

`unit` is the unit of a column's heading: it makes a bare number acceptable, and a unit in the cell wins.
`decimal` is the column's decimal mark. Without it, "2,412" is decided by what is plausible, or refused.
"""

import math
import re
import unicodedata
from collections import namedtuple
from collections.abc import Iterable

from mpe_bench.errors import InputError

DIPOLE_DBI = 2.15


class QuantityError(InputError):
    """Text that isn't the quantity asked for. The caller adds the file and the line."""


# A number is multiplied by times·10^shift as a decimal, so that 0.2 m is exactly 20 cm. `then` follows.
_Unit = namedtuple("_Unit", "kind name shift times then", defaults=(0, 1, float))
# `units` are the kinds of unit that it takes; `low` and `high` bound what is plausible.
_Quantity = namedtuple("_Quantity", "noun units usual low high span")


def dbm_to_mw(power_dbm: float) -> float:
    return math.pow(10, power_dbm / 10)


def mw_to_dbm(power_mw: float) -> float:
    return 10 * math.log10(power_mw) if power_mw > 0 else -math.inf


def _from_dbuv(level: float) -> float:
    return math.pow(10, (level - 120) / 20) if level < 1000 else math.inf


_UNITS = {
    spelling: unit
    for unit, others in (
        (_Unit("frequency", "Hz", -6), ""),
        (_Unit("frequency", "kHz", -3), ""),
        (_Unit("frequency", "MHz"), ""),
        (_Unit("frequency", "GHz", 3), ""),
        (_Unit("power", "dBm"), "dbmw"),
        (_Unit("power", "dBW", then=lambda level: level + 30), ""),
        (_Unit("power", "nW", -6, then=mw_to_dbm), ""),
        (_Unit("power", "µW", -3, then=mw_to_dbm), ""),
        (_Unit("power", "mW", then=mw_to_dbm), "milliwatt milliwatts"),
        (_Unit("power", "W", 3, then=mw_to_dbm), "watt watts"),
        (_Unit("power", "kW", 6, then=mw_to_dbm), ""),
        (_Unit("gain", "dBi"), "dbic"),  # a circularly polarised wave carries all of its power
        (_Unit("gain", "dBd", then=lambda gain: gain + DIPOLE_DBI), ""),
        (_Unit("gain", "numeric", then=mw_to_dbm), "x × linear"),
        (_Unit("db", "dB"), ""),
        (_Unit("distance", "mm", -1), ""),
        (_Unit("distance", "cm"), ""),
        (_Unit("distance", "m", 2), "meter meters metre metres"),
        (_Unit("distance", "in", -2, 254), 'in. inch inches "'),
        (_Unit("distance", "ft", -2, 3048), "ft. foot feet"),
        (_Unit("time", "ns", -9), ""),
        (_Unit("time", "µs", -6), "usec"),
        (_Unit("time", "ms", -3), "msec"),
        (_Unit("time", "s"), "sec secs second seconds"),
        (_Unit("time", "min", 0, 60), "mins minute minutes"),
        (_Unit("time", "h", 0, 3600), "hour hours"),
        (_Unit("fraction", "%", -2), "percent pct"),
        (_Unit("field", "V/m"), ""),
        (_Unit("field", "mV/m", -3), ""),
        (_Unit("field", "µV/m", -6), ""),
        (_Unit("field", "dBµV/m", then=_from_dbuv), "db(uv/m)"),
        (_Unit("density", "mW/cm²"), ""),
        (_Unit("density", "µW/cm²", -3), ""),
        (_Unit("density", "W/m²", -1), ""),
        (_Unit("density", "mW/m²", -4), ""),
        (_Unit("sar", "W/kg"), "mw/g"),
        (_Unit("sar", "mW/kg", -3), ""),
    )
    for spelling in (unit.name.lower().replace("µ", "u").replace("²", "2"), *others.split())
}
_MEGAWATT = _Unit("power", "MW", 9, then=mw_to_dbm)  # the one unit whose capitals matter
_NO_UNIT = _Unit("number", "")

_PLAIN = _Quantity("a number", (), "", -1e300, 1e300, "-1e300 to 1e300")
_FREQUENCY = _Quantity("a frequency", ("frequency",), "MHz", 1e-6, 3e5, "1 Hz to 300 GHz")
_POWER = _Quantity("a power", ("power",), "dBm", -200, 100, "-200 to 100 dBm")
_GAIN = _Quantity("a gain", ("gain",), "dBi", -100, 90, "-100 to 90 dBi")
_DB = _Quantity("a value in dB", ("db",), "dB", -200, 200, "-200 to 200 dB")
_TOLERANCE = _Quantity("a tolerance", ("db", "fraction"), "dB", 0, 30, "0 to 30 dB")
_SHARE = _Quantity("a share or a margin", ("fraction", "db"), "%", 0, 100, "0 to 100 % or dB")
_DISTANCE = _Quantity("a distance", ("distance",), "cm", 0, 1e7, "0 to 100,000 m")
_TIME = _Quantity("a time", ("time",), "s", 0, 604_800, "0 s to 168 h")
_FRACTION = _Quantity("a percentage", ("fraction",), "%", 1e-12, 1, "above 0 %, up to 100 %")
_FIELD = _Quantity("a field strength", ("field",), "dBµV/m", 1e-12, 1e6, "above 0, up to 1,000,000 V/m")
_DENSITY = _Quantity("a power density", ("density",), "mW/cm²", 0, 1e9, "0 to 1e9 mW/cm²")
_SAR = _Quantity("a SAR", ("sar",), "W/kg", 1e-9, 1000, "above 0, up to 1000 W/kg")

_LONGEST = 100
_GROUPED = r"[0-9]{1,3}(?:[ '][0-9]{3})+(?![0-9])(?:[.,][0-9]+)?"
_EXPONENT = r"(?:[eE]| ?[x×*·] ?10(?:\^|(?=-)))([-+]?[0-9]{1,3})"
_NUMBER = re.compile(rf"[~≈]? ?([-+]?) ?({_GROUPED}|[0-9.,]*[0-9]\.?)(?:{_EXPONENT})? ?(.*)")
_EITHER_MARK = r"[1-9][0-9]{0,2}[.,][0-9]{3}"
_FOOTNOTE = re.compile(
    # A sign after the number or after its unit.
    r"(?<=[0-9a-zA-Z%]) ?(?:[*†‡§※ᵃᵇᶜᵈ]+|\(\*+\)|\[[0-9]\]|⁽[¹²³⁴-⁹]⁾|\([Nn]ote ?[0-9]?\))"
    r"(?= ?[a-wA-Wµ%]*\s*$)"
    # A raised digit at the very end. 10² and cm² are powers.
    r"|(?:(?<=[0-9BiWz%])|(?<=[Bb]m))(?:(?<!10)|(?<=[1-9.,]10))[¹²³⁴-⁹][)⁾]?\s*$"
)
_DB_LEVEL = re.compile(r"db[mw]$", re.IGNORECASE)
_LOOKALIKES = str.maketrans("−‐‑‒–—―〜∼μ’″”", '-------~~µ\'""', "\u200b\u200e\u200f\u2060\ufeff")


def normalise(text: str) -> str:
    """Text with plain digits, minus signs, unit letters and single spaces."""
    if not text.isascii():
        # NFKC alone would turn 10⁻⁷ into 10-7, and a footnote mark into one more digit.
        text = re.sub(r"(?<=[\d.,])(?=[¹²³⁰-₎①-⓿🄀-🄊])", "^", text.translate(_LOOKALIKES))
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    return " ".join(text.split())


def unit_of(text: str) -> tuple[str, str] | None:
    """The kind and proper spelling of a unit that stands alone, in a heading's brackets or at its end.

    Kinds: frequency, power, gain, db, distance, time, fraction, field, density, sar.
    """
    text = normalise(text)
    last = re.split(r"[ _]", text)[-1]
    name, _, divisor = last.partition("/")
    if len(name) > 1 and _lookup(name):  # P/dBm is a power, but dBm/MHz is no frequency
        divisor = ""
    # These last words are more often names than units.
    words = [word for word in (last, divisor) if not re.fullmatch("(?i)[hmsx]|m?in", word)]
    for spelling in (text, *re.findall(r"[(\[]([^()\[\]]*)[)\]]", text)[::-1], *words):
        if spelling != "S" and (unit := _lookup(spelling)):  # S is the symbol of power density
            return unit.kind, unit.name
    return None


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that a column shows beyond doubt; None if it shows neither, or both."""
    marks = set()
    for cell in cells:
        if "," in cell or ("." in cell and "." not in marks):
            for digits in re.findall(r"[0-9]*(?:[.,][0-9]+)+", cell[:_LONGEST]):
                if not re.fullmatch(_EITHER_MARK, digits):
                    marks.add(_own_mark(digits))
    return marks.pop() if len(marks) == 1 else None


def parse_number(text: str, *, decimal: str | None = None) -> float:
    return _parse(text, _PLAIN, None, decimal)[0]


def parse_frequency_mhz(text: str, *, unit: str | None = None, decimal: str | None = None) -> float:
    return _parse(text, _FREQUENCY, unit, decimal)[0]


def parse_frequency_range_mhz(
    text: str, *, unit: str | None = None, decimal: str | None = None
) -> tuple[float, float]:
    """The low and the high end, which are equal for a single frequency."""
    ends = re.split(r"(?i)(?<=[0-9z]) ?(?:-+|~|to|\.\.\.?) ?", _tidy(text), maxsplit=1)
    if len(ends) == 1:
        return (frequency_mhz := parse_frequency_mhz(text, unit=unit, decimal=decimal)), frequency_mhz
    decimal = decimal or decimal_mark(ends)
    high_mhz, last = _parse(ends[1], _FREQUENCY, unit, decimal)
    low_mhz = _parse(ends[0], _FREQUENCY, last.name, decimal)[0]
    if low_mhz > high_mhz:
        raise QuantityError(f"{_quote(text)} runs backwards: write the lower frequency first")
    return low_mhz, high_mhz


def parse_power_dbm(text: str, *, unit: str | None = None, decimal: str | None = None) -> float:
    return _parse_level(text, _POWER, unit, decimal)


def parse_gain_dbi(text: str, *, unit: str | None = None, decimal: str | None = None) -> float:
    return _parse_level(text, _GAIN, unit, decimal)


def parse_tune_up(
    text: str, *, unit: str | None = None, decimal: str | None = None
) -> tuple[float, float | None]:
    """The target in dBm and its upper tolerance in dB, if it has one."""
    pattern = r"(?i)(.*?[0-9].*?)(?<![0-9]e) ?[(,]? ?(?:tol[a-z.]*:? ?([^()]+)|([-+±][^()]+))\)? ?([a-zµ]*)"
    match = re.fullmatch(pattern, _tidy(text))
    # A minus alone starts an exponent or a second spelling of the power, not a tolerance.
    if not match or not (match[2] or "+" in match[3] or "±" in match[3]):
        return parse_power_dbm(text, unit=unit, decimal=decimal), None
    target, spread = match[1], _upper((match[2] or match[3]) + match[4])
    own, last, heading = _written_unit(target), _written_unit(spread), _lookup(unit or "")
    if last and last.kind == "power":
        heading = last
    elif last and last.kind == "db":
        heading = heading or _UNITS["dbm"]
    if not own and not heading:
        raise QuantityError(f"{_quote(text)} has no unit: write it as in '15 ± 1 dBm'")
    target_dbm = parse_power_dbm(target, unit=heading and heading.name, decimal=decimal)
    scale = last or own or heading or _NO_UNIT
    if scale.then is not mw_to_dbm:
        return target_dbm, parse_tolerance_db(spread, unit="dB", decimal=decimal)
    if own and not last:
        raise QuantityError(f"the tolerance in {_quote(text)} has no unit: add dB, % or {own.name}")
    spread_dbm = parse_power_dbm(spread, unit=scale.name, decimal=decimal)
    return target_dbm, mw_to_dbm(1 + dbm_to_mw(spread_dbm - target_dbm))


def parse_tolerance_db(text: str, *, unit: str | None = None, decimal: str | None = None) -> float:
    """The upper tolerance. A percentage is one of power."""
    # Tables write dBm for dB here, in the cell or in the heading.
    upper, unit = _DB_LEVEL.sub("dB", _upper(_tidy(text))), unit and _DB_LEVEL.sub("dB", unit)
    value, written = _parse(upper, _TOLERANCE, unit, decimal)
    return mw_to_dbm(1 + value) if written.name == "%" else value


def parse_db(text: str, *, unit: str | None = None, decimal: str | None = None) -> float:
    return _parse(text, _DB, unit, decimal)[0]


def parse_distance_cm(text: str, *, unit: str | None = None, decimal: str | None = None) -> float:
    return _parse(text, _DISTANCE, unit, decimal)[0]


def parse_time_s(text: str, *, unit: str | None = None, decimal: str | None = None) -> float:
    return _parse(text, _TIME, unit, decimal)[0]


def parse_fraction(text: str, *, unit: str | None = None, decimal: str | None = None) -> float:
    """A percentage, or a ratio such as 1/4."""
    if ratio := re.fullmatch(r"([0-9.]+) ?[/⁄] ?([0-9.]+)", _tidy(text)):
        on, period = parse_number(ratio[1]), parse_number(ratio[2])
        if unit and period > 10:  # under a heading in %, 50/100 may be two percentages
            raise QuantityError(f"is {_quote(text)} one share or two? Write one percentage")
        if not 0 < on <= period:
            raise QuantityError(f"{_quote(text)} is out of range for a share (above 0, up to 1/1)")
        return on / period
    return _parse(text, _FRACTION, unit, decimal)[0]


def parse_share(text: str, *, unit: str | None = None, decimal: str | None = None) -> float:
    """A share of a limit, given as a percentage of it or as a margin below it."""
    value, written = _parse(text, _SHARE, unit, decimal)
    return dbm_to_mw(-value) if written.name == "dB" else parse_fraction(text, unit=unit, decimal=decimal)


def parse_field_v_m(text: str, *, unit: str | None = None, decimal: str | None = None) -> float:
    return _parse(text, _FIELD, unit, decimal)[0]


def parse_density_mw_cm2(text: str, *, unit: str | None = None, decimal: str | None = None) -> float:
    return _parse(text, _DENSITY, unit, decimal)[0]


def parse_sar_w_kg(text: str, *, unit: str | None = None, decimal: str | None = None) -> float:
    return _parse(text, _SAR, unit, decimal)[0]


def _quote(text: str) -> str:
    return repr(text.strip() if len(text) <= 40 else text[:40] + "…")


def _tidy(text: str) -> str:
    if len(text := normalise(text if len(text) > _LONGEST else _FOOTNOTE.sub("", text))) > _LONGEST:
        raise QuantityError(f"{_quote(text)} is too long for a quantity")
    return text


def _lookup(spelling: str) -> _Unit | None:
    if spelling == "MW":
        return _MEGAWATT
    key = spelling.lower()
    return _UNITS.get(key) or _UNITS.get(re.sub("[ ^]", "", normalise(key)).replace("µ", "u"))


def _written_unit(text: str) -> _Unit | None:
    match = _NUMBER.fullmatch(text)
    return _lookup(match[4]) if match else None


def _upper(tolerance: str) -> str:
    """The upper side alone: 2 dB, from +2/-1 dB or ±2 dB."""
    tolerance = re.sub(r"^(?:±|\+ ?/? ?-) ?", "", tolerance.strip())
    side = r" ?([0-9.,]*[0-9]) ?([a-zA-Zµ%]*)"
    if match := re.fullmatch(rf"\+{side} ?[/,]? ?(?:-|(?<=/)){side}", tolerance):
        return f"{match[1]} {match[2] or match[4]}"
    if match := re.fullmatch(rf"-{side} ?(?:[/,~]|to)? ?\+{side}", tolerance):
        return f"{match[3]} {match[4] or match[2]}"
    return tolerance


def _parse_level(text: str, quantity: _Quantity, unit: str | None, decimal: str | None) -> float:
    """A power or a gain, which tables may give twice, as in "1.995 (3 dBi)"."""
    if "(" not in text or not (match := re.fullmatch(r"([^()]*)\((.*[a-zA-Z].*)\)", _tidy(text))):
        return _parse(text, quantity, unit, decimal)[0]
    level, written = _parse(match[2], quantity, None, decimal)
    if not (first := match[1].strip()):
        return level
    # One is the other, converted and rounded. The one in decibels is nearly always the original.
    is_linear = written.then is mw_to_dbm
    implied = quantity.usual if is_linear else "mW" if quantity is _POWER else "numeric"
    other = _parse(first, quantity, unit or implied, decimal)[0]
    if abs(other - level) > 0.2:
        raise QuantityError(f"the two values in {_quote(text)} disagree: keep the right one")
    return other if is_linear else level


def _parse(text: str, quantity: _Quantity, heading: str | None, decimal: str | None) -> tuple[float, _Unit]:
    match = _NUMBER.fullmatch(_tidy(text))
    numbers = _readings(match[2], decimal) if match else []
    if not match or not numbers:
        example = f"20 {quantity.usual}".strip()
        raise QuantityError(f"{_quote(text)} is not {quantity.noun}: write it as in '{example}'")
    unit = _unit(text, match[4], quantity, heading)
    values = []
    for whole, part in numbers:
        exponent = int(match[3] or 0) + unit.shift - len(part)
        value = unit.then(float(f"{match[1]}{int(whole + part) * unit.times}e{exponent}"))
        if quantity.low <= value <= quantity.high:
            values.append(value)
    if not values and unit is _MEGAWATT:
        raise QuantityError(f"{_quote(text)} is too many megawatts (MW): for milliwatts, write mW")
    if not values:
        raise QuantityError(f"{_quote(text)} is out of range for {quantity.noun} ({quantity.span})")
    if len(values) > 1 and not decimal:
        values = [value for value in values if unit.name == "MHz" and _is_usual_mhz(value)]
        if len(values) != 1:
            raise QuantityError(
                f"does {_quote(text)} mean {match[2].replace(',', '.')} or {match[2].replace(',', '')}? "
                "Write it without the comma"
            )
    return values[0], unit


def _is_usual_mhz(frequency_mhz: float) -> bool:
    """2,412 MHz is Wi-Fi and 24,110 MHz is radar, but 13,560 MHz and 6,780 MHz could be either."""
    return (10 <= frequency_mhz <= 100_000 and not 24 <= frequency_mhz <= 24.25) or frequency_mhz == 6.78


def _unit(text: str, written: str, quantity: _Quantity, heading: str | None) -> _Unit:
    if not quantity.units and not written:
        return _NO_UNIT
    if not written and not heading:
        example = f"{text.strip()} {quantity.usual}"
        if quantity.usual == "%" and re.fullmatch(r"0?[.,][0-9]+|1([.,]0*)?", text.strip()):
            example = f"{100 * float(text.replace(',', '.')):g} %"  # 0.5 is far more likely a half
        raise QuantityError(f"{_quote(text)} has no unit: write it as in {_quote(example)}")
    unit = _lookup(written or heading or "")
    if unit and unit.kind == "db" and heading and quantity in (_POWER, _GAIN):
        # Tables write dB for dBm and dBi. Only under a heading is it clear what is meant.
        above = _lookup(heading)
        unit = above if above and above.name[:2] == "dB" != above.name else _lookup(quantity.usual)
    if unit and unit.kind in quantity.units:
        return unit
    names = dict.fromkeys(known.name for known in _UNITS.values() if known.kind in quantity.units)
    under = "" if written else f" in {heading}"
    advice = f"write one number and one of {', '.join(names)}" if names else "write the number alone"
    raise QuantityError(f"{_quote(text)}{under} is not {quantity.noun}: {advice}")


def _own_mark(digits: str) -> str:
    """The last mark is the decimal one, unless it is repeated."""
    last, other = ".," if digits.rfind(".") >= digits.rfind(",") else ",."
    return last if digits.count(last) < 2 else other


def _readings(digits: str, decimal: str | None) -> list[tuple[str, str]]:
    """The digits before and after the decimal mark, for each way to read them, the column's own first."""
    if digits.isdigit():
        return [(digits, "")]
    mark = _own_mark(digits)
    whole, _, part = digits.partition(mark)
    if part and not part.isdigit():
        return []
    if len(part) == 3 and (mark == "," or decimal == ",") and re.fullmatch(_EITHER_MARK, digits):
        both = [(whole, part), (whole + part, "")]
        return both if decimal in (None, mark) else both[::-1]
    if whole and not whole.isdigit():
        if not re.fullmatch(r"[1-9][0-9]{0,2}([ '.,])[0-9]{3}(?:\1[0-9]{3})*", whole):
            return []
        whole = re.sub("[ '.,]", "", whole)
    return [(whole, part)]
