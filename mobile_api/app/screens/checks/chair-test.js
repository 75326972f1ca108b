// Five rises from a chair against the clock, with no sensor.

import { bullets, card, notice, steps } from "../../components/blocks.js";
import { announce, button, confirmed } from "../../components/feedback.js";
import { numberField } from "../../components/fields.js";
import { form } from "../../components/form.js";
import { reveal } from "../../components/reveal.js";
import { allowSound, cue, every, pause, stayAwake } from "../../core/device.js";
import { h, setText } from "../../core/dom.js";
import { chairRiseDrawing } from "../../drawings/chair-rise.js";
import { CHAIR_SAFETY } from "../../wording/exercises.js";
import { saveScreening } from "./save.js";

// Long enough to put the phone down and fold the arms.
const COUNTDOWN_S = 5;
const SECOND = { kind: "second" };

const save = (test, seconds) => saveScreening(test.context, { kind: "five-rise", seconds });

function unableButton(test) {
  const question = {
    title: "Save as not finished?",
    text: "Choose this if you cannot stand up five times without using your arms. It is saved as your result.",
    yes: "Yes, save that",
  };
  return button(
    "I cannot do five",
    async () => (await confirmed(question)) && save(test, "unable"),
    SECOND,
  );
}

function instructions(test) {
  return [
    card(
      null,
      chairRiseDrawing(),
      steps([
        "Sit with your arms crossed over your chest.",
        "At the long beep, stand up straight and sit down five times, as fast as you safely can.",
        "Tap Stop as you stand for the fifth time. It is best if somebody does that for you.",
      ]),
    ),
    notice("warn", "Stay safe", bullets(CHAIR_SAFETY)),
    button("Start the countdown", () => countDown(test)),
    button("Type in a time instead", () => test.show(review(test)), SECOND),
    unableButton(test),
  ];
}

async function countDown(test) {
  allowSound();
  const attempt = new AbortController();
  test.context.signal.addEventListener("abort", () => attempt.abort());
  const leaveFor = (content) => {
    attempt.abort();
    test.show(content);
  };
  stayAwake(attempt.signal);
  const counter = h("p.counter");
  const cancel = button("Cancel", () => leaveFor(instructions(test)), SECOND);
  test.show([card(null, h("p.cue", "Cross your arms and get ready"), counter), cancel]);
  for (let left = COUNTDOWN_S; left > 0; left -= 1) {
    setText(counter, left);
    cue();
    await pause(1, attempt.signal);
  }
  test.show([stopwatch(attempt.signal, (seconds) => leaveFor(review(test, seconds))), cancel]);
}

function stopwatch(signal, onStop) {
  const started = performance.now();
  const elapsedS = () => (performance.now() - started) / 1000;
  const counter = h("p.counter", { role: "timer" }, "0.0");
  every(0.1, signal, () => setText(counter, elapsedS().toFixed(1)));
  cue({ strong: true });
  announce("Go");
  return [
    card(null, h("p.cue", "Go! Stand up five times"), counter, h("p.centred.soft", "seconds")),
    button("Stop", () => onStop(elapsedS()), { kind: "huge" }),
  ];
}

function review(test, seconds) {
  const time = numberField({
    name: "seconds",
    label: "Seconds for five rises",
    hint: seconds && "Correct it if Stop was tapped too early or too late.",
    value: seconds?.toFixed(1),
  });
  return [
    card(
      "Your time",
      form({ fields: [time], submit: "Save", send: (values) => save(test, values.seconds) }),
    ),
    button("Start again", () => test.show(instructions(test)), SECOND),
    unableButton(test),
  ];
}

export function chairTest(context) {
  const place = h("div.stack");
  const test = { context, show: (content) => reveal(place, content) };
  place.append(...instructions(test));
  return { title: "Timed chair test", back: `${context.base}/tests`, content: place };
}
