import { card } from "../../components/blocks.js";
import { textField } from "../../components/fields.js";
import { form } from "../../components/form.js";
import { h } from "../../core/dom.js";
import { request } from "../../core/http.js";
import { go } from "../../core/navigation.js";
import { setUser } from "../../core/session.js";

export function signIn() {
  const fields = [
    textField({ name: "email", label: "Email", type: "email", autocomplete: "username" }),
    textField({
      name: "password",
      label: "Password",
      type: "password",
      autocomplete: "current-password",
    }),
  ];
  const send = async (body) => {
    setUser(await request("POST", "/sign-in", { body }));
    go("/", { replace: true });
  };
  return {
    title: "Clinician sign-in",
    back: "/",
    content: [
      card(null, form({ fields, submit: "Sign in", send })),
      h("p.small", "Forgotten your password? Ask the person who runs Myoclock at your clinic."),
    ],
  };
}
