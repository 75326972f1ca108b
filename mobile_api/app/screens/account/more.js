import { card, menu, row } from "../../components/blocks.js";
import { button, confirmed } from "../../components/feedback.js";
import { choiceField } from "../../components/fields.js";
import { h } from "../../core/dom.js";
import { go } from "../../core/navigation.js";
import { dropPush } from "../../core/push.js";
import { send, setUser } from "../../core/session.js";
import { forgetAnswers } from "../../core/stored.js";
import { setTextSize, textSize } from "../../core/text-size.js";

const NOTIFICATIONS = {
  path: "/notifications",
  iconName: "bell",
  title: "Notifications",
  detail: "On this device and by email",
};
const ANOTHER_DEVICE = {
  path: "/another-device",
  iconName: "plus",
  title: "Other devices",
  detail: "Add a phone, or sign out a lost one",
};

const ENTRIES = {
  patient: [
    { path: "/sensors", iconName: "probe", title: "My sensor", detail: "Connection and battery" },
    {
      path: "/care-team",
      iconName: "people",
      title: "My caregivers",
      detail: "Invite or remove somebody",
    },
    { path: "/accesses", iconName: "eye", title: "Who looked at my data" },
    NOTIFICATIONS,
    ANOTHER_DEVICE,
    { path: "/my-data", iconName: "shield", title: "My data", detail: "Download or erase it" },
  ],
  caregiver: [NOTIFICATIONS, ANOTHER_DEVICE],
  clinician: [NOTIFICATIONS, { path: "/password", iconName: "shield", title: "Your password" }],
};

function textSizeCard() {
  const choices = [
    ["normal", "Normal"],
    ["large", "Large"],
    ["largest", "Largest"],
  ];
  const field = choiceField({ label: "Text size", choices, value: textSize() });
  field.element.addEventListener("change", () => setTextSize(field.read()));
  return card(null, field.element);
}

function installCard() {
  if (matchMedia("(display-mode: standalone)").matches) return null;
  return card(
    "Put Myoclock on your home screen",
    h(
      "p",
      "On Android, open the browser’s menu and choose Install app. On an iPhone, tap Share, then Add to Home Screen.",
    ),
  );
}

async function signOut(role) {
  const warning = {
    title: "Sign out?",
    text: "You will need a new link to get back in, and this device will get no more alerts.",
    yes: "Yes, sign out",
  };
  if (role !== "clinician" && !(await confirmed(warning))) return;
  forgetAnswers();
  await send("POST", "/sign-out");
  setUser(null);
  dropPush().catch(() => {});
  go("/");
}

export function more({ me }) {
  return {
    title: "More",
    under: h("p.soft", `Signed in as ${me.name}`),
    content: [
      menu(ENTRIES[me.role].map(row)),
      textSizeCard(),
      me.role !== "clinician" && installCard(),
      button("Sign out", () => signOut(me.role), { kind: "second" }),
      h(
        "p.small",
        "Myoclock does not diagnose, and it is not an emergency service. If you feel unwell, contact your doctor.",
      ),
    ],
  };
}
