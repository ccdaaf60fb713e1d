"""Figures in running text: a title, a footnote, a remark, or a label with its value."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from mpe_bench import units
from mpe_bench.power_tables.headings import HeadingMeaning, meaning_of
from mpe_bench.power_tables.quantities import Quantity, is_irrelevant, quantity_of, subject_of, value_of
from mpe_bench.power_tables.tune_up import has_tolerance

_NUMBER = r"(?:\d+(?:[.,]\d+)*|\.\d+)(?:e[-+]?\d+)?"
_UNIT = (
    r"(?: ?(?:db ?[uµ]v/m|db[mwd]?|dbic?|[muµ]?w/c?m\^?2|[mkuµ]?w|(?:milli)?watts?|[muµ]?v/m|a/m"
    r"|%|[cm]?m|inch(?:es)?|ft)(?!\w|/(?! ?-)))"
)
_PLUS_MINUS = r"(?:±|\+/?-) ?"
_SPREAD = rf" ?(?:{_PLUS_MINUS}{_NUMBER}|\+{_NUMBER}(?: ?db)? ?/? ?-{_NUMBER})"
_FIGURE = re.compile(
    rf"(?<![\w.])(?:{_PLUS_MINUS}|\+{_NUMBER}(?: ?db)? ?/ ?-|[-+])?{_NUMBER}"
    rf"(?P<unit>{_UNIT})?(?:{_SPREAD}(?P<last>{_UNIT})?)?",
    re.IGNORECASE,
)
_ONLY_A_SPREAD = re.compile(rf"{_PLUS_MINUS}|\+[^/±+]*/")
_BEFORE_A_VALUE = re.compile(r"(?:^|[:=)\]]|\bis|\bof) ?[<>≤≥~]? ?$", re.IGNORECASE)
_AFTER_A_VALUE = re.compile(r" ?(?:$|[,;*(])")
# Words after a figure, and the heading that they stand for.
_QUALIFIERS = {
    r"e\.?i\.?r\.?p": "EIRP",
    r"e\.?r\.?p": "ERP",
    # Not a limit with a figure of its own, as in "39 dBm (limit 36 dBm)".
    r"limit(?! (is )?exceeded|( is| of|:| ?=)? ?[<≤]? ?[\d.,]+ ?(db|m?w|\)|$))": "limit",
    r"uncertainty(?!:? ?[±\d])": "limit",
    r"tolerance|higher|more": "tolerance",
    r"duty": "duty",
    r"(away )?from (the |a |any )?(human )?(body|head|user|person|people)|separation": "distance",
}
_SUPPOSITION = re.compile(
    r"\b(if|(shall|must|may) not|not exceed|(shall|must) be (less|limited|below))\b", re.IGNORECASE
)
_NAMES_A_PRODUCT = re.compile(r"\b(model|part|type|id)\b[^,]*$|[a-z]-$", re.IGNORECASE)
_ALREADY_IN = re.compile(r"\b(includ|incl\b|compensated|corrected|applied)", re.IGNORECASE)
_NOT_YET_IN = re.compile(
    r"\b(not|without|exclud\w+|add|be added|uncorrected|before (\w+ ){0,2}(loss|correction))\b", re.IGNORECASE
)
_NOT_CORRECTED = re.compile(r"\b(not (yet )?|un)(corrected|compensated)\b", re.IGNORECASE)
# What watts are, where no word calls them a transmitter's: "30W PoE", "15.247(b)(3): 1 W".
_OTHER_WATTS = re.compile(
    r"\b(poe|adapter|supply|(?<!wireless )charger|speaker|room|allowed|permitted)\b"
    r"|^\d\d?\.\d{2,4}(\(\w+\))+:",
    re.IGNORECASE,
)


class TextFigure(NamedTuple):
    """A figure that bears on exposure, with the words that say what it is."""

    quantity: Quantity
    value: float
    meaning: HeadingMeaning


def figures_in(text: str, label: HeadingMeaning) -> Iterator[TextFigure]:
    """`label` is what stands beside or above the text. Words in the text itself come before it."""
    for sentence in re.split(r"(?<=\w\w)\. (?=[A-Z])|;", units.normalise(text.replace("\n", "; "))):
        if not _SUPPOSITION.search(sentence):
            yield from _in_sentence(sentence, label)


def is_label(meaning: HeadingMeaning) -> bool:
    return is_irrelevant(meaning) or quantity_of(meaning) is not None


def _in_sentence(sentence: str, label: HeadingMeaning) -> Iterator[TextFigure]:
    start = 0
    for found in _FIGURE.finditer(sentence):
        before, after = sentence[start : found.start()], sentence[found.end() :]
        unit = (found["unit"] or found["last"] or "").strip()
        is_spread = _ONLY_A_SPREAD.match(found[0]) is not None
        stands_alone = (is_spread or _BEFORE_A_VALUE.search(before)) and _AFTER_A_VALUE.match(after)
        if not unit and not stands_alone and not has_tolerance(found[0]):
            continue
        if unit == "W" and found[0][-2].isdigit() and _NAMES_A_PRODUCT.search(before):  # AP-500W
            continue
        phrases = re.split(r"[,:=]", re.sub(r"(?i)limit (is )?exceeded", "", before))
        if start and len(phrases) > 1:  # the first belongs to the figure before
            del phrases[0]
        label = next(filter(is_label, map(subject_of, reversed(phrases))), label)
        start = found.end()
        named = _named_by(after, label)
        is_in_watts = unit.lower() in ("w", "mw", "watt", "watts")
        if is_in_watts and not named.role and _OTHER_WATTS.search(sentence):
            continue
        meaning = _with_unit(named, unit)._replace(distance=named.distance or meaning_of(sentence).distance)
        quantity = _quantity(meaning, found[0], is_spread, sentence)
        if (
            quantity
            and not is_irrelevant(named)
            and (value := value_of(quantity, meaning, found[0], None)) is not None
        ):
            if quantity == "duty" and value > 0 and _NOT_CORRECTED.search(sentence):  # the test signal's
                quantity, value = "tolerance", -units.mw_to_dbm(value)
            yield TextFigure(quantity=quantity, value=value, meaning=meaning)


def _named_by(after: str, label: HeadingMeaning) -> HeadingMeaning:
    """As in "39 dBm EIRP". After "Limit:", that is a limit all the same."""
    for words, heading in _QUALIFIERS.items() if not is_irrelevant(label) else ():
        if re.match(rf" ?\(?(?:{words})\b", after, re.IGNORECASE):
            return meaning_of(heading)
    return label


def _with_unit(label: HeadingMeaning, unit: str) -> HeadingMeaning:
    if not unit:
        return label
    meaning = meaning_of(f"{label.stem} ({unit})")
    # In prose, dB beside the word "power" is a step, never a level.
    if meaning.unit == "dB" and meaning.role in ("power", "total", "target", "tune-up", "eirp", "erp"):
        return meaning._replace(role=None)
    return meaning


def _quantity(meaning: HeadingMeaning, figure: str, is_spread: bool, sentence: str) -> Quantity | None:
    quantity = None if is_irrelevant(meaning) else quantity_of(meaning)
    if has_tolerance(figure) and not is_spread and quantity in ("target", "tolerance", "correction"):
        return "power"
    if is_spread and quantity in (None, "power", "target", "correction", "eirp"):
        quantity = "tolerance" if quantity or figure[-1].isdigit() else None
    elif quantity == "correction":
        # A loss that a report mentions is one that the lab has corrected for, unless it says otherwise.
        is_added = _NOT_YET_IN.search(sentence) or (figure.startswith("+") and meaning.role is None)
        quantity = "tolerance" if is_added and not figure.startswith("-") else None
    if quantity == "tolerance" and _ALREADY_IN.search(sentence) and not _NOT_YET_IN.search(sentence):
        return None
    return quantity
