// How a patient is introduced, wherever one appears.

import { h } from "../core/dom.js";
import { chip } from "./blocks.js";

export function simulatedMark(patient) {
  return patient.simulated && chip("info", "Simulated", "flask");
}

export function ageText(patient) {
  return patient.age_years === null ? "Age not known" : `Age ${patient.age_years}`;
}

export function personLine(patient, { named = false, details = [] } = {}) {
  const text = [named && patient.name, ageText(patient), ...details].filter(Boolean).join(" · ");
  return h("div.cluster", h("span.soft", text), simulatedMark(patient));
}
