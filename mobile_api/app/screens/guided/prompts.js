// What to tell the person at each moment of a recording. It follows the signal's own clock, so a
// page that is reloaded, or opened halfway, says the same.

import { clock } from "../../core/format.js";

// The scorer takes the noise of the resting muscle from these first seconds.
const STILL_S = 3;
const QUIET_END_S = 6;
const LONGEST_COUNTED_TEST_S = 120;

/** Each is [when it ends in s, what to say, whether it begins with the long beep]. */
const CALIBRATION = [
  [5, "Relax completely", false],
  [8, "Get ready to push", false],
  [13, "Push as hard as you can!", true],
  [15, "And relax", true],
];

function calibrationPrompt(seconds) {
  const phase = CALIBRATION.find(([end]) => seconds < end);
  if (!phase) return { cue: "Well done", figure: "0", done: true };
  const [end, cue, strong] = phase;
  return {
    cue,
    strong,
    figure: String(Math.ceil(end - seconds)),
    unit: "seconds",
    beeps: end === 8,
  };
}

function countedPrompt(exercise, windows) {
  const { contractions, end_s: seconds } = windows.at(-1);
  if (!exercise.goal)
    return {
      cue: exercise.cue,
      strong: true,
      figure: String(contractions),
      unit: exercise.counted,
    };
  const reached = contractions >= exercise.goal;
  const quiet = windows.every((window) => !window.active || window.end_s < seconds - QUIET_END_S);
  return {
    cue: reached ? "Well done. Sit down and keep still" : exercise.cue,
    strong: true,
    beeps: true,
    figure: String(contractions),
    unit: reached ? exercise.counted : `of ${exercise.goal} ${exercise.counted}`,
    done: (reached && quiet) || seconds > LONGEST_COUNTED_TEST_S,
  };
}

/**
 * Gives { cue, figure, unit }. `strong` asks for the long beep when the cue is new, `beeps` for a
 * short one at each new figure, and `done` for the recording to be stopped.
 */
export function promptFor(exercise, windows) {
  if (!windows.length) return { cue: "Keep still", figure: "…", unit: "Waiting for the sensor" };
  const seconds = windows.at(-1).end_s;
  if (exercise.purpose === "calibration") return calibrationPrompt(seconds);
  if (seconds < STILL_S)
    return {
      cue: "Keep still",
      figure: String(Math.ceil(STILL_S - seconds)),
      unit: "Starting soon",
      beeps: true,
    };
  if (exercise.counted) return countedPrompt(exercise, windows);
  return {
    cue: exercise.cue,
    strong: true,
    figure: clock(seconds - STILL_S),
    unit: "minutes and seconds",
  };
}
