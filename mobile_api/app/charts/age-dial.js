// Muscle age as a clock face: the estimate, its likely range, and the person's own age.

import { s } from "../core/dom.js";
import { number } from "../core/format.js";
import { clamp, linear } from "./scale.js";

const YEARS = [15, 105];
const CENTRE = { x: 160, y: 146 };
const RADIUS = 104;
const angle = linear(YEARS, [-0.64 * Math.PI, 0.64 * Math.PI]);

function at(years, radius) {
  const turn = angle(clamp(years, ...YEARS));
  return [CENTRE.x + radius * Math.sin(turn), CENTRE.y - radius * Math.cos(turn)];
}

function arc(selector, from, to) {
  const long = angle(clamp(to, ...YEARS)) - angle(clamp(from, ...YEARS)) > Math.PI ? 1 : 0;
  return s(selector, {
    d: `M${at(from, RADIUS)}A${RADIUS} ${RADIUS} 0 ${long} 1 ${at(to, RADIUS)}`,
  });
}

function spoke(selector, years, inner, outer) {
  const [[x1, y1], [x2, y2]] = [at(years, inner), at(years, outer)];
  return s(selector, { x1, y1, x2, y2 });
}

function label(selector, years, text, beyond = 27) {
  const [x, y] = at(years, RADIUS + beyond);
  const lean = Math.sin(angle(clamp(years, ...YEARS))) * text.length * 2.6;
  return s(selector, { x: x + lean, y: y + 5 }, text);
}

export function ageDial(mfa, ageYears) {
  const known = Number.isFinite(ageYears);
  const decades = [20, 30, 40, 50, 60, 70, 80, 90, 100];
  const numbered = decades.filter(
    (years) => years % 20 === 0 && !(known && Math.abs(years - ageYears) < 13),
  );
  const [cx, cy] = at(mfa.years, RADIUS);
  return s(
    "svg.dial",
    {
      viewBox: "-20 -4 360 212",
      role: "img",
      "aria-label": `Muscle age ${number(mfa.years)} years`,
    },
    arc("path.track", ...YEARS),
    arc("path.range", mfa.low, mfa.high),
    decades.map((years) => spoke("line.tick", years, RADIUS - 20, RADIUS - 15)),
    numbered.map((years) => label("text", years, String(years))),
    known && spoke("line.own", ageYears, RADIUS - 9, RADIUS + 23),
    known && label("text.own-label", ageYears, `Age ${ageYears}`, 36),
    s("circle.estimate", { cx, cy, r: 13 }),
    s("text.figure", { x: CENTRE.x, y: CENTRE.y + 18 }, number(mfa.years)),
    s("text.unit", { x: CENTRE.x, y: CENTRE.y + 46 }, "years"),
  );
}
