// One-line descriptions of recordings and questionnaires, for lists.

import { number } from "../core/format.js";

export const SCREENING_TITLES = {
  "sarc-f": "Everyday strength (SARC-F)",
  "five-rise": "Timed chair test",
  "ipaq-short": "Your active week (IPAQ short)",
  "ipaq-long": "Your week in detail (IPAQ long)",
  measures: "Clinic measurements",
};

export function headlineText({ mfa_years, mfa_low, mfa_high, fatigue, protocol }) {
  if (mfa_years !== null)
    return `Muscle age ${number(mfa_years)} (${number(mfa_low)}–${number(mfa_high)})`;
  if (fatigue !== null) return `Fatigue ${number(fatigue)} out of 100`;
  return protocol === "walking" ? "Walk recorded" : "No score";
}

export function recordingText({ status, purpose, headline }) {
  if (status === "failed") return "No result";
  if (status === "requested") return "Not started";
  if (status !== "scored") return "In progress";
  return purpose === "calibration" || !headline ? "Done" : headlineText(headline);
}
