// A patient's live stream, folded into the state of each recording.

import { pause } from "./device.js";
import { API } from "./http.js";
import { get } from "./session.js";

const KEPT_WINDOWS = 120;
const RETRY_S = 4;

/** `windows` and `layouts` are by probe. The statuses are those of the API's recordings. */
function recordingOf(live, id) {
  if (!live.recordings.has(id)) {
    const fresh = {
      id,
      purpose: "test",
      status: "requested",
      layouts: new Map(),
      windows: new Map(),
    };
    live.recordings.set(id, fresh);
  }
  return live.recordings.get(id);
}

export const isRunning = (recording) =>
  ["requested", "recording", "scoring"].includes(recording.status);

const FOLDS = {
  requested(recording, { purpose, protocol }) {
    Object.assign(recording, { purpose, protocol });
  },
  started(recording, { probe_id, protocol, layout }) {
    recording.protocol = protocol;
    recording.layouts.set(probe_id, layout);
    if (recording.status === "requested") recording.status = "recording";
  },
  features(recording, window) {
    const others = (recording.windows.get(window.probe_id) ?? []).filter(
      (one) => one.index !== window.index,
    );
    const inOrder = [...others, window].sort((a, b) => a.index - b.index);
    recording.windows.set(window.probe_id, inOrder.slice(-KEPT_WINDOWS));
  },
  ended(recording) {
    if (isRunning(recording)) recording.status = "scoring";
  },
  scored(recording) {
    recording.status = "scored";
  },
  calibrated(recording) {
    recording.status = "scored";
  },
  refused(recording) {
    recording.status = "failed";
  },
};

/** The windows of the recording's first probe, oldest first. */
export function mainWindows(recording) {
  return recording?.windows.values().next().value ?? [];
}

/**
 * Calls `onChange(live, eventName)` until `signal` aborts. `live` has `recordings` by id, and
 * `link`: "connecting", "open", "lost" (it keeps trying) or "closed" (access has ended).
 */
export function watchLive(patientPath, signal, onChange) {
  const live = { link: "connecting", recordings: new Map() };
  let source;
  const setLink = (link) => {
    live.link = link;
    onChange(live, link);
  };

  // The browser gives up after an error status, and does not say which: a plain request does.
  async function reconnect() {
    const refusal = await get(patientPath).then(
      () => null,
      (error) => error,
    );
    if (signal.aborted) return;
    if (refusal && !refusal.isOutage) setLink("closed");
    else pause(RETRY_S, signal).then(connect, () => {});
  }

  function connect() {
    source = new EventSource(`${API}${patientPath}/live`);
    for (const [name, fold] of Object.entries(FOLDS)) {
      source.addEventListener(name, (event) => {
        const data = JSON.parse(event.data);
        fold(recordingOf(live, data.recording_id), data);
        onChange(live, name);
      });
    }
    source.addEventListener("probe", () => onChange(live, "probe"));
    source.addEventListener("ready", () => setLink("open"));
    source.addEventListener("closed", () => {
      source.close();
      setLink("closed");
    });
    source.addEventListener("error", () => {
      setLink("lost");
      if (source.readyState === EventSource.CLOSED) reconnect();
    });
  }

  if (signal.aborted) return;
  signal.addEventListener("abort", () => source.close());
  connect();
}
