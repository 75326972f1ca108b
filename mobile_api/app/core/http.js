// One request to the API, with every way it can fail turned into an ApiError in plain words.

export const API = "/api/v1";

const UNREACHABLE = "Myoclock cannot be reached. Check your connection, then try again.";
const BROKEN = "Myoclock had a problem of its own. Please try again in a moment.";

/** `status` is 0 when no answer came. `fields` maps a field's name to its message. */
class ApiError extends Error {
  constructor(status, body) {
    super(body?.message ?? (status ? BROKEN : UNREACHABLE));
    this.status = status;
    this.fields = body?.fields ?? {};
  }

  get isOutage() {
    return this.status === 0 || this.status >= 500;
  }
}

function parse(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** `body` is JSON or a File. XMLHttpRequest, because fetch cannot report an upload's progress. */
export function request(method, path, { body, csrfToken, timeoutS = 30, onProgress } = {}) {
  return new Promise((resolve, reject) => {
    const call = new XMLHttpRequest();
    const isFile = body instanceof Blob;
    call.open(method, API + path);
    call.timeout = isFile ? 0 : timeoutS * 1000;
    if (csrfToken) call.setRequestHeader("X-CSRF-Token", csrfToken);
    if (body)
      call.setRequestHeader(
        "Content-Type",
        isFile ? "application/octet-stream" : "application/json",
      );
    if (onProgress) call.upload.onprogress = (event) => onProgress(event.loaded / event.total);
    call.onerror = () => reject(new ApiError(0));
    call.ontimeout = call.onerror;
    call.onload = () => {
      const answer = parse(call.responseText);
      if (call.status >= 400) reject(new ApiError(call.status, answer));
      // A page in place of JSON comes from something in between, such as a hotel's Wi-Fi portal.
      else if (answer === undefined && call.responseText) reject(new ApiError(0));
      else resolve(answer);
    };
    call.send(body && !isFile ? JSON.stringify(body) : body);
  });
}

/** "?a=1&b=2" from the entries that have a value. */
export function query(parameters) {
  const given = Object.entries(parameters).filter(
    ([, value]) => value !== undefined && value !== "",
  );
  return given.length ? `?${new URLSearchParams(given)}` : "";
}
