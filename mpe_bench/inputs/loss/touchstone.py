"""Insertion loss from a Touchstone file, version 1 or 2.

scikit-rf turns the numbers into S-parameters. It gets a checked and tidied copy, since it names no line in
an error, refuses some real option lines, and takes every row after a drop in frequency for noise data.
"""

import io
import math
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mpe_bench.errors import InputError
from mpe_bench.formats.limits import MAX_LINE_CHARS, MAX_LOSS_LINES, MAX_LOSS_VALUES
from mpe_bench.inputs.loss.curve import NOISE_DB, LossAtFrequency, LossCurve, make_curve
from mpe_bench.units import normalise

_EXTENSION = re.compile(r"\.(?:[sgyzh]([0-9]{1,3})p|ts)$", re.IGNORECASE)
_CONTENT = re.compile(r"^[ \t]*(?:\[version\]|#[ \t]*[kmg]?hz[ \t]+s[ \t]+(?:db|ma|ri)\b)", re.I | re.M)
_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?|-inf")
_OPTIONS = {"unit": ("ghz", "mhz", "khz", "hz"), "parameter": tuple("syzgh"), "format": ("ma", "db", "ri")}
_KEYWORDS = (
    "version",
    "number of ports",
    "two-port data order",
    "number of frequencies",
    "number of noise frequencies",
    "reference",
    "matrix format",
    "network data",
)


class _NumberLine(NamedTuple):
    """The numbers of one data line, still as text."""

    line: int
    words: list[str]


@dataclass
class _TouchstoneFile:
    """A file sorted into its options, keywords and data lines."""

    name: str
    options: dict[str, str] = field(default_factory=dict)
    keywords: dict[str, str] = field(default_factory=dict)
    data: list[_NumberLine] = field(default_factory=list)

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {message}")


def is_touchstone(content: bytes, name: str) -> bool:
    text = content.decode("utf-8-sig", errors="replace").replace("\r", "\n")
    return bool(_EXTENSION.search(name) or _CONTENT.search(text))


def read_touchstone(text: str, name: str, ports: tuple[int, int] | None) -> LossCurve:
    file = _scan(text, name)
    count, records = _version_2_records(file) if "version" in file.keywords else _version_1_records(file)
    source, load = _choose_ports(name, count, ports)
    frequencies_mhz, parameters = _convert(file, count, records)
    through = parameters[:, load - 1, source - 1].tolist()
    label = f"S{load}{source}" if count < 10 else f"S{load},{source}"
    if all(value in (0, 1) for value in through):
        raise InputError(
            f"{name}: {label} is zero-filled, so it was not measured: "
            f"if the sweep ran the other way, write 'ports: [{load}, {source}]'"
        )
    # Exactly 0 dB at exactly 0° is a filler too, unless it is at DC.
    points = [
        LossAtFrequency(
            frequency_mhz=mhz,
            loss_db=math.inf if value == 0 or (value == 1 and mhz) else -20 * math.log10(abs(value)),
            line=record.line,
        )
        for mhz, value, record in zip(frequencies_mhz, through, records, strict=True)
    ]
    if all(point.loss_db < -NOISE_DB for point in points):
        raise InputError(
            f"{name}, line {points[0].line}: {label} shows {-points[0].loss_db:.2f} dB of gain, "
            "not a loss: a path must be passive"
        )
    notes = []
    if (ohms := _references_ohm(file, count)) != {50}:
        listed = " and ".join(f"{ohm:g}" for ohm in sorted(ohms))
        notes.append(f"{label} is taken as written, for {listed} ohm, and is not renormalised to 50 ohm")
    if (abs(parameters[:, source - 1, load - 1]) > 2).any():
        notes.append(f"the other direction has gain, so {label} may be an amplifier's isolation")
    return make_curve(name, points, notes)


def _scan(text: str, name: str) -> _TouchstoneFile:
    if text.count("\n") > MAX_LOSS_LINES:
        raise InputError(f"{name}: more than the limit of {MAX_LOSS_LINES:,} lines")
    file, keyword, prose, values = _TouchstoneFile(name=name), "", None, 0
    for line, raw in enumerate(text.split("\n"), 1):
        if len(raw) > MAX_LINE_CHARS:
            raise file.error(line, f"longer than the limit of {MAX_LINE_CHARS:,} characters")
        content = normalise(raw.partition("!")[0]).lower()
        if not content or (keyword == "begin information" and content != "[end information]"):
            continue
        if content.startswith("#"):
            if not (options := _options(content[1:].split())):
                prose = prose or line
            elif file.options and options != file.options:
                raise file.error(line, "this option line contradicts an earlier one")
            else:
                file.options = options
        elif match := re.fullmatch(r"\[([^\]]*)\] ?(.*)", content):
            keyword = match[1].strip()
            if keyword in ("noise data", "end"):
                break
            if keyword not in (*_KEYWORDS, "begin information", "end information"):
                raise file.error(line, f"the keyword [{keyword[:40]}] is not supported in a loss file")
            file.keywords[keyword] = match[2]
        elif keyword == "reference":
            file.keywords[keyword] += f" {content}"
        elif (values := values + content.count(" ") + 1) > MAX_LOSS_VALUES:
            raise file.error(line, f"more than the limit of {MAX_LOSS_VALUES:,} values")
        else:
            file.data.append(_NumberLine(line, content.split()))
    if not file.options:
        example = "a Touchstone option line such as '# MHz S DB R 50'"
        raise file.error(prose, f"this is not {example}") if prose else InputError(f"{name}: needs {example}")
    if file.options["parameter"] != "s":
        raise InputError(f"{name}: holds {file.options['parameter'].upper()}-parameters: export S-parameters")
    _check_numbers(file)
    return file


def _options(words: list[str]) -> dict[str, str] | None:
    """The options, which may come in any order; None for prose."""
    options: dict[str, str] = {}
    ohms = []
    for index, word in enumerate(words):
        kind = next((kind for kind, choices in _OPTIONS.items() if word in choices), None)
        if kind and kind not in options:
            options[kind] = word
        elif _NUMBER.fullmatch(word.removeprefix("r")) and (word[0] == "r" or "r" in words[:index]):
            ohms.append(word.removeprefix("r"))
        elif word != "r":
            return None
    defaults = {kind: choices[0] for kind, choices in _OPTIONS.items()}
    return defaults | options | {"ohms": " ".join(ohms) or "50"}


def _check_numbers(file: _TouchstoneFile) -> None:
    if not file.data:
        raise InputError(f"{file.name}: the file holds no data")
    has_points = any("." in word for _, words in file.data for word in words)
    for line, words in file.data:
        for index, word in enumerate(words):
            if not _NUMBER.fullmatch(word) or (has_points and "," in word):
                raise file.error(line, f"{word[:40]!r} is not a number: a comment starts with '!'")
            words[index] = word.replace(",", ".")


def _version_1_records(file: _TouchstoneFile) -> tuple[int, list[_NumberLine]]:
    """Values come in pairs, so a line with an odd count starts with a frequency."""
    records: list[_NumberLine] = []
    for line, words in file.data:
        if len(words) % 2 or not records:
            records.append(_NumberLine(line, list(words)))
        else:
            records[-1].words.extend(words)
    extension = _EXTENSION.search(file.name)
    count = (
        int(extension[1]) if extension and extension[1] else max(math.isqrt(len(records[0].words) // 2), 1)
    )
    end = len(records)
    while count == 2 and end and len(records[end - 1].words) == 5:
        end -= 1
    # Noise parameters follow in rows of five, and start again at a lower frequency.
    if 0 < end < len(records) and float(records[end].words[0]) <= float(records[end - 1].words[0]):
        del records[end:]
    _check_lengths(file, count, records, 1 + 2 * count**2)
    return count, records


def _version_2_records(file: _TouchstoneFile) -> tuple[int, list[_NumberLine]]:
    for keyword, pattern, default in (
        ("number of ports", "[1-9][0-9]{0,2}", ""),
        ("two-port data order", "12_21|21_12", "21_12"),
        ("matrix format", "full|lower|upper", "full"),
    ):
        if not re.fullmatch(pattern, file.keywords.get(keyword, default)):
            raise InputError(f"{file.name}: [{keyword.title()}] is missing or wrong")
    count = int(file.keywords["number of ports"])
    length = 1 + (
        2 * count**2 if file.keywords.get("matrix format", "full") == "full" else count * (count + 1)
    )
    records: list[_NumberLine] = []
    for line, words in file.data:
        if not records or len(records[-1].words) >= length:
            records.append(_NumberLine(line, []))
        records[-1].words.extend(words)
    _check_lengths(file, count, records, length)
    if (stated := file.keywords.get("number of frequencies")) and stated.lstrip("0") != str(len(records)):
        raise InputError(f"{file.name}: [Number of Frequencies] is {stated[:20]}, but {len(records)} follow")
    return count, records


def _check_lengths(file: _TouchstoneFile, count: int, records: list[_NumberLine], length: int) -> None:
    for line, words in records:
        if len(words) != length:
            raise file.error(
                line, f"{len(words)} numbers for one frequency, where a {count}-port file has {length}"
            )


def _choose_ports(name: str, count: int, ports: tuple[int, int] | None) -> tuple[int, int]:
    if count < 2:
        raise InputError(f"{name}: a one-port file holds a reflection, not the loss through a path")
    if ports is None and count > 2:
        raise InputError(f"{name} has {count} ports: say which two the signal passes, as in 'ports: [1, 2]'")
    source, load = ports or (1, 2)
    if source == load or not (1 <= source <= count and 1 <= load <= count):
        raise InputError(f"{name}: 'ports' must be two different ports from 1 to {count}")
    return source, load


def _references_ohm(file: _TouchstoneFile, count: int) -> set[float]:
    words = file.keywords.get("reference", file.options["ohms"]).split()
    if len(words) not in (1, count) or not all(map(_NUMBER.fullmatch, words)):
        raise InputError(f"{file.name}: the reference impedance must be one number, or one for each port")
    return {float(word.replace(",", ".")) for word in words}


def _convert(file: _TouchstoneFile, count: int, records: list[_NumberLine]) -> tuple[list[float], Any]:
    """The frequencies in MHz, and the S-parameters by frequency, port out and port in."""
    import numpy as np
    from skrf.io.touchstone import Touchstone  # skrf.Network would try to unpickle its input

    matrix = file.keywords.get("matrix format", "full")
    order = file.keywords.get("two-port data order", "21_12") if matrix == "full" else "12_21"
    head = (
        "[Version] 2.0",
        f"# {file.options['unit']} s {file.options['format']} r 50",
        f"[Number of Ports] {count}",
        f"[Two-Port Data Order] {order}",
        f"[Matrix Format] {matrix}",
        "[Network Data]",
    )
    copy = io.StringIO("\n".join((*head, *(" ".join(record.words) for record in records))))
    copy.name = "copy.ts"
    with np.errstate(all="ignore"):
        frequencies_hz, parameters = Touchstone(copy).get_sparameter_arrays()
        sound = (frequencies_hz >= 0) & (frequencies_hz < 1e13) & (abs(parameters) < 1e6).all(axis=(1, 2))
    if not sound.all():
        raise file.error(
            records[sound.argmin()].line, "a number is out of range: check the option line's unit"
        )
    return (frequencies_hz / 1e6).tolist(), parameters
