// Addresses live in the hash, so the server has one page and a link's token never reaches a log.

export function currentAddress() {
  const [path, search] = (location.hash.slice(1) || "/").split("?");
  return { path, search: new URLSearchParams(search) };
}

/** With `replace`, Back skips the screen that is being left. */
export function go(path, { replace = false } = {}) {
  if (location.hash === `#${path}`) window.dispatchEvent(new Event("hashchange"));
  else if (replace) location.replace(`#${path}`);
  else location.assign(`#${path}`);
}

/** The values of the `:name` parts of `pattern` in `path`, or null if it does not fit. */
export function match(pattern, path) {
  const found = new RegExp(`^${pattern.replace(/:(\w+)/g, "(?<$1>[\\w-]+)")}$`).exec(path);
  return found && { ...found.groups };
}
