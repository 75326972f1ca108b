import { card } from "../../components/blocks.js";
import { button, confirmed, toast } from "../../components/feedback.js";
import { textField } from "../../components/fields.js";
import { form } from "../../components/form.js";
import { probeName, probeStatus } from "../../components/probe-status.js";
import { fill, h } from "../../core/dom.js";
import { watchLive } from "../../core/live.js";
import { get, send } from "../../core/session.js";

function sensorCard(probe, { patientPath, refresh }) {
  const remove = async () => {
    const text = "The results are kept. To use the sensor again, you will need its code.";
    if (!(await confirmed({ title: "Remove this sensor?", text, yes: "Yes, remove it" }))) return;
    await send("DELETE", `${patientPath}/probes/${probe.id}`);
    await refresh();
  };
  return card(
    probeName(probe),
    probeStatus(probe),
    probe.revoked && h("p", "The clinic has withdrawn this sensor. Ask for another."),
    !probe.revoked &&
      !probe.online &&
      h("p", "Switch it on, and keep it near your Wi-Fi. This page notices by itself."),
    button("Remove this sensor", remove, { kind: "second" }),
  );
}

function pairing({ patientPath, refresh }, title) {
  const code = textField({
    name: "code",
    label: "Pairing code",
    hint: "It came with the sensor, from the clinic.",
  });
  const pair = async (values) => {
    await send("POST", `${patientPath}/probes`, values);
    toast("The sensor is added.");
    await refresh();
  };
  return card(title, form({ fields: [code], submit: "Add the sensor", send: pair }));
}

export async function sensors(context) {
  const path = `${context.patientPath}/probes`;
  const list = h("div.stack");
  let shown;
  // Only the list is redrawn, so a code that is being typed stays.
  const show = (probes) => {
    const state = JSON.stringify(
      probes.map(({ id, online, battery_pct }) => [id, online, battery_pct]),
    );
    if (state !== shown)
      fill(
        list,
        probes.map((probe) => sensorCard(probe, context)),
      );
    shown = state;
  };
  const probes = await get(path);
  show(probes);
  watchLive(context.patientPath, context.signal, (_, event) => {
    if (event === "probe") get(path).then(show, () => {});
  });
  return {
    title: context.base ? "Sensors" : "My sensor",
    back: context.base || "/more",
    content: [list, pairing(context, probes.length ? "Add another" : "Add a sensor")],
  };
}
