import { card, disclosure, emptyState, menu, notice, row } from "../../components/blocks.js";
import { button, confirmed } from "../../components/feedback.js";
import { textField } from "../../components/fields.js";
import { form } from "../../components/form.js";
import { probeName, probeStatus } from "../../components/probe-status.js";
import { reveal } from "../../components/reveal.js";
import { h } from "../../core/dom.js";
import { get, send } from "../../core/session.js";

function probeRow(probe, refresh) {
  const revoke = async () => {
    const text =
      "It can no longer connect or send, until an operator gives it a new secret. Its recordings are kept.";
    if (!(await confirmed({ title: `Revoke ${probeName(probe)}?`, text, yes: "Yes, revoke" })))
      return;
    await send("DELETE", `/probes/${probe.id}`);
    await refresh();
  };
  const pairing = probe.patient_id
    ? h("a.person", { href: `#/patients/${probe.patient_id}` }, "Open its patient")
    : h("span.small", "Not paired");
  return row({
    title: probeName(probe),
    detail: probe.label && probe.id,
    extra: h("span.cluster", probeStatus(probe), !probe.revoked && pairing),
    end:
      !probe.revoked &&
      button("Revoke", revoke, { kind: "danger", label: `Revoke ${probeName(probe)}` }),
  });
}

function credentials({ probe_id, secret, pairing_code, mosquitto_line }, refresh) {
  const item = (label, value) => h("div.stack.tight", h("strong", label), h("code.secret", value));
  return [
    notice("warn", "Shown only once", "Copy these now. Myoclock keeps only their hashes."),
    item("Pairing code, for the patient", pairing_code),
    item("Probe id", probe_id),
    item("Secret, for the probe", secret),
    disclosure("Using Mosquitto?", item("Line for its password file", mosquitto_line)),
    button("I have copied them", refresh),
  ];
}

function enrolment(refresh) {
  const enrol = async (values) =>
    reveal(place, credentials(await send("POST", "/probes", values), refresh));
  const fields = [
    textField({ name: "label", label: "Label", hint: "What is written on it, such as Grid 7." }),
  ];
  const place = h("div.stack", form({ fields, submit: "Enrol the probe", send: enrol }));
  return card("Enrol a probe", place);
}

export async function probes({ refresh }) {
  const all = await get("/probes");
  const list = all.length
    ? menu(all.map((probe) => probeRow(probe, refresh)))
    : emptyState("probe", "No probes yet", "Enrol one to get its secret and its pairing code.");
  return { title: "Probes", wide: true, content: h("div.columns", list, enrolment(refresh)) };
}
