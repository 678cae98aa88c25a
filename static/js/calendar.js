// A browser's date field follows the browser's language. Ours are text in the laboratory's form, and borrow its calendar.
const format = document.documentElement.dataset.dateFormat;

function written(iso) {
  const [Y, m, d, time = ""] = iso.split(/[-T]/);
  return `${format.replace(/%([Ymd])/g, (_, part) => ({ Y, m, d })[part])} ${time}`.trim();
}

function asIso(text) {
  const numbers = text.match(/\d+/g) ?? [];
  const part = (letter) => numbers[format.match(/[Ymd]/g).indexOf(letter)]?.padStart(2, "0");
  return [`${part("Y")}-${part("m")}-${part("d")}`, `${numbers[3]?.padStart(2, "0")}:${numbers[4]}`];
}

document.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-calendar]")) return;
  const field = target.previousElementSibling;
  const withTime = target.dataset.calendar === "moment";
  const picker = Object.assign(document.createElement("input"), { className: "picker" });
  picker.type = withTime ? "datetime-local" : "date";
  picker.value = withTime ? asIso(field.value).join("T") : asIso(field.value)[0];
  picker.addEventListener("change", () => (field.value = picker.value && written(picker.value)));
  target.nextElementSibling?.remove();
  target.after(picker);
  // The calendar opens where its field lies, which the browser knows only after laying it out.
  picker.getBoundingClientRect();
  picker.showPicker();
});
