import { card } from "../../components/blocks.js";
import { button, confirmed, toast } from "../../components/feedback.js";
import { choiceField, textField } from "../../components/fields.js";
import { form } from "../../components/form.js";
import { h } from "../../core/dom.js";
import { go } from "../../core/navigation.js";
import { get, send } from "../../core/session.js";

const SEXES = [
  ["female", "Female"],
  ["male", "Male"],
  [null, "Not given"],
];

function fieldsFor({ name, birth_date, sex, email }) {
  return [
    textField({ name: "name", label: "Name", value: name }),
    textField({ name: "birth_date", label: "Date of birth", type: "date", value: birth_date }),
    choiceField({
      name: "sex",
      label: "Sex",
      hint: "The cut-offs for grip and muscle mass depend on it.",
      choices: SEXES,
      value: sex,
      layout: "compact",
    }),
    textField({
      name: "email",
      label: "Email (optional)",
      hint: "For the patient’s own alerts.",
      type: "email",
      optional: true,
      value: email,
    }),
  ];
}

export function enrolPatient() {
  const enrol = async (values) => {
    const patient = await send("POST", "/patients", values);
    go(`/patients/${patient.id}/invitation`, { replace: true });
  };
  return {
    title: "Enrol a patient",
    back: "/",
    content: card(null, form({ fields: fieldsFor({}), submit: "Enrol", send: enrol })),
  };
}

async function restartBaseline({ patientPath, base }) {
  const text =
    "Earlier tests stay on record, but no longer count as the usual level. An open decline alert is closed.";
  if (!(await confirmed({ title: "Start a new baseline?", text, yes: "Yes, start again" }))) return;
  await send("DELETE", `${patientPath}/baseline`);
  toast("The next tests will make the new baseline.");
  go(base);
}

export async function editPatient(context) {
  const { patientPath, base } = context;
  const patient = await get(patientPath);
  const save = async ({ email = null, ...values }) => {
    await send("PUT", patientPath, { ...values, email });
    toast("Saved.");
    go(base);
  };
  return {
    title: "Details and baseline",
    back: base,
    content: [
      card(null, form({ fields: fieldsFor(patient), submit: "Save", send: save })),
      card(
        "Baseline",
        h(
          "p",
          "After a lasting change, start a new baseline, so that a further decline raises a new alert.",
        ),
        button("Start a new baseline", () => restartBaseline(context), { kind: "danger" }),
      ),
    ],
  };
}
