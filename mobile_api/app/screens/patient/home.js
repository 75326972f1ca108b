import { needsAnswer } from "../../components/alert-card.js";
import { card, linkButton, menu, row } from "../../components/blocks.js";
import { simulatedMark } from "../../components/person.js";
import { plainStagingCard } from "../../components/staging.js";
import { h } from "../../core/dom.js";
import { day, now } from "../../core/format.js";
import { liveIfAllowed, loadOverview, overviewCards } from "../results/overview.js";

const START = ["/guide/muscle-age", "Start the test"];

/** [what to do, [path, button text]]; the button is a quiet one when nothing is due. */
function nextStep({ probes, history, staging, trend, next_test_at: dueAt }) {
  if (!probes.some((probe) => !probe.revoked)) {
    if (!staging)
      return [
        "Begin with five short questions about everyday strength.",
        ["/sarc-f", "Answer the questions"],
      ];
    if (staging.missing.includes("strength"))
      return [
        "Time how long it takes to stand up five times.",
        ["/chair-test", "Do the chair test"],
      ];
    return [
      "Repeat the chair test about once a week, to see how you are doing.",
      ["/chair-test", "Do the chair test"],
    ];
  }
  if (!history.length) return ["Take your first test. It takes about three minutes.", START];
  if (!dueAt || dueAt <= now())
    return ["It is time for your next test. It takes about three minutes.", START];
  const meanwhile =
    trend.status === "declined"
      ? "Tell your clinician about the decline."
      : "Until then, keep moving.";
  return [
    `Your next test is due ${day(dueAt)}. ${meanwhile}`,
    [START[0], "Test now", { kind: "second" }],
  ];
}

function nextStepCard(overview) {
  const [text, action] = nextStep(overview);
  return h(
    "section.card.tinted.calm",
    h("h2", "What to do next"),
    h("p", text),
    linkButton(...action),
  );
}

function noFatigueYet() {
  return card(
    "Muscle fatigue",
    h("p", "Not measured yet. It shows only in longer exercise."),
    linkButton("/guide/arm-curls", "Try arm curls", { kind: "second" }),
  );
}

export async function home(context) {
  const overview = await loadOverview(context);
  const cards = overviewCards(overview, context);
  const alerts = overview.alerts.filter(needsAnswer);
  return {
    title: `Hello, ${overview.patient.name}`,
    under: simulatedMark(overview.patient),
    content: [
      liveIfAllowed(overview, context),
      alerts.length > 0 &&
        menu(
          alerts.map(({ title }) => row({ path: "/alerts", iconName: "bell", tone: "bad", title })),
        ),
      cards.withheld,
      cards.age,
      !cards.withheld && nextStepCard(overview),
      cards.trend,
      cards.fatigue || (overview.latest && noFatigueYet()),
      overview.staging && plainStagingCard(overview.staging),
      menu([
        row({ path: "/history", iconName: "trend", title: "All my results" }),
        !overview.probes.length &&
          row({ path: "/sensors", iconName: "probe", title: "Have a sensor? Add it" }),
      ]),
    ],
  };
}
