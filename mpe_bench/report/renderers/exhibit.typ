// The look of the PDF. Everything that it says comes from exhibit.json, as strings.
#let exhibit = json("/exhibit.json")

#let ink = rgb("1b2f4b")
#let quiet = rgb("555d68")
#let padding = exhibit.padding_em * 1em
#let hairline = 0.35pt + rgb("c9ced6")
#let accents = (plain: quiet, good: rgb("1e6b45"), warning: rgb("9a6200"), bad: rgb("a32020"))
#let tints = (plain: rgb("f1f3f6"), good: rgb("edf6f0"), warning: rgb("fdf4df"), bad: rgb("fbe7e5"))

#let styles = (
  plain: it => it,
  strong: strong,
  sub: sub.with(typographic: false, size: 0.72em),
  super: super.with(typographic: false, size: 0.72em, baseline: -0.38em),
  breakable: it => it.clusters().join(box()),
)
#let rich(it) = if type(it) == str { it } else { it.map(((piece, style)) => styles.at(style)(piece)).join() }
#let captioned(it) = text(size: 9pt)[#text(fill: ink, weight: "bold", it.label)#h(0.6em)#rich(it.caption)]

#set document(
  title: exhibit.title + ": " + exhibit.subject,
  author: exhibit.lab,
  date: datetime(year: exhibit.date.at(0), month: exhibit.date.at(1), day: exhibit.date.at(2)),
)
// Without ligatures, what is searched for or copied is what was typed.
#set text(font: "Libertinus Serif", size: 10pt, lang: "en", number-width: "tabular", ligatures: false)
#set par(leading: 0.58em, spacing: 0.95em)
#set page(
  width: exhibit.page.width_mm * 1mm,
  height: exhibit.page.height_mm * 1mm,
  margin: (x: exhibit.page.side_mm * 1mm, y: exhibit.page.top_mm * 1mm),
  header: {
    set text(size: 8.5pt, fill: quiet)
    if exhibit.stamp != "" {
      align(center, text(fill: accents.bad, weight: "bold", size: 10pt, exhibit.stamp))
    } else {
      context if here().page() > 1 {
        grid(columns: (auto, 1fr), column-gutter: 2em, exhibit.title, align(right, rich(exhibit.shown.subject)))
      }
    }
  },
  footer: {
    set text(size: 8.5pt, fill: quiet)
    grid(
      columns: (1fr, auto, 1fr),
      align: (left, center, right),
      column-gutter: 1em,
      inset: (top: 5pt),
      grid.hline(stroke: hairline),
      rich(exhibit.shown.reference),
      block(width: 85mm, rich(exhibit.shown.identity)),
      context [Page #here().page() of #counter(page).final().first()],
    )
  },
  foreground: if exhibit.stamp != "" {
    rotate(-50deg, text(size: 84pt, weight: "bold", fill: rgb(0, 0, 0, 11), exhibit.stamp.split(":").first()))
  },
)
#show heading: set text(fill: ink)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 1): set block(above: 1.55em, below: 0.75em)
#show heading.where(level: 2): set text(size: 10.5pt)
#show heading.where(level: 2): set block(above: 1.4em, below: 0.7em)

#let render = (
  Heading: it => {
    if it.new_page { pagebreak(weak: true) }
    heading(level: it.level, if it.number == "" { it.text } else { it.number + "\u{2002}" + it.text })
  },
  Paragraph: it => {
    set text(lang: it.language)
    if it.style == "quote" {
      block(stroke: (left: 1.5pt + ink), inset: (left: 10pt, y: 3pt), breakable: false, rich(it.text))
    } else if it.style == "end" {
      align(center, text(size: 9pt, fill: quiet, rich(it.text)))
    } else {
      set text(size: 8.5pt) if it.style == "small"
      block(sticky: it.leads, par(rich(it.text)))
    }
  },
  Facts: it => block(above: 1em, below: 1.1em, breakable: not it.short, {
    set text(size: 9.5pt)
    grid(
      columns: if it.per_line == 1 { (21%, 1fr) } else { (15%, 1fr, 15%, 1fr) },
      inset: (y: 2.9pt, right: 6pt),
      ..it.pairs.map(((label, value)) => (text(fill: quiet, rich(label)), [#rich(value)])).flatten(),
    )
  }),
  Callout: it => block(
    width: 100%,
    above: 1.2em,
    below: 1.2em,
    breakable: false,
    fill: tints.at(it.tone),
    stroke: (left: 3pt + accents.at(it.tone)),
    inset: (x: 12pt, y: 10pt),
    {
      block(below: 0.75em, text(size: 13pt, weight: "bold", fill: accents.at(it.tone), it.title))
      rich(it.text)
    },
  ),
  Table: it => block(above: 1.4em, below: 1.4em, breakable: not it.short, {
    block(sticky: true, below: 0.6em, captioned(it))
    set text(size: it.size_pt * 1pt)
    set par(leading: 0.45em)
    let head = it.columns.map(((name, unit, _)) => {
      text(weight: "bold", fill: ink, rich(name))
      if unit != "" { linebreak() + text(fill: quiet, unit) }
    })
    let cells(row) = {
      let (cells, tone, bold) = row
      cells = cells.map(cell => if bold { strong(rich(cell)) } else { [#rich(cell)] })
      if tone == "plain" { cells } else { cells.map(table.cell.with(fill: tints.at(tone))) }
    }
    let row-group((title, rows)) = {
      let spanning = table.cell(colspan: head.len(), fill: tints.plain, align: left, text(fill: ink, strong(rich(title))))
      if title != "" { (table.header(level: 2, spanning),) }
      rows.map(cells).flatten()
    }
    table(
      columns: it.shares.map(share => share * 100%),
      align: it.columns.map(column => if column.at(2) { right } else { left }),
      inset: it.indents_em.map(indent => (left: padding + indent * 1em, right: padding, y: 3.4pt)),
      stroke: (_, y) => (top: if y <= 1 { 0.6pt + ink } else { hairline }, bottom: if y == 0 { 0.6pt + ink } else { hairline }),
      table.header(..head),
      ..it.row_groups.map(row-group).flatten(),
      table.hline(stroke: 0.6pt + ink),
    )
    if it.note != "" { block(above: 0.7em, text(size: 8pt, fill: quiet, rich(it.note))) }
  }),
  Figure: it => block(above: 1.4em, below: 1.4em, breakable: false, {
    block(below: 0.5em, image(bytes(it.svg), format: "svg", width: 100%, alt: it.caption))
    captioned(it)
  }),
  Signatures: it => block(above: 1.4em, below: 2em, breakable: false, sticky: true, grid(
    columns: (1fr,) * it.signers.len(),
    column-gutter: 14mm,
    ..it.signers.map(((role, name)) => [#text(fill: quiet, role)#h(0.6em)#name]),
    ..it.signers.map(_ => pad(top: 13mm, block(
      width: 100%,
      stroke: (top: 0.5pt),
      inset: (top: 4pt),
      text(size: 8pt, fill: quiet)[Signature and date],
    ))),
  )),
)

#if exhibit.lab != "" or exhibit.logo_width_mm != none {
  block(below: 1.5em, grid(
    columns: (1fr, auto),
    align: horizon,
    column-gutter: 1em,
    [#text(weight: "bold", size: 11pt, fill: ink, rich(exhibit.shown.lab)) \ #text(size: 8.5pt, fill: quiet, rich(exhibit.shown.lab_address))],
    if exhibit.logo_width_mm != none { image("/logo.png", width: exhibit.logo_width_mm * 1mm) },
  ))
}
#block(below: 11pt, text(size: 23pt, weight: "bold", fill: ink, exhibit.title))
#block(width: 100%, stroke: (bottom: 0.8pt + ink), inset: (bottom: 9pt), text(size: 13pt, rich(exhibit.shown.subject)))

#for it in exhibit.blocks { render.at(it.kind)(it) }
