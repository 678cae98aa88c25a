// A zoomable trace. The server thins it to the span on screen, so its length does not matter here.
import { draw } from "./drawing.js";

const NARROWEST_MIN = 0.002;

export async function ask(url, parameters = {}) {
  const address = new URL(url, location.href);
  for (const [name, value] of Object.entries(parameters)) if (value !== "") address.searchParams.set(name, value);
  const response = await fetch(address, { headers: { Accept: "application/json" } });
  // A page in place of data, such as the sign-in page after idling, counts as no answer, as a cut connection does.
  const body = await response.json().catch(() => Promise.reject(new TypeError("The server sent no data.")));
  if (!response.ok) throw Object.assign(new Error(), { refusal: body.error });
  return body;
}

export class Plot {
  peaks = [];
  windows = [];
  overlays = [];
  // (x, y) -> { move(x, y), drop(x, y) } for a drag that is not a zoom; and what a click does.
  grab = () => null;
  click = () => {};

  constructor(canvas, labels) {
    Object.assign(this, { canvas, labels });
    canvas.addEventListener("pointerdown", (event) => this.#press(event));
    canvas.addEventListener("dblclick", () => this.show(this.whole));
    canvas.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
  }

  async open(span) {
    this.overview = this.trace = await ask(this.labels.trace, { buckets: this.#buckets });
    this.whole = [this.trace.time_min[0], this.trace.time_min.at(-1)];
    await this.show(span ?? this.whole);
    new ResizeObserver(() => this.draw()).observe(this.canvas);
  }

  get box() {
    return { left: 68, right: this.canvas.clientWidth - 12, top: 24, bottom: this.canvas.clientHeight - 38 };
  }

  get #buckets() {
    return Math.min(4000, Math.max(300, Math.round(this.canvas.clientWidth * (window.devicePixelRatio || 1))));
  }

  async show([start, end]) {
    const [first, last] = this.whole;
    const width = Math.min(last - first, Math.max(NARROWEST_MIN, end - start));
    const from = Math.max(first, Math.min(start, last - width));
    const span = (this.span = [from, from + width]);
    this.draw();
    await new Promise((resolve) => setTimeout(resolve, 40));
    if (span !== this.span) return;
    const wanted = { start_min: span[0], end_min: span[1], buckets: this.#buckets };
    const shown = this.overlays.filter((overlay) => overlay.shown);
    const [trace, ...others] = await Promise.all([
      width === last - first ? this.overview : ask(this.labels.trace, wanted),
      ...shown.map(({ url, channel }) => ask(url, { ...wanted, channel })),
    ]).catch(() => [this.overview]); // Without the detail, the overview still shows every peak.
    if (span !== this.span) return;
    this.trace = trace;
    for (const overlay of this.overlays) overlay.trace = others[shown.indexOf(overlay)];
    this.draw();
  }

  zoom(factor, about = (this.span[0] + this.span[1]) / 2) {
    return this.show(this.span.map((time) => about + (time - about) * factor));
  }

  pan(share) {
    return this.show(this.span.map((time) => time + (this.span[1] - this.span[0]) * share));
  }

  draw({ rescale = true } = {}) {
    if (!this.span) return;
    if (rescale) this.#fit();
    draw(this);
    const { left, right } = this.box;
    this.canvas.dataset.view = JSON.stringify({ left, right, start_min: this.span[0], end_min: this.span[1] });
  }

  // Another detector has other units, so it is stretched over the plot instead of sharing the axis.
  overlayToY(overlay) {
    if (!overlay.channel) return this.toY;
    const [low, high] = this.#range([overlay.trace]);
    const { top, bottom } = this.box;
    return (value) => bottom - ((value - low) / (high - low)) * (bottom - top);
  }

  #range(traces) {
    let [low, high] = [Infinity, -Infinity];
    for (const { time_min, signal } of traces) {
      time_min.forEach((time, index) => {
        if (time < this.span[0] || time > this.span[1]) return;
        [low, high] = [Math.min(low, signal[index]), Math.max(high, signal[index])];
      });
    }
    return low < high ? [low, high] : Number.isFinite(low) ? [low, low + 1] : [0, 1];
  }

  #fit() {
    const { left, right, top, bottom } = this.box;
    const [start, end] = this.span;
    const alike = this.overlays.filter((overlay) => overlay.trace && !overlay.channel);
    const [low, high] = this.#range([this.trace, ...alike.map((overlay) => overlay.trace)]);
    // The log scale turns linear within the noise, so that it can show the baseline too.
    Object.assign(this, { floor: low, knee: Math.max(5 * (this.noise ?? 0), (high - low) / 1e6) });
    const bend = (value) => (this.log ? Math.asinh((value - low) / this.knee) : value - low);
    const unbend = (bent) => low + (this.log ? Math.sinh(bent) * this.knee : bent);
    const [under, over] = [-0.06 * bend(high), 1.1 * bend(high)];
    this.toX = (time) => left + ((time - start) / (end - start)) * (right - left);
    this.fromX = (x) => start + ((x - left) / (right - left)) * (end - start);
    this.toY = (value) => bottom - ((bend(value) - under) / (over - under)) * (bottom - top);
    this.fromY = (y) => unbend(under + ((bottom - y) / (bottom - top)) * (over - under));
  }

  // A drag that marks a stretch of time, and hands it to `then`.
  stretch(from, then) {
    return {
      move: (x) => (this.band = [from, x]),
      drop: (x) => then([from, x].map(this.fromX).sort((a, b) => a - b)),
    };
  }

  #press(event) {
    if (event.button || !this.span) return;
    const [x, y] = [event.offsetX, event.offsetY];
    const drag = event.shiftKey ? this.#panning(x) : (this.grab(x, y) ?? this.stretch(x, (span) => this.show(span)));
    const listening = new AbortController();
    const listen = (type, listener) => this.canvas.addEventListener(type, listener, { signal: listening.signal });
    let moved = false;
    const finish = () => {
      listening.abort();
      this.band = null;
      this.draw({ rescale: false });
    };
    this.canvas.setPointerCapture(event.pointerId);
    listen("pointermove", ({ offsetX, offsetY }) => {
      moved ||= Math.hypot(offsetX - x, offsetY - y) > 4;
      if (moved) drag.move(offsetX, offsetY);
      this.draw({ rescale: false });
    });
    listen("pointerup", ({ offsetX, offsetY }) => {
      finish();
      if (moved) drag.drop(offsetX, offsetY);
      else this.click(this.fromX(x));
    });
    listen("pointercancel", finish);
  }

  #panning(from) {
    const [span, minutesPerPixel] = [this.span, this.fromX(1) - this.fromX(0)];
    const move = (x) => this.show(span.map((time) => time - (x - from) * minutesPerPixel));
    return { move, drop: move };
  }

  // The wheel scrolls the page, unless the plot has the focus or Ctrl is held (as a pinch does).
  #wheel(event) {
    if (!this.span || !(event.ctrlKey || document.activeElement === this.canvas)) return;
    event.preventDefault();
    this.zoom(event.deltaY > 0 ? 1.25 : 0.8, this.fromX(event.offsetX));
  }
}
