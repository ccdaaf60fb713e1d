"""Which quantity a heading or a label announces, if it is one that bears on exposure, and its value."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Literal

from mpe_bench import units
from mpe_bench.errors import InputError
from mpe_bench.power_tables.headings import (
    POWER_UNITS,
    HeadingMeaning,
    is_power_step,
    meaning_of,
    population_named,
    words_of,
)

Quantity = Literal[
    "power",  # dBm, conducted
    "target",  # dBm, to which a tolerance is still to be added
    "tolerance",  # dB
    "correction",  # dB, that may not be in the power yet
    "gain",  # dBi, of one antenna or of all together
    "directional-gain",  # dBi
    "array-gain",  # dB, on top of the antennas' own
    "feed-loss",  # dB
    "duty",  # fraction
    "chain-count",
    "eirp",  # dBm, during a burst
    "average-eirp",  # dBm, over time
    "field",  # V/m
    "density",  # mW/cm²
    "ratio",  # share of the limit
    "safe-distance",  # cm
    "distance",  # cm
    "population",  # 1 for the general public
    "psd",  # dBm in a window, conducted
    "eirp-psd",  # dBm in a window
    "bandwidth-26db",  # MHz
    "bandwidth-99",  # MHz
    "failure",  # a verdict on exposure, in words
    "unclear",  # it bears on exposure, but can't be read
]

TIME_AVERAGED = re.compile(r"\b(time|frame) (based )?av|\bsource based\b")
# What is asked of the device is not what it does.
_ASKED = re.compile(
    r"\b(limits?|allow\w*|permi\w*|regulatory|requirements?|specs?|[ul]sl|thresholds?|margin)\b"
)
# How good the signal is; the bench; the supply and the weather; the paperwork.
_OTHER_MATTERS = re.compile(
    r"\b(headroom|uncertaint\w*|evm|snr|sinr|mer|ac[lp]r?|mask|flatness|ripple|papr|crest|ber|bler|^per$"
    r"|packets?|isolation|return|vswr|efficiency|noise|ppm|suppression|rejection|delta|diff\w*|dynamic|step"
    r"|(?<!tx )rx|lna|agc|pre ?amp\w*|attenuator|sensor|meter|analy[sz]er|horn(?! gain)|load|ref\w* level"
    r"|generator|std? ?dev\w*|antenna to antenna|between (\w+ )?antennas"
    r"|supply|adapter|poe|battery|temp|temperature|humidity|voltage|current|height|length"
    r"|serial|date|index|page|report no|rate|mcs)\b"
)
_PLAINLY_EXPOSURE = re.compile(r"\b(e ?i? ?r ?p|tune ?up|density)\b")
# What follows says when or how the quantity holds, not what it is.
_CIRCUMSTANCE = re.compile(r" (at|with|w|for|incl\w*|under|after|when|\d* ?(bw|bandwidth)|set$)\b.*")
_PER_AREA = re.compile(r"/ ?c?m\^?[2²]|\bsquare\b", re.IGNORECASE)
_ONLY_A_DETECTOR = re.compile(r"((max\w*|peak|pk|av\w*|mean|rms|burst|measured|reading|results?) ?)+")
_AIR_TIME = re.compile(r"\b(on time|air ?time|activity|utili[sz]ation|usage|tx time|dc|transmit time)\b")
_OF_THE_ARRAY = re.compile(r"\b(directional|total|array|combined|composite|mimo|dg|beam ?forming|(tx)?bf)\b")
_ON_TOP = re.compile(r"\b(array|beam ?forming|(tx)?bf|cdd|additional)\b")
_A_GAIN = re.compile(r"^([ad]g|g ?ant)$|gewinn|ganancia|guadagno|增益|利得")
_A_DUTY_FACTOR = re.compile(r"dcc?f|10 (x )?log (10 )?1 (x|d|dc|duty.*)")
_SAME_NAME: tuple[Quantity, ...] = ("tolerance", "field", "density", "ratio", "distance", "population")
_PLAIN = re.compile(r"-?[0-9]{1,2}(?:\.[0-9]{1,20})?")
_OHMS = 376.73  # of free space


def subject_of(heading: str) -> HeadingMeaning:
    """The meaning of "EIRP at high temperature (dBm)" is that of "EIRP (dBm)"."""
    whole = meaning_of(heading)
    stem, unit = whole.stem, whole.unit
    if heading.startswith(("±", "+/-")) and not stem:
        return whole._replace(role="tolerance")
    if unit == "dB" and re.fullmatch(r"(max\w*|power) (power )?deviation", stem):
        return whole._replace(role="tolerance")
    if not whole.role and not unit and _A_GAIN.search(stem):
        return whole._replace(role="gain")
    if whole.role not in ("density", "limit") and "density" in stem and not is_asked(stem):
        is_spectral = unit in (*POWER_UNITS, "dBm/Hz") and not _PER_AREA.search(heading)
        if not is_spectral and "spectral" not in stem:
            return whole._replace(role="density", units=("a unit that we don't know",))
    if unit == "dBm/Hz" and not is_asked(stem):  # the whole signal has at least that power
        return HeadingMeaning(
            role="eirp" if re.search(r"\be ?i ?r ?p\b", stem) else "total", units=("dBm",), weak=True
        )
    subject = _CIRCUMSTANCE.sub("", stem)
    if subject.startswith(("measured ", "actual ")):
        subject = subject.partition(" limit ")[0]
    if subject == stem or not is_irrelevant(whole):
        return whole
    meaning = meaning_of(f"{subject} ({unit})" if unit else subject)
    return meaning._replace(distance=whole.distance) if meaning.role else whole


def is_asked(words: str) -> bool:
    """Whether they name a limit, and not what the device does."""
    return _ASKED.search(words) is not None


def is_irrelevant(meaning: HeadingMeaning) -> bool:
    """Whether its words show that it can't change a verdict."""
    if meaning.role in ("tune-up", "ratio", "safe-distance"):  # "Tune-up limit", "% of limit"
        return False
    if meaning.role in ("ignore", "limit", "margin", "exemption", "uncertainty", "max-gain", "setting"):
        return True
    if is_asked(meaning.stem):
        return True
    return bool(_OTHER_MATTERS.search(meaning.stem)) and not _PLAINLY_EXPOSURE.search(meaning.stem)


def quantity_of(meaning: HeadingMeaning) -> Quantity | None:
    """For a meaning that is not irrelevant. None: a bare number under it says nothing that we know."""
    role, stem, unit = meaning.role, meaning.stem, meaning.unit
    match role:
        case "power" if not unit:
            is_power = re.search(r"\b(power|pwr|pout|output|conducted)\b", stem)
            return "power" if is_power and not is_power_step(stem) else None
        case "power" | "total" | "tune-up":
            return "power"
        case "target":
            return "target"
        case "eirp" | "erp":
            return "average-eirp" if TIME_AVERAGED.search(stem) else "eirp"
        case "gain" if _ON_TOP.search(stem) and not re.search(
            r"\b(incl\w*|with|directional|total)\b|\+", stem
        ):
            return "array-gain"
        case "gain":
            return "directional-gain" if _OF_THE_ARRAY.search(stem) else "gain"
        case "loss":
            return "feed-loss" if re.search(r"\bfeed", stem) else "correction"
        case "duty":
            return "correction" if unit == "dB" else "duty"
        case "count":
            return "chain-count"
        case "safe-distance":
            return "distance" if meaning.weak and "mpe" not in stem else "safe-distance"
        case None | "verdict":
            return _without_role(stem, unit)
    return next((quantity for quantity in _SAME_NAME if quantity == role), None)


def value_of(quantity: Quantity, meaning: HeadingMeaning, text: str, decimal: str | None) -> float | None:
    """In the quantity's own unit. Of "2 / 3 dBi" the worse counts. None: it can't be read."""
    parse, usual_unit = _PARSERS[quantity]
    unit = meaning.unit or usual_unit
    has_point = decimal == "." or (decimal is None and text[-4:-3] != ".")  # 1.234 may be 1234
    if (
        (parse, unit) == (_upper_dbm, "dBm")
        and meaning.role != "erp"
        and has_point
        and _PLAIN.fullmatch(text)
    ):
        return float(text)  # the quick way through a long column

    def read(part: str) -> float:
        return parse(part.strip("*†‡<≤>≥= "), unit=unit, decimal=decimal)

    value = None
    with suppress(InputError):
        try:
            value = read(text)
        except InputError:
            parts = re.split(r"[;/\n&~]|, | to ", text)
            worse = min if quantity in ("distance", "feed-loss") else max
            value = worse(read(part) for part in parts) if len(parts) > 1 else None
    if value is not None and meaning.role == "erp":
        return value + units.DIPOLE_DBI
    return value


def _without_role(stem: str, unit: str | None) -> Quantity | None:
    if unit == "dB" or (unit is None and _A_DUTY_FACTOR.fullmatch(stem)):
        return "correction"
    if unit == "A/m":
        return "field"
    if unit == "%" and re.search(r"\b(mpe|exposure)\b", stem):
        return "ratio"
    if unit in (None, "%") and _AIR_TIME.search(stem) and (unit or stem != "dc"):
        return "duty"
    if unit is None and re.search(r"\b[eh] field\b|\bfield strength\b", stem):
        return "unclear"
    return "power" if unit is None and _ONLY_A_DETECTOR.fullmatch(stem) else None


def _upper_dbm(text: str, *, unit: str | None, decimal: str | None) -> float:
    target_dbm, tolerance_db = units.parse_tune_up(text, unit=unit, decimal=decimal)
    return target_dbm + (tolerance_db or 0.0)


def _upper_dbi(text: str, *, unit: str | None, decimal: str | None) -> float:
    gain, _, tolerance = text.replace("+/-", "±").partition("±")
    tolerance = tolerance.lower().replace("dbi", "db")
    tolerance_db = units.parse_tolerance_db(tolerance, unit="dB", decimal=decimal) if tolerance else 0.0
    return units.parse_gain_dbi(gain, unit=unit, decimal=decimal) + tolerance_db


def _tolerance_db(text: str, *, unit: str | None, decimal: str | None) -> float:
    if re.fullmatch(r"-[^+±]*", units.normalise(text)):  # the lower side alone
        return 0.0
    return units.parse_tolerance_db(text, unit=unit, decimal=decimal)


def _share(text: str, *, unit: str | None, decimal: str | None) -> float:
    """Without a unit, 0.5 and 50 are both a half."""
    if text.lower() in ("continuous", "cw"):
        return 1.0
    if unit in (None, "fraction") and re.fullmatch(r"[\d.,eE-]+", text):
        number = units.parse_number(text, decimal=decimal)
        return number if number <= 1 else min(number / 100, 1.0)
    return units.parse_fraction(text.replace(":", "/"), unit=unit, decimal=decimal)


def _ratio(text: str, *, unit: str | None, decimal: str | None) -> float:
    if "/" in text:
        return units.parse_fraction(text)
    number = units.parse_number(text.rstrip("% "), decimal=decimal)
    return number / 100 if unit == "%" or text.endswith("%") else number


def _field_v_m(text: str, *, unit: str | None, decimal: str | None) -> float:
    if unit == "A/m":
        return _OHMS * units.parse_number(text.lower().removesuffix("a/m"), decimal=decimal)
    return units.parse_field_v_m(text, unit=unit, decimal=decimal)


def _count(text: str, *, unit: str | None, decimal: str | None) -> float:
    count = re.match(r"([0-9]{1,3}) ?(?:$|[tx])", text, re.IGNORECASE)  # 2, 2TX, 2x2, 2T2R
    return float(count[1]) if count else 0.0


def _is_general(text: str, *, unit: str | None, decimal: str | None) -> float:
    return float(population_named(words_of(text)) == "general")


def _unreadable(text: str, *, unit: str | None, decimal: str | None) -> float:
    raise InputError(text)


# A parser, and the unit of a bare number. Where several are usual, it is the one that means most exposure.
_PARSERS: dict[Quantity, tuple[Callable[..., float], str | None]] = {
    "power": (_upper_dbm, "dBm"),
    "target": (_upper_dbm, "dBm"),
    "tolerance": (_tolerance_db, "dB"),
    "correction": (units.parse_db, "dB"),
    "gain": (_upper_dbi, "dBi"),
    "directional-gain": (_upper_dbi, "dBi"),
    "array-gain": (_upper_dbi, "dBi"),
    "feed-loss": (units.parse_db, "dB"),
    "duty": (_share, None),
    "chain-count": (_count, None),
    "eirp": (_upper_dbm, "dBm"),
    "average-eirp": (_upper_dbm, "dBm"),
    "field": (_field_v_m, None),
    "density": (units.parse_density_mw_cm2, "mW/cm2"),
    "ratio": (_ratio, None),
    "safe-distance": (units.parse_distance_cm, None),
    "distance": (units.parse_distance_cm, None),
    "population": (_is_general, None),
    "failure": (_unreadable, None),
    "unclear": (_unreadable, None),
}
