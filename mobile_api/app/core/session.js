// Who is signed in, and requests made as that person.

import { request } from "./http.js";
import { forgetAnswers, readSetting, saveAnswer, savedAnswer, writeSetting } from "./stored.js";

const ACCOUNT = "myoclock.account";
// With a saved answer to fall back on, nobody should watch a spinner for long.
const PATIENCE_S = 6;

let me = null;

export const currentUser = () => me;

/** Fires "ended" when the server no longer knows this session. */
export const sessionEvents = new EventTarget();

/** Only patients' own data is kept: a caregiver's or clinician's device holds nobody's records. */
const keepsAnswers = () => me?.role === "patient";

export function setUser(account) {
  if (readSetting(ACCOUNT)?.id !== account?.id) forgetAnswers();
  me = account;
  const kept = keepsAnswers() ? { ...me, csrf_token: undefined } : me && { id: me.id };
  writeSetting(ACCOUNT, kept);
}

/** Finds who is signed in, if anybody. Throws when that cannot be known. */
export async function restoreUser() {
  const kept = readSetting(ACCOUNT);
  try {
    setUser(await request("GET", "/me", { timeoutS: kept?.role ? PATIENCE_S : undefined }));
  } catch (error) {
    if (error.status === 401) setUser(null);
    else if (error.isOutage && kept?.role) me = kept;
    else throw error;
  }
}

// Another tab signed out, or signed in as somebody else: the cookie is no longer this person's.
window.addEventListener("storage", (event) => {
  if (event.key === ACCOUNT && me && readSetting(ACCOUNT)?.id !== me.id) location.reload();
});

async function asUser(method, path, options) {
  try {
    return await request(method, path, options);
  } catch (error) {
    if (error.status === 401 && me) {
      setUser(null);
      sessionEvents.dispatchEvent(new Event("ended"));
    }
    throw error;
  }
}

export const get = (path) => asUser("GET", path);

export async function send(method, path, body, options) {
  if (!me.csrf_token) setUser(await get("/me"));
  return asUser(method, path, { body, csrfToken: me.csrf_token, ...options });
}

/** GET with the last answer as a fallback. Gives { body }, and `at` if the body is a saved one. */
export async function getOrSaved(path) {
  const asker = me.id;
  const saved = savedAnswer(path);
  const fresh = get(path).then((body) => {
    if (keepsAnswers() && me.id === asker) saveAnswer(path, body);
    return { body };
  });
  if (!saved) return fresh;
  // A slow answer is still saved when it comes, so the copy catches up on the worst connection.
  const impatience = new Promise((resolve) => setTimeout(resolve, PATIENCE_S * 1000, saved));
  return Promise.race([fresh, impatience]).catch((error) => {
    if (error.isOutage) return saved;
    throw error;
  });
}
