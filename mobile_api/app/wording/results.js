// One-line descriptions of recordings and questionnaires, and the notes on a recording.

import { number } from "../core/format.js";

export const SCREENING_TITLES = {
  "sarc-f": "Everyday strength (SARC-F)",
  "five-rise": "Timed chair test",
  "ipaq-short": "Your active week (IPAQ short)",
  "ipaq-long": "Your week in detail (IPAQ long)",
  measures: "Clinic measurements",
};

/** The file readers name the command line's flags. Here, those are fields of the upload form. */
const UPLOAD_FIELDS = {
  "--rate": "the upload’s sampling rate",
  "--unit": "the upload’s unit",
  "--channels": "the upload’s Channels field",
  "--sheet": "the upload’s sheet",
};

export function warningText(warning) {
  return warning.replace(/--[a-z]+/g, (flag) => UPLOAD_FIELDS[flag] ?? flag);
}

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
