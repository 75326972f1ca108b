"""Twins beside a real grid recording of a steady hold."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.stats import kurtosis

from scoring.cca import cca_coefficients
from scoring.errors import InputError
from scoring.examination import examine
from scoring.grid import Grid
from scoring.protocols import RECTUS_FEMORIS
from scoring.recording import Floats, Recording
from scoring.spatial import column_runs
from scoring.spectrum import Spectrum, welch
from scoring.velocity import conduction_velocity
from twin.cohort import cohort_trials, map_cohort
from twin.simulation import Simulation
from twin.studies.findings import Context, Plot, Row, Section, new_figure

FIRST_SEED = 7_200_000
STEADY_S = 10.0
TRACE_S = 0.25
# The sample recording of the openhdemg library: vastus lateralis, held at about 26 % MVC.
LOAD, RATE_HZ, GRID = 0.26, 2048.0, "GR08MM1305"


@dataclass(frozen=True)
class Portrait:
    """A hold's figures by name, its mean spectrum, and a moment of one column of electrodes."""

    figures: dict[str, float]
    spectrum: Spectrum
    column: Floats


def portrait(recording: Recording) -> Portrait:
    """Measure the middle of the longest contraction, taking the median over good electrodes."""
    if recording.grid is None:
        raise InputError("The real recording names no electrode grid, so it cannot be compared.")
    examination = examine(recording, "sustained")
    pairs = np.array(column_runs(recording.grid, examination.usable, 2))
    if examination.doubt or not pairs.size:
        raise InputError(f"The hold cannot be measured. {examination.doubt or 'It has no column.'}")
    hold = max(examination.contractions, key=lambda burst: burst.samples)
    everything = examination.cleaned(hold.middle(examination.samples(STEADY_S)))
    signal = everything[examination.usable]
    spectrum, velocity = welch(signal, recording.rate_hz), conduction_velocity(examination)
    figures = {
        f"RMS, {'µV' if recording.unit == 'uV' else 'counts'}": np.median(signal.std(axis=1)),
        "Median frequency, Hz": np.median(spectrum.median_hz()),
        "Mean frequency, Hz": np.median(spectrum.mean_hz()),
        "Neighbour correlation": np.median(
            [np.min(np.corrcoef(everything[pair])) for pair in pairs]
        ),
        "Excess kurtosis": np.median(kurtosis(signal, axis=1)),
        "Conduction velocity, m/s": np.nan if isinstance(velocity, str) else velocity.m_s,
        "CCA mean": cca_coefficients(signal).mean(),
    }
    column = everything[_middle_column(recording.grid), : examination.samples(TRACE_S)]
    mean = replace(spectrum, density=spectrum.density.mean(axis=0))
    return Portrait({name: float(value) for name, value in figures.items()}, mean, column)


def _middle_column(grid: Grid) -> list[int]:
    members = [c for c, (_, column) in enumerate(grid.positions) if column == grid.columns // 2]
    return sorted(members, key=grid.positions.__getitem__)


def _of_twin(simulation: Simulation) -> Portrait:
    return portrait(simulation.recording)


def run(context: Context) -> list[Section]:
    real = context.real_grid
    theirs = portrait(real) if real else None
    trials = cohort_trials(
        context.size(quick=6, full=30),
        (20, 40),
        FIRST_SEED,
        protocol="sustained",
        muscle=RECTUS_FEMORIS,
        grid=real.grid if real else GRID,
        rate_hz=float(np.clip(real.rate_hz, 250, 4000)) if real else RATE_HZ,
        load=LOAD,
        duration_s=STEADY_S + 5,
    )
    progress = context.progress("Holds beside a real grid")
    twins = map_cohort(_of_twin, trials, workers=context.workers, progress=progress)
    text = (
        f"{len(twins)} twins aged 20–40 held {LOAD:.0%} MVC with rectus femoris, their nearest "
        "muscle to the vastus lateralis of openhdemg's sample recording. Their median and range "
        "stand beside the real recording, measured by the same code. The twin's amplitude, "
        "after-potential and crosstalk were fitted to that sample, so it is no independent test."
    )
    if theirs is None:
        text += " No real recording was given: name one with --real-grid."
    rows = [_row(name, twins, theirs) for name in twins[0].figures]
    return [Section("Beside a real grid recording", text, rows, plots=[_plot(twins, theirs)])]


def _row(name: str, twins: list[Portrait], real: Portrait | None) -> Row:
    low, median, high = np.nanpercentile([twin.figures[name] for twin in twins], [0, 50, 100])
    value = real.figures.get(name, np.nan) if real else np.nan
    outside = "" if low <= value <= high else ", outside the twins' range"
    theirs = "" if np.isnan(value) else f"{value:.3g}{outside}"
    return Row(name, f"{median:.3g} ({low:.3g} to {high:.3g})", theirs, value=float(median))


def _plot(twins: list[Portrait], real: Portrait | None) -> Plot:
    figure = new_figure(10, 4)
    shown = {"A twin": twins[0]} | ({"Real": real} if real else {})
    spectra, *traces = figure.subplots(1, 1 + len(shown))
    for twin in twins:
        spectra.semilogy(twin.spectrum.hz, twin.spectrum.density, color="C0", alpha=0.3, lw=0.7)
    if real:
        spectra.semilogy(real.spectrum.hz, real.spectrum.density, color="C1", lw=2)
    top = max(twin.spectrum.density.max() for twin in twins)
    spectra.set(xlim=(0, 450), ylim=(top / 1e6, top * 2), xlabel="Hz", ylabel="µV²/Hz")
    for colour, (axes, (title, each)) in enumerate(zip(traces, shown.items(), strict=True)):
        stacked = each.column.T / (4 * each.column.std()) + np.arange(1, len(each.column) + 1)
        axes.plot(np.linspace(0, 1000 * TRACE_S, len(stacked)), stacked, f"C{colour}", lw=0.7)
        axes.set(title=title, xlabel="ms", ylabel="Row")
    return Plot.of(figure, "Spectra (twins in blue), and one column of electrodes.")
