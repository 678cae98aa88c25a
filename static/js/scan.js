// A barcode scanner types its code far faster than a person can, and ends with Enter.
// With no field in focus, a scan opens its record. A page that wants scans for itself cancels the "scan" event.
const LONGEST_PAUSE_MS = 100;
const SHORTEST_CODE = 3;
const FIELDS = "input:not([type=checkbox], [type=radio], [type=file]), textarea, select, [contenteditable]";

let code = "";
let lastKeyAt = -Infinity;
let valueBefore;

function onKey(event) {
  if (["Shift", "CapsLock", "AltGraph"].includes(event.key)) return;
  if (event.timeStamp - lastKeyAt > LONGEST_PAUSE_MS) code = "";
  lastKeyAt = event.timeStamp;
  if (event.key?.length === 1 && !event.ctrlKey && !event.metaKey && !event.repeat) {
    if (!code) valueBefore = event.target.value;
    code += event.key;
    return;
  }
  const scanned = code.trim();
  code = "";
  if (event.key !== "Enter" || scanned.length < SHORTEST_CODE) return;
  const field = event.target.closest?.(FIELDS);
  const scan = new CustomEvent("scan", { cancelable: true, detail: { code: scanned, field, valueBefore } });
  if (!document.dispatchEvent(scan)) return event.preventDefault();
  const finder = document.getElementById("finder");
  if (field || !finder) return;
  event.preventDefault();
  event.stopPropagation();
  location.assign(`${finder.form.getAttribute("action") || "/search/"}?${new URLSearchParams({ q: scanned })}`);
}

document.addEventListener("keydown", onKey, { capture: true });
