// A patient's latest results, as the patient, a caregiver and a clinician all see them.

import { fatigueCard } from "../../components/fatigue.js";
import { liveCard } from "../../components/live-card.js";
import { muscleAgeCard } from "../../components/muscle-age.js";
import { trendCard } from "../../components/trend.js";
import { withheldCard } from "../../components/withheld.js";

/** The patient's home data, with `aged`: the newest test that gave a muscle age. */
export async function loadOverview({ load, patientPath }) {
  const home = await load(`${patientPath}/home`);
  const id = home.history.findLast((headline) => headline.mfa_years !== null)?.recording_id;
  if (!id || id === home.latest?.id) return { ...home, aged: id && home.latest };
  return { ...home, aged: await load(`${patientPath}/recordings/${id}`) };
}

/** Each card is falsy when there is nothing to show in it. */
export function overviewCards({ patient, latest, aged, history, trend }, context) {
  const tired = history.findLast((headline) => headline.fatigue !== null);
  return {
    withheld: latest?.result && withheldCard(latest, context),
    age: aged && muscleAgeCard(aged, patient, context.me.role === "patient"),
    trend: trend?.points.length > 0 && trendCard(trend),
    fatigue: tired && fatigueCard(tired.fatigue, tired.at),
  };
}

export function liveIfAllowed({ patient, in_progress }, context) {
  return patient.grants.includes("live") && !context.savedAt && liveCard(context, in_progress);
}
