import { h } from "../core/dom.js";
import { API } from "../core/http.js";
import { icon } from "./icon.js";

/** A plain link, so that the browser shows the progress and a large file never sits in memory. */
export function downloadButton(path, text, kind) {
  return h(
    "a.button",
    { href: API + path, download: true, class: kind },
    icon("download"),
    h("span", text),
  );
}
