// A questionnaire, one question to a page. Pages are kept, so going back loses no answer.

import { fill, h } from "../core/dom.js";
import { stepProgress } from "./blocks.js";
import { button } from "./feedback.js";
import { form } from "./form.js";
import { reveal } from "./reveal.js";

/**
 * A page has `fields`, and may have a `layout` and `skip(answers)`. `finish` gets the answers of the
 * pages that were not skipped; if it fails, the last page stays with the failure on show.
 */
export function wizard(pages, finish) {
  const element = h("div.stack");
  const given = new Map();
  const answersOf = (among) => Object.assign({}, ...among.map((page) => given.get(page)));
  const asked = () => pages.filter((page) => !page.skip?.(answersOf(pages)));
  const forms = new Map(pages.map((page) => [page, pageForm(page)]));

  function pageForm(page) {
    const submit = page === pages.at(-1) ? "Finish" : "Next";
    const send = async (values) => {
      given.set(page, values);
      if (page === pages.at(-1)) await finish(answersOf(asked()));
      else move(page, 1);
    };
    return form({ fields: page.fields, layout: page.layout, submit, send });
  }

  function move(page, step) {
    reveal(element, view(asked()[asked().indexOf(page) + step]));
  }

  function view(page) {
    const place = asked().indexOf(page);
    return [
      stepProgress(place + 1, asked().length, "Question"),
      h("div.question", forms.get(page)),
      place > 0 && button("Previous question", () => move(page, -1), { kind: "second" }),
    ];
  }

  fill(element, view(pages[0]));
  return element;
}
