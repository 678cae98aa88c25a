const mark = document.documentElement.dataset.decimalMark;

export const local = (text) => String(text).replace(".", mark);
export const fixed = (value, decimals) => (value == null ? "—" : local(value.toFixed(decimals)));
export const read = (text) => Number(text.replace(",", "."));

export function figures(value, digits = 4) {
  if (value == null) return "—";
  return fixed(value, Math.min(12, Math.max(0, digits - 1 - Math.floor(Math.log10(Math.abs(value) || 1)))));
}

// Round steps of 1, 2 or 5, about `count` of them, each with its label.
export function ticks(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const decimals = Math.min(12, Math.max(0, -Math.floor(Math.log10(step))));
  const first = Math.ceil(low / step);
  const length = Math.min(50, Math.floor(high / step) - first + 1);
  return Array.from({ length }, (_, index) => [(first + index) * step, fixed((first + index) * step, decimals)]);
}
