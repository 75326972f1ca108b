import { card, disclosure } from "../../components/blocks.js";
import { numberField, selectField } from "../../components/fields.js";
import { form, sideBySide } from "../../components/form.js";
import { personLine } from "../../components/person.js";
import { h } from "../../core/dom.js";
import { get } from "../../core/session.js";
import { saveScreening } from "../checks/save.js";

const PARTS = "sppb_parts.";

const measure = (name, label, options) => numberField({ name, label, optional: true, ...options });

/** A time, with a box to tick when the patient tried and could not finish. */
function timed(name, label) {
  const field = measure(name, label);
  const unable = h("input", { type: "checkbox", "aria-label": `Unable: ${label}` });
  unable.addEventListener("change", () => {
    field.element.querySelector("input").disabled = unable.checked;
  });
  field.element.append(h("label.choice.bare", unable, "Unable"));
  return { ...field, read: () => (unable.checked ? "unable" : field.read()) };
}

function groups() {
  return {
    Strength: [
      measure("grip_kg", "Grip strength, kg", { hint: "The best of the attempts." }),
      timed("five_rise_s", "Five chair rises, s"),
    ],
    "Muscle mass": [
      measure("asm_kg", "ASM, kg", { hint: "Appendicular skeletal muscle mass." }),
      measure("height_m", "Height, m"),
      measure("asm_kg_m2", "Or ASM/height², kg/m²"),
    ],
    "Physical performance": [
      measure("gait_speed_m_s", "Gait speed, m/s"),
      measure("sppb", "SPPB total, 0–12", { whole: true }),
      timed("tug_s", "Timed Up and Go, s"),
      timed("walk_400m_s", "400 m walk, s"),
    ],
  };
}

function sppbFields() {
  return [
    measure(`${PARTS}side_by_side_s`, "Feet together, s"),
    measure(`${PARTS}semi_tandem_s`, "Semi-tandem, s"),
    measure(`${PARTS}tandem_s`, "Tandem, s"),
    selectField({
      name: `${PARTS}course_m`,
      label: "Walking course",
      choices: [
        [4, "4 m"],
        [3, "3 m"],
      ],
    }),
    timed(`${PARTS}walk_s`, "Faster of two walks, s"),
    timed(`${PARTS}five_rise_s`, "SPPB chair rises, s"),
  ];
}

function answersFrom(values) {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  const parts = given
    .filter(([name]) => name.startsWith(PARTS))
    .map(([name, value]) => [name.slice(PARTS.length), value]);
  const direct = Object.fromEntries(given.filter(([name]) => !name.startsWith(PARTS)));
  const hasParts = parts.some(([name]) => name !== "course_m");
  return {
    kind: "measures",
    ...direct,
    sppb_parts: hasParts ? Object.fromEntries(parts) : undefined,
  };
}

export async function measures(context) {
  const patient = await get(context.patientPath);
  const [grouped, sppb] = [groups(), sppbFields()];
  const layout = [
    Object.entries(grouped).map(([title, fields]) => card(title, sideBySide(fields))),
    card(
      null,
      disclosure(
        "Work out the SPPB from its parts",
        h("p.small", "Enter 0 for a stance that was not tried."),
        sideBySide(sppb),
      ),
    ),
  ];
  const fields = [...Object.values(grouped).flat(), ...sppb];
  return {
    title: "Enter measures",
    under: [
      personLine(patient, { named: true }),
      h("p.soft", "Fill in what you measured today, and leave the rest empty."),
    ],
    back: context.base,
    content: form({
      fields,
      layout,
      submit: "Save and show the stage",
      send: (values) => saveScreening(context, answersFrom(values)),
    }),
  };
}
