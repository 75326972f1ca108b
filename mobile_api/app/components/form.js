// A form that is never redrawn, so what was typed stays while errors come and go.

import { fill, h } from "../core/dom.js";
import { failureNotice, whileBusy } from "./feedback.js";
import { Mistake } from "./fields.js";

function readAll(fields) {
  const values = {};
  const mistakes = {};
  for (const field of fields) {
    try {
      values[field.name] = field.read();
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      mistakes[field.name] = error.message;
    }
  }
  return { values, mistakes };
}

/** Marks each field with its message and moves to the first. Returns how many were marked. */
function mark(fields, mistakes) {
  for (const field of fields) field.showError(mistakes[field.name] ?? "");
  const wrong = fields.filter((field) => mistakes[field.name]);
  wrong[0]?.element.closest("details")?.setAttribute("open", "");
  wrong[0]?.focus();
  return wrong.length;
}

/**
 * `send` gets the fields' values by name. If it throws an error with `fields`, those messages go
 * to the fields; any other failure shows above the button. `layout` arranges the fields.
 */
export function form({ fields, layout, submit, kind, send }) {
  const failure = h("div.stack");
  const control = h("button.button", { type: "submit", class: kind }, h("span", submit));
  const attempt = async () => {
    fill(failure);
    const { values, mistakes } = readAll(fields);
    if (mark(fields, mistakes)) return;
    try {
      await send(values);
    } catch (error) {
      const marked = mark(fields, error.fields ?? {});
      if (!marked || marked < Object.keys(error.fields).length) fill(failure, failureNotice(error));
    }
  };
  const onsubmit = (event) => {
    event.preventDefault();
    whileBusy(control, attempt);
  };
  const content = layout ?? fields.map((field) => field.element);
  return h("form.stack", { novalidate: true, onsubmit }, content, failure, control);
}

/** Fields side by side where there is room. */
export function sideBySide(fields, width) {
  return h(
    "div.fields",
    { class: width },
    fields.map((field) => field.element),
  );
}
