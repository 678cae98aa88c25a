// Ticking samples brings up what can be done with them together.
const boxes = [...document.querySelectorAll("input[form=picked]")];

function refresh() {
  if (boxes.length) document.getElementById("picked").hidden = !boxes.some((box) => box.checked);
}

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-pick-all]")) for (const box of boxes) box.checked = target.checked;
  refresh();
});
addEventListener("pageshow", refresh);
