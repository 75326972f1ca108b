import { personLine } from "../../components/person.js";
import { get } from "../../core/session.js";

/** A patient's own screen as a clinician gets it: with the name of the patient it is about. */
export function named(screen) {
  return async (context) => {
    const [view, patient] = await Promise.all([screen(context), get(context.patientPath)]);
    return { ...view, under: personLine(patient, { named: true }) };
  };
}
