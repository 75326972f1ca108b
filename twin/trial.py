"""What to simulate: who, doing what, under which electrodes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from scoring.errors import InputError
from scoring.grid import Grid
from scoring.protocols import RECTUS_FEMORIS, muscle_name, parse_protocol
from twin.checks import check_choice, check_range, check_whole
from twin.conductor import TISSUES
from twin.faults import Fault
from twin.muscles import MUSCLES
from twin.scenarios import Scenario

SEXES = ("female", "male")
ACTIVITIES = ("active", "sedentary")
SCRIPTS = ("rest", "calibration")
BIPOLAR = "bipolar"
LONGEST_S = 4 * 3600.0
MOST_CHANNELS = 512


class _SetUp(NamedTuple):
    muscle: str
    grid: str
    rate_hz: float


_USUAL = {
    "sit-to-stand": _SetUp(RECTUS_FEMORIS, "8x4", 1000.0),
    "sustained": _SetUp("biceps", "8x8", 2048.0),
    "cyclic": _SetUp("biceps", BIPOLAR, 1000.0),
    "walking": _SetUp("tibialis,gastrocnemius", BIPOLAR, 1000.0),
}


@dataclass(frozen=True)
class Overrides:
    """Departures from the calibrated twin, for testing how robust a method is.

    Attributes:
        shift_mm: moves the electrodes (along, across) the fibres.
        tissue: the set of conductivities, "conductive-skin" or "resistive-skin".
        noise_gain: multiplies the noise of electrodes and amplifier; 0 turns it off.
    """

    shift_mm: tuple[float, float] = (0.0, 0.0)
    tissue: str = "conductive-skin"
    extra_fat_mm: float = 0.0
    noise_gain: float = 1.0

    def __post_init__(self) -> None:
        if len(self.shift_mm) != 2:
            raise InputError(f"shift_mm is {self.shift_mm}, but must be (along, across).")
        for shift in self.shift_mm:
            check_range("shift_mm", shift, -50, 50)
        check_choice("tissue", self.tissue, TISSUES)
        check_range("extra_fat_mm", self.extra_fat_mm, 0, 40)
        check_range("noise_gain", self.noise_gain, 0, 1000)


@dataclass(frozen=True)
class Trial:
    """One recording to simulate. Options left as None take the protocol's usual value.

    Attributes:
        seed: fixes the person, at every age and visit.
        sex: "female" or "male"; the seed decides if None.
        activity: "active", or "sedentary", which adds years of muscle age.
        visit: another number is another day, with its own placement, contact, pace and noise.
        scenarios: what the last months held, oldest first, such as "bed-rest:2".
        extra_years: muscle age added outright, for a decline of known size.
        muscle: one name; under bipolar pairs, several with commas between give a channel each.
        grid: a `Grid`, its name ("8x4", "13x5@8"), or "bipolar" for a pair 20 mm apart.
        duration_s: the recording's exact length, filled with as much exercise as fits.
        repetitions: rises (usually 3), cycles (30) or strides (20).
        load: as a share of the maximal force, for a hold (usually 0.5) or cycles (0.7).
        script: in place of the exercise, "rest" (10 s unless `duration_s` is given), or
            "calibration": 8 s of rest, 5 s of maximal effort and 2 s of rest.
        faults: such as "mains" or "dead:12"; see `Fault`.
    """

    age_years: float
    protocol: str = "sit-to-stand"
    seed: int = 0
    sex: str | None = None
    activity: str = "active"
    visit: int = 0
    scenarios: Sequence[Scenario | str] = ()
    extra_years: float = 0.0
    muscle: str | None = None
    grid: Grid | str | None = None
    rate_hz: float | None = None
    duration_s: float | None = None
    repetitions: int | None = None
    load: float | None = None
    script: str | None = None
    faults: Sequence[Fault | str] = ()
    overrides: Overrides = field(default_factory=Overrides)

    def __post_init__(self) -> None:
        object.__setattr__(self, "protocol", parse_protocol(self.protocol))
        object.__setattr__(self, "scenarios", _several(self.scenarios))
        object.__setattr__(self, "faults", _several(self.faults))
        object.__setattr__(self, "scenarios", self.history)
        object.__setattr__(self, "faults", self.defects)
        self._check_person()
        self._check_exercise()
        self._check_electrodes()

    @property
    def history(self) -> tuple[Scenario, ...]:
        return tuple(Scenario.parse(s) if isinstance(s, str) else s for s in self.scenarios)

    @property
    def defects(self) -> tuple[Fault, ...]:
        return tuple(Fault.parse(f) if isinstance(f, str) else f for f in self.faults)

    @property
    def layout(self) -> Grid | None:
        """The grid, or None for bipolar pairs."""
        grid = _USUAL[self.protocol].grid if self.grid is None else self.grid
        if isinstance(grid, Grid):
            return grid
        return None if grid.strip().lower() == BIPOLAR else Grid.parse(grid)

    @property
    def muscles(self) -> tuple[str, ...]:
        names = tuple(map(muscle_name, (self.muscle or _USUAL[self.protocol].muscle).split(",")))
        return names[:1] if self.layout and not self.muscle else names

    @property
    def channels(self) -> int:
        return grid.channels if (grid := self.layout) else len(self.muscles)

    @property
    def sampling_hz(self) -> float:
        return _USUAL[self.protocol].rate_hz if self.rate_hz is None else self.rate_hz

    def _check_person(self) -> None:
        check_range("age_years", self.age_years, 18, 100)
        check_range("extra_years", self.extra_years, -40, 40)
        check_whole("seed", self.seed)
        check_whole("visit", self.visit)
        check_choice("activity", self.activity, ACTIVITIES)
        if self.sex is not None:
            check_choice("sex", self.sex, SEXES)

    def _check_exercise(self) -> None:
        if self.script is not None:
            check_choice("script", self.script, SCRIPTS)
        if self.duration_s is not None:
            check_range("duration_s", self.duration_s, 1, LONGEST_S)
        if self.repetitions is not None:
            check_whole("repetitions", self.repetitions, 1)
            check_range("repetitions", self.repetitions, 1, 1000)
            if self.protocol == "sustained":
                raise InputError("A sustained hold has no repetitions. Set its duration instead.")
        if self.load is not None:
            check_range("load", self.load, 0.01, 1)
            if self.protocol not in ("sustained", "cyclic"):
                raise InputError(f"In {self.protocol} the load is the body's weight: leave it out.")

    def _check_electrodes(self) -> None:
        check_range("rate_hz", self.sampling_hz, 250, 4000)
        check_range("The number of channels", self.channels, 1, MOST_CHANNELS)
        for muscle in self.muscles:
            check_choice("muscle", muscle, MUSCLES)
        if len(set(self.muscles)) < len(self.muscles):
            raise InputError(f"muscle is {self.muscle!r}, which names one muscle twice.")
        if grid := self.layout:
            check_range(
                "The grid's span in mm", grid.pitch_mm * (max(grid.rows, grid.columns) - 1), 0, 200
            )
            if len(self.muscles) > 1:
                raise InputError("A grid lies on one muscle. For several, use the grid 'bipolar'.")
        for fault in self.defects:
            if fault.channel is not None:
                check_range(f"The channel of {fault.kind}", fault.channel, 1, self.channels)


def _several(items: object) -> object:
    return (items,) if isinstance(items, str | Fault | Scenario) else items
