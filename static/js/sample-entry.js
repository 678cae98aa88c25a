// Registering samples: offer the client's sampling points, and only the containers that the method takes.
const form = document.querySelector("form.entry");
const containers = JSON.parse(document.getElementById("containers").textContent);
const points = document.getElementById("sampling-points");

const chosenClient = () => form.elements.client?.value ?? points.dataset.client;

async function offerPoints() {
  const client = chosenClient();
  points.replaceChildren();
  if (!client) return;
  const query = new URLSearchParams({ client, is_active: true, ordering: "name", page_size: 500 });
  const response = await fetch(`${points.dataset.url}?${query}`).catch(() => null);
  const { results = [] } = response?.ok ? await response.json() : {};
  if (client === chosenClient()) points.replaceChildren(...results.map(({ name }) => new Option(name)));
}

function offerContainers() {
  for (const select of form.querySelectorAll("select[name$=container]")) {
    const method = form.elements[select.name.replace(/container$/, "method")].value || form.elements.method.value;
    for (const option of select.options) {
      option.hidden = Boolean(option.value) && method in containers && !containers[method].includes(option.value);
    }
  }
}

form.addEventListener("change", ({ target }) => {
  if (target.name === "client") offerPoints();
  if (target.name === "method" && containers[target.value]?.length === 1) {
    form.elements.container.value = containers[target.value][0];
  }
  offerContainers();
});
form.addEventListener("focusin", ({ target }) => {
  if (target.name?.endsWith("sampling_point")) target.setAttribute("list", points.id);
  if (target.name?.endsWith("container")) offerContainers();
});
// The Enter that ends a scanned reference or serial number must not send a half-filled form.
document.addEventListener("scan", (event) => {
  if (event.detail.field?.matches("form.entry input")) event.preventDefault();
});
offerPoints();
