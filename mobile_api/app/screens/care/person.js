// One person, as their caregiver sees them: only the parts that they chose to share.

import { alertCard, isOpen } from "../../components/alert-card.js";
import { emptyState, menu, row } from "../../components/blocks.js";
import { button, confirmed } from "../../components/feedback.js";
import { personLine } from "../../components/person.js";
import { plainStagingCard } from "../../components/staging.js";

import { go } from "../../core/navigation.js";
import { send } from "../../core/session.js";
import { liveIfAllowed, loadOverview, overviewCards } from "../results/overview.js";

async function leave({ me, patientPath }) {
  const text = "You will no longer see their results or get their alerts.";
  if (!(await confirmed({ title: "Stop being their caregiver?", text, yes: "Yes, stop" }))) return;
  await send("DELETE", `${patientPath}/care-team/${me.id}`);
  go("/");
}

function nothingToShow({ grants }) {
  return grants.includes("results")
    ? emptyState("trend", "No sensor test yet", "Results appear here after the first test.")
    : emptyState(
        "shield",
        "Results are not shared",
        "They can change this in their own app, under My caregivers.",
      );
}

export async function person(context) {
  const overview = await loadOverview(context);
  const { patient, alerts, staging } = overview;
  const cards = Object.values(overviewCards(overview, context));
  return {
    title: patient.name,
    under: personLine(patient),
    back: "/",
    content: [
      liveIfAllowed(overview, context),
      alerts.filter(isOpen).map((alert) => alertCard(alert, context)),
      cards.some(Boolean) ? cards : nothingToShow(patient),
      staging && plainStagingCard(staging),
      menu([row({ path: `${context.base}/history`, iconName: "trend", title: "All results" })]),
      button("Stop being their caregiver", () => leave(context), { kind: "danger" }),
    ],
  };
}
