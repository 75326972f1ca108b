// One recording: live while it runs, and its result afterwards.

import {
  bullets,
  card,
  disclosure,
  emptyState,
  facts,
  linkButton,
} from "../../components/blocks.js";
import { fatigueCard } from "../../components/fatigue.js";
import { muscleAgeCard } from "../../components/muscle-age.js";
import { personLine, simulatedMark } from "../../components/person.js";
import { retryCard, withheldCard } from "../../components/withheld.js";
import { h } from "../../core/dom.js";
import { capital, count, moment, number } from "../../core/format.js";
import { isRunning } from "../../core/live.js";
import { exerciseOf, resultTitle } from "../../wording/exercises.js";
import { warningText } from "../../wording/results.js";
import { analysis } from "../clinic/analysis.js";
import { running } from "../guided/running.js";

function testFacts(recording) {
  const { contractions, duration_s, scores, details, warnings } = recording.result;
  const { counted } = exerciseOf(recording);
  const efforts = (details.effort?.mean_pct_mvc ?? []).filter((share) => share !== null);
  const effort = efforts.reduce((sum, share) => sum + share, 0) / efforts.length;
  return card(
    "This test",
    facts([
      counted && [capital(counted), number(contractions.length)],
      details.gait && ["Strides", number(details.gait.count)],
      ["Length", duration_s < 120 ? count(duration_s, "second") : count(duration_s / 60, "minute")],
      counted && scores.mcd_s && ["Each effort", `${number(scores.mcd_s, 1)} seconds`],
      efforts.length > 0 && ["Of best effort", `${number(effort)}%`],
    ]),
    warnings.length > 0 && disclosure("Notes on the recording", bullets(warnings.map(warningText))),
  );
}

function outcome(recording, patient, context) {
  const { me } = context;
  if (recording.status === "failed") {
    const reason = recording.failure;
    return retryCard({ title: "No result this time", reason, recording }, context);
  }
  if (recording.purpose === "calibration") {
    const text =
      "Leave the sensor in place, and the next tests will show effort as a share of this best effort.";
    return emptyState("done", "Calibration saved", text);
  }
  if (!recording.result)
    return emptyState("done", "Contact check", "A contact check has no result.");
  const { mfa, fatigue } = recording.result.scores;
  const headline = [
    withheldCard(recording, context),
    mfa && muscleAgeCard(recording, patient, me.role === "patient"),
    fatigue && fatigueCard(fatigue.score, recording.started_at),
  ];
  return me.role === "clinician"
    ? analysis(recording, headline, context)
    : [headline, testFacts(recording)];
}

export async function recording(context) {
  const { me, load, patientPath, base, params } = context;
  const [patient, found] = await Promise.all([
    load(patientPath),
    load(`${patientPath}/recordings/${params.recording}`),
  ]);
  const back = base || "/";
  const who = base ? personLine(patient, { named: true }) : simulatedMark(patient);
  if (isRunning(found))
    return { title: exerciseOf(found).title, back, under: who, content: running(found, context) };
  return {
    title: resultTitle(found),
    back,
    wide: me.role === "clinician" && Boolean(found.result),
    under: h("div.cluster.apart", h("p.soft", capital(moment(found.started_at))), who),
    content: [
      await outcome(found, patient, context),
      me.role === "patient" && linkButton("/", "Done"),
    ],
  };
}
