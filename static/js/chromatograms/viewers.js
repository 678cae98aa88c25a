// Starts every plot on the page, each when it is scrolled to.
import { Plot, ask } from "./plot.js";
import { Workbench } from "./workbench.js";

async function open(viewer) {
  const plot = new Plot(viewer.querySelector("canvas"), viewer.dataset);
  plot.peaks = (await ask(viewer.dataset.peaks)).peaks;
  await plot.open(viewer.dataset.span ? viewer.dataset.span.split(" ").map(Number) : null);
}

const watcher = new IntersectionObserver((entries) => {
  for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
    watcher.unobserve(target);
    open(target).catch((error) => sayWhy(target, error));
  }
}, { rootMargin: "300px" });

// A request is also cut off by leaving the page, which needs no message.
function sayWhy(viewer, error) {
  if (error.refusal) viewer.textContent = `${error.refusal.message} ${error.refusal.remedy}`;
  else if (!(error instanceof TypeError)) throw error;
}

document.querySelectorAll("[data-viewer]").forEach((viewer) => watcher.observe(viewer));
const bench = document.getElementById("workbench");
if (bench) new Workbench(bench).open().catch((error) => sayWhy(bench.querySelector(".trace"), error));
