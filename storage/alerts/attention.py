"""Who needs attention first, for a list of many patients."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache

from sqlite_utils import Database

from scoring.alerts.kinds import CARE_KINDS, Kind
from scoring.alerts.wording import WORDING
from scoring.clinical.staging import LABELS, STAGES, Stage

_LISTED = "patient_id IN (SELECT value FROM json_each(?))"


@dataclass(frozen=True)
class Attention:
    """The higher the `priority`, the sooner; 0 needs nothing. `reasons` say why, in order."""

    priority: int
    reasons: tuple[str, ...]
    open_alerts: tuple[Kind, ...]
    unacknowledged: int
    stage: Stage | None


def attention_of(db: Database, grants: Mapping[str, Collection[str]]) -> dict[str, Attention]:
    """Unacknowledged alerts come first, then open ones, each by kind; then the worse stage.

    `grants` holds what the reader may see of each patient. Nothing else bears on the result.
    """

    def granting(grant: str) -> list[str]:
        return [json.dumps([one for one, granted in grants.items() if grant in granted])]

    alerts: dict[str, list[tuple[Kind, bool]]] = defaultdict(list)
    for patient_id, kind, unanswered in db.execute(
        "SELECT patient_id, kind, acknowledged_at IS NULL FROM alerts "
        f"WHERE ended_at IS NULL AND +{_LISTED}",
        granting("alerts"),
    ):
        alerts[patient_id].append((kind, bool(unanswered)))
    latest = db.execute(
        f"SELECT patient_id, stage, max(position) FROM stagings WHERE {_LISTED} GROUP BY 1",
        granting("screening"),
    )
    stages = {patient_id: stage for patient_id, stage, _ in latest}
    return {one: _attention(frozenset(alerts.get(one, ())), stages.get(one)) for one in grants}


@cache
def _attention(alerts: frozenset[tuple[Kind, bool]], stage: Stage | None) -> Attention:
    unanswered = dict(alerts)
    kinds = tuple(kind for kind in CARE_KINDS if kind in unanswered)
    severity = max(0, STAGES.index(stage or "none") - STAGES.index("none"))
    priority = 0
    for flag in (*map(unanswered.get, CARE_KINDS), *(kind in kinds for kind in CARE_KINDS)):
        priority = 2 * priority + bool(flag)
    reasons = tuple(WORDING[kind].title for kind in kinds if kind != "stage" or not severity)
    return Attention(
        priority=priority * len(STAGES) + severity,
        reasons=(*reasons, LABELS[stage]) if stage and severity else reasons,
        open_alerts=kinds,
        unacknowledged=sum(unanswered[kind] for kind in kinds),
        stage=stage,
    )
