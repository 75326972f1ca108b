// Builds elements. Strings become text nodes, so nothing that a user typed is ever read as markup.

function isAttributes(value) {
  return value?.constructor === Object;
}

function nodes(children) {
  return children.flat(Infinity).filter((child) => child === 0 || Boolean(child));
}

function build(element, classes, parts) {
  const attributes = isAttributes(parts[0]) ? parts.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || value === null || value === false) continue;
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value === true ? "" : value);
  }
  if (classes.length) element.classList.add(...classes);
  element.append(...nodes(parts));
  return element;
}

/** `h("a.button", { href }, "Text")`. Attributes are optional; empty children are skipped. */
export function h(selector, ...parts) {
  const [tag, ...classes] = selector.split(".");
  return build(document.createElement(tag), classes, parts);
}

/** The same as `h`, for SVG. */
export function s(selector, ...parts) {
  const [tag, ...classes] = selector.split(".");
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), classes, parts);
}

export function fill(element, ...children) {
  element.replaceChildren(...nodes(children));
}

/** Changes text only when it differs, so that a screen reader does not repeat it. */
export function setText(element, text) {
  if (element.textContent !== String(text)) element.textContent = text;
}

let lastId = 0;

export function uniqueId() {
  lastId += 1;
  return `part-${lastId}`;
}
