// Form fields. Each is { name, element, read, showError, focus }, and `read` throws a Mistake.

import { h, uniqueId } from "../core/dom.js";
import { parseDecimal } from "../core/format.js";

/** Something wrong with what was typed, in words for the person who typed it. */
export class Mistake extends Error {}

function messages(hint) {
  const help = hint && h("p.small", { id: uniqueId() }, hint);
  const error = h("p.field-error", { id: uniqueId() });
  return { help, error, ids: [help?.id, error.id].filter(Boolean).join(" ") };
}

function labelled({ name, label, hint }, control, read) {
  const { help, error, ids } = messages(hint);
  Object.assign(control, { id: uniqueId(), name });
  control.setAttribute("aria-describedby", ids);
  return {
    name,
    read,
    element: h("div.field", h("label", { for: control.id }, label), control, error, help),
    focus: () => control.focus(),
    showError(text) {
      error.textContent = text;
      control.setAttribute("aria-invalid", String(Boolean(text)));
    },
  };
}

/** An optional field that was left empty reads as undefined, and so is not sent. */
function typedField(options, attributes, parse) {
  const input = h("input.control", {
    required: !options.optional,
    value: options.value,
    ...attributes,
  });
  return labelled(options, input, () => {
    if (input.value.trim()) return parse(input.value);
    if (input.validity.badInput) throw new Mistake("Please complete this.");
    if (options.optional) return undefined;
    throw new Mistake("Please fill this in.");
  });
}

export function textField({ type = "text", autocomplete = "off", ...options }) {
  const parse = (text) => (type === "password" ? text : text.trim());
  return typedField(options, { type, autocomplete, spellcheck: "false" }, parse);
}

/** A text box, since a number box drops a decimal comma in some locales without a word. */
export function numberField({ whole = false, ...options }) {
  const attributes = {
    type: "text",
    inputmode: whole ? "numeric" : "decimal",
    autocomplete: "off",
  };
  return typedField(options, attributes, (text) => {
    const value = parseDecimal(text);
    if (Number.isNaN(value))
      throw new Mistake(`Type a number, such as ${whole ? 12 : "12.5 or 12,5"}.`);
    if (whole && !Number.isInteger(value)) throw new Mistake("Type a whole number.");
    if (value < 0) throw new Mistake("This cannot be less than 0.");
    return value;
  });
}

export function fileField(options) {
  const input = h("input.control", { type: "file", required: true });
  return labelled(options, input, () => {
    if (!input.files.length) throw new Mistake("Please choose a file.");
    return input.files[0];
  });
}

/** `choices` are [value, text] pairs, here and in `choiceField`. */
export function selectField({ choices, ...options }) {
  const items = choices.map(([value, text]) =>
    h("option", { selected: value === options.value }, text),
  );
  const select = h("select.control", items);
  return labelled(options, select, () => choices[select.selectedIndex][0]);
}

function grouped({ name, label, hint, layout }, inputs, texts, read) {
  const { help, error, ids } = messages(hint);
  const items = inputs.map((input, index) => h("label.choice", input, h("span", texts[index])));
  const list = h("div.choices", { class: layout }, items);
  return {
    name,
    read,
    element: h(
      "fieldset.field",
      { "aria-describedby": ids },
      h("legend", label),
      help,
      error,
      list,
    ),
    focus: () => inputs[0].focus(),
    showError(text) {
      error.textContent = text;
    },
  };
}

export function choiceField({ choices, ...options }) {
  const group = uniqueId();
  const inputs = choices.map(([value]) =>
    h("input", { type: "radio", name: group, checked: value === options.value }),
  );
  const texts = choices.map(([, text]) => text);
  return grouped(options, inputs, texts, () => {
    const chosen = inputs.findIndex((input) => input.checked);
    if (chosen < 0) throw new Mistake("Please choose one answer.");
    return choices[chosen][0];
  });
}

/** Tick boxes. Reads as the list of ticked values; `value` is the list to start with. */
export function ticksField({ choices, value = [], ...options }) {
  const inputs = choices.map(([choice]) =>
    h("input", { type: "checkbox", checked: value.includes(choice) }),
  );
  const texts = choices.map(([, text]) => text);
  const read = () => choices.filter((_, index) => inputs[index].checked).map(([choice]) => choice);
  return grouped(options, inputs, texts, read);
}
