// Web Push on this device.

import { currentUser, send } from "./session.js";

async function pushManager() {
  return (await navigator.serviceWorker?.getRegistration())?.pushManager;
}

/** "unsupported", "blocked", "off" or "on". */
export async function pushState() {
  const manager = await pushManager();
  if (!manager || !window.Notification || !currentUser().push_key) return "unsupported";
  if (Notification.permission === "denied") return "blocked";
  return (await manager.getSubscription()) ? "on" : "off";
}

async function register(subscription) {
  const { endpoint, keys } = subscription.toJSON();
  await send("PUT", "/me/push", { endpoint, keys });
}

export async function enablePush() {
  if ((await Notification.requestPermission()) !== "granted") {
    throw new Error(
      "Notifications were not allowed. You can allow them in your browser’s settings.",
    );
  }
  const options = { userVisibleOnly: true, applicationServerKey: currentUser().push_key };
  const subscription = await (await pushManager()).subscribe(options).catch(() => {
    throw new Error("This browser could not reach its notification service. Try again later.");
  });
  try {
    await register(subscription);
  } catch (error) {
    await subscription.unsubscribe();
    throw error;
  }
}

/** A browser may renew its address, and a new session has none: tell the server the current one. */
export async function renewPush() {
  const subscription = await (await pushManager())?.getSubscription();
  if (subscription) await register(subscription);
}

/** Stops messages to this device, without asking the server. */
export async function dropPush() {
  await (await (await pushManager())?.getSubscription())?.unsubscribe();
}

export async function disablePush() {
  await send("DELETE", "/me/push");
  await dropPush();
}
