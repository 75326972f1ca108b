"""Who needs attention first, for a list of many patients."""

import json
from collections import defaultdict
from collections.abc import Sequence

from pydantic import BaseModel
from sqlite_utils import Database

from scoring.alerts.kinds import CARE_KINDS, Kind
from scoring.alerts.wording import WORDING
from scoring.clinical.staging import LABELS, STAGES, Stage

_LISTED = "patient_id IN (SELECT value FROM json_each(?))"


class Attention(BaseModel):
    """The higher the `priority`, the sooner; 0 needs nothing. `reasons` say why, in order."""

    priority: int
    reasons: list[str]
    open_alerts: list[Kind]
    unacknowledged: int
    stage: Stage | None


def attention_of(db: Database, patient_ids: Sequence[str]) -> dict[str, Attention]:
    """Unacknowledged alerts come first, then open ones, each by kind; then the worse stage."""
    listed = [json.dumps(patient_ids)]
    alerts: dict[str, dict[Kind, bool]] = defaultdict(dict)
    for patient_id, kind, unanswered in db.execute(
        "SELECT patient_id, kind, acknowledged_at IS NULL FROM alerts "
        f"WHERE ended_at IS NULL AND +{_LISTED}",
        listed,
    ):
        alerts[patient_id][kind] = bool(unanswered)
    latest = db.execute(
        f"SELECT patient_id, stage, max(position) FROM screenings WHERE {_LISTED} GROUP BY 1",
        listed,
    )
    stages = {patient_id: stage for patient_id, stage, _ in latest}
    return {one: _attention(alerts[one], stages.get(one)) for one in patient_ids}


def _attention(unanswered: dict[Kind, bool], stage: Stage | None) -> Attention:
    kinds = [kind for kind in CARE_KINDS if kind in unanswered]
    severity = max(0, STAGES.index(stage or "none") - STAGES.index("none"))
    priority = 0
    for flag in (*map(unanswered.get, CARE_KINDS), *(kind in kinds for kind in CARE_KINDS)):
        priority = 2 * priority + bool(flag)
    reasons = [WORDING[kind].title for kind in kinds if kind != "stage" or not severity]
    return Attention(
        priority=priority * len(STAGES) + severity,
        reasons=[*reasons, LABELS[stage]] if stage and severity else reasons,
        open_alerts=kinds,
        unacknowledged=sum(unanswered[kind] for kind in kinds),
        stage=stage,
    )
