// The name and the tabs, with the number of alerts that wait for an answer.

import { fill, h } from "../core/dom.js";
import { currentUser, get } from "../core/session.js";
import { needsAnswer } from "./alert-card.js";
import { icon } from "./icon.js";

const ALERTS = ["/alerts", "Alerts", "bell"];
const MORE = ["/more", "More", "more"];
const TABS = {
  patient: [["/", "Home", "home"], ["/tests", "Tests", "pulse"], ALERTS, MORE],
  caregiver: [["/", "People", "people"], ALERTS, MORE],
  clinician: [["/", "Patients", "people"], ALERTS, ["/probes", "Probes", "probe"], MORE],
};

const logo = h("img", { src: "/icons/icon.svg", alt: "", width: 34, height: 34 });
const brand = h("p.brand", logo, "Myoclock");
const unanswered = h("span.count", { hidden: true });

export async function updateAlertCount() {
  const asker = currentUser();
  const alerts = asker ? await get("/alerts").catch(() => null) : [];
  if (!alerts || asker?.id !== currentUser()?.id) return;
  const waiting = alerts.filter(needsAnswer).length;
  fill(unanswered, waiting, h("span.unseen", " new"));
  unanswered.hidden = waiting === 0;
}

function tab([path, text, iconName], current) {
  return h(
    "a",
    { href: `#${path}`, "aria-current": path === current && "page" },
    icon(iconName),
    text,
    path === "/alerts" && unanswered,
  );
}

export function showMasthead(currentTab) {
  const role = currentUser()?.role;
  document.documentElement.dataset.role = role ?? "";
  fill(
    document.getElementById("masthead"),
    brand,
    role &&
      h(
        "nav.tabs",
        { "aria-label": "Main" },
        TABS[role].map((entry) => tab(entry, currentTab)),
      ),
  );
}
