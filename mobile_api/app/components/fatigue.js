import { h } from "../core/dom.js";
import { day, number } from "../core/format.js";
import { card, chip } from "./blocks.js";

// The limits at which a fatigue alert is raised and cleared, in scoring/alerts/conditions.py.
const HIGH_FATIGUE = 50;
const EASED_FATIGUE = 30;
const SEGMENTS = 10;

export function fatigueLevel(score) {
  if (score >= HIGH_FATIGUE)
    return {
      tone: "bad",
      word: "High",
      meaning: "The muscle became very tired. Rest before doing more.",
    };
  if (score > EASED_FATIGUE)
    return { tone: "warn", word: "Moderate", meaning: "The muscle became tired." };
  return { tone: "good", word: "Low", meaning: "The muscle did not tire much." };
}

export function fatigueMeter(score) {
  const { tone, word } = fatigueLevel(score);
  const lit = Math.ceil((Math.round(score) * SEGMENTS) / 100);
  const segments = Array.from({ length: SEGMENTS }, (_, index) =>
    h("span", { class: index < lit && "on" }),
  );
  return [
    h(
      "div.cluster.apart",
      h("p", h("strong.lead", number(score)), " out of 100"),
      chip(tone, word),
    ),
    h(`div.meter.${tone}`, segments),
  ];
}

export function fatigueCard(score, at) {
  return card(
    "Muscle fatigue",
    fatigueMeter(score),
    h("p", fatigueLevel(score).meaning),
    h("p.small", `Measured ${day(at)}.`),
  );
}
