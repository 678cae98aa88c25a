// Turns drags, clicks and typed limits into corrections. The server works out what each does to the peaks.
import { local, read } from "./numbers.js";

const REACH = 11;
const LIMITS = ["start_min", "end_min", "baseline_start", "baseline_end"];
const tidy = (value) => Number(value.toPrecision(7));

export class Editor {
  // Each entry is the whole unsaved state, so undo is a step back.
  history = [{ corrections: [], start_over: false }];
  tool = null;

  constructor(root, plot, bench) {
    Object.assign(this, { root, plot, bench });
    this.entry = root.querySelector("[data-peak-entry]");
    this.saving = root.querySelector("[data-saving]");
    Object.assign(plot, { editable: true, grab: (x, y) => this.grab(x, y) });
    const select = plot.click;
    plot.click = (time) => (this.tool === "split" ? this.add({ action: "split", at_min: tidy(time) }) : select(time));
    plot.canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
      plot.canvas.style.cursor = this.handleAt(offsetX, offsetY)?.cursor ?? "";
    });
    root.addEventListener("click", ({ target }) => {
      const { tool, edit } = target.closest("button")?.dataset ?? {};
      if (tool) this.choose(tool === this.tool ? null : tool);
      if (edit) this[edit]();
    });
    this.entry.addEventListener("submit", (event) => {
      event.preventDefault();
      this.applyTyped();
    });
    const warn = (event) => this.history.length > 1 && event.preventDefault();
    window.addEventListener("beforeunload", warn);
    this.saving.addEventListener("submit", () => window.removeEventListener("beforeunload", warn));
  }

  choose(tool) {
    this.tool = tool;
    this.refresh();
  }

  refresh() {
    const { selected } = this.plot;
    const { corrections, start_over } = this.history.at(-1);
    for (const button of this.root.querySelectorAll("[data-tool]")) button.ariaPressed = button.dataset.tool === this.tool;
    for (const button of this.root.querySelectorAll("[data-needs-peak]")) button.disabled = !selected;
    this.root.querySelector("[data-edit=merge]").disabled ||= selected === this.plot.peaks.at(-1);
    this.root.querySelector("[data-edit=undo]").disabled = this.saving.hidden = this.history.length === 1;
    this.saving.corrections.value = JSON.stringify(corrections);
    this.saving.start_over.value = start_over ? "true" : "";
    this.entry.hidden = !selected && !this.tool;
    for (const input of this.entry.querySelectorAll("input")) {
      const value = this.tool ? null : selected?.[input.name];
      input.value = input.defaultValue = typeof value === "number" ? local(tidy(value)) : "";
      input.closest("label").hidden = (input.name === "at_min") !== (this.tool === "split");
    }
  }

  async enter(state) {
    if (await this.bench.load(state)) this.history.push(state);
    this.choose(null);
  }

  add(...more) {
    const { corrections, start_over } = this.history.at(-1);
    return this.enter({ corrections: [...corrections, ...more], start_over });
  }

  async undo() {
    if (this.history.length > 1 && (await this.bench.load(this.history.at(-2)))) this.history.pop();
    this.refresh();
  }

  startOver() {
    return this.enter({ corrections: [], start_over: true });
  }

  remove() {
    return this.add({ action: "remove", rt_min: this.plot.selected.rt_min });
  }

  merge() {
    const { peaks, selected } = this.plot;
    return this.add({ action: "merge", rt_min: selected.rt_min, with_rt_min: peaks[peaks.indexOf(selected) + 1].rt_min });
  }

  applyTyped() {
    const changed = (names) => names.map((name) => this.entry[name]).filter((input) => input.value !== input.defaultValue);
    // What is no number goes as typed, for the server to refuse by name.
    const number = ({ value }) => (value.trim() && Number.isFinite(read(value)) ? read(value) : value);
    const numbers = (names) => Object.fromEntries(changed(names).map((input) => [input.name, number(input)]));
    const compound = this.entry.compound.value.trim();
    if (this.tool === "split") return this.add({ action: "split", ...numbers(["at_min"]) });
    if (this.tool === "add") return this.add({ action: "add", ...numbers(LIMITS), ...(compound && { compound }) });
    const { rt_min } = this.plot.selected;
    const corrections = [
      compound && { action: "rename", rt_min, compound },
      changed(LIMITS).length && { action: "move", rt_min, ...numbers(LIMITS) },
    ].filter(Boolean);
    if (corrections.length) return this.add(...corrections);
  }

  handleAt(x, y) {
    const { selected, toX, toY } = this.plot;
    if (!selected || this.tool) return null;
    const distance = (end) => Math.abs(toX(selected[`${end}_min`]) - x);
    const end = distance("start") < distance("end") ? "start" : "end";
    if (distance(end) > REACH) return null;
    const onBaseline = Math.abs(toY(selected[`baseline_${end}`]) - y) <= REACH;
    return { end, onBaseline, cursor: onBaseline ? "move" : "ew-resize" };
  }

  grab(x, y) {
    const { plot } = this;
    if (this.tool === "add") {
      return plot.stretch(x, ([start, end]) => this.add({ action: "add", start_min: tidy(start), end_min: tidy(end) }));
    }
    const handle = this.handleAt(x, y);
    if (!handle) return null;
    const [peak, before] = [plot.selected, { ...plot.selected }];
    const valuesAt = (x, y) => ({
      [`${handle.end}_min`]: tidy(Math.max(plot.whole[0], Math.min(plot.whole[1], plot.fromX(x)))),
      ...(handle.onBaseline && { [`baseline_${handle.end}`]: tidy(plot.fromY(y)) }),
    });
    return {
      move: (x, y) => Object.assign(peak, valuesAt(x, y)),
      drop: (x, y) => {
        Object.assign(peak, before);
        this.add({ action: "move", rt_min: peak.rt_min, ...valuesAt(x, y) });
      },
    };
  }
}
