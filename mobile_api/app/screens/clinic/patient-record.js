import { alertCard, isOpen } from "../../components/alert-card.js";
import { card, emptyState, linkButton, row, rows } from "../../components/blocks.js";
import { downloadButton } from "../../components/download.js";
import { personLine } from "../../components/person.js";
import { probeName, probeStatus } from "../../components/probe-status.js";
import { stagingCard } from "../../components/staging.js";
import { h } from "../../core/dom.js";
import { capital } from "../../core/format.js";
import { get } from "../../core/session.js";
import { recordingRow } from "../results/history.js";
import { liveIfAllowed, loadOverview, overviewCards } from "../results/overview.js";

const RECENT = 4;

function actions(base) {
  const second = (path, text, iconName) =>
    linkButton(base + path, text, { kind: "second", iconName });
  return h(
    "div.cluster",
    linkButton(`${base}/measures`, "Enter measures", { iconName: "plus" }),
    second("/tests", "Run a test", "pulse"),
    second("/upload", "Upload a file", "upload"),
    second("/summary", "Summary to print", "print"),
  );
}

function recordingsCard(recordings, base) {
  const recent = recordings.map((recording) => recordingRow(recording, base)).filter(Boolean);
  return card(
    "Recordings",
    rows([
      recent.slice(0, RECENT),
      row({ path: `${base}/history`, title: "All results and questionnaires" }),
    ]),
  );
}

function settingsCard({ patient, probes }, base) {
  const paired = probes.map((probe) =>
    h("span.stack.tight", h("span", probeName(probe)), probeStatus(probe)),
  );
  return card(
    "Set-up",
    rows([
      row({
        path: `${base}/invitation`,
        title: "Patient’s app",
        detail: patient.joined ? "Joined" : "Has not joined yet",
      }),
      row({
        path: `${base}/sensors`,
        title: "Probes",
        detail: !probes.length && "None paired",
        extra: h("span.stack", paired),
      }),
      row({ path: `${base}/care-team`, title: "Care team" }),
      row({ path: `${base}/alert-settings`, title: "Alert for missed tests" }),
      row({ path: `${base}/edit`, title: "Details and baseline" }),
    ]),
  );
}

function exportCard(patientPath) {
  const link = (file, text) => downloadButton(`${patientPath}/export/${file}`, text, "second");
  return card(
    "Export",
    h(
      "div.cluster",
      link("scores.csv", "Scores (CSV)"),
      link("fhir.json", "FHIR"),
      link("bids.zip", "BIDS"),
    ),
  );
}

export async function patientRecord(context) {
  const { patientPath, base } = context;
  const [overview, recordings] = await Promise.all([
    loadOverview(context),
    get(`${patientPath}/recordings?limit=20`),
  ]);
  const { patient, alerts, staging } = overview;
  const cards = overviewCards(overview, context);
  const open = alerts.filter(isOpen).map((alert) => alertCard(alert, context));
  const noTests =
    !overview.latest && emptyState("pulse", "No recordings yet", "Pair a probe, or upload a file.");
  return {
    title: patient.name,
    under: personLine(patient, { details: [patient.sex && capital(patient.sex)] }),
    back: "/",
    wide: true,
    content: [
      actions(base),
      liveIfAllowed(overview, context),
      open.length > 0 && h("div.columns.pairs", open),
      h(
        "div.columns",
        h("div.stack", noTests, cards.trend, cards.age, cards.withheld, cards.fatigue),
        h(
          "div.stack",
          stagingCard(staging),
          recordingsCard(recordings, base),
          settingsCard(overview, base),
          exportCard(patientPath),
        ),
      ),
    ],
  };
}
