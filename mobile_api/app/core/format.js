// Numbers and times as people read them. Times are seconds since 1970, as in the API.

const DAY_S = 86400;
// The words are English, so only an English locale's order of day and month is followed.
const LOCALE = navigator.languages.find((tag) => /^en(-[A-Z]{2})?$/.test(tag)) ?? "en-GB";

export const now = () => Date.now() / 1000;

export function number(value, digits = 0) {
  if (value === null || value === undefined) return "–";
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
  const rounded = Number(value.toFixed(digits)) || 0;
  return rounded.toLocaleString(LOCALE, options).replace("-", "−");
}

export function signed(value, digits = 0) {
  return (Number(value.toFixed(digits)) > 0 ? "+" : "") + number(value, digits);
}

export function count(amount, one, many = `${one}s`) {
  return `${number(amount)} ${Math.round(amount) === 1 ? one : many}`;
}

const dated = (options) => (at) => new Date(at * 1000).toLocaleString(LOCALE, options);

export const shortDate = dated({ day: "numeric", month: "short" });
export const date = dated({ day: "numeric", month: "short", year: "numeric" });
export const time = dated({ hour: "numeric", minute: "2-digit" });

function midnight(at) {
  return new Date(at * 1000).setHours(0, 0, 0, 0) / 1000;
}

/** "today", "3 days ago", "in 5 days", or "on" and the date when it is over two weeks away. */
export function day(at) {
  const days = Math.round((midnight(at) - midnight(now())) / DAY_S);
  if (Math.abs(days) > 14) return `on ${date(at)}`;
  return new Intl.RelativeTimeFormat("en", { numeric: "auto" }).format(days, "day");
}

export const moment = (at) => `${day(at)} at ${time(at)}`;

/** Whole years at the time `at`, for somebody born on "1948-03-21". */
export function ageOn(birthDate, at) {
  const then = new Date(at * 1000).toISOString().slice(0, 10);
  return then.slice(0, 4) - birthDate.slice(0, 4) - (then.slice(5) < birthDate.slice(5) ? 1 : 0);
}

export function clock(seconds) {
  const whole = Math.floor(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** "rectus-femoris" gives "Rectus femoris". */
export const spaced = (name) => capital(name.replace(/[-_]/g, " "));

/** Reads "21.5" and "21,5" alike. Anything else is NaN. */
export function parseDecimal(text) {
  const plain = text.trim().replace(",", ".").replace("−", "-");
  return /^[+-]?(\d+\.?\d*|\.\d+)$/.test(plain) ? Number(plain) : Number.NaN;
}
