"""Trains muscle-age models: on a clinic's recordings and table of ages, or on twins."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from gateway.files import ReadOptions, TableRow, read_recording, read_table
from scoring.errors import InputError
from scoring.examination import examine
from scoring.mfa.card import model_card
from scoring.mfa.estimation import ADULT_YEARS, OLDEST_YEARS
from scoring.mfa.examples import Example, Observation, observe
from scoring.mfa.features import FEWEST_COLUMNS, FEWEST_ROWS
from scoring.mfa.fitting import fit_model
from scoring.mfa.model import LABEL_PATTERN, MfaModel
from scoring.mfa.set_up import SetUp
from scoring.protocols import RECTUS_FEMORIS
from storage.export.atomic import replacing
from twin import map_cohort, map_parallel, run
from twin.cohort import Progress
from twin.files import truth_path
from twin.studies import mfa_training

CLINIC_CAVEAT = "calibrated on one clinic's own recordings; not clinically validated"
MIXED_CAVEAT = "calibrated partly on simulated muscles; not clinically validated"
_REQUIRED = {
    "file": ["filename", "path", "recording"],
    "person": ["subject", "participant", "participant_id", "patient", "patient_id", "id"],
    "age": ["age_years"],
}
_OPTIONAL = {"visit": ["session", "date"]}


@dataclass(frozen=True)
class Training:
    """A fitted model, its card in Markdown, and the reason for each file that was left out."""

    model: MfaModel
    card: str
    left_out: dict[str, str]

    def save(self, path: str | Path) -> Path:
        """Write the model to `path` and the card beside it. Returns the card's path."""
        card_path = card_path_for(Path(path))
        for target, text in ((Path(path), self.model.to_json()), (card_path, self.card)):
            with replacing(target) as file:
                file.write(text.encode())
        return card_path


@dataclass(frozen=True)
class _Entry:
    path: Path
    person: str
    visit: str
    age_years: float


def card_path_for(model_path: Path) -> Path:
    if model_path.suffix.lower() != ".json":
        raise InputError(f"{model_path} must end in .json, since a model is a JSON file.")
    return model_path.with_suffix(".card.md")


def train(
    table: str | Path,
    *,
    label: str = "clinic",
    options: ReadOptions | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Training:
    """Fit a model on sit-to-stand recordings of healthy, active people.

    Args:
        table: CSV, TSV or a workbook with the columns file, person and age, and perhaps visit.
            Files are found from the table's folder. Without a visit, each row is its own.
        label: the first part of the model's name.
        options: what the files do not say themselves.
    """
    if not re.fullmatch(LABEL_PATTERN, label):
        raise InputError(f"name is {label!r}, but must be 1 to 40 letters, digits, - _ or dots.")
    entries = _read_entries(Path(table))
    paths = [entry.path for entry in entries]
    outcomes = map_parallel(partial(_observed, options), paths, workers=workers, progress=progress)
    set_up = _commonest_set_up(outcomes)
    examples, left_out = [], {}
    for entry, outcome in zip(entries, outcomes, strict=True):
        if isinstance(outcome, str):
            left_out[str(entry.path)] = outcome
        elif outcome[0] != set_up:
            left_out[str(entry.path)] = "Its muscle or montage differs from most of the others'."
        else:
            examples.append(Example(entry.person, entry.visit, entry.age_years, outcome[1]))
    try:
        model = fit_model(examples, set_up, label, _caveat(paths))
    except InputError as error:
        causes = "".join(f"\n{path}: {reason}" for path, reason in list(left_out.items())[:5])
        raise InputError(f"{error}{causes}") from error
    source = "The recordings and ages were given to `myoclock train`."
    return Training(model, model_card(model, examples, source, len(left_out)), left_out)


def train_on_twins(
    montage: str, *, workers: int | None = None, progress: Progress | None = None
) -> Training:
    """Fit the shipped model for one of `mfa_training.MONTAGES`."""
    trials = mfa_training.training_trials(montage)
    outcomes = map_cohort(mfa_training.example_of, trials, workers=workers, progress=progress)
    examples = [outcome for outcome in outcomes if isinstance(outcome, Example)]
    set_up = mfa_training.set_up_of(run(trials[0]))
    model = fit_model(examples, set_up, "twin", mfa_training.CAVEAT)
    source = "All people are active twins, simulated by `myoclock train --twins`; none is real."
    return Training(model, model_card(model, examples, source, len(trials) - len(examples)), {})


def _caveat(paths: list[Path]) -> str:
    """A twin's file is known by the ground truth beside it."""
    simulated = sum(truth_path(path).exists() for path in paths)
    if simulated == len(paths):
        return mfa_training.CAVEAT
    return MIXED_CAVEAT if simulated else CLINIC_CAVEAT


def _read_entries(table: Path) -> list[_Entry]:
    entries: dict[Path, _Entry] = {}
    for row in read_table(table, _REQUIRED, _OPTIONAL):
        entry = _entry(row, table.parent)
        if entries.setdefault(entry.path.resolve(), entry) is not entry:
            raise InputError(f"{row.where}: {row.text('file')} is listed twice.")
    if not entries:
        raise InputError(f"{table} lists no recordings.")
    return list(entries.values())


def _entry(row: TableRow, folder: Path) -> _Entry:
    age_years = row.number("age")
    if age_years is None or not (row.text("file") and row.text("person")):
        raise InputError(f"{row.where}: every row needs a file, a person and an age.")
    if not ADULT_YEARS <= age_years <= OLDEST_YEARS:
        raise InputError(
            f"{row.where}: age is {age_years:g}, but must be from {ADULT_YEARS:g} to "
            f"{OLDEST_YEARS:g} years."
        )
    path = folder / row.text("file")
    if not path.is_file():
        raise InputError(f"{row.where}: there is no file {path}.")
    return _Entry(path, row.text("person").casefold(), row.text("visit") or row.where, age_years)


def _observed(options: ReadOptions | None, path: Path) -> tuple[SetUp, Observation] | str:
    try:
        recording = read_recording(path, options)
    except InputError as error:
        return str(error).removeprefix(f"{path}: ")
    muscle = RECTUS_FEMORIS if RECTUS_FEMORIS in recording.muscles else recording.muscle
    if muscle is None:
        return "It does not name one muscle. Give --muscle, and --channels if there are several."
    grid = recording.grid
    if grid and (grid.rows < FEWEST_ROWS or grid.columns < FEWEST_COLUMNS):
        return f"Its grid is {grid.name}, but must be {FEWEST_ROWS}x{FEWEST_COLUMNS} or larger."
    set_up = SetUp.of(recording, muscle)
    observation = observe(examine(recording, "sit-to-stand"), set_up)
    return observation if isinstance(observation, str) else (set_up, observation)


def _commonest_set_up(outcomes: Sequence[tuple[SetUp, Observation] | str]) -> SetUp:
    set_ups = Counter(outcome[0] for outcome in outcomes if not isinstance(outcome, str))
    if not set_ups:
        reason, _ = Counter(map(str, outcomes)).most_common(1)[0]
        raise InputError(f"No recording can be learnt from. The commonest cause: {reason}")
    return set_ups.most_common(1)[0][0]
