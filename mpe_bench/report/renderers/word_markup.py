"""Word's XML for paragraphs and tables. python-docx's cell objects take minutes over a long table."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from xml.sax.saxutils import escape, quoteattr

from mpe_bench.report.document import (
    Callout,
    Colouring,
    Facts,
    RichText,
    Row,
    Signatures,
    Table,
    TextSpan,
    spans,
)
from mpe_bench.report.renderers.layout import PADDING_EM, TABLE_SIZE_PT, fit, is_short
from mpe_bench.report.text import legible

_ACCENTS: dict[Colouring, str] = {"plain": "555D68", "good": "1E6B45", "warning": "9A6200", "bad": "A32020"}
_TINTS: dict[Colouring, str] = {"plain": "F1F3F6", "good": "EDF6F0", "warning": "FDF4DF", "bad": "FBE7E5"}
_SCRIPTS = {"sub": '<w:vertAlign w:val="subscript"/>', "super": '<w:vertAlign w:val="superscript"/>'}
_BREAKS = {"\n": '</w:t><w:br/><w:t xml:space="preserve">', "\t": '</w:t><w:tab/><w:t xml:space="preserve">'}
_INK = '<w:color w:val="1B2F4B"/>'
KEEP_WITH_NEXT = "<w:keepNext/>"
TWIPS_PER_PT = 20


def keep_with_next(wanted: bool) -> str:
    return KEEP_WITH_NEXT if wanted else ""


def runs(text: RichText, properties: str = "", *, strong: bool = False) -> str:
    return "".join(
        f"<w:r><w:rPr>{'<w:b/>' if strong or style == 'strong' else ''}{properties}{_SCRIPTS.get(style, '')}"
        f'</w:rPr><w:t xml:space="preserve">{escape(legible(piece), _BREAKS)}</w:t></w:r>'
        for piece, style in spans(text)
    )


def field(name: str) -> str:
    """A number that Word keeps up to date, such as PAGE."""
    begin, separate, end = (f'<w:fldChar w:fldCharType="{part}"/>' for part in ("begin", "separate", "end"))
    parts = (begin, f"<w:instrText>{name}</w:instrText>", separate, "<w:t>1</w:t>", end)
    return "".join(f"<w:r>{part}</w:r>" for part in parts)


@dataclass(frozen=True, slots=True)
class Markup:
    """Writes for one document."""

    style_ids: Mapping[str, str]
    width_pt: float

    def paragraph(self, style: str, content: str = "", properties: str = "") -> str:
        return f"<w:p><w:pPr><w:pStyle w:val={self._id(style)}/>{properties}</w:pPr>{content}</w:p>"

    def caption(self, label: str, text: str, properties: str = "") -> str:
        return self.paragraph(
            "Caption", runs((TextSpan(label, "strong"), TextSpan(f"\u2002{text}"))), properties
        )

    def table(self, table: Table) -> str:
        shares, indents_em, size_pt = fit(table, self.width_pt)
        size = f'<w:sz w:val="{int(2 * size_pt)}"/>' if size_pt < TABLE_SIZE_PT - 0.01 else ""
        styles = ["ExhibitNumber" if column.numeric else "ExhibitCell" for column in table.columns]
        indents = [f'<w:ind w:left="{int(em * size_pt * TWIPS_PER_PT)}"/>' if em else "" for em in indents_em]
        body, short = table.rows, is_short(table)

        def line(row: Row, keep: bool, properties: str = "") -> str:
            shading = "" if row.tone == "plain" else _shading(row.tone)
            paragraphs = (
                self.paragraph(style, runs(text, size, strong=row.strong), keep_with_next(keep) + indent)
                for style, indent, text in zip(styles, indents, row.cells, strict=True)
            )
            return _row((_cell(paragraph, shading) for paragraph in paragraphs), properties)

        headings = [
            (
                *(
                    TextSpan(piece, "strong" if style == "plain" else style)
                    for piece, style in spans(heading)
                ),
                TextSpan(f"\n{unit}" if unit else ""),
            )
            for heading, unit, _ in table.columns
        ]
        lines = [line(Row(headings), True, "<w:tblHeader/>")]
        for title, rows in table.row_groups:
            if title:
                paragraph = self.paragraph(
                    "ExhibitCell", runs(title, _INK + size, strong=True), KEEP_WITH_NEXT
                )
                lines.append(
                    _row([_cell(paragraph, f'<w:gridSpan w:val="{len(shares)}"/>{_shading("plain")}')])
                )
            lines += (line(row, bool(table.note) if row is body[-1] else short) for row in rows)
        return (
            self.caption(table.label, table.caption, KEEP_WITH_NEXT)
            + self._grid("ExhibitTable", shares, lines, padding_pt=PADDING_EM * size_pt)
            + (
                self.paragraph("ExhibitNote", runs(table.note))
                if table.note
                else self.paragraph("ExhibitGap")
            )
        )

    def facts(self, facts: Facts) -> str:
        shares = (0.21, 0.79) if facts.per_line == 1 else (0.15, 0.35, 0.15, 0.35)
        pairs = [*facts.pairs, *[("", "")] * (-len(facts.pairs) % facts.per_line)]
        keep = keep_with_next(is_short(facts))
        cells = [
            self.paragraph(style, runs(text), keep)
            for pair in pairs
            for style, text in zip(("ExhibitLabel", "ExhibitFact"), pair, strict=True)
        ]
        return self.layout(shares, cells) + self.paragraph("ExhibitGap")

    def callout(self, callout: Callout) -> str:
        accent = _ACCENTS[callout.tone]
        title = self.paragraph("ExhibitVerdict", runs(callout.title, f'<w:color w:val="{accent}"/>'))
        bar = f'<w:tcBorders><w:left w:val="single" w:sz="24" w:color="{accent}"/></w:tcBorders>'
        cell = _cell(title + self.paragraph("Normal", runs(callout.text)), bar + _shading(callout.tone))
        return self._grid("ExhibitLayout", (1.0,), [_row([cell])], padding_pt=11) + self.paragraph(
            "ExhibitGap"
        )

    def signatures(self, signatures: Signatures) -> str:
        line = (
            f'{KEEP_WITH_NEXT}<w:pBdr><w:top w:val="single" w:sz="4" w:space="2"/></w:pBdr>'
            '<w:spacing w:before="760"/><w:ind w:right="500"/>'
        )
        cells = [
            self.paragraph("Normal", runs(f"{role}\u2002{name}"), KEEP_WITH_NEXT)
            + self.paragraph("ExhibitNote", runs("Signature and date"), line)
            for role, name in signatures.signers
        ]
        return self.paragraph("ExhibitGap", "", KEEP_WITH_NEXT) + self.layout(
            [1 / len(cells)] * len(cells), cells
        )

    def layout(self, shares: Sequence[float], cells: Sequence[str]) -> str:
        """Paragraphs side by side, without rules."""
        starts = range(0, len(cells), len(shares))
        rows = (_row(map(_cell, cells[start : start + len(shares)])) for start in starts)
        return self._grid("ExhibitLayout", shares, rows, padding_pt=0)

    def _grid(self, style: str, shares: Sequence[float], rows: Iterable[str], padding_pt: float) -> str:
        widths = [int(share * self.width_pt * TWIPS_PER_PT) for share in shares]
        padding = f'w:w="{int(padding_pt * TWIPS_PER_PT)}" w:type="dxa"'
        columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        return (
            f'<w:tbl><w:tblPr><w:tblStyle w:val={self._id(style)}/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
            '<w:tblLayout w:type="fixed"/>'
            f"<w:tblCellMar><w:left {padding}/><w:right {padding}/></w:tblCellMar>"
            f'<w:tblLook w:val="0620" w:firstRow="1"/></w:tblPr><w:tblGrid>{columns}</w:tblGrid>'
            f"{''.join(rows)}</w:tbl>"
        )

    def _id(self, style: str) -> str:
        return quoteattr(self.style_ids[style])


def _row(cells: Iterable[str], properties: str = "") -> str:
    return f"<w:tr><w:trPr><w:cantSplit/>{properties}</w:trPr>{''.join(cells)}</w:tr>"


def _cell(paragraphs: str, properties: str = "") -> str:
    return f"<w:tc><w:tcPr>{properties}</w:tcPr>{paragraphs}</w:tc>"


def _shading(tone: Colouring) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{_TINTS[tone]}"/>'
