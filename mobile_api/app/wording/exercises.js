// The guided recordings: what each asks of the server, and what it asks of the person.

const STOP_IF = "Stop at once if you feel pain, dizziness or shortness of breath.";
const LIFTING_SAFETY = [
  "Sit down, and take a light weight such as a bottle of water.",
  "Keep breathing.",
  STOP_IF,
];

export const CHAIR_SAFETY = [
  "Use a firm chair with no wheels, with its back against a wall.",
  "Wear flat shoes, and clear the floor around you.",
  "If you are unsteady or have fallen lately, have somebody beside you.",
  STOP_IF,
];

/** A probe records each of `muscles`, as far as the probes go. `goal` is the repetitions wanted. */
export const EXERCISES = {
  "muscle-age": {
    title: "Muscle age test",
    detail: "Stand up three times",
    iconName: "chair",
    purpose: "test",
    protocol: "sit-to-stand",
    muscles: ["rectus-femoris"],
    safety: CHAIR_SAFETY,
    how: [
      "Cross your arms if you can, and sit still for the countdown.",
      "Stand up straight and sit down again, at your usual pace.",
      "Do this three times, with a short pause between.",
    ],
    cue: "Stand up, then sit down",
    counted: "rises",
    goal: 3,
  },
  "arm-curls": {
    title: "Arm curls",
    // An uploaded file of this protocol may be of any muscle.
    resultTitle: "Repeated efforts",
    detail: "See how fast your arm tires",
    iconName: "pulse",
    purpose: "test",
    protocol: "cyclic",
    muscles: ["biceps"],
    safety: LIFTING_SAFETY,
    how: [
      "Let your arm hang during the countdown.",
      "Bend and lower it at a steady pace.",
      "Tap Finish when your arm is tired.",
    ],
    cue: "Bend and lower your arm",
    counted: "repetitions",
  },
  "steady-hold": {
    title: "Steady hold",
    detail: "Hold a light weight still",
    iconName: "pulse",
    purpose: "test",
    protocol: "sustained",
    muscles: ["biceps"],
    safety: LIFTING_SAFETY,
    how: [
      "Let your arm hang during the countdown.",
      "Bend your elbow halfway and hold it there.",
      "Tap Finish when your arm is tired.",
    ],
    cue: "Hold your arm still",
  },
  walk: {
    title: "Walk",
    detail: "Record your leg as you walk",
    iconName: "walk",
    purpose: "test",
    protocol: "walking",
    muscles: ["tibialis", "gastrocnemius"],
    safety: [
      "Walk on a clear, level floor, with your usual walking aid.",
      "Look ahead, not at the phone.",
      STOP_IF,
    ],
    how: [
      "Stand still during the countdown.",
      "Walk at your usual pace for about a minute.",
      "Stop, then tap Finish.",
    ],
    cue: "Walk at your usual pace",
  },
  calibration: {
    title: "Rest and best effort",
    detail: "Calibrates the sensor to you",
    iconName: "gauge",
    purpose: "calibration",
    protocol: "sustained",
    muscles: ["rectus-femoris"],
    safety: [
      "Ask your doctor first if you have heart trouble, high blood pressure or a recent operation.",
      "Sit on a firm chair, and breathe out as you push. Do not hold your breath.",
      STOP_IF,
    ],
    how: [
      "Relax completely for five seconds.",
      "At the long beep, push as hard as you safely can for five seconds.",
    ],
  },
};

export function exerciseName({ purpose, protocol }) {
  if (purpose === "calibration") return "calibration";
  return Object.keys(EXERCISES).find((name) => EXERCISES[name].protocol === protocol);
}

/** A recording whose first frame has not come yet has no protocol. */
export function exerciseOf(recording) {
  return EXERCISES[exerciseName(recording)] ?? { title: "Recording", cue: "Recording" };
}

export function resultTitle(recording) {
  const exercise = exerciseOf(recording);
  return exercise.resultTitle ?? exercise.title;
}

/** `place` says where the sensor goes, and `push` how to make the muscle's greatest effort. */
export const MUSCLES = {
  "rectus-femoris": {
    name: "Thigh",
    place:
      "Stick the sensor on the front of your thigh, a third of the way from hip bone to kneecap.",
    push: "Cross your ankles with this leg behind. Try to straighten it while the other leg holds it back.",
  },
  biceps: {
    name: "Upper arm",
    place:
      "Stick the sensor on the front of your upper arm, where it bulges when you bend your elbow.",
    push: "Put your palm under a heavy table and press upwards.",
  },
  tibialis: {
    name: "Shin",
    place: "Stick the sensor just outside your shin bone, a third of the way from knee to ankle.",
    push: "Put your other foot on top of this one, and try to lift your toes.",
  },
  gastrocnemius: {
    name: "Calf",
    place: "Stick the sensor on the outer side of your calf, a third of the way from knee to heel.",
    push: "Lean on your knee with both hands, and try to lift your heel.",
  },
};
