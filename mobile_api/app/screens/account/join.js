import { emptyState, linkButton } from "../../components/blocks.js";
import { request } from "../../core/http.js";
import { go } from "../../core/navigation.js";
import { dropPush } from "../../core/push.js";
import { setUser } from "../../core/session.js";

const SPENT =
  "A link works once, and for a limited time. Ask the person who sent it for a new one.";

function refused(me, heading, text) {
  const onward = linkButton("/", me ? `Continue as ${me.name}` : "Go to the start");
  return {
    title: "Joining Myoclock",
    content: emptyState("clock", heading, text, onward),
  };
}

export async function join({ me, params }) {
  let joined;
  try {
    joined = await request("POST", "/join", { body: { token: params.token } });
  } catch (error) {
    if ([404, 410, 422].includes(error.status))
      return refused(me, "This link no longer works", SPENT);
    if (error.status === 409) return refused(me, "This link is for somebody else", error.message);
    throw error;
  }
  if (joined.id !== me?.id) dropPush().catch(() => {});
  setUser(joined);
  go("/", { replace: true });
  return undefined;
}
