// A chromatogram's own page: the plot, its table of peaks, and the keys.
import { Editor } from "./editor.js";
import { fillPeakTable } from "./peak_table.js";
import { Plot, ask } from "./plot.js";

export class Workbench {
  constructor(root) {
    this.root = root;
    this.setup = JSON.parse(document.getElementById("workbench-setup").textContent);
    const canvas = root.querySelector("canvas");
    this.plot = canvas && Object.assign(new Plot(canvas, root.dataset), { windows: this.setup.windows });
    document.addEventListener("keydown", (event) => this.press(event));
  }

  async open() {
    const { plot, root } = this;
    if (plot) {
      plot.click = (time) => this.select(this.peakAt(time));
      this.editor = root.querySelector("[data-saving]") && new Editor(root, plot, this);
      this.wireView();
    }
    await Promise.all([this.load(), plot?.open()]);
    const linked = this.peakAt(Number(new URLSearchParams(location.hash.slice(1)).get("rt") ?? NaN));
    if (linked) this.select(linked, { closeUp: true });
  }

  async load({ corrections = [], start_over = false } = {}) {
    const problem = this.root.querySelector("[data-problem]");
    const wanted = { corrections: corrections.length ? JSON.stringify(corrections) : "", start_over: start_over || "" };
    let said = "";
    try {
      this.table = await ask(this.root.dataset.peaks, wanted);
    } catch ({ refusal }) {
      said = refusal ? `${refusal.message} ${refusal.remedy}` : this.root.dataset.unreachable;
    }
    if (problem) Object.assign(problem, { textContent: said, hidden: !said });
    if (!this.table) return false;
    if (this.plot) {
      const { peaks, noise, warnings } = this.table;
      Object.assign(this.plot, { peaks, noise });
      Object.assign(this.root.querySelector("[data-warnings]"), { textContent: warnings.join("\n"), hidden: !warnings.length });
    }
    this.select(this.peakAt(this.plot?.selected?.rt_min));
    return !said;
  }

  // The narrowest, so that a rider can be chosen on its host's flank.
  peakAt(time) {
    const spanning = (this.table?.peaks ?? []).filter((peak) => peak.start_min <= time && time <= peak.end_min);
    return spanning.sort((a, b) => a.end_min - a.start_min - (b.end_min - b.start_min))[0];
  }

  select(peak, { closeUp = false } = {}) {
    const { plot, root } = this;
    const hadFocus = root.querySelector(".peaks").contains(document.activeElement);
    const select = (chosen) => this.select(chosen, { closeUp: true });
    fillPeakTable(root, this.table, { flags: this.setup.flags, selected: peak, select });
    if (hadFocus) root.querySelector(".peaks [aria-pressed=true]")?.focus({ preventScroll: true });
    if (!plot) return;
    plot.selected = peak;
    this.editor?.refresh();
    const margin = peak && (peak.end_min - peak.start_min) * 1.5;
    if (closeUp && plot.span) plot.show([peak.start_min - margin, peak.end_min + margin]);
    else plot.draw();
  }

  wireView() {
    const { plot, root } = this;
    const moves = {
      whole: () => plot.show(plot.whole),
      closer: () => plot.zoom(0.5),
      further: () => plot.zoom(2),
      earlier: () => plot.pan(-0.25),
      later: () => plot.pan(0.25),
    };
    for (const button of root.querySelectorAll("[data-do]")) button.onclick = moves[button.dataset.do];
    const boxes = [...root.querySelectorAll("[data-overlay]")];
    plot.overlays = boxes.map(({ dataset }) => ({ url: dataset.overlay, channel: dataset.channel }));
    root.querySelector(".ticks").addEventListener("change", () => {
      plot.log = root.querySelector("[data-show=log]").checked;
      plot.showsWindows = root.querySelector("[data-show=windows]")?.checked;
      boxes.forEach((box, index) => (plot.overlays[index].shown = box.checked));
      plot.show(plot.span);
    });
    plot.canvas.addEventListener("keydown", (event) => ({ ArrowLeft: moves.earlier, ArrowRight: moves.later })[event.key]?.());
  }

  // A key acts only if it stands alone, since a scanner types a whole label in a few milliseconds.
  press(event) {
    const alone = event.timeStamp - (this.lastKeyAt ?? -Infinity) > 80;
    this.lastKeyAt = event.timeStamp;
    clearTimeout(this.pendingKey);
    if (!alone || event.altKey || event.target.matches("input:not([type=checkbox]), textarea, select")) return;
    const key = event.key.toLowerCase();
    if ((event.ctrlKey || event.metaKey) && key !== "z") return;
    const control = [...this.root.querySelectorAll("[data-key]")].find((element) => element.dataset.key === key);
    this.pendingKey = setTimeout(() => control?.click(), 80);
  }
}
