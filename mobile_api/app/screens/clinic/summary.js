// The record on one sheet, for a file or a referral.

import { isOpen } from "../../components/alert-card.js";
import { bullets, card, table } from "../../components/blocks.js";
import { button } from "../../components/feedback.js";
import { personLine } from "../../components/person.js";
import { stagingCard } from "../../components/staging.js";
import { h } from "../../core/dom.js";
import { capital, date, now, number, spaced } from "../../core/format.js";
import { loadOverview, overviewCards } from "../results/overview.js";

const LISTED_TESTS = 8;
const HEADINGS = ["Date", "Exercise", "Muscle age (90 % range)", "MCI, µV", "MCD, s", "Fatigue"];
const KEY =
  "MCI and MCD are the intensity and duration of the contractions. Fatigue is out of 100. A dash is a score that was withheld or does not apply.";

function testLine({ at, protocol, mfa_years, mfa_low, mfa_high, mci_uv, mcd_s, fatigue }) {
  const age =
    mfa_years === null ? "–" : `${number(mfa_years)} (${number(mfa_low)}–${number(mfa_high)})`;
  return [date(at), spaced(protocol), age, number(mci_uv), number(mcd_s, 2), number(fatigue)];
}

export async function summary(context) {
  const overview = await loadOverview(context);
  const { patient, history, staging, aged } = overview;
  const cards = overviewCards(overview, context);
  const alerts = overview.alerts
    .filter(isOpen)
    .map(({ title, detail, raised_at }) => `${title}, since ${date(raised_at)}. ${detail}`);
  const tests = history.slice(-LISTED_TESTS).reverse().map(testLine);
  const born = patient.birth_date && date(new Date(`${patient.birth_date}T12:00`).getTime() / 1000);
  return {
    title: `Muscle health summary: ${patient.name}`,
    under: personLine(patient, {
      details: [born && `Born ${born}`, patient.sex && capital(patient.sex)],
    }),
    back: context.base,
    wide: true,
    content: [
      h(
        "div.cluster",
        button("Print or save as PDF", () => window.print(), { iconName: "print" }),
      ),
      h("div.columns", cards.age, cards.trend),
      stagingCard(staging),
      card("Open alerts", alerts.length ? bullets(alerts) : h("p", "None.")),
      card(
        "Latest recordings",
        tests.length
          ? [table("Latest recordings", HEADINGS, tests), h("p.small", KEY)]
          : h("p", "None."),
      ),
      h(
        "p.small",
        `Made with Myoclock on ${date(now())} by ${context.me.name}. `,
        aged && `Muscle-age model: ${aged.result.scores.mfa.model}. `,
        "It supports clinical judgement, and is not a diagnosis.",
      ),
    ],
  };
}
