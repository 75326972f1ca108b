import { h } from "../core/dom.js";
import { date, day, number } from "../core/format.js";
import { PLAIN_STAGES } from "../wording/stages.js";
import { bullets, chip } from "./blocks.js";

/** Each stage's tone, and its short name for a clinician. */
const STAGES = {
  "not-assessed": ["plain", "Not assessed"],
  none: ["good", "None found"],
  suspected: ["warn", "Suspected"],
  probable: ["warn", "Probable"],
  confirmed: ["bad", "Confirmed"],
  severe: ["bad", "Severe"],
};
const DOMAINS = { strength: "strength", mass: "muscle mass", performance: "physical performance" };
const OTHER_SIGNS = "But other answers or measurements need a look. Tell a clinician.";

export const stageChip = (stage) => chip(STAGES[stage][0], STAGES[stage][1]);

/** The stage without its medical name, for patients and caregivers. */
export function plainStagingCard(staging) {
  const chair = staging.findings.find(({ measure }) => measure === "five_rise_s");
  const time =
    chair && (chair.value === "unable" ? "not finished" : `${number(chair.value, 1)} seconds`);
  const hasOtherSigns = staging.stage === "none" && staging.findings.some(({ poor }) => poor);
  return h(
    "section.card",
    h("h2", "Strength checks"),
    h("p", PLAIN_STAGES[staging.stage].join(" ")),
    hasOtherSigns && h("p", OTHER_SIGNS),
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
    h("span.small.whole", date(measured_at)),
  ];
  const missing = staging.missing.map((domain) => DOMAINS[domain]);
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
      missing.length > 0 && `No usable measure of ${missing.join(" or ")}. `,
      `Rules: ${staging.rules.toUpperCase()}.`,
    ),
    extra,
  );
}
