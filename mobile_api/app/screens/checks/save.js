import { go } from "../../core/navigation.js";
import { send } from "../../core/session.js";

/** Stores a questionnaire or measurement, and opens its result. */
export async function saveScreening({ patientPath, base }, answers) {
  const screening = await send("POST", `${patientPath}/screenings`, answers);
  go(`${base}/screenings/${screening.id}`, { replace: true });
}
