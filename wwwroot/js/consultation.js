// The browser's side of the calculator page: links, printing, and keeping the entries while the server is unavailable.
import { save, saved } from "./saved-consultation.js";

const smallestResizePixels = 8;
const resizeDelayMilliseconds = 150;

// Null means that the value is marked as unknown.
function entryOf(field) {
  const isUnknown = field.querySelector("input[type=checkbox]")?.checked;
  if (isUnknown) return null;
  return field.querySelector("input[type=text], select, input[type=radio]:checked")?.value ?? "";
}

// The arguments of the server's Restore method: its last state, the active scenario, and the entries in the fields,
// which may be newer than that state.
function snapshot(root) {
  const sliders = new URLSearchParams();
  for (const slider of root.querySelectorAll("input[type=range]")) {
    const choices = slider.dataset.choices.split(" ");
    sliders.set(slider.id, choices[slider.value]);
  }

  const fields = [...root.querySelectorAll("[data-covariate]")];
  const entries = Object.fromEntries(fields.map(field => [field.dataset.covariate, entryOf(field)]));
  return [`${root.dataset.state}&${sliders}`, Number(root.dataset.active), entries];
}

// A link's values and the request for an example leave the address bar at once, so that a later reload cannot bring
// back another patient.
function takeLink() {
  const state = location.hash;
  const firstScenario = 0;
  history.replaceState(history.state, "", location.pathname);
  if (!state.includes("=")) return null;
  const entries = [state, firstScenario, {}];
  save(entries);
  return entries;
}

// The entries are saved after every change, because a browser may discard a tab without any event.
function keepSaved(root) {
  function saveNow() {
    if (root.isConnected) save(snapshot(root));
  }

  saveNow();
  root.addEventListener("input", saveNow);
  addEventListener("pagehide", saveNow);
  new MutationObserver(saveNow).observe(root, { attributeFilter: ["data-state", "data-active"] });
}

// The clipboard is absent on a page without HTTPS, and the user may refuse it.
async function tryCopy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

async function copyLink(root) {
  const field = root.querySelector("[data-link]");
  field.hidden = false;
  field.value = `${location.origin}${location.pathname}#${root.dataset.state}`;
  field.select();
  const outcome = (await tryCopy(field.value)) ? "Copied." : "Copy it from here.";
  root.querySelector("[data-link-status]").textContent = `${outcome} The link holds this patient's values.`;
}

function hideLink(root) {
  root.querySelector("[data-link]")?.setAttribute("hidden", "");
  root.querySelector("[data-link-status]")?.replaceChildren();
}

function writeToday(root) {
  const today = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
  for (const text of root.querySelector("[data-today]")?.childNodes ?? []) {
    text.nodeValue = today;
  }
}

// Entering a value clears the field's "unknown" box.
function clearUnknown(event) {
  if (event.target.type === "checkbox") return;
  const unknown = event.target.closest("[data-covariate]")?.querySelector("input[type=checkbox]");
  if (unknown) unknown.checked = false;
}

// Tells the server how wide to draw the figures, and keeps the results' height while they are redrawn.
function followSize(root, view) {
  const results = root.querySelector(".results");
  let width = results.clientWidth;
  let timer = 0;

  function onResize() {
    if (matchMedia("print").matches || !root.isConnected) return;
    const isWaiting = "waiting" in results.dataset;
    if (!isWaiting) results.style.setProperty("--held-height", `${results.offsetHeight}px`);
    if (Math.abs(results.clientWidth - width) < smallestResizePixels) return;
    width = results.clientWidth;
    clearTimeout(timer);
    timer = setTimeout(() => view.invokeMethodAsync("Resize", width).catch(() => {}), resizeDelayMilliseconds);
  }

  new ResizeObserver(onResize).observe(results);
  return view.invokeMethodAsync("Resize", width);
}

window.attachConsultation = async (root, view, preview) => {
  async function restore(entries) {
    if (entries && root.isConnected) await view.invokeMethodAsync("Restore", ...entries);
  }

  await followSize(root, view);
  const reconnectDialog = document.getElementById("components-reconnect-modal");
  reconnectDialog.addEventListener("components-reconnect-state-changed", event => {
    const isReconnected = event.detail.state === "hide";
    if (isReconnected) restore(snapshot(root));
  });
  root.addEventListener("input", clearUnknown);
  if (preview) return;

  await restore(takeLink() ?? saved());
  keepSaved(root);
  addEventListener("hashchange", () => restore(takeLink()));
  addEventListener("beforeprint", () => writeToday(root));
  root.addEventListener("click", event => {
    if (event.target.closest("[data-print]")) print();
    if (event.target.closest("[data-copy-link]")) copyLink(root);
  });
  new MutationObserver(() => hideLink(root)).observe(root, { attributeFilter: ["data-state"] });
};
