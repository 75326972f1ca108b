import {
  card,
  chip,
  disclosure,
  emptyState,
  linkButton,
  menu,
  row,
} from "../../components/blocks.js";
import { toast } from "../../components/feedback.js";
import { textField } from "../../components/fields.js";
import { form } from "../../components/form.js";
import { h } from "../../core/dom.js";
import { get, send } from "../../core/session.js";
import { GRANTS } from "./caregiver.js";

function caregiverRow({ account_id, name, grants, joined }, base) {
  const shared = grants.map((grant) => GRANTS[grant].toLowerCase()).join(", ");
  return row({
    path: `${base}/care-team/${account_id}`,
    title: name,
    detail: `Sees: ${shared || "nothing"}`,
    extra: !joined && chip("warn", "Has not joined yet"),
  });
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
  const invite = linkButton(`${base}/care-team/new`, "Invite a caregiver", { iconName: "plus" });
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
          clinicians.map(({ name }) => h("p", name)),
          base && colleagueForm(context),
        ),
    ],
  };
}
