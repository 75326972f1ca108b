import { emptyState, linkButton } from "../components/blocks.js";
import { button } from "../components/feedback.js";

export function notFound() {
  const text = "It may have been removed, or it may no longer be shared with you.";
  return {
    title: "Not available",
    content: emptyState(
      "shield",
      "This page cannot be shown",
      text,
      linkButton("/", "Go to the start"),
    ),
  };
}

/** The view in place of a screen that could not be made. */
export function failure(error, retry) {
  if ([403, 404].includes(error.status)) return notFound();
  const again = button("Try again", () => retry());
  if (error.status === 0) {
    const text = "Check your Wi-Fi or mobile data, then try again.";
    return {
      title: "No connection",
      content: emptyState("offline", "Myoclock cannot be reached", text, again),
    };
  }
  const text = error.status ? error.message : "The app had a problem of its own.";
  return {
    title: "Something went wrong",
    content: emptyState("alert", "This page did not load", text, again),
  };
}
