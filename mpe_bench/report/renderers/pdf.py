"""The exhibit as PDF. The typst template reads it as data, so no text of the user's is ever source code."""

import json
import re
from dataclasses import fields
from importlib.resources import files
from typing import Any

from mpe_bench.report.document import Block, Callout, Exhibit, Facts, Paragraph, RichText, Table, spans
from mpe_bench.report.renderers.layout import LONG_WORD, PADDING_EM, PAGES, fit, is_short, leads
from mpe_bench.report.renderers.logo import read_logo
from mpe_bench.report.renderers.typesetter import typesetter
from mpe_bench.report.text import legible

_LONG_WORD = re.compile(rf"\S{{{LONG_WORD + 1},}}")


def render(exhibit: Exhibit) -> tuple[bytes, tuple[str, ...]]:
    logo = read_logo(exhibit.logo) if exhibit.logo is not None else None
    words = ("title", "subject", "lab", "stamp")
    shown = ("subject", "lab", "lab_address", "reference", "identity")
    content = {
        **{name: legible(getattr(exhibit, name)) for name in words},
        "shown": {name: _text(getattr(exhibit, name)) for name in shown},
        "date": exhibit.created.timetuple()[:3],
        "logo_width_mm": logo.width_mm if logo else None,
        "page": PAGES[exhibit.paper]._asdict(),
        "padding_em": PADDING_EM,
        "blocks": [
            _block(block) | {"leads": leading}
            for block, leading in zip(exhibit.blocks, leads(exhibit.blocks), strict=True)
        ],
    }
    data = json.dumps(content, ensure_ascii=False)
    with typesetter(data) as setter:
        inputs = [("exhibit.json", setter.printable(data).encode()), ("logo.png", logo.png if logo else b"")]
        return setter.pdf(files(__package__).joinpath("exhibit.typ").read_bytes(), inputs), setter.warnings


def _block(block: Block) -> dict[str, Any]:
    content = {field.name: _legible(getattr(block, field.name)) for field in fields(block)}
    match block:
        case Paragraph() | Callout():
            content["text"] = _text(block.text)
        case Facts():
            content["short"] = is_short(block)
            content["pairs"] = [[_text(label), _text(value)] for label, value in block.pairs]
        case Table():
            content |= fit(block)._asdict()
            content["short"] = is_short(block)
            content["caption"] = _text(block.caption)
            content["note"] = _text(block.note)
            content["columns"] = [[_text(heading), unit, numeric] for heading, unit, numeric in block.columns]
            content["row_groups"] = [
                [_text(title), [[list(map(_text, cells)), tone, strong] for cells, tone, strong in rows]]
                for title, rows in block.row_groups
            ]
    return {"kind": type(block).__name__, **content}


def _legible(value: object) -> object:
    if isinstance(value, tuple):
        return list(map(_legible, value))
    return legible(value) if isinstance(value, str) else value


def _text(text: RichText) -> str | list[tuple[str, str]]:
    """A string, or styled pieces. Typst would let a long word run out of its cell, so those may break."""
    if isinstance(text, str) and not _LONG_WORD.search(legible(text)):
        return legible(text)
    return [
        (piece, "breakable" if position % 2 else span.style)
        for span in spans(text)
        for position, piece in enumerate(re.split(f"({_LONG_WORD.pattern})", legible(span.text)))
    ]
