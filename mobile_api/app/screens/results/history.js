import { emptyState, linkButton, menu, row } from "../../components/blocks.js";
import { PAGE_SIZE, paged } from "../../components/paged.js";
import { personLine } from "../../components/person.js";
import { h } from "../../core/dom.js";
import { date, time } from "../../core/format.js";
import { resultTitle } from "../../wording/exercises.js";
import { recordingText, SCREENING_TITLES } from "../../wording/results.js";

export function recordingRow(recording, base) {
  if (recording.purpose === "contact-check") return null;
  return row({
    path: `${base}/recordings/${recording.id}`,
    title: recordingText(recording),
    detail: `${resultTitle(recording)}, ${date(recording.started_at)}, ${time(recording.started_at)}`,
  });
}

export async function screeningsPage(load, patientPath, offset) {
  return (await load(`${patientPath}/screenings?limit=${PAGE_SIZE}&offset=${offset}`)).screenings;
}

function screeningRow({ id, at, answers, outcome }, base) {
  const title = SCREENING_TITLES[answers.kind];
  return row({
    path: `${base}/screenings/${id}`,
    title,
    detail: `${date(at)}. ${outcome.summary}`,
  });
}

export async function history({ me, load, patientPath, base }) {
  const patient = await load(patientPath);
  const fetchPage = (offset) =>
    load(`${patientPath}/recordings?limit=${PAGE_SIZE}&offset=${offset}`);
  const fetchScreenings = (offset) => screeningsPage(load, patientPath, offset);
  const [first, screenings] = await Promise.all([
    patient.grants.includes("results") ? fetchPage(0) : [],
    patient.grants.includes("screening") ? fetchScreenings(0) : [],
  ]);
  const start = me.role !== "caregiver" && linkButton(`${base}/tests`, "Choose a test");
  const draw = (recording) => recordingRow(recording, base);
  const hasRecordings = first.some(draw) || first.length === PAGE_SIZE;
  return {
    title: "All results",
    under: base && personLine(patient, { named: true }),
    back: base || "/",
    content: [
      !hasRecordings &&
        !screenings.length &&
        emptyState("trend", "No results yet", "Every test will be listed here.", start),
      hasRecordings && [
        h("h2", "With the sensor"),
        paged({ list: menu([]), first, fetchPage, draw }),
      ],
      screenings.length > 0 && [
        h("h2", "Questions and measurements"),
        paged({
          list: menu([]),
          first: screenings,
          fetchPage: fetchScreenings,
          draw: (one) => screeningRow(one, base),
        }),
      ],
    ],
  };
}
