import { h } from "../core/dom.js";
import { date, day, number } from "../core/format.js";
import { bullets, chip } from "./blocks.js";

/** Each stage's tone, its short name for a clinician, and its meaning for anybody. */
const STAGES = {
  "not-assessed": ["plain", "Not assessed", "Strength has not been measured yet."],
  none: ["good", "None found", "Screening found no sign of weak muscles."],
  suspected: [
    "warn",
    "Suspected",
    "The answers suggest weak muscles. A strength test will tell more.",
  ],
  probable: [
    "warn",
    "Probable",
    "Strength is lower than it should be. A clinician can find out why.",
  ],
  confirmed: [
    "bad",
    "Confirmed",
    "Strength and muscle mass are both low. Exercise and diet can help.",
  ],
  severe: [
    "bad",
    "Severe",
    "Strength, muscle mass and mobility are all low. Follow the clinician’s plan.",
  ],
};

export const stageChip = (stage) => chip(STAGES[stage][0], STAGES[stage][1]);

/** The stage without its medical name, for patients and caregivers. */
export function plainStagingCard(staging) {
  const chair = staging.findings.find(({ measure }) => measure === "five_rise_s");
  const time =
    chair && (chair.value === "unable" ? "not finished" : `${number(chair.value, 1)} seconds`);
  return h(
    "section.card",
    h("h2", "Strength checks"),
    h("p", STAGES[staging.stage][2]),
    chair && h("p.small", `Five chair rises ${day(chair.measured_at)}: ${time}.`),
  );
}

export function stagingCard(staging, ...extra) {
  if (!staging)
    return h(
      "section.card",
      h("h2", "Sarcopenia stage"),
      h("p.soft", "No measures or questionnaires yet."),
      extra,
    );
  const finding = ({ text, poor, measured_at }) => [
    poor ? h("strong", text) : text,
    " ",
    h("span.small", date(measured_at)),
  ];
  return h(
    "section.card",
    h(
      "div.cluster.apart",
      h("h2", "Sarcopenia stage"),
      chip(STAGES[staging.stage][0], staging.label),
    ),
    h("p.lead", staging.reasons[0]),
    staging.findings.length > 0 && bullets(staging.findings.map(finding)),
    h(
      "p.small",
      staging.missing.length > 0 && `No usable measure of: ${staging.missing.join(", ")}. `,
      `Rules: ${staging.rules.toUpperCase()}.`,
    ),
    extra,
  );
}
