// Inviting a caregiver, choosing what they see, and removing them.

import { card, linkButton } from "../../components/blocks.js";
import { button, confirmed, toast } from "../../components/feedback.js";
import { textField, ticksField } from "../../components/fields.js";
import { form } from "../../components/form.js";
import { invitationOnRequest, invitationView } from "../../components/invitation.js";
import { reveal } from "../../components/reveal.js";
import { h } from "../../core/dom.js";
import { go } from "../../core/navigation.js";
import { get, send } from "../../core/session.js";
import { notFound } from "../failure.js";

export const GRANTS = {
  alerts: "Alerts",
  results: "Test results",
  screening: "Questionnaires",
  live: "Live signal",
};

function fieldsFor({ name, email, grants }) {
  return [
    textField({ name: "name", label: "Their name", value: name }),
    textField({
      name: "email",
      label: "Their email (optional)",
      hint: "Alerts are sent there too.",
      type: "email",
      optional: true,
      value: email,
    }),
    ticksField({
      name: "grants",
      label: "What may they see?",
      choices: Object.entries(GRANTS),
      value: grants,
    }),
  ];
}

export function inviteCaregiver({ patientPath }) {
  const invite = async (values) => {
    const { member, invitation } = await send("POST", `${patientPath}/caregivers`, values);
    reveal(place, [
      card(`Show this to ${member.name}`, invitationView(invitation)),
      linkButton("/care-team", "Done"),
    ]);
  };
  const fields = fieldsFor({ grants: ["alerts", "results"] });
  const place = h(
    "div.stack",
    card(null, form({ fields, submit: "Make the invitation", send: invite })),
  );
  return { title: "Invite a caregiver", back: "/care-team", content: place };
}

export async function editCaregiver({ patientPath, params }) {
  const caregivers = (await get(`${patientPath}/care-team`)).filter(
    ({ role }) => role === "caregiver",
  );
  const member = caregivers.find(({ account_id }) => account_id === params.member);
  if (!member) return notFound();
  const [path, back] = [`${patientPath}/caregivers/${member.account_id}`, "/care-team"];
  const save = async ({ first = [], email = null, ...values }) => {
    await send("PUT", path, { ...values, email, rank: first.length ? 1 : undefined });
    toast("Saved.");
    go(back);
  };
  const remove = async () => {
    const text = "From now on they will see nothing, and get no alerts.";
    if (!(await confirmed({ title: `Remove ${member.name}?`, text, yes: "Yes, remove" }))) return;
    await send("DELETE", `${patientPath}/care-team/${member.account_id}`);
    toast(`${member.name} is removed.`);
    go(back);
  };
  const first =
    member !== caregivers[0] &&
    ticksField({
      name: "first",
      label: "Order of alerts",
      choices: [[true, "Tell this person first"]],
    });
  return {
    title: member.name,
    back,
    content: [
      card(
        null,
        form({ fields: [...fieldsFor(member), first].filter(Boolean), submit: "Save", send: save }),
      ),
      card(
        "Invitation",
        h(
          "p",
          member.joined
            ? "If they have lost their phone, make them a new invitation."
            : "A new invitation cancels the earlier one.",
        ),
        invitationOnRequest("Make a new invitation", `${path}/invitation`),
      ),
      button("Remove this caregiver", remove, { kind: "danger" }),
    ],
  };
}
