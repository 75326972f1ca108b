import { choiceField, Mistake, numberField } from "../../components/fields.js";
import { sideBySide } from "../../components/form.js";
import { wizard } from "../../components/wizard.js";
import { h } from "../../core/dom.js";
import { IPAQ_BEYOND_WORK, IPAQ_SHORT, IPAQ_WORK } from "../../wording/questions.js";
import { saveScreening } from "./save.js";

const DAYS = [0, 1, 2, 3, 4, 5, 6, 7].map((days) => [days, String(days)]);
const NOT_DONE = { days: 0, minutes: 0 };

/** Hours and minutes as one field that reads in minutes, or 0 while it is hidden. */
function durationField({ name, label, hint, mostHours }) {
  const hours = numberField({ name: "hours", label: "Hours", optional: true });
  const minutes = numberField({ name: "minutes", label: "Minutes", optional: true, whole: true });
  const element = h(
    "fieldset.field",
    h("legend", label),
    hint && h("p.small", hint),
    sideBySide([hours, minutes], "narrow"),
  );
  const error = h("p.field-error", { role: "alert" });
  element.append(error);
  const read = () => {
    if (element.hidden) return 0;
    const total = 60 * (hours.read() ?? 0) + (minutes.read() ?? 0);
    if (!total) throw new Mistake("Fill in the hours, the minutes, or both.");
    if (total > 60 * mostHours)
      throw new Mistake(`That is over ${mostHours} hours. Give the time for one day only.`);
    return total;
  };
  const showError = (text) => {
    error.textContent = text;
  };
  return { name, element, read, showError, focus: hours.focus };
}

function activityPage([name, doing, examples], skip) {
  const days = choiceField({
    name: `${name}.days`,
    label: `In the last 7 days, on how many days did you ${doing}?`,
    hint: `${examples} Count only spells of 10 minutes or more.`,
    choices: DAYS,
    layout: "digits",
  });
  const minutes = durationField({
    name: `${name}.minutes`,
    label: "For how long, on one of those days?",
    mostHours: 16,
  });
  minutes.element.hidden = true;
  days.element.addEventListener("change", () => {
    minutes.element.hidden = days.read() === 0;
  });
  return { fields: [days, minutes], skip };
}

function sittingPage() {
  const label = "On a weekday in the last 7 days, how long did you sit?";
  const hint = "Count meals, reading, television and visits, but not sleep.";
  return { fields: [durationField({ name: "sitting_minutes", label, hint, mostHours: 24 })] };
}

function questionnaire(context, { kind, title, activities, pages }) {
  const finish = (answers) => {
    const activity = (name) =>
      `${name}.days` in answers
        ? { days: answers[`${name}.days`], minutes: answers[`${name}.minutes`] }
        : NOT_DONE;
    const done = Object.fromEntries(activities.map(([name]) => [name, activity(name)]));
    return saveScreening(context, { kind, ...done, sitting_minutes: answers.sitting_minutes });
  };
  return {
    title,
    back: `${context.base}/tests`,
    backText: "Leave the questions",
    content: wizard([...pages, sittingPage()], finish),
  };
}

export function ipaqShort(context) {
  const pages = IPAQ_SHORT.map((activity) => activityPage(activity));
  return questionnaire(context, {
    kind: "ipaq-short",
    title: "Your active week",
    activities: IPAQ_SHORT,
    pages,
  });
}

export function ipaqLong(context) {
  const works = choiceField({
    name: "works",
    label: "Do you work outside your home?",
    hint: "Paid work, volunteering and studying all count.",
    choices: [
      [true, "Yes"],
      [false, "No"],
    ],
  });
  const pages = [
    { fields: [works] },
    ...IPAQ_WORK.map((activity) => activityPage(activity, (answers) => answers.works === false)),
    ...IPAQ_BEYOND_WORK.map((activity) => activityPage(activity)),
  ];
  const activities = [...IPAQ_WORK, ...IPAQ_BEYOND_WORK];
  return questionnaire(context, {
    kind: "ipaq-long",
    title: "Your week in detail",
    activities,
    pages,
  });
}
