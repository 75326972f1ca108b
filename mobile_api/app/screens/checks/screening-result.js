import { card, chip, linkButton, notice } from "../../components/blocks.js";
import { PAGE_SIZE } from "../../components/paged.js";
import { personLine } from "../../components/person.js";
import { stagingCard } from "../../components/staging.js";
import { h } from "../../core/dom.js";
import { capital, moment, number } from "../../core/format.js";
import { SCREENING_TITLES } from "../../wording/results.js";
import { notFound } from "../failure.js";
import { screeningsPage } from "../results/history.js";

const TELL =
  "This is not a diagnosis. Tell your clinician, who can find the cause. Muscles get stronger with exercise at any age.";

/** Each category's tone, its name, and advice for the patient. */
const CATEGORIES = {
  negative: ["good", "No sign of weakness"],
  positive: ["warn", "Worth a check", TELL],
  normal: ["good", "Normal"],
  slow: ["warn", "Slower than it should be", TELL],
  unable: ["warn", "Not finished", TELL],
  low: ["warn", "Low activity", "Every bit counts. A short walk each day is a good start."],
  moderate: ["good", "Moderate activity"],
  high: ["good", "High activity"],
};

async function findScreening({ load, patientPath, params }, offset = 0) {
  const page = await screeningsPage(load, patientPath, offset);
  const found = page.find(({ id }) => id === params.screening);
  if (found || page.length < PAGE_SIZE) return found;
  return findScreening({ load, patientPath, params }, offset + PAGE_SIZE);
}

export async function screeningResult(context) {
  const { me, load, patientPath, base } = context;
  const [patient, screening] = await Promise.all([load(patientPath), findScreening(context)]);
  if (!screening) return notFound();
  const { answers, outcome, staging, at } = screening;
  const [tone, word, advice] = CATEGORIES[outcome.category] ?? [];
  const activity = outcome.values.ipaq_met_min_week;
  return {
    title: SCREENING_TITLES[answers.kind],
    under: [base && personLine(patient, { named: true }), h("p.soft", capital(moment(at)))],
    back: `${base}/history`,
    content: [
      card(
        "Result",
        tone && chip(tone, word),
        h("p.lead", outcome.summary),
        activity !== undefined && h("p", `Activity score: ${number(activity)} MET-minutes a week.`),
        outcome.caveats.map((caveat) => h("p.small", caveat)),
      ),
      me.role === "patient" && advice && notice("calm", "What to do next", advice),
      me.role === "clinician" && stagingCard(staging),
      linkButton(base || "/", "Done"),
    ],
  };
}
