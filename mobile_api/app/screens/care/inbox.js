import { alertCard, isOpen } from "../../components/alert-card.js";
import { disclosure, emptyState } from "../../components/blocks.js";
import { every } from "../../core/device.js";
import { get } from "../../core/session.js";

const POLL_S = 5;

export async function inbox(context) {
  const alerts = await context.load("/alerts");
  const refreshIfChanged = (latest) =>
    JSON.stringify(latest) !== JSON.stringify(alerts) && context.refresh();
  every(
    POLL_S,
    context.signal,
    () => document.hidden || get("/alerts").then(refreshIfChanged, () => {}),
  );
  const cards = (chosen) => chosen.map((alert) => alertCard(alert, context, { named: true }));
  const [open, ended] = [alerts.filter(isOpen), alerts.filter((alert) => !isOpen(alert))];
  return {
    title: "Alerts",
    content: [
      open.length
        ? cards(open)
        : emptyState(
            "done",
            "No open alerts",
            "If something needs attention, it will appear here.",
          ),
      ended.length > 0 && disclosure(`Ended alerts (${ended.length})`, cards(ended)),
    ],
  };
}
