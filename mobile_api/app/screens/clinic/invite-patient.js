import { card, linkButton } from "../../components/blocks.js";
import { button, confirmed, toast } from "../../components/feedback.js";
import { invitationOnRequest } from "../../components/invitation.js";
import { personLine } from "../../components/person.js";
import { h } from "../../core/dom.js";
import { get, send } from "../../core/session.js";

async function signOutEverywhere(patientPath) {
  const text = "The patient will need a new code to get back in.";
  if (!(await confirmed({ title: "Sign out all their devices?", text, yes: "Yes, sign them out" })))
    return;
  await send("DELETE", `${patientPath}/sessions`);
  toast("The patient is signed out everywhere.");
}

export async function invitePatient({ patientPath, base }) {
  const patient = await get(patientPath);
  return {
    title: `Invite ${patient.name}`,
    under: personLine(patient, { details: [patient.joined ? "Has joined" : "Has not joined yet"] }),
    back: base,
    content: [
      card(
        "Joining code",
        h(
          "p",
          "The patient scans it with their own phone, and needs no password. A new code cancels the earlier one.",
        ),
        invitationOnRequest("Show a joining code", `${patientPath}/invitation`),
      ),
      patient.joined &&
        card(
          "Lost phone",
          button("Sign out all their devices", () => signOutEverywhere(patientPath), {
            kind: "danger",
          }),
        ),
      linkButton(base, "Open the record"),
    ],
  };
}
