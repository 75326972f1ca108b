import { menu, row } from "../../components/blocks.js";
import { h } from "../../core/dom.js";
import { EXERCISES } from "../../wording/exercises.js";

const WITHOUT_SENSOR = [
  {
    path: "/chair-test",
    iconName: "clock",
    title: "Timed chair test",
    detail: "Stand up five times",
  },
  {
    path: "/sarc-f",
    iconName: "list",
    title: "Everyday strength",
    detail: "Five questions (SARC-F)",
  },
  {
    path: "/ipaq-short",
    iconName: "walk",
    title: "Your active week",
    detail: "Four questions (IPAQ short)",
  },
  {
    path: "/ipaq-long",
    iconName: "walk",
    title: "Your week in detail",
    detail: "About 10 minutes (IPAQ long)",
  },
];

export function tests({ base }) {
  const guided = Object.entries(EXERCISES).map(([name, { iconName, title, detail }]) => ({
    path: `/guide/${name}`,
    iconName,
    title,
    detail,
  }));
  const list = (entries) =>
    menu(entries.map((entry) => row({ ...entry, path: base + entry.path })));
  return {
    title: "Tests",
    back: base,
    content: [
      h("h2", "With the sensor"),
      list(guided),
      h("h2", "No sensor needed"),
      list(WITHOUT_SENSOR),
    ],
  };
}
