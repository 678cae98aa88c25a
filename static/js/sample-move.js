// Every scan on this page joins the list, whichever field has the focus.
const list = document.getElementById("id_samples");
const step = document.getElementById("id_step");
const counter = document.getElementById("scanned");
const ONLY_FOR = { id_to: "hand_over", id_recipient: "return" };

const numbers = () => [...new Set(list.value.split(/[\s,]+/).filter(Boolean))];

function refresh() {
  counter.textContent = `${counter.dataset.text} ${numbers().length}`;
  for (const [id, needed] of Object.entries(ONLY_FOR)) {
    document.getElementById(id).closest(".field").hidden = step.value !== needed;
  }
}

document.addEventListener("scan", (event) => {
  const { code, field, valueBefore } = event.detail;
  if (field && field.form !== list.form) return;
  event.preventDefault();
  if (field) field.value = valueBefore;
  list.value += `\n${code}`;
  list.value = `${numbers().join("\n")}\n`;
  list.scrollTop = list.scrollHeight;
  refresh();
});
list.form.addEventListener("input", refresh);
refresh();
