"""Write recordings as a BIDS-EMG dataset, one recording in memory at a time."""

import re
import secrets
import shutil
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

from scoring.errors import InputError
from scoring.protocols import Protocol
from scoring.recording import Recording
from storage.export.bids_sidecars import as_json, as_tsv, grid_sidecars, sidecars, task_label
from storage.export.signals import write_recording
from storage.export.times import iso_time

BIDS_VERSION = "1.11.1"
_README = """\
{name}

Surface EMG exported by Myoclock as BIDS-EMG. The samples are as recorded, without filtering.
A lost sample is stored one step below its channel's digital minimum, and a span lost from all
EMG channels is annotated BAD_ACQ_SKIP. The last data record of a file is padded; the file's
header gives the true number of samples.

Score a recording with: myoclock analyze FILE --protocol PROTOCOL
"""


@dataclass(frozen=True)
class Run:
    """One recording of a participant. Each becomes a session of its own.

    Attributes:
        participant: any id. Its letters and digits become the BIDS label.
        facts: the participant's row in participants.tsv, such as {"age": 71, "sex": "female"}.
        recorded_at: in Unix seconds, if known.
    """

    participant: str
    recording: Recording
    protocol: Protocol
    facts: Mapping[str, object] = field(default_factory=dict)
    recorded_at: float | None = None


def write_bids(
    runs: Iterable[Run], folder: Path, name: str, columns: Mapping[str, str] | None = None
) -> list[Path]:
    """Write the dataset whole or not at all, and return the path of each run's signals.

    `folder` must be new or empty. `columns` describes any facts beyond age and sex.
    """
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} exists already. Give a new or empty folder.")
    partial = folder / f".{secrets.token_hex(8)}.partial"
    partial.mkdir(parents=True)
    try:
        dataset = _Dataset(partial)
        paths = [folder / dataset.add(run) for run in runs]
        dataset.finish(name, columns or {})
        for entry in list(partial.iterdir()):
            entry.rename(folder / entry.name)
    finally:
        shutil.rmtree(partial)
    return paths


class _Dataset:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._subjects: dict[str, str] = {}
        self._participants: list[dict[str, object]] = []
        self._sessions: dict[str, list[dict[str, object]]] = defaultdict(list)

    def add(self, run: Run) -> Path:
        subject = self._subjects.get(run.participant) or self._enrol(run)
        session = f"ses-{len(self._sessions[subject]) + 1:02}"  # electrodes belong to a session
        placement = f"{session}/emg/{subject}_{session}"
        stem = f"{placement}_task-{task_label(run.protocol)}"
        signals = Path(subject, f"{stem}_emg.bdf")
        write_recording(run.recording, self._root / signals)
        for ending, text in sidecars(run.recording, run.protocol).items():
            self._write(f"{subject}/{stem}_{ending}", text)
        for ending, text in grid_sidecars(run.recording.grid).items():
            self._write(f"{subject}/{placement}_{ending}", text)
        at = None if run.recorded_at is None else iso_time(run.recorded_at)
        self._sessions[subject].append({"session_id": session, "acq_time": at})
        return signals

    def finish(self, name: str, columns: Mapping[str, str]) -> None:
        if not self._participants:
            raise InputError("There is no recording to export.")
        description = {
            "Name": name,
            "BIDSVersion": BIDS_VERSION,
            "DatasetType": "raw",
            "GeneratedBy": [{"Name": "Myoclock", "Version": version("myoclock")}],
        }
        self._write("dataset_description.json", as_json(description))
        self._write("README", _README.format(name=name))
        self._write("participants.tsv", as_tsv(self._participants))
        described = {column: {"Description": text} for column, text in columns.items()}
        described["age"] = {"Description": columns.get("age", "Age."), "Units": "year"}
        self._write("participants.json", as_json(described))
        for subject, sessions in self._sessions.items():
            self._write(f"{subject}/{subject}_sessions.tsv", as_tsv(sessions))

    def _enrol(self, run: Run) -> str:
        subject = "sub-" + re.sub(r"[^A-Za-z0-9]", "", run.participant.removeprefix("sub-"))[:64]
        while subject == "sub-" or subject.lower() in map(str.lower, self._subjects.values()):
            subject += str(len(self._subjects) + 1)
        self._subjects[run.participant] = subject
        self._participants.append({"participant_id": subject, **run.facts})
        return subject

    def _write(self, name: str, text: str) -> None:
        (self._root / name).write_text(text, encoding="utf-8", newline="\n")
