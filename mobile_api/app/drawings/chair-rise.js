// A person with crossed arms, seated and then standing, beside a chair against a wall.

import { s } from "../core/dom.js";

const SEATED = {
  legs: "M36 122H76L72 172H84",
  trunk: "M36 114 40 72",
  arms: "M39 70 48 100 60 78",
  head: [44, 40],
};
const STANDING = {
  legs: "M70 96 74 134 72 172H84",
  trunk: "M70 92V54",
  arms: "M69 52 77 82 89 60",
  head: [72, 22],
};

function scene(x, { legs, trunk, arms, head }) {
  return s(
    "g",
    { transform: `translate(${x} 12)` },
    s("path.furniture", { d: "M14 78V178M14 136H58V178" }),
    s("path.limb.legs", { d: legs }),
    s("path.limb.trunk", { d: trunk }),
    s("path.limb.arms", { d: arms }),
    s("circle.skin", { cx: head[0], cy: head[1], r: 14 }),
  );
}

export function chairRiseDrawing() {
  const description = "A person sits with arms crossed over the chest, then stands up straight.";
  return s(
    "svg.drawing",
    { viewBox: "0 0 312 208", role: "img", "aria-label": description },
    s("path.leader", { d: "M20 194H292" }),
    scene(24, SEATED),
    s("path.motion", { d: "M126 104Q150 100 166 76M154 78l13-4 2 14" }),
    scene(182, STANDING),
  );
}
