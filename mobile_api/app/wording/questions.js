// The questions of SARC-F (Malmstrom & Morley 2013) and IPAQ (Craig et al. 2003), in plain words.

const difficulty = (worst) => [
  [0, "Not hard"],
  [1, "A little hard"],
  [2, worst],
];

export const SARC_F = [
  {
    name: "lifting",
    label: "How hard is it to lift and carry a full shopping bag?",
    hint: "About 4.5 kilograms, or 10 pounds.",
    choices: difficulty("Very hard, or I cannot"),
  },
  {
    name: "walking",
    label: "How hard is it to walk across a room?",
    choices: difficulty("Very hard, I use a walking aid, or I cannot"),
  },
  {
    name: "rising",
    label: "How hard is it to get up from a chair or a bed?",
    choices: difficulty("Very hard, or I cannot without help"),
  },
  {
    name: "stairs",
    label: "How hard is it to climb ten stairs?",
    choices: difficulty("Very hard, or I cannot"),
  },
  {
    name: "falls",
    label: "How many times did you fall in the past year?",
    choices: [
      [0, "I did not fall"],
      [1, "1 to 3 times"],
      [2, "4 times or more"],
    ],
  },
];

const HARD = "Hard effort leaves you breathing much harder than usual";
const MODERATE = "Moderate effort leaves you breathing a little harder than usual";

/** Each is [answer's name, what was done, examples]. */
export const IPAQ_SHORT = [
  ["vigorous", "do something that took hard effort", `${HARD}: digging, running, heavy lifting.`],
  [
    "moderate",
    "do something that took moderate effort",
    `${MODERATE}: easy cycling, carrying light loads. Leave out walking.`,
  ],
  ["walking", "walk", "Any walking counts: at home, to the shops, or for pleasure."],
];

export const IPAQ_WORK = [
  [
    "work_vigorous",
    "make a hard effort at work",
    `${HARD}: heavy lifting, digging, climbing stairs.`,
  ],
  [
    "work_moderate",
    "make a moderate effort at work",
    `${MODERATE}: carrying light loads. Leave out walking.`,
  ],
  ["work_walking", "walk as part of your work", "Leave out the way to and from work."],
];

export const IPAQ_BEYOND_WORK = [
  ["transport_cycling", "cycle to get somewhere", "To the shops, to work, or to see somebody."],
  ["transport_walking", "walk to get somewhere", "To the shops, to work, or to see somebody."],
  [
    "garden_vigorous",
    "make a hard effort in the garden or yard",
    `${HARD}: digging, chopping wood, clearing snow.`,
  ],
  [
    "garden_moderate",
    "make a moderate effort in the garden or yard",
    `${MODERATE}: raking, sweeping.`,
  ],
  [
    "home_moderate",
    "make a moderate effort inside your home",
    `${MODERATE}: scrubbing floors, cleaning windows.`,
  ],
  [
    "leisure_walking",
    "walk for pleasure or exercise",
    "Leave out the walking you have already counted.",
  ],
  [
    "leisure_vigorous",
    "make a hard effort in sport or leisure",
    `${HARD}: running, fast swimming.`,
  ],
  [
    "leisure_moderate",
    "make a moderate effort in sport or leisure",
    `${MODERATE}: dancing, easy swimming. Leave out walking.`,
  ],
];
