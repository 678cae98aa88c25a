// A desk has one label printer, so this browser remembers its stock.
const KEY = "labsys.label-stock";
const stock = document.getElementById("id_stock");

stock.value ||= localStorage.getItem(KEY) ?? "";
stock.addEventListener("change", () => localStorage.setItem(KEY, stock.value));
