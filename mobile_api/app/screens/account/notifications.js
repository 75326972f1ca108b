import { card, chip, menu, row } from "../../components/blocks.js";
import { button, toast } from "../../components/feedback.js";
import { textField, ticksField } from "../../components/fields.js";
import { form } from "../../components/form.js";
import { h } from "../../core/dom.js";
import { disablePush, enablePush, pushState } from "../../core/push.js";
import { get, send, setUser } from "../../core/session.js";

const PUSH_TEXT = {
  on: "A message appears when something needs attention. It never shows health figures.",
  off: "Get a message when something needs attention, even with the app closed.",
  blocked:
    "Notifications are blocked for Myoclock. Allow them in your browser’s settings, then come back here.",
  unsupported:
    "This browser cannot show notifications here. On an iPhone, first tap Share, then Add to Home Screen, and open Myoclock from there.",
};

function pushCard(state, channels, refresh) {
  const turnOn = async () => {
    await enablePush();
    await send("PUT", "/me/notifications", { ...channels, push: true });
    await refresh();
  };
  return h(
    "section.card",
    h(
      "div.cluster.apart",
      h("h2", "On this device"),
      state === "on" ? chip("good", "On", "check") : chip("plain", "Off"),
    ),
    h("p", PUSH_TEXT[state]),
    state === "off" && button("Turn on notifications", turnOn, { iconName: "bell" }),
    state === "on" && button("Turn off", () => disablePush().then(refresh), { kind: "second" }),
  );
}

function emailCard(me, channels) {
  const address =
    me.role !== "clinician" &&
    textField({
      name: "email",
      label: "Your email",
      type: "email",
      autocomplete: "email",
      optional: true,
      value: me.email,
    });
  const label = address ? "Use it for alerts?" : `Your address is ${me.email}`;
  const wanted = ticksField({
    name: "wanted",
    label,
    choices: [[true, "Send me alerts by email"]],
    value: [channels.email],
  });
  const save = async ({ email = null, wanted: ticked }) => {
    if (address) await send("PUT", "/me/email", { email });
    channels.email = ticked.length > 0;
    await send("PUT", "/me/notifications", channels);
    setUser(await get("/me"));
    toast("Saved.");
  };
  return card(
    "By email",
    form({ fields: [address, wanted].filter(Boolean), submit: "Save", send: save }),
  );
}

export async function notifications({ me, refresh }) {
  const [{ push, email }, device] = await Promise.all([get("/me/notifications"), pushState()]);
  const channels = { push, email };
  return {
    title: "Notifications",
    back: "/more",
    content: [
      pushCard(device === "on" && !push ? "off" : device, channels, refresh),
      emailCard(me, channels),
      me.role === "patient" &&
        menu([
          row({
            path: "/alert-settings",
            iconName: "clock",
            title: "Missed tests",
            detail: "When to send an alert",
          }),
        ]),
    ],
  };
}
