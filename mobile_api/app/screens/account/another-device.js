import { card } from "../../components/blocks.js";
import { button, confirmed, toast } from "../../components/feedback.js";
import { invitationOnRequest } from "../../components/invitation.js";
import { h } from "../../core/dom.js";
import { send } from "../../core/session.js";

async function signOutOthers() {
  const text = "Every other phone or computer will need a new link to get back in.";
  if (!(await confirmed({ title: "Sign out other devices?", text, yes: "Yes, sign them out" })))
    return;
  await send("DELETE", "/me/other-sessions");
  toast("Only this device is signed in now.");
}

export function anotherDevice() {
  return {
    title: "Other devices",
    back: "/more",
    content: [
      card(
        "Add a phone or tablet",
        h(
          "p",
          "Scan a code with your other device, and it is signed in as you. Show it to nobody else.",
        ),
        invitationOnRequest("Show a code", "/me/invitation"),
      ),
      card(
        "Lost a device?",
        h("p", "Sign out everywhere but here."),
        button("Sign out other devices", signOutOthers, { kind: "danger" }),
      ),
    ],
  };
}
