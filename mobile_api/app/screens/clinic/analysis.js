// A recording's result in full, for a clinician.

import { hasContact } from "../../charts/contact-map.js";
import { bullets, card, disclosure, facts, table } from "../../components/blocks.js";
import { downloadButton } from "../../components/download.js";
import { h } from "../../core/dom.js";
import { number, signed, spaced } from "../../core/format.js";
import { get } from "../../core/session.js";
import { headlineText, warningText } from "../../wording/results.js";
import { curveCards, mapsCard, unitOf } from "./plots.js";

const SCORE_NAMES = {
  mfa: "Muscle age",
  fatigue: "Fatigue",
  mci_uv: "Contraction intensity",
  mcd_s: "Contraction duration",
  cca_mean: "CCA mean",
  cca_sd: "CCA SD",
  conduction_velocity_m_s: "Conduction velocity",
};

function figure(label, value, digits, unit = "") {
  return value !== undefined && [label, `${number(value, digits)} ${unit}`.trim()];
}

function voteNote({ decade }) {
  return disclosure(
    "For comparison: the published vote",
    h(
      "p.small",
      "The vote of Imrani 2021 is much less accurate than the muscle age, and can disagree with it. ",
      `Do not use it to judge a patient. It names the decade ${decade.replace("-", "–")}.`,
    ),
  );
}

function scoresCard({ scores, details, contractions, duration_s, rate_hz, method }) {
  const { mfa, fatigue } = scores;
  return card(
    "Scores",
    facts([
      figure("Contractions", contractions.length, 0),
      figure("Intensity (MCI)", scores.mci_uv, 0, "µV"),
      figure("Duration (MCD)", scores.mcd_s, 2, "s"),
      fatigue && ["MDF change", `${signed(fatigue.mdf_change_pct, 1)} %`],
      figure("Conduction velocity", scores.conduction_velocity_m_s, 2, "m/s"),
      figure("CCA mean", scores.cca_mean, 3),
      figure("CCA SD", scores.cca_sd, 3),
      figure("Trunk peak", details.trunk_peak_m_s2, 1, "m/s²"),
      figure("Signal to noise", details.snr_db, 1, "dB"),
      figure("Stride time", details.gait?.stride_s, 2, "s"),
      figure("Stride variation", details.gait?.stride_cv_pct, 1, "%"),
      ...(details.gait?.co_contraction ?? []).map(({ channels, pct }) =>
        figure(`Co-contraction, ${channels.join(" and ")}`, pct, 0, "%"),
      ),
      mfa?.gap_years !== undefined && ["Gap to peers", `${signed(mfa.gap_years)} years`],
    ]),
    h(
      "p.small",
      `${number(duration_s, 1)} s at ${number(rate_hz)} Hz. Method ${method}.`,
      mfa && ` Model ${mfa.model} on ${mfa.montage}; its range is a 90 % interval.`,
      mfa?.gap_years !== undefined &&
        " The gap is to the mean estimate of active people of the same age, not to the age itself.",
    ),
    mfa?.vote && voteNote(mfa.vote),
  );
}

function caveatsCard({ result: { withheld, warnings }, earlier }) {
  const reasons = Object.entries(withheld).map(([name, reason]) => [
    h("strong", `${SCORE_NAMES[name] ?? spaced(name)} withheld. `),
    reason,
  ]);
  const superseded = earlier.map(
    (headline) => `Supersedes an earlier scoring: ${headlineText(headline)}.`,
  );
  const lines = [...reasons, ...warnings.map(warningText), ...superseded];
  return lines.length > 0 && card("Withheld scores and notes", bullets(lines));
}

function channelsCard(result) {
  const { channels } = result;
  const faulty = channels.filter((channel) => !hasContact(channel.quality));
  const lines = channels.map((channel) => [
    channel.name,
    spaced(channel.quality),
    number(channel.rms, 1),
    number(channel.mdf_hz),
  ]);
  return card(
    "Channels",
    h("p", `${channels.length - faulty.length} of ${channels.length} without a fault.`),
    faulty.length > 0 && bullets(faulty.map((channel) => channel.advice)),
    disclosure(
      "Show every channel",
      table("Channels", ["Name", "Quality", `RMS, ${unitOf(result)}`, "MDF, Hz"], lines),
    ),
  );
}

/** `headline` holds the cards that a patient sees too. */
export async function analysis(recording, headline, { patientPath }) {
  const { result } = recording;
  const path = `${patientPath}/recordings/${recording.id}`;
  const rolling = await get(`${path}/curves`);
  const downloads =
    rolling.length > 0 &&
    h(
      "div.cluster",
      downloadButton(`${path}/signal.bdf`, "Signal (BDF)", "second"),
      downloadButton(`${path}/features.csv`, "Features (CSV)", "second"),
    );
  return [
    h("div.columns", headline.some(Boolean) && h("div.stack", headline), scoresCard(result)),
    caveatsCard(recording),
    mapsCard(result),
    h("div.columns.pairs", curveCards(result, rolling)),
    channelsCard(result),
    downloads,
  ];
}
