// A recording as it happens: countdown, cue, count and signal, until there is a result.

import { liveSignal } from "../../charts/live-signal.js";
import { card, notice, waiting } from "../../components/blocks.js";
import { fatigueLevel, fatigueMeter } from "../../components/fatigue.js";
import { announce, button } from "../../components/feedback.js";
import { cue, every, stayAwake } from "../../core/device.js";
import { fill, h, setText } from "../../core/dom.js";
import { now } from "../../core/format.js";
import { isRunning, mainWindows, watchLive } from "../../core/live.js";
import { go } from "../../core/navigation.js";
import { get, send } from "../../core/session.js";
import { exerciseOf } from "../../wording/exercises.js";
import { promptFor } from "./prompts.js";

const CHECK_S = 3;
const SILENT_AFTER_S = 10;
// As for the alert: the running score must stay high for so many windows.
const CONFIRMING_WINDOWS = 5;

const WARNINGS = {
  lost: [
    "warn",
    "No connection",
    "Carry on. The sensor keeps recording, and this page will catch up.",
  ],
  silent: [
    "warn",
    "No signal from the sensor",
    "Check that it is switched on and near your Wi-Fi.",
  ],
  tired: [
    "bad",
    "Your muscle is very tired",
    "Stop and rest. If you feel dizzy or unwell, call somebody.",
  ],
};

function prompter() {
  const [cueLine, figure, unit] = [h("p.cue"), h("p.counter"), h("p.centred.soft")];
  function show(prompt) {
    if (prompt.cue !== cueLine.textContent) {
      announce(prompt.cue);
      cue({ strong: prompt.strong });
    } else if (prompt.beeps && prompt.figure !== figure.textContent) {
      announce(prompt.figure);
      cue();
    }
    setText(cueLine, prompt.cue);
    setText(figure, prompt.figure);
    setText(unit, prompt.unit ?? "");
  }
  return { element: h("div.stack.tight", cueLine, figure, unit), show };
}

function warner() {
  const element = h("div.stack", { role: "alert" });
  let shown;
  function show(name) {
    if (name !== shown) fill(element, name && notice(...WARNINGS[name]));
    shown = name;
  }
  return { element, show };
}

function isTired(windows) {
  const latest = windows.slice(-CONFIRMING_WINDOWS);
  return (
    latest.filter(({ fatigue }) => fatigueLevel(fatigue ?? 0).tone === "bad").length ===
    CONFIRMING_WINDOWS
  );
}

function warningFor({ link, heardAt, tired, finishing }) {
  if (link === "lost") return "lost";
  if (finishing) return undefined;
  if (tired) return "tired";
  return now() - heardAt > SILENT_AFTER_S ? "silent" : undefined;
}

export function running(recording, { me, patientPath, base, signal, refresh }) {
  const path = `${patientPath}/recordings/${recording.id}`;
  const exercise = exerciseOf(recording);
  const [prompt, warning, trace, tiredness] = [
    prompter(),
    warner(),
    liveSignal(),
    h("div.stack.tight"),
  ];
  const state = { heardAt: now() };
  const stage = h("div.stack");

  function showFinishing() {
    if (state.finishing) return;
    state.finishing = true;
    fill(
      stage,
      card(
        null,
        waiting("Working out the result…"),
        h("p.small.centred", "You can leave this page. The result will be under All results."),
      ),
    );
    announce("Working out the result");
  }

  async function finish() {
    await send("POST", `${path}/stop`);
    if (state.began) showFinishing();
    else go(base || "/", { replace: true });
  }

  function showWindows(windows) {
    const next = promptFor(exercise, windows);
    prompt.show(next);
    trace.show(windows);
    const fatigue = windows.at(-1)?.fatigue ?? null;
    state.tired = isTired(windows);
    fill(
      tiredness,
      fatigue !== null && [h("strong", "Fatigue so far, roughly"), fatigueMeter(fatigue)],
    );
    // A failed stop is tried again with the next window.
    if (next.done && me.role !== "caregiver") finish().catch(() => {});
  }

  function follow(latest) {
    state.began ||= latest.status !== "requested";
    if (!isRunning(latest)) refresh();
    else if (latest.status === "scoring") showFinishing();
  }

  fill(
    stage,
    card(null, prompt.element, trace.element, tiredness),
    me.role !== "caregiver" && button("Finish", finish),
  );
  showWindows([]);
  follow(recording);
  stayAwake(signal);
  watchLive(patientPath, signal, (live, event) => {
    const latest = live.recordings.get(recording.id);
    state.link = live.link;
    if (event === "features") state.heardAt = now();
    if (latest) follow(latest);
    if (latest && !state.finishing) showWindows(mainWindows(latest));
    warning.show(warningFor(state));
  });
  // The stream does not replay a recording that ended just before it opened.
  every(CHECK_S, signal, () => {
    warning.show(warningFor(state));
    get(path).then(follow, (error) => error.isOutage || refresh());
  });
  return [warning.element, stage];
}
