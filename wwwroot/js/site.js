// Starts Blazor, and brings a page back after a dropped connection or a restart of the server.
import "./consultation.js";
import "./figures.js";
import { markBeforeReload, reportAfterReload } from "./lost-entries.js";
import { forgetOnNewVisit, saved } from "./saved-consultation.js";

const retryMilliseconds = 1000;
const maxRetries = 600;
const downloadLifetimeMilliseconds = 60000;

async function reloadOnceServerAnswers() {
  const answer = await fetch("healthz", { cache: "no-store" }).catch(() => null);
  if (answer?.ok) {
    markBeforeReload();
    location.reload();
  } else {
    setTimeout(reloadOnceServerAnswers, retryMilliseconds);
  }
}

document.getElementById("components-reconnect-modal").addEventListener("components-reconnect-state-changed", event => {
  if (["rejected", "failed", "resume-failed"].includes(event.detail.state)) {
    reloadOnceServerAnswers();
  }
});

// Saves a file that the server made for this page, so that its content never needs an address.
window.saveFile = async (name, type, stream) => {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([await stream.arrayBuffer()], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), downloadLifetimeMilliseconds);
};

forgetOnNewVisit();
reportAfterReload(saved() !== null);

Blazor.start({
  ssr: { disableDomPreservation: true },
  circuit: { reconnectionOptions: { maxRetries, retryIntervalMilliseconds: retryMilliseconds } },
});
