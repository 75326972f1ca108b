// What a guided test asks of the phone: stay awake, and give cues that need no looking.

let audio;

/** Call from a tap: browsers allow sound only after one. */
export function allowSound() {
  if (!window.AudioContext) return;
  audio ??= new AudioContext();
  audio.resume().catch(() => {});
}

/** A short tone and a buzz. The `strong` one means start or stop. */
export function cue({ strong = false } = {}) {
  if (!audio) return;
  navigator.vibrate?.(strong ? 300 : 60);
  const tone = new OscillatorNode(audio, { frequency: strong ? 780 : 520 });
  tone.connect(new GainNode(audio, { gain: 0.15 })).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + (strong ? 0.45 : 0.12));
}

/** Keeps the screen on until `signal` aborts, where the phone allows it. */
export function stayAwake(signal) {
  async function request() {
    if (document.hidden) return;
    const lock = await navigator.wakeLock?.request("screen").catch(() => null);
    if (signal.aborted) lock?.release();
    else signal.addEventListener("abort", () => lock?.release());
  }
  // The phone takes the lock away whenever the page is hidden.
  document.addEventListener("visibilitychange", request, { signal });
  request();
}

/** Resolves after `seconds`; rejects as soon as `signal` aborts. */
export function pause(seconds, signal) {
  return new Promise((resolve, reject) => {
    if (signal.aborted) reject(signal.reason);
    signal.addEventListener("abort", () => reject(signal.reason), { once: true });
    setTimeout(resolve, seconds * 1000);
  });
}

/** Calls `tick` every `seconds` until `signal` aborts. */
export function every(seconds, signal, tick) {
  if (signal.aborted) return;
  const timer = setInterval(tick, seconds * 1000);
  signal.addEventListener("abort", () => clearInterval(timer));
}
