// Addresses within the page. They are in the fragment, so the server has only one page to serve.

/** @param {string[]} parts */
export function href(...parts) {
  return `#/${parts.map(encodeURIComponent).join("/")}`;
}

/** The parts of the current address, such as `["staff", "tickets"]`. */
export function currentRoute() {
  try {
    return location.hash.split("/").slice(1).map(decodeURIComponent);
  } catch {
    return [];
  }
}
