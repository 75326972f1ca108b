"""What a study is given, and what it hands back for the report."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal, TypeVar

from scoring.recording import Recording
from twin.cohort import Progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Verdict = Literal["met", "missed", "reproduced", "not reproduced", "reported"]
Size = TypeVar("Size")


def _silent(label: str, done: int, total: int) -> None:
    """Show no progress."""


@dataclass(frozen=True)
class Context:
    """How a study should run.

    Attributes:
        full: whether to use the full cohorts, or small ones for a quick look.
        workers: processes to use; one for each core if None.
        real_grid: a real grid recording of a steady hold, if the user has one.
    """

    full: bool = False
    workers: int | None = None
    real_grid: Recording | None = None
    on_progress: Callable[[str, int, int], None] = _silent

    def size(self, quick: Size, full: Size) -> Size:
        return full if self.full else quick

    def progress(self, label: str) -> Progress:
        """A callback for `twin.map_cohort`."""
        return partial(self.on_progress, label)


@dataclass(frozen=True)
class Row:
    """One measured figure beside its published value or target, both as they should be printed.

    `value` is the measured number, for programs that read the report's JSON.
    """

    name: str
    measured: str
    published: str = ""
    verdict: Verdict = "reported"
    value: float | None = None


def met(condition: object) -> Verdict:
    return "met" if condition else "missed"


def reproduced(condition: object) -> Verdict:
    return "reproduced" if condition else "not reproduced"


@dataclass(frozen=True)
class Table:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Plot:
    caption: str
    png: bytes

    @classmethod
    def of(cls, figure: "Figure", caption: str) -> "Plot":
        buffer = io.BytesIO()
        figure.savefig(buffer, format="png", dpi=110)
        return cls(caption, buffer.getvalue())


def new_figure(width_in: float = 10, height_in: float = 3.4) -> "Figure":
    """A figure that needs no display. Draw on `figure.subplots(...)`, then call `Plot.of`."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width_in, height_in), layout="constrained")


@dataclass(frozen=True)
class Section:
    """One headed part of the report. `text` says what was done, in plain text."""

    title: str
    text: str
    rows: Sequence[Row] = ()
    tables: Sequence[Table] = ()
    plots: Sequence[Plot] = ()
