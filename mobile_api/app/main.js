import { toast } from "./components/feedback.js";
import { updateAlertCount } from "./components/masthead.js";
import { dropPush, renewPush } from "./core/push.js";
import { currentUser, sessionEvents } from "./core/session.js";
import { setTextSize, textSize } from "./core/text-size.js";
import { showScreen } from "./router.js";

const ALERT_POLL_MS = 60_000;
// Offline use and push are extras: without HTTPS or a connection, the rest works as before.
const doWithout = () => {};

setTextSize(textSize());
window.addEventListener("hashchange", () => showScreen());
sessionEvents.addEventListener("ended", () => {
  dropPush().catch(doWithout);
  toast("You have been signed out.");
  showScreen();
});
setInterval(() => document.hidden || updateAlertCount(), ALERT_POLL_MS);

showScreen().then(() => {
  navigator.serviceWorker?.register("/service-worker.js").catch(doWithout);
  if (currentUser()) renewPush().catch(doWithout);
});
