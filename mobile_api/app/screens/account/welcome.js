import { card, disclosure, linkButton, steps } from "../../components/blocks.js";
import { Mistake, textField } from "../../components/fields.js";
import { form } from "../../components/form.js";
import { h } from "../../core/dom.js";
import { go } from "../../core/navigation.js";
import { chairRiseDrawing } from "../../drawings/chair-rise.js";

/** An app on an iPhone's home screen is not opened by links, so there a link has to be pasted. */
function pastedLink() {
  const link = textField({ name: "token", label: "Your link" });
  const read = () => {
    const token = /#\/join\/([\w-]+)/.exec(link.read())?.[1];
    if (!token)
      throw new Mistake("That is not a Myoclock link. Copy the whole link and paste it again.");
    return token;
  };
  return form({
    fields: [{ ...link, read }],
    submit: "Join",
    send: ({ token }) => go(`/join/${token}`),
  });
}

export function welcome() {
  return {
    title: "Keep an eye on your strength",
    under: h("p.lead.soft", "A short test at home shows how your muscles are doing."),
    content: [
      card(
        "How to join",
        chairRiseDrawing(),
        steps([
          "Ask your clinic, or the person you care for, for a Myoclock code.",
          "Point your phone’s camera at the code.",
          "Tap the link that appears. You need no password.",
        ]),
        disclosure("I have a link to paste", pastedLink()),
      ),
      linkButton("/sign-in", "Sign in as a clinician", { kind: "second" }),
    ],
  };
}
