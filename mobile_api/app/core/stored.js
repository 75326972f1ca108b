// What the app keeps in this browser. Storage may be full or switched off; the app then does without.

import { now } from "./format.js";

const ANSWERS = "myoclock.answers";
const MOST_ANSWERS = 30;

export function readSetting(key) {
  try {
    return JSON.parse(localStorage.getItem(key));
  } catch {
    return null;
  }
}

/** A null `value` removes the setting. */
export function writeSetting(key, value) {
  try {
    if (value === null) localStorage.removeItem(key);
    else localStorage.setItem(key, JSON.stringify(value));
  } catch {
    // Nothing here is needed while online.
  }
}

/** The last answer to GET `path`, as { body, at }. */
export function savedAnswer(path) {
  return readSetting(ANSWERS)?.find((answer) => answer.path === path);
}

export function saveAnswer(path, body) {
  const others = (readSetting(ANSWERS) ?? []).filter((answer) => answer.path !== path);
  writeSetting(ANSWERS, [{ path, body, at: now() }, ...others].slice(0, MOST_ANSWERS));
}

export function forgetAnswers() {
  writeSetting(ANSWERS, null);
}
