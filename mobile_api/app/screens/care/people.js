import { chip, emptyState, menu, row } from "../../components/blocks.js";
import { ageText, simulatedMark } from "../../components/person.js";
import { every } from "../../core/device.js";
import { h } from "../../core/dom.js";
import { count, day } from "../../core/format.js";
import { pushState } from "../../core/push.js";
import { get } from "../../core/session.js";
import { headlineText } from "../../wording/results.js";
import { plainStageIn } from "../../wording/stages.js";

const REFRESH_S = 60;
const GET_NOTIFIED = {
  path: "/notifications",
  iconName: "bell",
  title: "Turn on notifications",
  detail: "So that an alert reaches you with the app closed",
};

/** Nobody is called fine on the strength of alerts that this caregiver cannot see. */
function standing({ grants, open_alerts: alerts }) {
  if (!grants.includes("alerts")) return chip("plain", "Alerts not shared");
  return alerts.length
    ? chip("bad", count(alerts.length, "open alert"), "bell")
    : chip("good", "No alerts", "check");
}

function lastTest({ grants, latest }) {
  if (!grants.includes("results")) return "Results are not shared with you.";
  return latest ? `${headlineText(latest)}, tested ${day(latest.at)}.` : "No sensor test yet.";
}

/** The other reasons are titles, which have no full stop. */
const inPlainWords = (reason) => plainStageIn(reason)?.finding.replace(/\.$/, "") ?? reason;

function glance(patient) {
  const extra = h(
    "span.stack.tight",
    h("span.cluster", standing(patient), simulatedMark(patient)),
    patient.attention.map((reason) => h("span", inPlainWords(reason))),
    h("span.small", `${ageText(patient)}. ${lastTest(patient)}`),
  );

  return menu([
    row({ path: `/patients/${patient.id}`, title: h("span.lead", patient.name), extra }),
  ]);
}

export async function people({ signal, refresh }) {
  const [{ patients }, push] = await Promise.all([get("/patients?limit=100"), pushState()]);
  every(REFRESH_S, signal, () => document.hidden || refresh());
  return {
    title: "Your people",
    content: patients.length
      ? [patients.map(glance), push !== "on" && menu([row(GET_NOTIFIED)])]
      : emptyState(
          "people",
          "Nobody shares with you now",
          "The person you care for can invite you from their own Myoclock app.",
        ),
  };
}
