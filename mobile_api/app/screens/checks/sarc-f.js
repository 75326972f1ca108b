import { choiceField } from "../../components/fields.js";
import { wizard } from "../../components/wizard.js";
import { SARC_F } from "../../wording/questions.js";
import { saveScreening } from "./save.js";

export function sarcF(context) {
  const pages = SARC_F.map((question) => ({ fields: [choiceField(question)] }));
  return {
    title: "Everyday strength",
    back: `${context.base}/tests`,
    backText: "Leave the questions",
    content: wizard(pages, (answers) => saveScreening(context, { kind: "sarc-f", ...answers })),
  };
}
