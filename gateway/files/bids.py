"""Find a BIDS-EMG recording in a folder, and the sidecar files that apply to a recording."""

import re
from pathlib import Path

from gateway.files.selection import listing
from scoring.errors import InputError

_DEEPEST = 4  # emg, session, subject, dataset


def only_recording_in(folder: Path) -> Path:
    levels = ("", "emg/", "ses-*/emg/", "sub-*/emg/", "sub-*/ses-*/emg/")
    found = sorted(path for level in levels for path in folder.glob(f"{level}*_emg.[eb]df"))
    if not found:
        raise InputError("It is a folder with no BIDS-EMG recording (sub-*/emg/*_emg.bdf or .edf).")
    if len(found) > 1:
        names = listing([path.relative_to(folder).as_posix() for path in found])
        raise InputError(f"It holds {len(found)} recordings. Name one of them: {names}.")
    return found[0]


def sidecars_of(path: Path, ending: str) -> list[Path]:
    """The files named `..._ending` that describe `path`, the most general first.

    In BIDS these may lie in any folder up to the dataset's root, and leave out parts of the
    name. Other recordings have `NAME.json` and `NAME_channels.tsv` beside them.
    """
    if not (path.name.startswith("sub-") and path.stem.endswith("_emg")):
        stem = path.stem.removesuffix("_emg")
        own = f"{path.stem}.json" if ending == "emg.json" else f"{stem}_{ending}"
        return [path.with_name(own)] if path.with_name(own).is_file() else []
    folders = list(path.absolute().parents)[:_DEEPEST]
    roots = [
        i for i, folder in enumerate(folders) if (folder / "dataset_description.json").exists()
    ]
    return [
        sidecar
        for folder in reversed(folders[: roots[0] + 1 if roots else 1])
        for sidecar in sorted(folder.glob(f"*{ending}"), key=lambda found: len(found.name))
        if _entities(sidecar) <= _entities(path) and not sidecar.name.startswith(".")
    ]


def space_of(sidecar: Path) -> str:
    """The coordinate system that a sidecar is named for, or ""."""
    found = re.search(r"space-([^_]+)", sidecar.name)
    return found[1] if found else ""


def _entities(path: Path) -> set[str]:
    return {part for part in path.name.split("_")[:-1] if not part.startswith("space-")}
