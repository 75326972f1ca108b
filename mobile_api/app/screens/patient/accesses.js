import { emptyState, menu, row } from "../../components/blocks.js";
import { PAGE_SIZE, paged } from "../../components/paged.js";
import { capital, moment } from "../../core/format.js";
import { get } from "../../core/session.js";

const PARTS = {
  results: "your results",
  screening: "your questionnaires and measurements",
  alerts: "your alerts",
  live: "your live signal",
  overview: "your overview",
  details: "your personal details",
  "sign-in": "how you sign in",
  "care-team": "your list of caregivers",
  probes: "your sensors",
  export: "a download of your data",
};

function entry({ at, name, role, part, changed }) {
  const what = `${changed ? "Made a change to" : "Looked at"} ${PARTS[part] ?? `your ${part}`}`;
  return row({ title: `${name} (${role})`, detail: `${what}. ${capital(moment(at))}.` });
}

export async function accesses({ patientPath }) {
  const fetchPage = (offset) => get(`${patientPath}/accesses?limit=${PAGE_SIZE}&offset=${offset}`);
  const first = await fetchPage(0);
  return {
    title: "Who looked at my data",
    back: "/more",
    content: first.length
      ? paged({ list: menu([]), first, fetchPage, draw: entry })
      : emptyState(
          "eye",
          "Nobody but you",
          "When a caregiver or clinician opens your data, it is listed here.",
        ),
  };
}
