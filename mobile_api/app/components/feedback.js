// Buttons that do something, and the ways the app answers: spoken, toast and confirmation.

import { fill, h, uniqueId } from "../core/dom.js";
import { notice } from "./blocks.js";
import { icon } from "./icon.js";

const TOAST_MS = 7000;

/** Says `text` to screen readers only. */
export function announce(text) {
  document.getElementById("announcer").textContent = text;
}

export function toast(text) {
  const message = h("p", text);
  fill(document.getElementById("toasts"), message);
  setTimeout(() => message.remove(), TOAST_MS);
}

export function failureNotice(error) {
  return h("div", { role: "alert" }, notice("bad", error.message));
}

/** Runs `work` unless it is running already, so that a double tap acts once. */
export async function whileBusy(control, work) {
  if (control.getAttribute("aria-disabled")) return;
  control.setAttribute("aria-disabled", "true");
  try {
    await work();
  } finally {
    control.removeAttribute("aria-disabled");
  }
}

/** A button whose `action` may take time or fail. A failure stays on show beside it. */
export function button(text, action, { kind, iconName, label } = {}) {
  let failure;
  const attempt = async () => {
    failure?.remove();
    try {
      await action();
    } catch (error) {
      if (error.name === "AbortError") return;
      failure = failureNotice(error);
      element.after(failure);
    }
  };
  const onclick = () => whileBusy(element, attempt);
  const element = h(
    "button.button",
    { type: "button", class: kind, "aria-label": label, onclick },
    iconName && icon(iconName),
    h("span", text),
  );
  return element;
}

/** Asks before something that is hard to undo. Resolves to whether the person agreed. */
export function confirmed({ title, text, yes }) {
  const id = uniqueId();
  const dialog = h(
    "dialog",
    { "aria-labelledby": id },
    h(
      "div.stack",
      h("h2", { id }, title),
      h("p", text),
      button("No, go back", () => dialog.close()),
      button(yes, () => dialog.close("yes"), { kind: "danger" }),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}
