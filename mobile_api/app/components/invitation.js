// A one-time link, as a QR code and as text to pass on.

import { h, s } from "../core/dom.js";
import { date } from "../core/format.js";
import { send } from "../core/session.js";
import { button, toast } from "./feedback.js";
import { reveal } from "./reveal.js";

const QUIET_MODULES = 4;

function qrCode(lines) {
  const side = lines.length + 2 * QUIET_MODULES;
  const corner = -QUIET_MODULES;
  const squares = lines.flatMap((line, y) =>
    [...line].map((bit, x) => (bit === "1" ? `M${x} ${y}h1v1h-1Z` : "")),
  );
  return s(
    "svg.qr",
    {
      viewBox: `${corner} ${corner} ${side} ${side}`,
      role: "img",
      "aria-label": "QR code of the link",
    },
    s("rect", { x: corner, y: corner, width: side, height: side, fill: "#fff" }),
    s("path", { d: squares.join(""), fill: "#000", "shape-rendering": "crispEdges" }),
  );
}

async function copy(url) {
  await navigator.clipboard.writeText(url);
  toast("The link is copied.");
}

export function invitationView({ url, qr, expires_at }) {
  return [
    qrCode(qr),
    h("p.centred", `Scan it with a phone’s camera. It works once, until ${date(expires_at)}.`),
    h("code.secret", url),
    navigator.share && button("Send the link", () => navigator.share({ title: "Myoclock", url })),
    navigator.clipboard && button("Copy the link", () => copy(url), { kind: "second" }),
  ];
}

/** A button that turns into a new invitation. Making one cancels the last, so it takes a tap. */
export function invitationOnRequest(text, path) {
  const show = async () => reveal(place, invitationView(await send("POST", path)));
  const place = h("div.stack", button(text, show, { kind: "second" }));
  return place;
}
