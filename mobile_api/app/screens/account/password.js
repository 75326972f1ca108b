import { card } from "../../components/blocks.js";
import { toast } from "../../components/feedback.js";
import { textField } from "../../components/fields.js";
import { form } from "../../components/form.js";
import { go } from "../../core/navigation.js";
import { send } from "../../core/session.js";

export function password() {
  const secret = (options) => textField({ type: "password", ...options });
  const fields = [
    secret({
      name: "current",
      label: "Current password",
      autocomplete: "current-password",
    }),
    secret({
      name: "new",
      label: "New password",
      hint: "A few unrelated words make a good one.",
      autocomplete: "new-password",
    }),
  ];
  const change = async (values) => {
    await send("PUT", "/me/password", values);
    toast("Your password is changed.");
    go("/more");
  };
  return {
    title: "Your password",
    back: "/more",
    content: card(null, form({ fields, submit: "Change password", send: change })),
  };
}
