import { bullets, card, emptyState, linkButton, notice } from "../../components/blocks.js";
import { Mistake, textField } from "../../components/fields.js";
import { form } from "../../components/form.js";
import { go } from "../../core/navigation.js";
import { dropPush } from "../../core/push.js";
import { send, setUser } from "../../core/session.js";

function confirmationField() {
  const field = textField({ name: "word", label: "To be sure, type the word ERASE" });
  const read = () => {
    if (field.read().toUpperCase() !== "ERASE") throw new Mistake("Type ERASE to go on.");
  };
  return { ...field, read };
}

export function erase({ patientPath }) {
  const eraseAll = async () => {
    await send("DELETE", patientPath);
    setUser(null);
    dropPush().catch(() => {});
    go("/erased", { replace: true });
  };
  return {
    title: "Erase my data",
    back: "/my-data",
    content: [
      notice(
        "bad",
        "This cannot be undone",
        "If you want to keep a copy, go back and download everything first.",
      ),
      card(
        "What happens",
        bullets([
          "Your name, recordings, results and answers are removed.",
          "Your caregivers and your clinic can no longer see them here.",
          "You are signed out on every device.",
          "Backups and copies that your clinic made earlier are not changed. Ask your clinic about those.",
        ]),
        form({
          fields: [confirmationField()],
          submit: "Erase everything",
          kind: "danger",
          send: eraseAll,
        }),
      ),
      linkButton("/my-data", "No, keep my data"),
    ],
  };
}

export function erased() {
  const text =
    "Myoclock no longer holds your name or your data, and this device has no saved results.";
  return { title: "Goodbye", content: emptyState("done", "Your data is erased", text) };
}
