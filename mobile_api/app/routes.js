// Which screen each address shows to each role. The server decides what anybody may see.

import { match } from "./core/navigation.js";
import { anotherDevice } from "./screens/account/another-device.js";
import { join } from "./screens/account/join.js";
import { more } from "./screens/account/more.js";
import { notifications } from "./screens/account/notifications.js";
import { password } from "./screens/account/password.js";
import { signIn } from "./screens/account/sign-in.js";
import { welcome } from "./screens/account/welcome.js";
import { alertSettings } from "./screens/care/alert-settings.js";
import { careTeam } from "./screens/care/care-team.js";
import { editCaregiver, inviteCaregiver } from "./screens/care/caregiver.js";
import { inbox } from "./screens/care/inbox.js";
import { people } from "./screens/care/people.js";
import { person } from "./screens/care/person.js";
import { chairTest } from "./screens/checks/chair-test.js";
import { ipaqLong, ipaqShort } from "./screens/checks/ipaq.js";
import { sarcF } from "./screens/checks/sarc-f.js";
import { screeningResult } from "./screens/checks/screening-result.js";
import { invitePatient } from "./screens/clinic/invite-patient.js";
import { measures } from "./screens/clinic/measures.js";
import { named } from "./screens/clinic/named.js";
import { editPatient, enrolPatient } from "./screens/clinic/patient-form.js";
import { patientList } from "./screens/clinic/patient-list.js";
import { patientRecord } from "./screens/clinic/patient-record.js";
import { probes } from "./screens/clinic/probes.js";
import { summary } from "./screens/clinic/summary.js";
import { upload } from "./screens/clinic/upload.js";
import { notFound } from "./screens/failure.js";
import { guide } from "./screens/guided/guide.js";
import { accesses } from "./screens/patient/accesses.js";
import { erase, erased } from "./screens/patient/erase.js";
import { home } from "./screens/patient/home.js";
import { myData } from "./screens/patient/my-data.js";
import { sensors } from "./screens/patient/sensors.js";
import { tests } from "./screens/patient/tests.js";
import { history } from "./screens/results/history.js";
import { recording } from "./screens/results/recording.js";

const PATIENT = "/patients/:patient";

// Each route is [pattern, screen, the tab it belongs to].
const SIGNED_IN = [
  ["/alerts", inbox, "/alerts"],
  ["/more", more, "/more"],
  ["/notifications", notifications, "/more"],
];

const results = (base) => [
  [`${base}/history`, history, "/"],
  [`${base}/recordings/:recording`, recording, "/"],
  [`${base}/screenings/:screening`, screeningResult, "/"],
];

const team = (base, tab) => [
  [`${base}/care-team`, careTeam, tab],
  [`${base}/sensors`, sensors, tab],
  [`${base}/alert-settings`, alertSettings, tab],
];

const checks = (base, tab) => [
  [`${base}/guide/:exercise`, guide, tab],
  [`${base}/chair-test`, chairTest, tab],
  [`${base}/sarc-f`, sarcF, tab],
  [`${base}/ipaq-short`, ipaqShort, tab],
  [`${base}/ipaq-long`, ipaqLong, tab],
  [`${base}/tests`, tests, tab],
];

const BY_ROLE = {
  patient: [
    ["/", home, "/"],
    ...results(""),
    ...checks("", "/tests"),
    ...team("", "/more"),
    ["/care-team/new", inviteCaregiver, "/more"],
    ["/care-team/:member", editCaregiver, "/more"],
    ["/accesses", accesses, "/more"],
    ["/my-data", myData, "/more"],
    ["/erase", erase, "/more"],
    ["/another-device", anotherDevice, "/more"],
  ],
  caregiver: [
    ["/", people, "/"],
    [PATIENT, person, "/"],
    ...results(PATIENT),
    ["/another-device", anotherDevice, "/more"],
  ],
  clinician: [
    ["/", patientList, "/"],
    ["/enrol", enrolPatient, "/"],
    [PATIENT, patientRecord, "/"],
    [`${PATIENT}/edit`, editPatient, "/"],
    [`${PATIENT}/invitation`, invitePatient, "/"],
    [`${PATIENT}/measures`, measures, "/"],
    [`${PATIENT}/upload`, upload, "/"],
    [`${PATIENT}/summary`, summary, "/"],
    ...results(PATIENT),
    ...[...checks(PATIENT, "/"), ...team(PATIENT, "/")].map(([pattern, screen, tab]) => [
      pattern,
      named(screen),
      tab,
    ]),
    ["/probes", probes, "/probes"],
    ["/password", password, "/more"],
  ],
};

const SIGNED_OUT = [
  ["/sign-in", signIn],
  ["/erased", erased],
];

export function findRoute(path, role) {
  const routes = role ? [...SIGNED_IN, ...BY_ROLE[role]] : SIGNED_OUT;
  for (const [pattern, screen, tab] of [["/join/:token", join], ...routes]) {
    const params = match(pattern, path);
    if (params) return { screen, params, tab };
  }
  return { screen: role ? notFound : welcome, params: {} };
}
