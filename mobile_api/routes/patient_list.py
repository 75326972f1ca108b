"""The people that a caregiver or clinician looks after, by who needs attention."""

import unicodedata
from functools import lru_cache

from pydantic import BaseModel, Field
from sqlite_utils import Database

from mobile_api.routes.patients import whole_years
from mobile_api.routes.recording_models import Headline, headline
from mobile_api.web.call import Call
from mobile_api.web.fields import Page, Text
from scoring.alerts.kinds import Kind
from scoring.clinical.staging import Stage
from storage.alerts.attention import Attention, attention_of
from storage.events.people import Grant
from storage.projections.people import CareLink, care_link, get_patient, people_of
from storage.projections.scores import scores_of_patient


class Search(Page):
    q: Text = Field("", description="Words of the name; case and accents do not matter.")


class Glance(BaseModel):
    """What the caller was not granted is null or empty, and has no bearing on the order."""

    id: str
    name: str
    age_years: int | None
    simulated: bool
    grants: tuple[Grant, ...]
    latest: Headline | None
    stage: Stage | None
    open_alerts: list[Kind]
    unacknowledged: int
    attention: list[str] = Field(description="Why they need attention, the most pressing first.")


class PatientList(BaseModel):
    total: int
    patients: list[Glance]


async def list_patients(call: Call, query: Search) -> PatientList:
    """Your people: unacknowledged alerts first, then open alerts, the worse stage, and name."""
    listed, links = await call.store.query(_page, call.caller.account.id, query, call.store.clock())
    await call.services.audit.note(links, "overview")
    return listed


@lru_cache(maxsize=4096)
def _fold_character(character: str) -> str:
    parts = unicodedata.normalize("NFKD", character)
    return "".join(part for part in parts if not unicodedata.combining(part)).casefold()


def _folded(text: str) -> str:
    return text.lower() if text.isascii() else "".join(map(_fold_character, text))


def _page(
    db: Database, account_id: str, search: Search, now: float
) -> tuple[PatientList, list[CareLink]]:
    words = _folded(search.q).split()
    everybody = [(one, _folded(name), grants) for one, name, grants in people_of(db, account_id)]
    found = [row for row in everybody if all(word in row[1] for word in words)]
    attention = attention_of(db, {patient_id: grants for patient_id, _, grants in found})
    found.sort(key=lambda row: (-attention[row[0]].priority, row[1], row[0]))
    page = found[search.offset : search.offset + search.limit]
    links = [link for patient_id, _, _ in page if (link := care_link(db, patient_id, account_id))]
    glances = [_glance(db, link, attention[link.patient_id], now) for link in links]
    return PatientList(total=len(found), patients=glances), links


def _glance(db: Database, link: CareLink, attention: Attention, now: float) -> Glance:
    patient = get_patient(db, link.patient_id)
    assert patient
    latest = scores_of_patient(db, patient.id, 1) if "results" in link.grants else []
    return Glance(
        **vars(patient),
        age_years=whole_years(patient.birth_date, now),
        grants=link.grants,
        latest=headline(*latest[0]) if latest else None,
        stage=attention.stage,
        open_alerts=list(attention.open_alerts),
        unacknowledged=attention.unacknowledged,
        attention=list(attention.reasons),
    )
