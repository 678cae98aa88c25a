#let data = json(bytes(sys.inputs.data))
#let faint = luma(90)
#let rule = 0.4pt + luma(150)

#set document(title: data.title + " " + data.number)
#set text(size: 8.5pt)
#set page(
  paper: data.paper,
  flipped: true,
  margin: (x: 15mm, top: 14mm, bottom: 16mm),
  footer: context text(size: 7.5pt, fill: faint)[
    #data.title #data.number · #data.printed #h(1fr) #counter(page).display("1 / 1", both: true)
  ],
)
#show heading.where(level: 1): set text(size: 17pt)
#show heading.where(level: 2): set text(size: 10.5pt)
// A long word may break anywhere rather than run into the next column.
#show regex("[A-Za-z0-9]{26,}"): word => word.text.clusters().join(sym.zws)

#let listing(headings, columns, rows: auto, cells) = table(
  columns: columns,
  rows: rows,
  stroke: rule,
  inset: 4.5pt,
  fill: (_, row) => if row == 0 { luma(238) },
  table.header(..headings.map(strong)),
  ..cells.map(cell => table.cell(breakable: cell.len() > 600, cell)),
)

#grid(
  columns: (1.1fr, 1fr, 1fr, 20mm),
  gutter: 8mm,
  [
    = #data.title
    #text(size: 13pt, data.number)
    #if data.notice != "" [ \ #strong(data.notice) ]
  ],
  ..data.parties.map(((role, name, more)) => [#text(fill: faint, role) \ #strong(name) \ #more]),
  image(bytes(data.qr), width: 18mm, alt: data.number),
)

#for part in data.tables.filter(part => part.rows.len() > 0) [
  == #part.title
  #listing(part.headings, part.widths.map(share => if share == 0 { auto } else { share * 1fr }), part.rows.flatten())
]

#block(breakable: false)[
  == #data.signing.title
  #listing(data.signing.headings, (3fr, 3fr, 1.6fr, 3fr), rows: (auto, 11mm), ("",) * 12)
]
