// Tells the user when a page was loaded again after a lost connection, and its entries did not come back.
const notice = document.getElementById("entries-lost");

// The mark is kept in the tab's history, which survives a reload even where session storage is refused.
function setMark(entriesLost) {
  history.replaceState({ ...history.state, entriesLost }, "");
}

export function markBeforeReload() {
  const hasFields = document.querySelector("main :is(input, select, textarea)") !== null;
  setMark(hasFields);
}

// A page that can restore its entries passes true.
export function reportAfterReload(canRestore) {
  if (!history.state?.entriesLost) return;
  setMark(false);
  if (canRestore) return;
  notice.hidden = false;
  notice.querySelector("button").addEventListener("click", () => (notice.hidden = true));
}
