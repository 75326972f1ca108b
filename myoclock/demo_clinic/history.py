"""The shipped scores of the simulated patients. `regenerate` makes them."""

import gzip
from pathlib import Path

from pydantic import BaseModel, TypeAdapter

from scoring.result import Result

HISTORY_PATH = Path(__file__).with_name("history.json.gz")


class History(BaseModel):
    """The seed of a character's twin, its test in each week, and a recent bout of exercise."""

    seed: int
    results: list[Result]
    exercise: Result


_BY_NAME = TypeAdapter(dict[str, History])


def read_histories() -> dict[str, History]:
    return _BY_NAME.validate_json(gzip.decompress(HISTORY_PATH.read_bytes()))


def write_histories(histories: dict[str, History]) -> None:
    HISTORY_PATH.write_bytes(gzip.compress(_BY_NAME.dump_json(histories), mtime=0))
