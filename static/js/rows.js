// A form's table of rows: add, remove, move, and paste from a spreadsheet.
const CONTROLS = "input:not([type=hidden]), select";

export function watchRows(table) {
  const body = table.querySelector("tbody");
  let serial = body.rows.length;

  function addRow() {
    const above = body.lastElementChild;
    body.insertAdjacentHTML("beforeend", table.querySelector("template").innerHTML.replaceAll("__row__", serial++));
    const row = body.lastElementChild;
    if (above && "fillDown" in table.dataset) {
      const sources = above.querySelectorAll(CONTROLS);
      row.querySelectorAll(CONTROLS).forEach((control, column) => {
        if (control.matches("select, .dated input")) control.value = sources[column].value;
      });
    }
    return row;
  }

  table.addEventListener("click", (event) => {
    const button = event.target.closest("[data-row]");
    const row = button?.closest("tr");
    if (button?.dataset.row === "add") return addRow().querySelector(CONTROLS).focus();
    if (button?.dataset.row === "remove") {
      row.remove();
      return table.querySelector("[data-row=add]").focus();
    }
    if (button?.dataset.row === "up") row.previousElementSibling?.before(row);
    if (button?.dataset.row === "down") row.nextElementSibling?.after(row);
    button?.focus();
  });

  table.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    let row = event.target.closest("tr");
    if (!row || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const start = [...row.querySelectorAll(CONTROLS)].indexOf(event.target);
    text.split(/\r?\n/).forEach((line, index) => {
      if (index) row = row.nextElementSibling ?? addRow();
      const controls = [...row.querySelectorAll(CONTROLS)].slice(start);
      line.split("\t").forEach((cell, column) => controls[column] && fill(controls[column], cell.trim()));
    });
  });
}

// A cell that its control cannot hold is kept as text, for the server to refuse, rather than silently dropped.
function fill(control, text) {
  if (control.type === "checkbox") {
    control.checked = /^(y|yes|true|1|x)$/i.test(text);
  } else if (control.matches("select")) {
    const same = (words) => words.toLowerCase() === text.toLowerCase();
    const known = [...control.options].find((option) => same(option.value) || same(option.text));
    (known ?? control.appendChild(new Option(text, text))).selected = true;
  } else {
    control.value = text;
  }
}
