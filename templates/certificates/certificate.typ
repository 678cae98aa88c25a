#import "parts.typ": *
#let data = json(bytes(sys.inputs.data))
#let (words, laboratory) = (data.words, data.laboratory)

#set document(title: data.title + " " + data.number, author: laboratory.name, keywords: data.keywords)
#set text(8.5pt, fill: ink, lang: data.language, hyphenate: false)
#set par(leading: 0.55em, spacing: 0.8em)
#set page(
  paper: data.paper,
  margin: (x: 18mm, top: 20mm, bottom: 18mm),
  header: context if here().page() > 1 {
    grid(columns: (1fr, auto), gutter: 8mm, align: bottom, small(laboratory.name), small[#data.title *#data.number*])
    v(-3pt)
    line(length: 100%, stroke: 0.4pt + rule)
  },
  footer: context {
    line(length: 100%, stroke: 0.4pt + rule)
    v(-3pt)
    let place = words.page.replace("{page}", str(here().page())).replace("{pages}", str(counter(page).final().first()))
    grid(columns: (1fr, auto), gutter: 8mm, small(words.footer), small[#data.number · #place])
  },
  foreground: if data.watermark != "" {
    let size = if data.watermark.len() > 8 { 62pt } else { 130pt }
    rotate(-50deg, text(size, weight: "bold", fill: accent.transparentize(91%), data.watermark))
  },
)
// A long word with nowhere to break would run into its neighbour.
#show regex("[\p{Latin}\p{Cyrillic}\p{Greek}0-9_.]{24,}"): it => it.text.clusters().map(box).join()
#show heading: it => block(
  width: 100%, above: 15pt, below: 7pt, sticky: true, inset: (bottom: 4pt), stroke: (bottom: 0.8pt + accent),
  text(10pt, fill: accent, it.body),
)

#v(-7mm)
#grid(
  columns: (auto, 1fr),
  gutter: 8mm,
  align: (left + horizon, right + horizon),
  if laboratory.has_logo {
    context {
      let natural = measure(image("logo.png", height: 18mm))
      if natural.width > 60mm { image("logo.png", width: 60mm) } else { image("logo.png", height: 18mm) }
    }
  } else {
    context {
      let name = text(15pt, weight: "bold", fill: accent, laboratory.name)
      block(width: calc.min(measure(name).width + 1pt, 100mm), name)
    }
  },
  {
    let name = if laboratory.has_logo { (text(11pt, weight: "bold", fill: accent, laboratory.name),) } else { () }
    let lines = (laboratory.address, laboratory.contact, laboratory.accreditation).filter(it => it != "")
    (..name, ..lines.map(it => text(7.8pt, fill: faint, it))).join(linebreak())
  },
)
#line(length: 100%, stroke: 1.6pt + accent)
#v(2mm)
#grid(
  columns: (1fr, auto),
  gutter: 8mm,
  align: (left, right),
  [#text(18pt, weight: "bold", fill: accent, data.title) #v(-6pt) #text(fill: faint, data.subtitle)],
  [#caption(words.number) #v(-2pt) #text(13pt, weight: "bold", data.number)],
)
#v(1mm)
#block(width: 100%, fill: ground, inset: (x: 9pt, y: 7pt), radius: 2pt, grid(
  columns: (1fr, 1fr, auto),
  gutter: 6mm,
  [#caption(words.client) #v(-1pt) #text(10pt, weight: "bold", data.client.name) \ #data.client.address],
  grid(
    columns: (auto, 1fr), column-gutter: 4mm, row-gutter: 6.5pt,
    ..data.details.map(((name, value)) => (text(fill: faint, name), value)).flatten(),
  ),
  if data.url != "" {
    align(center, stack(spacing: 3pt, box(fill: white, inset: 1.6mm, image("code.svg", width: 17mm)), small(words.scan)))
  },
))

#for notice in data.notices { callout(caution, notice, none) }
#if data.amendment != none {
  let it = data.amendment
  callout(accent, it.title, {
    it.reason
    if it.rows.len() > 0 { plain-table((1fr, 1fr, 1fr), it.headings, it.rows.flatten()) }
  })
}

#for sample in data.samples {
  // A sample that fits on a page is not split between its name and its results.
  let rows = sample.tables.first().rows.len()
  block(above: 14pt, below: 0pt, breakable: rows > 14, {
    block(width: 100%, fill: accent, inset: (x: 6pt, y: 5.5pt), below: 7pt, sticky: true, {
      show heading: it => it.body
      set text(fill: white)
      let title = heading(text(10pt, sample.title))
      grid(columns: (auto, 1fr), gutter: 6mm, align: (left, right + horizon), title, strong(sample.aside))
    })
    block(inset: (x: 5pt), below: 6pt, sticky: true, grid(
      columns: (1fr,) * 4, column-gutter: 4mm, row-gutter: 7pt,
      ..sample.facts.map(((name, value)) => [#caption(name) \ #value]),
    ))
    results-table(sample.tables.first())
  })
  for it in sample.tables.slice(1) { block(above: 7pt, below: 0pt, breakable: rows > 14, results-table(it)) }
  if sample.basis != "" { block(above: 5pt, inset: (x: 5pt), small(sample.basis)) }
  for (mark, note) in sample.notes {
    block(above: 6pt, inset: (x: 5pt), if mark == "" { note } else [*#mark:* #note])
  }
  if sample.analyses != none {
    let it = sample.analyses
    block(above: 10pt, breakable: false, {
      let columns = (1fr, ..it.headings.slice(1).map(_ => 45mm))
      plain-table(columns, it.headings, it.rows.flatten(), align: (x, _) => if x == 0 { left } else { right })
      block(above: 5pt, inset: (x: 5pt), small(it.note))
    })
  }
  for it in sample.deviations {
    callout(failed, it.title, about: sample.number, { for finding in it.findings { par(finding) }; par(it.reason) })
  }
  for it in sample.conformity {
    let long = it.rows.len() > 10
    callout(if it.conforms { accent } else { outside }, it.title, about: sample.number, breakable: long, {
      it.statement
      plain-table((22mm, 1fr, auto, 32mm), it.headings, it.rows.flatten())
    })
  }
}

#block(breakable: false, above: 15pt, {
  heading(words.legend)
  set text(7.8pt)
  grid(
    columns: (8mm, 1fr, 8mm, 1fr), column-gutter: 2mm, row-gutter: 5.5pt,
    ..data.legend.map(((mark, meaning)) => (strong(mark), meaning)).flatten(),
  )
})

#block(breakable: false, above: 15pt, {
  heading(words.quality)
  set text(7.8pt)
  let colours = (pass: ink, warn: caution, fail: failed)
  plain-table((1fr, auto, auto, auto, auto), data.quality.headings, data.quality.rows.map(row => (
    ..row.cells.slice(0, -1),
    text(fill: colours.at(row.status), weight: if row.status == "pass" { "regular" } else { "bold" }, row.cells.last()),
  )).flatten())
  if data.quality.note != "" { small(data.quality.note) }
})

// The signatures never stand alone on a page.
#block(above: 15pt, sticky: data.plots.len() == 0, layout(page => {
  let body = {
    heading(data.method.title)
    grid(
      columns: (25mm, 1fr), row-gutter: 7pt,
      ..data.method.rows.map(((name, value)) => (text(fill: faint, name), value)).flatten(),
    )
  }
  block(breakable: measure(width: page.width, body).height > page.height / 2, body)
}))

#if data.plots.len() > 0 {
  heading(words.plots)
  for it in data.plots { plot(it) }
}

#block(breakable: false, above: 15pt, width: 100%, {
  heading(words.authorisation)
  grid(columns: (1fr, 1fr), gutter: 6mm, ..data.signatures.map(it => block(
    width: 100%, inset: 8pt, radius: 2pt, stroke: 0.5pt + rule,
    [
      #caption(it.meaning) #v(-1pt)
      #text(11pt, weight: "bold", it.name) \
      #if it.job_title != "" [#it.job_title \ ]
      #small[#words.signed, #it.at]
    ],
  )))
  for line in data.authorisation { par(line) }
  if data.url != "" { par(small[#words.verify #link(data.url) \ #data.trail]) }
  v(2.5mm)
  let stroke = line(length: 100%, stroke: 0.4pt + rule)
  grid(columns: (1fr, auto, 1fr), gutter: 4mm, align: horizon, stroke, text(fill: faint, words.end), stroke)
})
