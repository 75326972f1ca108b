"""Every route, and who may call it. Routing, validation, audit and OpenAPI all follow from it."""

from functools import cache
from typing import Any

from mobile_api.access.rules import OPERATOR, PUBLIC, Rule
from mobile_api.routes import (
    account,
    alerts,
    care_team,
    exports,
    home,
    invitations,
    live,
    notifications,
    operations,
    patient_list,
    patients,
    probes,
    recording_control,
    results,
    screenings,
    signing_in,
    uploads,
)
from mobile_api.web.call import Call
from mobile_api.web.openapi import openapi_document
from mobile_api.web.route import Route
from storage.events.people import Role

Roles = tuple[Role, ...]
ALL: Roles = ("patient", "caregiver", "clinician")
PATIENT: Roles = ("patient",)
CLINICIAN: Roles = ("clinician",)
NO_CAREGIVER: Roles = ("patient", "clinician")
NO_CLINICIAN: Roles = ("patient", "caregiver")
NO_PATIENT: Roles = ("caregiver", "clinician")

V1 = "/api/v1"
P = V1 + "/patients/{patient_id}"
R = P + "/recordings/{recording_id}"
A = P + "/alerts/{alert_id}"
C = P + "/caregivers/{account_id}"

EXPORT = Rule(NO_CAREGIVER, "export")
ZIP, FHIR, CSV, BDF = (exports.MEDIA_TYPES[one] for one in (".zip", ".json", ".csv", ".bdf"))


async def get_openapi(call: Call) -> dict[str, Any]:
    """This document."""
    return _document()


@cache
def _document() -> dict[str, Any]:
    return openapi_document(ROUTES)


ROUTES = (
    Route("GET", "/healthz", operations.get_health, PUBLIC),
    Route("GET", "/readyz", operations.get_readiness, PUBLIC),
    Route("GET", "/metrics", operations.get_metrics, OPERATOR, media_type="text/plain"),
    Route("GET", V1 + "/set-aside", operations.list_set_aside, OPERATOR),
    Route("GET", V1 + "/openapi.json", get_openapi, PUBLIC),
    # One's own account
    Route("POST", V1 + "/join", signing_in.join, PUBLIC),
    Route("POST", V1 + "/sign-in", signing_in.sign_in, PUBLIC),
    Route("POST", V1 + "/sign-out", signing_in.sign_out, Rule(ALL)),
    Route("GET", V1 + "/me", account.get_me, Rule(ALL)),
    Route("PUT", V1 + "/me/email", account.change_email, Rule(NO_CLINICIAN)),
    Route("PUT", V1 + "/me/password", account.change_password, Rule(CLINICIAN)),
    Route("POST", V1 + "/me/invitation", invitations.invite_own_device, Rule(ALL)),
    Route("DELETE", V1 + "/me/other-sessions", signing_in.sign_out_other_devices, Rule(ALL)),
    Route("PUT", V1 + "/me/push", notifications.subscribe_to_push, Rule(ALL)),
    Route("DELETE", V1 + "/me/push", notifications.unsubscribe_from_push, Rule(ALL)),
    Route("GET", V1 + "/me/notifications", notifications.get_channels, Rule(ALL)),
    Route("PUT", V1 + "/me/notifications", notifications.choose_channels, Rule(ALL)),
    # Across patients
    Route("GET", V1 + "/patients", patient_list.list_patients, Rule(NO_PATIENT)),
    Route("POST", V1 + "/patients", patients.enrol_patient, Rule(CLINICIAN), 201),
    Route("GET", V1 + "/alerts", alerts.get_inbox, Rule(ALL)),
    Route("GET", V1 + "/probes", probes.list_probes, Rule(CLINICIAN)),
    Route("POST", V1 + "/probes", probes.enrol_probe, Rule(CLINICIAN), 201),
    Route("DELETE", V1 + "/probes/{probe_id}", probes.revoke_probe, Rule(CLINICIAN)),
    # A patient
    Route("GET", P, patients.get_patient, Rule(ALL, "overview")),
    Route("PUT", P, patients.correct_patient, Rule(NO_CAREGIVER, "details")),
    Route("DELETE", P, patients.erase_patient, Rule(PATIENT, "details")),
    Route("GET", P + "/home", home.get_home, Rule(ALL, "overview")),
    Route("GET", P + "/accesses", patients.list_accesses, Rule(PATIENT, "details")),
    Route("POST", P + "/invitation", invitations.invite_patient, Rule(CLINICIAN, "sign-in")),
    Route("DELETE", P + "/sessions", signing_in.sign_out_patient, Rule(CLINICIAN, "sign-in")),
    # Their care team
    Route("GET", P + "/care-team", care_team.list_care_team, Rule(NO_CAREGIVER, "care-team")),
    Route("DELETE", P + "/care-team/{account_id}", care_team.remove_member, Rule(ALL, "care-team")),
    Route("POST", P + "/caregivers", care_team.add_caregiver, Rule(PATIENT, "care-team"), 201),
    Route("PUT", C, care_team.change_caregiver, Rule(PATIENT, "care-team")),
    Route("POST", C + "/invitation", care_team.invite_caregiver, Rule(PATIENT, "care-team")),
    Route("POST", P + "/clinicians", care_team.add_clinician, Rule(CLINICIAN, "care-team"), 201),
    # Their probes and recordings
    Route("GET", P + "/probes", probes.list_paired_probes, Rule(ALL, "live")),
    Route("POST", P + "/probes", probes.pair_probe, Rule(NO_CAREGIVER, "probes"), 201),
    Route("DELETE", P + "/probes/{probe_id}", probes.unpair_probe, Rule(NO_CAREGIVER, "probes")),
    Route("GET", P + "/live", live.watch_live, live.LIVE, media_type="text/event-stream"),
    Route(
        "POST",
        P + "/recordings",
        recording_control.start_recording,
        Rule(NO_CAREGIVER, "live"),
        201,
    ),
    Route("POST", R + "/stop", recording_control.stop_recording, Rule(NO_CAREGIVER, "live")),
    Route(
        "POST",
        P + "/uploads",
        uploads.upload_recording,
        Rule(CLINICIAN, "results"),
        201,
        takes_file=True,
    ),
    Route("GET", P + "/recordings", results.list_recordings, Rule(ALL, "results")),
    Route("GET", R, results.get_recording, Rule(ALL, "results")),
    Route("GET", R + "/curves", results.get_curves, Rule(ALL, "results")),
    Route("GET", P + "/calibration", results.get_calibration, Rule(ALL, "results")),
    # Their screenings and alerts
    Route("GET", P + "/screenings", screenings.list_screenings, Rule(ALL, "screening")),
    Route(
        "POST", P + "/screenings", screenings.add_screening, Rule(NO_CAREGIVER, "screening"), 201
    ),
    Route("GET", P + "/alerts", alerts.list_alerts, Rule(ALL, "alerts")),
    Route("POST", A + "/acknowledge", alerts.acknowledge_alert, Rule(ALL, "alerts")),
    Route("POST", A + "/snooze", alerts.snooze_alert, Rule(ALL, "alerts")),
    Route("GET", P + "/alert-settings", alerts.get_alert_settings, Rule(ALL, "alerts")),
    Route("PUT", P + "/alert-settings", alerts.set_alert_settings, Rule(NO_CAREGIVER, "alerts")),
    Route("DELETE", P + "/baseline", alerts.restart_baseline, Rule(CLINICIAN, "alerts")),
    # Their data as files
    Route(
        "GET",
        P + "/export/everything.zip",
        exports.download_everything,
        Rule(PATIENT, "export"),
        media_type=ZIP,
    ),
    Route("GET", P + "/export/bids.zip", exports.download_bids, EXPORT, media_type=ZIP),
    Route("GET", P + "/export/fhir.json", exports.download_fhir, EXPORT, media_type=FHIR),
    Route("GET", P + "/export/scores.csv", exports.download_scores, EXPORT, media_type=CSV),
    Route("GET", R + "/features.csv", exports.download_features, EXPORT, media_type=CSV),
    Route("GET", R + "/signal.bdf", exports.download_signal, EXPORT, media_type=BDF),
)
