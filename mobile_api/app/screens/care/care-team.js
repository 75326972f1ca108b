import {
  card,
  chip,
  disclosure,
  emptyState,
  linkButton,
  menu,
  row,
  rows,
} from "../../components/blocks.js";
import { button, confirmed, toast } from "../../components/feedback.js";
import { textField } from "../../components/fields.js";
import { form } from "../../components/form.js";
import { h } from "../../core/dom.js";
import { go } from "../../core/navigation.js";
import { get, send } from "../../core/session.js";
import { GRANTS } from "./caregiver.js";

function caregiverRow({ account_id, name, grants, joined }, base) {
  const shared = grants.map((grant) => GRANTS[grant].toLowerCase()).join(", ");
  return row({
    path: !base && `/care-team/${account_id}`,
    title: name,
    detail: `Sees: ${shared || "nothing"}`,
    extra: !joined && chip("warn", "Has not joined yet"),
  });
}

function removeButton({ account_id, name }, { me, patientPath, refresh }) {
  const remove = async () => {
    const text = "They will no longer see this record or get its alerts.";
    if (!(await confirmed({ title: `Remove ${name}?`, text, yes: "Yes, remove" }))) return;
    await send("DELETE", `${patientPath}/care-team/${account_id}`);
    await (account_id === me.id ? go("/") : refresh());
  };
  return button("Remove", remove, { kind: "danger", label: `Remove ${name}` });
}

function colleagueForm({ patientPath, refresh }) {
  const share = async (values) => {
    await send("POST", `${patientPath}/clinicians`, values);
    toast("Your colleague can now open this record.");
    await refresh();
  };
  const fields = [textField({ name: "email", label: "Colleague’s email", type: "email" })];
  return disclosure("Share with a colleague", form({ fields, submit: "Share", send: share }));
}

export async function careTeam(context) {
  const { patientPath, base } = context;
  const team = await get(`${patientPath}/care-team`);
  const [caregivers, clinicians] = ["caregiver", "clinician"].map((role) =>
    team.filter((member) => member.role === role),
  );
  const invite = base
    ? h("p.small", "Only the patient can invite caregivers, or change what they see.")
    : linkButton("/care-team/new", "Invite a caregiver", { iconName: "plus" });
  return {
    title: base ? "Care team" : "My caregivers",
    back: base || "/more",
    content: [
      caregivers.length
        ? [
            h(
              "p.soft",
              "An alert goes to the first person. With no answer it goes to the next, and then to the clinic.",
            ),
            menu(caregivers.map((member) => caregiverRow(member, base))),
            invite,
          ]
        : emptyState(
            "people",
            "No caregiver yet",
            "A relative or friend can follow the results, and be told when something needs attention.",
            invite,
          ),
      clinicians.length > 0 &&
        card(
          "At the clinic",
          rows(
            clinicians.map((member) =>
              row({
                title: member.name,
                end: base && clinicians.length > 1 && removeButton(member, context),
              }),
            ),
          ),
          base && colleagueForm(context),
        ),
    ],
  };
}
