import { fill } from "../core/dom.js";

/** Puts `content` in place of what `place` held, and takes the eye and the keyboard there. */
export function reveal(place, content) {
  fill(place, content);
  place.tabIndex = -1;
  place.focus({ preventScroll: true });
  const top = place.getBoundingClientRect().top + window.scrollY;
  window.scrollTo(0, top < window.innerHeight / 2 ? 0 : top - 80);
}
