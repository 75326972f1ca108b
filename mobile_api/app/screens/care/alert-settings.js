import { card } from "../../components/blocks.js";
import { toast } from "../../components/feedback.js";
import { choiceField } from "../../components/fields.js";
import { form } from "../../components/form.js";
import { count } from "../../core/format.js";
import { get, send } from "../../core/session.js";

const USUAL_DAYS = [7, 14, 30];

export async function alertSettings({ patientPath, base }) {
  const path = `${patientPath}/alert-settings`;
  const { silence_days: value } = await get(path);
  const limits = [...new Set([...USUAL_DAYS, value ?? USUAL_DAYS[0]])].sort((a, b) => a - b);
  const choices = [...limits.map((days) => [days, `After ${count(days, "day")}`]), [null, "Never"]];
  const field = choiceField({
    name: "silence_days",
    label: "Send an alert when no test has been done",
    choices,
    value,
  });
  const save = async (values) => {
    await send("PUT", path, values);
    toast("Saved.");
  };
  return {
    title: "Missed tests",
    back: base || "/notifications",
    content: card(null, form({ fields: [field], submit: "Save", send: save })),
  };
}
