// Paints a plot's state on its canvas.
import { figures, ticks } from "./numbers.js";

const INK = "#1b2533";
const FAINT = "#566172";
const GRID = "#e6eaf0";
const BASELINE = "#b3261e";
const OVERLAYS = ["#b45309", "#14652f", "#5b2a99", "#0e7490", "#9d174d"];

export function draw(plot) {
  const { canvas, box } = plot;
  const scale = window.devicePixelRatio || 1;
  canvas.width = canvas.clientWidth * scale;
  canvas.height = canvas.clientHeight * scale;
  const pen = canvas.getContext("2d");
  pen.scale(scale, scale);
  pen.font = `12px ${getComputedStyle(canvas).fontFamily}`;
  axes(pen, plot);
  pen.beginPath();
  pen.rect(box.left, 0, box.right - box.left, box.bottom);
  pen.clip();
  if (plot.showsWindows) windows(pen, plot);
  plot.peaks.forEach((peak, index) => area(pen, plot, peak, index));
  plot.overlays.forEach((overlay, index) => {
    if (overlay.trace) line(pen, pointsOf(plot, overlay.trace, plot.overlayToY(overlay)), OVERLAYS[index % 5]);
  });
  line(pen, pointsOf(plot, plot.trace, plot.toY), INK);
  names(pen, plot);
  if (plot.selected && plot.editable) handles(pen, plot, plot.selected);
  if (plot.band) {
    pen.fillStyle = "#0b5cad26";
    pen.fillRect(plot.band[0], box.top, plot.band[1] - plot.band[0], box.bottom - box.top);
  }
}

function pointsOf(plot, trace, toY) {
  return trace.time_min.map((time, index) => [plot.toX(time), toY(trace.signal[index])]);
}

function path(pen, points) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, Math.max(-1e4, Math.min(1e4, y)));
}

function line(pen, points, colour, dashes = []) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: 1, lineJoin: "round" });
  pen.setLineDash(dashes);
  path(pen, points);
  pen.stroke();
}

function text(pen, words, x, y, textAlign, fillStyle = FAINT) {
  Object.assign(pen, { textAlign, fillStyle, textBaseline: "middle" });
  pen.fillText(words, x, y);
}

function axes(pen, plot) {
  const { left, right, top, bottom } = plot.box;
  for (const [time, label] of ticks(...plot.span, (right - left) / 80)) {
    line(pen, [[plot.toX(time), top], [plot.toX(time), bottom]], GRID);
    text(pen, label, plot.toX(time), bottom + 12, "center");
  }
  for (const [value, label] of plot.log ? decades(plot) : ticks(plot.fromY(bottom), plot.fromY(top), (bottom - top) / 55)) {
    line(pen, [[left, plot.toY(value)], [right, plot.toY(value)]], GRID);
    text(pen, label, left - 6, plot.toY(value), "right");
  }
  text(pen, plot.labels.xLabel, (left + right) / 2, bottom + 28, "center");
  text(pen, plot.labels.yLabel, left - 6, 8, "right");
}

// On the log scale, heights above the lowest point shown.
function decades(plot) {
  const found = [];
  for (let rise = 10 ** Math.ceil(Math.log10(plot.knee)); plot.toY(plot.floor + rise) > plot.box.top; rise *= 10) {
    found.push([plot.floor + rise, `+${figures(rise, 1)}`]);
  }
  return found;
}

function windows(pen, plot) {
  const { top, bottom } = plot.box;
  let free = -Infinity;
  for (const [name, start, end] of [...plot.windows].sort((a, b) => a[1] - b[1])) {
    const [from, to] = [plot.toX(start), plot.toX(end)];
    pen.fillStyle = "#f2b7052e";
    pen.fillRect(from, top, to - from, bottom - top);
    if (from < free) continue;
    text(pen, name, from, top - 8, "left");
    free = from + pen.measureText(name).width + 4;
  }
}

function baselineOf(plot, peak) {
  return Array.from({ length: 21 }, (_, step) => [
    plot.toX(peak.start_min + ((peak.end_min - peak.start_min) * step) / 20),
    plot.toY(peak.baseline_start + ((peak.baseline_end - peak.baseline_start) * step) / 20),
  ]);
}

function area(pen, plot, peak, index) {
  if (peak.end_min < plot.span[0] || peak.start_min > plot.span[1]) return;
  const baseline = baselineOf(plot, peak);
  const [from, to] = [baseline[0], baseline.at(-1)];
  const above = pointsOf(plot, plot.trace, plot.toY).filter(([x]) => x >= from[0] && x <= to[0]);
  const tint = peak.flags.includes("manual") ? "#e08a00" : index % 2 ? "#0b5cad" : "#2a9dc4";
  pen.fillStyle = tint + (peak === plot.selected ? "80" : "38");
  path(pen, [from, ...above, ...baseline.toReversed()]);
  pen.fill();
  line(pen, baseline, BASELINE);
  for (const [[x, y], signal] of [[from, above[0]], [to, above.at(-1)]]) {
    line(pen, [[x, y + 4], [x, Math.min(y - 4, signal?.[1] ?? y)]], BASELINE);
  }
}

// Taller peaks choose first; a name that would cover another climbs, or is left to the table.
function names(pen, plot) {
  const placed = [];
  for (const peak of [...plot.peaks].sort((a, b) => !!b.name - !!a.name || b.height - a.height)) {
    if (peak.rt_min < plot.span[0] || peak.rt_min > plot.span[1]) continue;
    const label = peak.name || figures(peak.rt_min, 3);
    const [x, half] = [plot.toX(peak.rt_min), pen.measureText(label).width / 2 + 2];
    const apex = plot.toY((peak.baseline_start + peak.baseline_end) / 2 + peak.height) - 10;
    const clear = (y) => y > 6 && placed.every((other) => Math.abs(other.x - x) > other.half + half || Math.abs(other.y - y) > 12);
    const y = [0, 13, 26].map((lift) => Math.max(apex, plot.box.top + 6) - lift).find(clear);
    if (y === undefined) continue;
    placed.push({ x, y, half });
    text(pen, label, x, y, "center", peak.name ? INK : FAINT);
  }
}

function handles(pen, plot, peak) {
  const baseline = baselineOf(plot, peak);
  for (const [x, y] of [baseline[0], baseline.at(-1)]) {
    line(pen, [[x, plot.box.top], [x, plot.box.bottom]], BASELINE, [5, 4]);
    pen.fillStyle = BASELINE;
    pen.fillRect(x - 5, y - 5, 10, 10);
  }
}
