// A score that was not given: why, and what would help.

import { h } from "../core/dom.js";
import { exerciseName } from "../wording/exercises.js";
import { bullets, card, linkButton, notice } from "./blocks.js";

const MOST_ADVICE = 3;
const GENERAL_ADVICE = [
  "Press the sensor firmly onto clean, dry skin, in the place that the drawing shows.",
  "Keep still during the countdown, and do the whole exercise before you tap Finish.",
];
const CLINIC_ADVICE = [
  "From a probe: check its place and contact, and record the whole exercise.",
  "From a file: check the exercise, muscle and sampling rate that it was given.",
];

/** A caregiver cannot start a test, and a clinician's recording may have come from a file. */
export function retryCard({ title, reason, recording }, { me, base }) {
  const isClinician = me.role === "clinician";
  const advice = (recording.result?.channels ?? [])
    .map((channel) => channel.advice)
    .filter(Boolean);
  const name = exerciseName(recording);
  return card(
    title,
    notice("warn", "Why", reason),
    me.role !== "caregiver" && [
      h("h3", "For the next try"),
      bullets([...advice.slice(0, MOST_ADVICE), ...(isClinician ? CLINIC_ADVICE : GENERAL_ADVICE)]),
      linkButton(name ? `${base}/guide/${name}` : `${base}/tests`, "Try again"),
      isClinician && linkButton(`${base}/upload`, "Upload a file", { kind: "second" }),
    ],
  );
}

/** The score that a recording's exercise is done for. A walk has none. */
function mainScore({ protocol }) {
  return { "sit-to-stand": "mfa", cyclic: "fatigue", sustained: "fatigue" }[protocol];
}

export function withheldCard(recording, context) {
  const score = mainScore(recording);
  const reason = recording.result.withheld[score];
  const title = score === "mfa" ? "No muscle age this time" : "No fatigue score this time";
  return reason && retryCard({ title, reason, recording }, context);
}
