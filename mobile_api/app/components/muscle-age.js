import { ageDial } from "../charts/age-dial.js";
import { h } from "../core/dom.js";
import { ageOn, capital, date, day, number } from "../core/format.js";
import { chip, disclosure } from "./blocks.js";

const VERDICTS = {
  younger: ["good", "Younger than"],
  typical: ["calm", "Typical for"],
  older: ["warn", "Older than"],
};

const EXPLANATION = [
  "Muscles work differently as we age. Muscle age is the age at which an active person’s muscle would work as this one did in the test.",
  "It is a rough estimate, not a diagnosis. How it changes over several tests says more than any one number.",
  "“Typical” compares with other people of the same age. “Over time” compares with earlier tests, so it can show a decline while the result is still typical.",
];

/** The figure never goes anywhere without its range and its caveat. */
export function muscleAgeCard(recording, patient, isOwn) {
  const { mfa } = recording.result.scores;
  const [tone, comparison] = VERDICTS[mfa.verdict] ?? [];
  return h(
    "section.card",
    h(
      "div.cluster.apart",
      h("h2", isOwn ? "Your muscle age" : "Muscle age"),
      h("span.small", `Tested ${(isOwn ? day : date)(recording.started_at)}`),
    ),
    ageDial(mfa, patient.birth_date && ageOn(patient.birth_date, recording.started_at)),
    h("p.centred", "Likely between ", h("strong", `${number(mfa.low)} and ${number(mfa.high)}`)),
    tone && h("div.cluster.middle", chip(tone, `${comparison} ${isOwn ? "your" : "their"} age`)),
    h("p.small", capital(mfa.caveat).replace(/\.?$/, ".")),
    disclosure(
      "What does this mean?",
      EXPLANATION.map((text) => h("p", text)),
    ),
  );
}
