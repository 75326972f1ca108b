import { h } from "../core/dom.js";
import { moment } from "../core/format.js";
import { send } from "../core/session.js";
import { plainStageIn } from "../wording/stages.js";
import { chip, disclosure } from "./blocks.js";
import { button, toast } from "./feedback.js";

const SNOOZES = [
  [4, "For 4 hours"],
  [24, "For a day"],
  [168, "For a week"],
];
const SECOND = { kind: "second" };

export const needsAnswer = (alert) => alert.state === "new";
export const isOpen = (alert) => alert.state !== "ended";

function stateChip(alert, isOwn) {
  if (alert.state === "new")
    return chip("bad", alert.escalated && !isOwn ? "Still unanswered" : "New", "bell");
  if (alert.state === "snoozed") return chip("plain", "Snoozed", "clock");
  if (alert.state === "ended") return chip("good", "Ended", "check");
  return chip("calm", isOwn ? "Seen" : "Acknowledged", "check");
}

function finding({ detail }, me) {
  const plain = me.role !== "clinician" && plainStageIn(detail);
  return plain ? [h("p", plain.finding), h("p.small", plain.term)] : detail && h("p", detail);
}

function timeline(alert) {
  return [
    `Raised ${moment(alert.raised_at)}.`,
    alert.acknowledged_at &&
      `${alert.acknowledged_by ?? "A caregiver"} acknowledged it ${moment(alert.acknowledged_at)}.`,
    alert.state === "snoozed" && `The snooze ends ${moment(alert.snoozed_until)}.`,
    alert.ended_at && `Ended ${moment(alert.ended_at)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function answers(alert, isOwn, refresh) {
  const answer = (verb, body, said) => async () => {
    await send("POST", `/patients/${alert.patient_id}/alerts/${alert.id}/${verb}`, body);
    toast(said);
    await refresh();
  };
  if (isOwn)
    return button("I have seen this", answer("acknowledge", undefined, "Marked as seen."), SECOND);
  const snooze = (hours) => answer("snooze", { hours }, hours ? "Snoozed." : "The snooze is over.");
  return [
    button(
      "Acknowledge",
      answer("acknowledge", undefined, "Acknowledged. The others can see that you are on it."),
    ),
    h("p.small", "This tells the rest of the care team that you will follow it up."),
    alert.state === "snoozed"
      ? button("End the snooze", snooze(0), SECOND)
      : disclosure(
          "Snooze",
          h("p.small", "This mutes only this kind of alert about this person, and only for you."),
          SNOOZES.map(([hours, text]) => button(text, snooze(hours), SECOND)),
        ),
  ];
}

/** With `named`, the card says whom it is about and links to them. */
export function alertCard(alert, { me, refresh }, { named = false } = {}) {
  const isOwn = alert.patient_id === me.patient_id;
  const name = h("a.person", { href: `#/patients/${alert.patient_id}` }, alert.patient_name);
  return h(
    "article.card",
    h("div.cluster.apart", named && !isOwn && name, stateChip(alert, isOwn)),
    h("h2", alert.title),
    finding(alert, me),
    h("p", alert.advice),
    h("p.small", timeline(alert)),
    ["new", "snoozed"].includes(alert.state) && answers(alert, isOwn, refresh),
  );
}
