// A short recording at rest that shows, electrode by electrode, whether the sensor has contact.

import { contactMap, hasContact } from "../../charts/contact-map.js";
import { card, notice, waiting } from "../../components/blocks.js";
import { button } from "../../components/feedback.js";
import { every, stayAwake } from "../../core/device.js";
import { fill, h } from "../../core/dom.js";
import { now } from "../../core/format.js";
import { watchLive } from "../../core/live.js";
import { send } from "../../core/session.js";

// The scorer repairs a few bad electrodes of a grid from their neighbours.
const TOLERATED_SHARE = 0.1;
const SILENT_AFTER_S = 12;
const LONGEST_S = 90;

const ADVICE = {
  mains: "Move away from power cables and chargers, and press the sensor down.",
  missing: "The signal keeps dropping out. Move closer to your Wi-Fi, and check the battery.",
};
const PRESS =
  "Press the sensor down where the crosses are. If that does not help, clean the skin and use a fresh pad.";

const SILENT = {
  title: "No signal from the sensor",
  text: "Check that it is switched on and charged, and that you are online.",
};

/** The newest qualities of each probe, with its grid. */
function readings(recording) {
  return [...(recording?.windows ?? [])].map(([probeId, windows]) => ({
    qualities: windows.at(-1).quality,
    grid: recording.layouts.get(probeId)?.grid,
  }));
}

function verdict(found) {
  const faults = found.flatMap(({ qualities }) =>
    qualities.filter((quality) => !hasContact(quality)),
  );
  const isGood = ({ qualities }) =>
    qualities.filter((one) => !hasContact(one)).length <= TOLERATED_SHARE * qualities.length;
  if (found.every(isGood))
    return { good: true, title: "Good contact", text: "Start when you are ready." };
  return { good: false, title: "Poor contact", text: ADVICE[faults[0]] ?? PRESS };
}

/** `wanted` is the request for the recording, without its purpose. */
export function contactCheck({ patientPath, signal }, wanted) {
  const step = new AbortController();
  const [picture, message, actions] = [
    h("div.stack"),
    h("div", { role: "status" }),
    h("div.stack"),
  ];
  const run = { id: null, heardAt: 0, shown: "", live: null, start: null, awake: null };

  function say({ good, title, text }, action) {
    const shown = title + text;
    if (run.shown === shown) return;
    run.shown = shown;
    fill(message, notice(good ? "good" : "warn", title, text));
    fill(actions, action);
  }

  function fail(title, text) {
    halt();
    fill(picture);
    say({ title, text }, button("Check again", begin));
  }

  function rest() {
    if (run.id) fail("The check has paused", "This saves the battery.");
  }

  function offer(outcome, hasEnded) {
    const anyway = button("Start anyway", run.start, { kind: "second" });
    if (outcome.good) say(outcome, button("Start", run.start));
    else if (!hasEnded) say(outcome, anyway);
    else {
      const text = `The check has ended. ${outcome.text} Then check again.`;
      say({ ...outcome, text }, [button("Check again", begin), anyway]);
      actions.scrollIntoView({ block: "nearest" });
    }
  }

  function update() {
    const recording = run.live?.recordings.get(run.id);
    const found = readings(recording);
    if (found.length < wanted.probe_ids.length) return;
    const hasEnded = recording.status !== "recording";
    run.heardAt = hasEnded ? Infinity : now();
    if (hasEnded) run.awake.abort();
    fill(
      picture,
      found.map(({ qualities, grid }) => contactMap(qualities, grid)),
    );
    offer(verdict(found), hasEnded);
    if ([...recording.windows.values()][0].at(-1).end_s > LONGEST_S) rest();
  }

  async function begin() {
    halt();
    run.awake = new AbortController();
    stayAwake(run.awake.signal);
    run.shown = "";
    fill(picture, waiting("Keep still for a moment…"));
    fill(message);
    fill(actions);
    try {
      const { id } = await send("POST", `${patientPath}/recordings`, {
        ...wanted,
        purpose: "contact-check",
      });
      Object.assign(run, { id, heardAt: now() });
      if (step.signal.aborted) halt();
      update();
    } catch (error) {
      fail("The check could not start", error.message);
    }
  }

  // If this request is lost, the next recording on the probe stops the check.
  function halt() {
    if (run.id) send("POST", `${patientPath}/recordings/${run.id}/stop`).catch(() => {});
    run.id = null;
    run.awake?.abort();
  }

  function view(start) {
    run.start = start;
    signal.addEventListener("abort", () => step.abort());
    step.signal.addEventListener("abort", halt);
    document.addEventListener("visibilitychange", rest, { signal: step.signal });
    watchLive(patientPath, step.signal, (live, event) => {
      run.live = live;
      if (["features", "ended"].includes(event)) update();
    });
    every(1, step.signal, () => {
      if (run.id && now() - run.heardAt > SILENT_AFTER_S) {
        // The check goes on, as the signal may only be slow.
        fill(picture);
        say(SILENT, button("Check again", begin));
      }
    });
    begin();
    return [card("Contact check", picture, message), actions];
  }

  return { view, stop: () => step.abort() };
}
