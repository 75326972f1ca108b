// Whatever a patient's sensor is recording now, shown as soon as it starts.

import { liveSignal } from "../charts/live-signal.js";
import { h, setText } from "../core/dom.js";
import { clock } from "../core/format.js";
import { isRunning, mainWindows, watchLive } from "../core/live.js";
import { exerciseOf } from "../wording/exercises.js";
import { chip, linkButton } from "./blocks.js";

function progress(recording, link) {
  const last = mainWindows(recording).at(-1);
  if (link === "lost") return "The connection was lost. Trying again…";
  if (recording.status === "scoring") return "Working out the result…";
  if (!last) return "Waiting for the signal…";
  const counted = recording.purpose === "test" && exerciseOf(recording).counted;
  return `${clock(last.end_s)}${counted ? ` · ${counted} so far: ${last.contractions}` : ""}`;
}

/**
 * Hidden while nothing records. The screen is refreshed when a result arrives or access ends.
 * `expected` is the recording that was in progress when the screen's data was read, if any.
 */
export function liveCard({ me, patientPath, base, signal, refresh }, expected) {
  const [trace, line, open] = [
    liveSignal(),
    h("p.soft"),
    linkButton("/", "Open", { kind: "second" }),
  ];
  const element = h(
    "section.card",
    { hidden: true },
    h("div.cluster.apart", h("h2", "Recording now"), chip("bad", "Live", "pulse")),
    trace.element,
    h("div.cluster.apart", line, me.role !== "caregiver" && open),
  );
  watchLive(patientPath, signal, (live, event) => {
    const recordings = [...live.recordings.values()].filter(
      (one) => one.purpose !== "contact-check",
    );
    const running = recordings.findLast(isRunning);
    const settled = ["scored", "refused"].includes(event) && recordings.length > 0;
    const endedUnseen = event === "open" && expected && !live.recordings.has(expected.id);
    if (event === "closed" || settled || endedUnseen) refresh();
    else element.hidden = !running;
    if (!running) return;
    open.href = `#${base}/recordings/${running.id}`;
    setText(line, progress(running, live.link));
    trace.show(mainWindows(running));
  });
  return element;
}
