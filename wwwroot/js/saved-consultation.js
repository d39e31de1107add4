// Keeps a calculator's entries in the tab's session storage. A browser may refuse storage; then nothing is kept.
const storageKey = `consultation:${location.pathname}`;

function withStorage(action) {
  try {
    return action(sessionStorage);
  } catch {
    return null;
  }
}

// Older entries are removed first, so that they cannot come back if the new ones do not fit.
export function save(entries) {
  withStorage(storage => {
    storage.removeItem(storageKey);
    storage.setItem(storageKey, JSON.stringify(entries));
  });
}

export function saved() {
  return withStorage(storage => JSON.parse(storage.getItem(storageKey)));
}

// Only a reload or the Back button brings a patient back. A new visit to the calculator starts empty.
export function forgetOnNewVisit() {
  const isNewVisit = performance.getEntriesByType("navigation")[0]?.type === "navigate";
  if (isNewVisit && !document.wasDiscarded) withStorage(storage => storage.removeItem(storageKey));
}
