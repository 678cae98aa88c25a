// What every page does. Pages work without it, except for adding rows to a table.
import { watchRows } from "./rows.js";
import "./calendar.js";
import "./scan.js";

function toggleMenu(button) {
  button.setAttribute("aria-expanded", document.getElementById("menu").classList.toggle("open"));
}

function showFilters(form) {
  form.classList.add("all");
  form.querySelector(".further :is(input, select)").focus();
}

// A new password is typed only once, so its owner must be able to read it.
function togglePassword(button) {
  const field = button.previousElementSibling;
  field.type = field.type === "password" ? "text" : "password";
  button.setAttribute("aria-pressed", field.type === "text");
}

function focusFirst() {
  const first = ".entry, .entrance form";
  const field = "input:not([type=hidden], [type=checkbox]), select, textarea";
  const target = document.querySelector("[data-focus]") ?? document.querySelector(first)?.querySelector(field);
  target?.focus({ preventScroll: true });
}

// An element with data-poll is replaced by its newer self until that has no data-poll; then the page reloads.
async function poll(element) {
  await new Promise((resolve) => setTimeout(resolve, Number(element.dataset.poll) || 700));
  let page;
  try {
    const response = await fetch(location.href, { headers: { "X-Background": "1" } });
    if (!response.ok) return poll(element);
    page = new DOMParser().parseFromString(await response.text(), "text/html");
  } catch {
    return poll(element);
  }
  const newer = page.getElementById(element.id);
  if (!newer?.hasAttribute("data-poll")) return location.reload();
  element.replaceChildren(...newer.childNodes);
  return poll(element);
}

document.addEventListener("click", (event) => {
  if (event.target.matches(".menu-toggle")) toggleMenu(event.target);
  if (event.target.matches(".more-filters")) showFilters(event.target.form);
  if (event.target.matches("[data-reveal]")) togglePassword(event.target);
  for (const open of document.querySelectorAll(".more[open]")) open.open = open.contains(event.target);
});

document.addEventListener("change", (event) => {
  if (event.target.matches("[data-submit-on-change] select")) event.target.form.requestSubmit();
});

for (const zone of document.querySelectorAll("[data-time-zone]")) {
  zone.value ||= Intl.DateTimeFormat().resolvedOptions().timeZone;
}
document.querySelectorAll("[data-rows]").forEach(watchRows);
document.querySelectorAll("[data-poll]").forEach(poll);
focusFirst();
