// Files or whole folders, dropped anywhere on the page or chosen, go to the form's address at once.
const form = document.querySelector("[data-drop]");

async function filesUnder(entry) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
    return [[entry.fullPath.slice(1), file]];
  }
  const reader = entry.createReader();
  const found = [];
  // A folder gives its entries a batch at a time, and then an empty batch.
  for (;;) {
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!batch.length) return found;
    for (const inner of batch) found.push(...(await filesUnder(inner)));
  }
}

function say(text) {
  form.querySelector("[role=status]").textContent = text;
}

// The page of the run that takes the files. On "Start a run" there is none until that form has been sent.
const here = location.href;
let runPage = form?.dataset.drop.includes("{id}") ? null : here;

async function startRun() {
  const entry = document.querySelector("form.entry");
  const response = await fetch(location.href, { method: "POST", body: new FormData(entry) }).catch(() => null);
  const id = response?.redirected && new URL(response.url).pathname.match(/^\/runs\/(\d+)\/$/)?.[1];
  // Sent in the ordinary way, a refused form comes back with its reasons.
  if (!id) return entry.submit();
  form.dataset.drop = form.dataset.drop.replace("{id}", id);
  runPage = response.url;
}

async function send(named) {
  if (!named.length) return;
  if (!runPage) await startRun();
  if (!runPage) return;
  const body = new FormData();
  for (const [path, file] of named) {
    body.append("files", file);
    body.append("paths", path);
  }
  const progress = form.querySelector("progress");
  const request = new XMLHttpRequest();
  request.open("POST", form.dataset.drop);
  request.responseType = "json";
  request.setRequestHeader("X-CSRFToken", form.elements.csrfmiddlewaretoken.value);
  request.upload.onprogress = (event) => (progress.value = event.loaded / event.total);
  request.upload.onload = () => {
    progress.removeAttribute("value");
    say(form.dataset.reading);
  };
  request.onloadend = () => {
    if (request.status === 200) return runPage === here ? location.reload() : location.assign(runPage);
    const error = request.response?.error ?? request.response ?? {};
    progress.hidden = true;
    say([error.message ?? form.dataset.failed, ...Object.values(error.fields ?? {}).flat(), error.remedy].join(" "));
  };
  progress.hidden = false;
  say(form.dataset.sending);
  request.send(body);
}

if (form) {
  form.addEventListener("change", ({ target }) => {
    send([...target.files].map((file) => [file.webkitRelativePath || file.name, file]));
    target.value = "";
  });
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  document.addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dragging"));
  document.addEventListener("drop", async (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.remove("dragging");
    // The items are gone after the first await, so take them all now.
    const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
    const dropped = items.map((item) => [item.webkitGetAsEntry(), item.getAsFile()]);
    try {
      const named = dropped.map(([entry, file]) => (entry ? filesUnder(entry) : [[file.name, file]]));
      send((await Promise.all(named)).flat());
    } catch {
      say(form.dataset.failed);
    }
  });
}
