// The steps before a recording: what to do, where the sensor goes, and whether it has contact.

import {
  bullets,
  card,
  emptyState,
  linkButton,
  notice,
  stepProgress,
  steps,
} from "../../components/blocks.js";
import { button } from "../../components/feedback.js";
import { selectField } from "../../components/fields.js";
import { isReady, probeName } from "../../components/probe-status.js";
import { reveal } from "../../components/reveal.js";
import { allowSound } from "../../core/device.js";
import { fill, h } from "../../core/dom.js";
import { go } from "../../core/navigation.js";
import { get, send } from "../../core/session.js";
import { chairRiseDrawing } from "../../drawings/chair-rise.js";
import { placementDrawing } from "../../drawings/placement.js";
import { EXERCISES, MUSCLES } from "../../wording/exercises.js";
import { notFound } from "../failure.js";
import { contactCheck } from "./contact-check.js";

const STEPS = 3;

function introduction(plan) {
  const { exercise } = plan;
  const choices = Object.entries(MUSCLES).map(([muscle, { name }]) => [muscle, name]);
  const muscle =
    exercise.purpose === "calibration" &&
    selectField({ name: "muscle", label: "Which muscle?", choices, value: plan.muscles[0] });
  const onward = () => {
    if (muscle) plan.muscles = [muscle.read()];
    plan.show(placement(plan));
  };
  return [
    stepProgress(1, STEPS),
    card(
      "What you will do",
      exercise.protocol === "sit-to-stand" && chairRiseDrawing(),
      steps(exercise.how),
      muscle?.element,
    ),
    notice("warn", "Stay safe", bullets(exercise.safety)),
    button("Next", onward),
  ];
}

function placementCard(plan, muscle, probe) {
  return card(
    plan.probes.length > 1 ? `Put on “${probeName(probe)}”` : "Put on the sensor",
    placementDrawing(muscle, muscle === "rectus-femoris"),
    steps([
      "Clean the skin and let it dry. Use no cream.",
      MUSCLES[muscle].place,
      "Press it down, with its long side along the limb. Use the same side and spot every time.",
    ]),
    plan.exercise.purpose === "calibration" && notice("calm", "How to push", MUSCLES[muscle].push),
  );
}

/** The probes to use, connected ones first, and the muscle of each. */
function assignment({ probes, muscles }) {
  const ready = probes.filter(isReady);
  const used = (ready.length ? ready : probes).slice(0, muscles.length);
  return { used, probe_ids: used.map((probe) => probe.id), muscles: muscles.slice(0, used.length) };
}

function placement(plan) {
  const { used, muscles } = assignment(plan);
  return [
    stepProgress(2, STEPS),
    used.map((probe, index) => placementCard(plan, muscles[index], probe)),
    button("The sensor is on", () => plan.show(contact(plan))),
    button("Previous step", () => plan.show(introduction(plan)), { kind: "second" }),
  ];
}

function contact(plan) {
  const { context, exercise } = plan;
  const { probe_ids, muscles } = assignment(plan);
  const wanted = { protocol: exercise.protocol, probe_ids, muscles };
  const check = contactCheck(context, wanted);
  const start = async () => {
    allowSound();
    const recording = await send("POST", `${context.patientPath}/recordings`, {
      ...wanted,
      purpose: exercise.purpose,
    });
    go(`${context.base}/recordings/${recording.id}`, { replace: true });
  };
  const back = () => {
    check.stop();
    plan.show(placement(plan));
  };
  return [
    stepProgress(3, STEPS),
    check.view(start),
    button("Previous step", back, { kind: "second" }),
  ];
}

function withoutSensor(base) {
  return emptyState(
    "probe",
    "This test needs a sensor",
    "Add the one from the clinic, or choose a test that needs none.",
    linkButton(`${base}/sensors`, "Add a sensor"),
    linkButton(`${base}/chair-test`, "Timed chair test", { kind: "second" }),
  );
}

export async function guide(context) {
  if (!Object.hasOwn(EXERCISES, context.params.exercise)) return notFound();
  const exercise = EXERCISES[context.params.exercise];
  const probes = (await get(`${context.patientPath}/probes`)).filter((probe) => !probe.revoked);
  const place = h("div.stack");
  const plan = {
    context,
    exercise,
    probes,
    muscles: exercise.muscles,
    show: (content) => reveal(place, content),
  };
  fill(place, probes.length ? introduction(plan) : withoutSensor(context.base));
  return {
    title: exercise.title,
    back: `${context.base}/tests`,
    backText: "Leave the test",
    content: place,
  };
}
