import { h } from "../core/dom.js";
import { chip } from "./blocks.js";

// The level of the battery alert, in scoring/alerts/conditions.py.
const LOW_BATTERY_PCT = 15;

export const isReady = (probe) => probe.online && !probe.revoked;

export const probeName = (probe) => probe.label || probe.id;

export function probeStatus({ online, revoked, battery_pct: battery }) {
  if (revoked) return chip("bad", "Withdrawn");
  const low = battery <= LOW_BATTERY_PCT;
  return h(
    "span.cluster",
    online ? chip("good", "Connected", "check") : chip("plain", "Not connected", "offline"),
    battery !== null &&
      chip(low ? "bad" : "plain", `${low ? "Low battery" : "Battery"} ${battery}%`, "battery"),
  );
}
