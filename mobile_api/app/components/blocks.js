// The small pieces that every screen is made of. A tone is good, warn, bad, info, calm or plain.

import { h } from "../core/dom.js";
import { icon } from "./icon.js";

const TONE_ICONS = { good: "done", warn: "alert", bad: "alert" };

export function card(title, ...content) {
  return h("section.card", title && h("h2", title), content);
}

export function chip(tone, text, iconName) {
  return h(`span.chip.${tone}`, iconName && icon(iconName), h("span", text));
}

export function badge(tone, iconName) {
  return h(`span.badge.${tone}`, icon(iconName));
}

export function notice(tone, title, ...content) {
  const parts = content.flat().map((part) => (typeof part === "string" ? h("p", part) : part));
  return h(
    `div.notice.${tone}`,
    h("strong", icon(TONE_ICONS[tone] ?? "info"), h("span", title)),
    parts,
  );
}

export function emptyState(iconName, title, text, ...actions) {
  return h(
    "section.card.empty",
    badge("calm", iconName),
    h("h2", title),
    h("p.soft", text),
    actions,
  );
}

export function waiting(text) {
  return h("div.stack.empty", h("div.spinner"), h("p.lead", text));
}

export function linkButton(path, text, { kind, iconName } = {}) {
  return h(
    "a.button",
    { href: `#${path}`, class: kind },
    iconName && icon(iconName),
    h("span", text),
  );
}

/** One line of a list. With `path` the whole line is a link; `end` is a chip or a button. */
export function row({ path, iconName, tone = "calm", title, detail, extra, end }) {
  const parts = [
    iconName && badge(tone, iconName),
    h("span.row-text", h("strong", title), detail && h("span.small", detail), extra),
    end,
  ];
  return h(
    "li",
    path ? h("a.row", { href: `#${path}` }, parts, icon("next")) : h("div.row", parts),
  );
}

export const rows = (items) => h("ul.rows", items);
export const menu = (items) => h("ul.rows.card", items);
export const bullets = (lines) =>
  h(
    "ul",
    lines.map((line) => h("li", line)),
  );
export const steps = (lines) =>
  h(
    "ol.steps",
    lines.map((line) => h("li", line)),
  );

/** Labelled figures, from [label, value] pairs. An empty pair is skipped. */
export function facts(pairs) {
  const entries = pairs.filter(Boolean);
  return h(
    "dl.facts",
    entries.map(([label, value]) => h("div", h("dt", label), h("dd", value))),
  );
}

export function disclosure(summary, ...content) {
  return h("details", h("summary", summary), h("div.stack", content));
}

export function table(label, headings, lines) {
  const head = h(
    "tr",
    headings.map((heading) => h("th", { scope: "col" }, heading)),
  );
  const body = lines.map((cells) =>
    h(
      "tr",
      cells.map((cell) => h("td", cell)),
    ),
  );
  return h(
    "div.table-frame",
    { tabindex: 0, role: "group", "aria-label": label },
    h("table", h("thead", head), h("tbody", body)),
  );
}

export function stepProgress(done, total, word = "Step") {
  const text = `${word} ${done} of ${total}`;
  return h(
    "div.stack.tight",
    h("p.small", text),
    h("progress", { value: done, max: total, "aria-hidden": "true" }),
  );
}
