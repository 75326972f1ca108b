// Shows the screen for the address, with the loading, failure and offline states that all share.
//
// A screen is `(context) => view`, and may be async. A view has `title` and `content`, and may have
// `under` (below the title), `back` (a path), `backText` and `wide`. A screen that has gone
// elsewhere returns nothing.

import { notice, waiting } from "./components/blocks.js";
import { announce } from "./components/feedback.js";
import { icon } from "./components/icon.js";
import { showMasthead, updateAlertCount } from "./components/masthead.js";
import { every } from "./core/device.js";
import { fill, h } from "./core/dom.js";
import { moment } from "./core/format.js";
import { currentAddress } from "./core/navigation.js";
import { currentUser, get, getOrSaved, restoreUser } from "./core/session.js";
import { findRoute } from "./routes.js";
import { failure } from "./screens/failure.js";

const SPINNER_AFTER_MS = 300;
const RETRY_S = 15;

const main = document.getElementById("screen");
let visit = new AbortController();
let userIsKnown = false;

function contextFor(route, signal) {
  const me = currentUser();
  const patientId = route.params.patient ?? me?.patient_id;
  const context = {
    me,
    params: route.params,
    search: currentAddress().search,
    signal,
    /** The patient's path in the API, and the start of the app's own paths about them. */
    patientPath: `/patients/${patientId}`,
    base: route.params.patient ? `/patients/${patientId}` : "",
    refresh: () => (signal.aborted ? undefined : showScreen({ inPlace: true })),
    async load(path) {
      const { body, at } = await getOrSaved(path);
      if (at) context.savedAt = Math.min(at, context.savedAt ?? at);
      return body;
    },
  };
  return context;
}

function retryWhenReachable(signal) {
  const probe = () =>
    get("/me").then(
      () => !signal.aborted && showScreen({ inPlace: true }),
      () => {},
    );
  window.addEventListener("online", probe, { signal });
  every(RETRY_S, signal, probe);
}

async function viewFor(signal) {
  try {
    if (!userIsKnown) await restoreUser();
    userIsKnown = true;
    if (signal.aborted) return undefined;
    const route = findRoute(currentAddress().path, currentUser()?.role);
    const context = contextFor(route, signal);
    showMasthead(route.tab);
    const view = await route.screen(context);
    if (context.savedAt && !signal.aborted) retryWhenReachable(signal);
    return view && { ...view, savedAt: context.savedAt };
  } catch (error) {
    if (error.status === undefined) console.error(error);
    if (error.isOutage && !signal.aborted) retryWhenReachable(signal);
    return failure(error, showScreen);
  }
}

function paint({ title, under, back, backText = "Back", wide, content, savedAt }) {
  document.title = `${title} – Myoclock`;
  main.classList.toggle("wide", Boolean(wide));
  fill(
    main,
    h(
      "div.stack",
      back && h("a.back", { href: `#${back}` }, icon("back"), backText),
      h("div.stack.tight", h("h1", { tabindex: -1 }, title), under),
      savedAt && notice("warn", "No connection", `This is a copy, saved ${moment(savedAt)}.`),
      content,
    ),
  );
}

/** `inPlace` redraws the same screen with fresh data, and keeps the reader's place. */
export async function showScreen({ inPlace = false } = {}) {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  if (!inPlace) main.setAttribute("aria-busy", "true");
  announce("");
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  const spin = () => signal.aborted || paint({ title: "One moment", content: waiting("Loading…") });
  const spinner = inPlace ? undefined : setTimeout(spin, SPINNER_AFTER_MS);
  const view = await viewFor(signal);
  clearTimeout(spinner);
  if (signal.aborted || !view) return;
  const hadFocus = main.contains(document.activeElement);
  const top = inPlace ? window.scrollY : 0;
  paint(view);
  main.removeAttribute("aria-busy");
  window.scrollTo(0, top);
  if (!inPlace || hadFocus) main.querySelector("h1").focus({ preventScroll: true });
  updateAlertCount();
}
