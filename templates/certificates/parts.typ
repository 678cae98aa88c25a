#let ink = rgb("#1b2533")
#let accent = rgb("#14365c")
#let faint = rgb("#566172")
#let rule = rgb("#c9d1dc")
#let ground = rgb("#eef2f7")
// Red is for quality control alone. Being out of specification is no fault of the analysis, and looks different.
#let failed = rgb("#a11c15")
#let outside = rgb("#5b2a99")
#let caution = rgb("#7a4b00")

#let small(body) = text(7.3pt, fill: faint, body)
#let caption(body) = text(6.5pt, fill: faint, tracking: 0.3pt, upper(body))

#let plain-table(columns, headings, cells, ..options) = table(
  columns: columns,
  inset: (x: 5pt, y: 3.4pt),
  stroke: (_, y) => (bottom: if y == 0 { 0.6pt + accent } else { 0.3pt + rule }),
  ..options,
  table.header(..headings.map(it => text(7.3pt, fill: accent, weight: "bold", it))),
  ..cells,
)

#let callout(colour, title, body, about: "", breakable: true) = block(
  width: 100%, above: 9pt, below: 9pt, inset: (left: 8pt, y: 2pt), stroke: (left: 2pt + colour), breakable: breakable,
  {
    block(sticky: true, below: 6pt, width: 100%, [#text(fill: colour, weight: "bold", title) #h(1fr) #small(about)])
    set block(spacing: 6pt)
    set par(spacing: 6pt)
    body
  },
)

#let results-table(it) = {
  let lead = if it.cas == "" { (it.first,) } else { (it.first, it.cas) }
  let head(body) = text(7.3pt, fill: accent, weight: "bold", body)
  let grouped = it.units.len() * it.span
  let is-result(place) = place >= 0 and place < grouped and calc.rem(place, it.span) == 0
  let gap = if it.headings.len() <= 4 { 20pt } else { 5pt }
  table(
    columns: (1fr, ..lead.slice(1).map(_ => 22mm), ..it.headings.map(_ => auto), auto),
    inset: (x, _) => (
      left: if x < lead.len() { 5pt } else if is-result(x - lead.len()) { gap + 7pt } else { gap },
      right: 5pt,
      y: 3.6pt,
    ),
    align: (x, _) => if x < lead.len() or x == lead.len() + it.headings.len() { left } else { right },
    stroke: (_, y) => (bottom: if y == 0 { none } else if y == 1 { 0.6pt + accent } else { 0.3pt + rule }),
    table.header(
      table.cell(colspan: lead.len(), align: bottom, inset: (left: 5pt, bottom: 3pt), small(it.sample)),
      ..it.units.map(unit => table.cell(
        colspan: it.span,
        inset: (left: gap + 7pt, right: 5pt, top: 3pt, bottom: 3pt),
        {
          let name = box[#text(fill: accent, weight: "bold", unit.unit)~#small(unit.counted.replace(" ", "\u{a0}"))]
          align(center, name)
          place(bottom, line(length: 100%, stroke: 0.3pt + rule), dy: 3pt)
        },
      )),
      table.cell(colspan: it.headings.len() - grouped + 1)[],
      ..lead.map(head), ..it.headings.map(head), pad(left: 8pt, head(it.last)),
    ),
    ..it.rows.map(row => {
      let cells = (
        text(weight: if row.total { "bold" } else { "regular" }, row.name),
        ..lead.slice(1).map(_ => text(fill: faint, row.cas)),
        ..row.cells.map(cell => cell.replace(" ", "\u{a0}")).enumerate().map(((place, cell)) => box(
          if not is-result(place) { text(fill: faint, cell) } else if row.found { strong(cell) } else { cell },
        )),
        pad(left: 8pt, row.marks),
      )
      cells.map(cell => table.cell(fill: if row.total { ground }, breakable: false, cell))
    }).flatten(),
  )
}

#let plot(it) = block(breakable: false, above: 10pt, {
  text(weight: "bold", it.title)
  v(-2pt)
  pad(left: 17mm, bottom: 9mm, layout(size => {
    let (width, height) = (size.width, size.width / 4)
    set text(6.5pt, fill: faint)
    box(width: width, height: height, stroke: 0.4pt + rule, {
      place(image(bytes(it.svg), format: "svg", width: width))
      for (x, name) in it.x_ticks {
        place(dx: x * width, dy: height, line(length: 2.5pt, angle: 90deg, stroke: 0.4pt + faint))
        place(dx: x * width - 10mm, dy: height + 5pt, box(width: 20mm, align(center, name)))
      }
      for (y, name) in it.y_ticks {
        place(dx: -2.5pt, dy: (1 - y) * height, line(length: 2.5pt, stroke: 0.4pt + faint))
        place(dx: -22mm, dy: (1 - y) * height - 2.3pt, box(width: 20.5mm, align(right, name)))
      }
      for (x, y, name) in it.labels {
        place(dx: x * width - 2.3pt, dy: y * height - 3pt, rotate(-90deg, origin: top + left, text(fill: ink, name)))
      }
      place(dy: height + 15pt, box(width: width, align(center, it.x_label)))
      place(dx: -17mm, dy: height, rotate(-90deg, origin: top + left, box(width: height, align(center, it.y_label))))
    })
  }))
})
