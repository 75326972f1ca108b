"""Writes a labelled cohort of twins: as plain files with a table of ages, or as BIDS."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from gateway.files import read_recording
from scoring.errors import InputError
from scoring.protocols import parse_protocol
from storage.export.bids import Run, write_bids
from storage.export.signals import SUFFIXES
from storage.export.spreadsheet import csv_line
from twin import Trial, Truth, map_parallel
from twin.cohort import Progress
from twin.files import truth_path, write_simulation

AGES_TABLE = "ages.csv"
_COLUMNS = ("file", "person", "age_years", "calendar_age_years", "sex", "activity", "visit")
_BIDS_COLUMNS = {
    "muscle_age": "The simulated muscle's true age in years.",
    "activity": "The simulated person's way of life: active or sedentary.",
}


def write_cohort(
    trials: Sequence[Trial],
    folder: str | Path,
    *,
    form: str = "bdf",
    workers: int | None = None,
    progress: Progress | None = None,
) -> Path:
    """Simulate `trials` into a new or empty `folder`, and return its table of ages.

    `form` is "bdf", "edf", "csv" or "bids". The table's `age_years` is the true muscle age, which
    is what `myoclock train` should learn. It is written last, so a cohort that has one is whole.
    """
    folder = Path(folder)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} exists already. Give a new or empty folder.")
    suffix = ".bdf" if form == "bids" else f".{form}"
    if suffix.lower() not in SUFFIXES:
        raise InputError(f"form is {form!r}, but must be bdf, edf, csv or bids.")
    names = [f"{_person(trial)}_visit-{trial.visit}{suffix}" for trial in trials]
    if not names or len(set(names)) < len(names):
        raise InputError("A cohort needs at least one trial, and no two of one seed and visit.")
    if form == "bids":
        with tempfile.TemporaryDirectory() as scratch:
            plain = [Path(scratch, name) for name in names]
            truths = _simulate(trials, plain, workers, progress)
            paths = _as_bids(trials, truths, plain, folder)
    else:
        paths = [folder / name for name in names]
        truths = _simulate(trials, paths, workers, progress)
    rows = (
        _row(path.relative_to(folder), trial, truth)
        for path, trial, truth in zip(paths, trials, truths, strict=True)
    )
    table = folder / AGES_TABLE
    table.write_bytes("".join(map(csv_line, [_COLUMNS, *rows])).encode())
    return table


def _person(trial: Trial) -> str:
    return f"twin{trial.seed:05}"


def _row(path: Path, trial: Trial, truth: Truth) -> tuple[object, ...]:
    ages = round(truth.muscle_age_years, 2), round(trial.age_years, 2)
    return path.as_posix(), _person(trial), *ages, truth.sex, trial.activity, trial.visit


def _simulate(
    trials: Sequence[Trial], paths: list[Path], workers: int | None, progress: Progress | None
) -> list[Truth]:
    jobs = list(zip(trials, paths, strict=True))
    return map_parallel(_write, jobs, workers=workers, progress=progress)


def _write(job: tuple[Trial, Path]) -> Truth:
    return write_simulation(*job)


def _as_bids(
    trials: Sequence[Trial], truths: list[Truth], plain: list[Path], folder: Path
) -> list[Path]:
    runs = (
        Run(
            _person(trial),
            read_recording(path),
            parse_protocol(trial.protocol),
            _facts(trial, truth),
        )
        for trial, truth, path in zip(trials, truths, plain, strict=True)
    )
    paths = write_bids(runs, folder, "Simulated muscles from the Myoclock twin", _BIDS_COLUMNS)
    kept = folder / "sourcedata" / "truth"
    kept.mkdir(parents=True)
    for source, path in zip(plain, paths, strict=True):
        (kept / truth_path(path).name).write_bytes(truth_path(source).read_bytes())
    (folder / ".bidsignore").write_text(f"{AGES_TABLE}\n")
    return paths


def _facts(trial: Trial, truth: Truth) -> dict[str, object]:
    return {
        "age": round(trial.age_years, 2),
        "sex": truth.sex,
        "muscle_age": round(truth.muscle_age_years, 2),
        "activity": trial.activity,
    }
