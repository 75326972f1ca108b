import { chip, emptyState, linkButton, notice } from "../../components/blocks.js";
import { announce, button } from "../../components/feedback.js";
import { textField } from "../../components/fields.js";
import { ageText, simulatedMark } from "../../components/person.js";
import { stageChip } from "../../components/staging.js";
import { fill, h } from "../../core/dom.js";
import { capital, count, day } from "../../core/format.js";
import { query } from "../../core/http.js";
import { get } from "../../core/session.js";
import { headlineText } from "../../wording/results.js";

const PAGE_SIZE = 50;
const TYPING_MS = 250;

const fetchPage = (q, offset = 0) => get(`/patients${query({ q, offset, limit: PAGE_SIZE })}`);

function cell(label, ...content) {
  return h("span.stack.tight", h("span.small", label), content);
}

function patientLine(patient) {
  const { id, name, latest, stage, attention, open_alerts: alerts } = patient;
  const flag = alerts.length > 0 && chip("bad", count(alerts.length, "open alert"), "bell");
  return h(
    "li",
    h(
      "a.row.roster",
      { href: `#/patients/${id}` },
      h(
        "span.stack.tight",
        h("strong.lead", name),
        h("span.cluster", h("span.small", ageText(patient)), simulatedMark(patient)),
      ),
      h(
        "span.stack.tight",
        flag,
        attention.map((reason) => h("span", reason)),
        !flag && !attention.length && chip("good", "No alerts", "check"),
      ),
      cell(
        latest ? `Tested ${day(latest.at)}` : "Last test",
        h("span", latest ? capital(headlineText(latest)) : "None yet"),
      ),
      cell("Sarcopenia", stageChip(stage ?? "not-assessed")),
    ),
  );
}

function roster(q, { total, patients }) {
  if (!total && q)
    return emptyState("people", "Nobody by that name", "Check the spelling, or clear the search.");
  if (!total)
    return emptyState(
      "people",
      "No patients yet",
      "Enrol the first one, and they get a code to join with.",
    );
  const list = h("ul.rows.card", patients.map(patientLine));
  const showMore = async () => {
    const page = await fetchPage(q, list.children.length);
    list.append(...page.patients.map(patientLine));
    more.hidden = list.children.length >= page.total;
  };
  const more = button("Show more", showMore, { kind: "second" });
  more.hidden = patients.length >= total;
  return [
    h("p.small", `${count(total, "patient")}. Those who need attention come first.`),
    list,
    more,
  ];
}

function searchBox(results) {
  const field = textField({ name: "q", label: "Find a patient", type: "search", optional: true });
  let timer;
  const search = async () => {
    const q = field.read();
    const found = await fetchPage(q).catch((error) => error);
    if (q !== field.read()) return;
    fill(results, found instanceof Error ? notice("bad", found.message) : roster(q, found));
    announce(found.message ?? count(found.total, "patient"));
  };
  field.element.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(search, TYPING_MS);
  });
  return field.element;
}

export async function patientList() {
  const results = h("div.stack", roster(undefined, await fetchPage()));
  return {
    title: "Patients",
    wide: true,
    content: [
      h(
        "div.toolbar",
        searchBox(results),
        linkButton("/enrol", "Enrol a patient", { iconName: "plus" }),
      ),
      results,
    ],
  };
}
