#let data = json(bytes(sys.inputs.data))
#let (width, height, margin, gap) = ("width", "height", "margin", "gap").map(key => data.at(key) * 1mm)
#let inner = height - 2 * margin
#let bars-height = inner * 0.25
#let qr-size = calc.min(inner * 0.62, width * 0.25)
#let line-height = inner * 0.125

#set document(title: data.title)
#set page(width: data.page_width * 1mm, height: data.page_height * 1mm, margin: 0pt)
#set text(size: calc.min(line-height * 0.82, width * 0.039), top-edge: "cap-height", bottom-edge: "baseline")

// One line, cut short rather than wrapped.
#let one-line(words, room) = context {
  let letters = words.replace(regex("\s+"), " ").clusters()
  let shown = letters.join()
  while measure(shown).width > room and letters.len() > 1 {
    letters = letters.slice(0, letters.len() - calc.max(1, int(letters.len() / 15)))
    shown = letters.join() + "…"
  }
  box(width: room + 5mm, shown)
}

#let whole-code(code, room) = context {
  let size = line-height * 1.4
  let wide = measure(text(size: size, weight: "bold", code)).width
  box(width: room + 5mm, text(size: size * calc.min(1, room / wide), weight: "bold", code))
}

#let bar-code(label) = {
  let module = label.module * 1mm
  let x = (width - label.bars.sum() * module) / 2
  for (index, modules) in label.bars.enumerate() {
    if calc.even(index) {
      place(dx: x, dy: height - margin - bars-height, rect(width: modules * module, height: bars-height, fill: black))
    }
    x += modules * module
  }
}

#let draw(label) = box(width: width, height: height, {
  let text-left = 2 * margin + qr-size + 0.5mm
  let room = width - text-left - margin
  place(dx: margin + 0.5mm, dy: margin + 0.5mm, image(bytes(label.qr), width: qr-size - 0.5mm, alt: label.code))
  place(dx: text-left, dy: margin + 0.5mm, whole-code(label.code, room))
  for (index, words) in label.lines.filter(words => words != "").enumerate() {
    place(dx: text-left, dy: margin + line-height * (index + 1.7), one-line(words, room))
  }
  bar-code(label)
})

#let drawn = data.labels.map(draw)
#let left-edge = (data.page_width * 1mm - data.columns * (width + gap) + gap) / 2
#let top-edge = (data.page_height * 1mm - data.rows * height) / 2
#for (number, sheet) in data.places.chunks(data.columns * data.rows).enumerate() {
  if number > 0 { pagebreak() }
  for (position, index) in sheet.enumerate() {
    if index != none {
      let (row, column) = (calc.quo(position, data.columns), calc.rem(position, data.columns))
      place(dx: left-edge + column * (width + gap), dy: top-edge + row * height, drawn.at(index))
    }
  }
}
