"""The muscle and electrodes that a model is made for, and whether a recording has them."""

import math

from pydantic import PositiveFloat, PositiveInt

from scoring.part import Part
from scoring.recording import Recording

BIPOLAR = "bipolar"
PITCH_TOLERANCE = 0.02  # assumed; lets 8.5 mm pass for 8.57


class Layout(Part):
    rows: PositiveInt
    columns: PositiveInt
    pitch_mm: PositiveFloat


class SetUp(Part):
    """A monopolar grid on `muscle`, or one bipolar probe if `layout` is None."""

    muscle: str
    montage: str
    layout: Layout | None = None

    @classmethod
    def of(cls, recording: Recording, muscle: str) -> "SetUp":
        if (grid := recording.grid) is None:
            return cls(muscle=muscle, montage=BIPOLAR)
        layout = Layout(rows=grid.rows, columns=grid.columns, pitch_mm=grid.pitch_mm)
        return cls(muscle=muscle, montage=grid.name, layout=layout)

    @property
    def electrodes(self) -> str:
        """The montage in plain words."""
        if (layout := self.layout) is None:
            return "a single bipolar probe"
        return f"a grid of {layout.rows} × {layout.columns} electrodes {layout.pitch_mm:g} mm apart"

    def channels_in(self, recording: Recording) -> list[int]:
        return [channel for channel, name in enumerate(recording.muscles) if name == self.muscle]

    def fits(self, recording: Recording) -> bool:
        """Probes on other muscles may lie beside a bipolar one."""
        ours, grid, channels = self.layout, recording.grid, len(self.channels_in(recording))
        if ours is None or grid is None:
            return ours is None and grid is None and channels == 1
        return (
            channels == grid.channels
            and (ours.rows, ours.columns) == (grid.rows, grid.columns)
            and math.isclose(ours.pitch_mm, grid.pitch_mm, rel_tol=PITCH_TOLERANCE)
        )


def in_words(muscle: str) -> str:
    return muscle.replace("-", " ")
