// The reader's text size, on top of the browser's own. An installed app has no zoom menu.

import { readSetting, writeSetting } from "./stored.js";

const KEY = "myoclock.text-size";

export const textSize = () => readSetting(KEY) ?? "normal";

export function setTextSize(size) {
  writeSetting(KEY, size === "normal" ? null : size);
  document.documentElement.dataset.text = size;
}
