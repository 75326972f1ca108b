import { h } from "../core/dom.js";
import { button } from "./feedback.js";

export const PAGE_SIZE = 12;

/**
 * A list that grows a page at a time. `list` is the element that holds the items, `first` the first
 * page, `fetchPage(offset)` gives a later one and `draw(item)` its element.
 */
export function paged({ list, first, fetchPage, draw }) {
  let offset = 0;
  const add = (items) => {
    offset += items.length;
    list.append(...items.map(draw).filter(Boolean));
    older.hidden = items.length < PAGE_SIZE;
  };
  const older = button("Show earlier ones", async () => add(await fetchPage(offset)), {
    kind: "second",
  });
  add(first);
  return h("div.stack", list, older);
}
