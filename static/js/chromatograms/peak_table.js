// Our peaks and the file's own, side by side.
import { figures, fixed } from "./numbers.js";

export function fillPeakTable(root, { peaks, vendor_peaks }, { flags, selected, select }) {
  const hasTrace = Boolean(root.dataset.trace);
  const hasVendor = Boolean(root.querySelector("[data-vendor]"));
  const body = root.querySelector(".peaks tbody");
  body.replaceChildren();
  for (const [peak, vendor] of paired(peaks, vendor_peaks)) {
    const row = body.insertRow();
    const cell = (text, className = "num") => Object.assign(row.insertCell(), { textContent: text, className });
    const time = fixed((peak ?? vendor).rt_min, 3);
    if (peak) {
      const button = Object.assign(document.createElement("button"), { type: "button", textContent: time });
      button.setAttribute("aria-pressed", peak === selected);
      cell("").append(button);
      row.addEventListener("click", () => select(peak));
    } else cell(time);
    cell(peak?.name || vendor?.name || "", "");
    if (hasTrace) cell(figures(peak?.area, 5));
    if (hasVendor) cell(figures(vendor?.area, 5));
    cell(figures((peak ?? vendor).height));
    if (!hasTrace) continue;
    cell(fixed(peak && peak.width_min * 60, 1));
    cell(fixed(peak?.tailing, 2));
    cell(fixed(peak?.resolution, 1));
    cell(fixed(peak?.signal_to_noise, 0));
    cell((peak?.flags ?? []).map((flag) => flags[flag] ?? flag).join(", "), "");
  }
  root.querySelector("[data-no-peaks]").hidden = body.rows.length > 0;
}

function paired(peaks, vendorPeaks) {
  const left = new Set(vendorPeaks);
  const rows = peaks.map((peak) => {
    const distance = (vendor) => Math.abs(vendor.rt_min - peak.rt_min);
    const [nearest] = [...left].filter((vendor) => distance(vendor) <= peak.width_min).sort((a, b) => distance(a) - distance(b));
    left.delete(nearest);
    return [peak, nearest];
  });
  const timeOf = ([peak, vendor]) => (peak ?? vendor).rt_min ?? 0;
  return [...rows, ...[...left].map((vendor) => [null, vendor])].sort((a, b) => timeOf(a) - timeOf(b));
}
