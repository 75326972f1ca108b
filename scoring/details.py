"""The figures and curves behind the scores, small enough to store and to send to a phone.

Amplitudes are in the result's unit. A list "by channel" follows the result's `channels`, and
holds None for a channel that could not be used. A part that does not apply is left out.
"""

from scoring.part import Part, optional

ByChannel = list[float | None]


class Curve(Part):
    """Evenly spaced values from time 0; None in a gap."""

    step_s: float
    values: list[float | None]


class Layout(Part):
    """`positions[i]` is the (row, column) of channel `i`, from 0 at the bottom left."""

    name: str
    rows: int
    columns: int
    pitch_mm: float
    positions: list[tuple[int, int]]


class Maps(Part):
    """By channel, averaged over the contractions."""

    rms: ByChannel | None = optional()
    mci: ByChannel | None = optional()
    mcd_s: ByChannel | None = optional()
    snr_db: ByChannel | None = optional()


class Trend(Part):
    """The points behind the fatigue score, and the ends of the lines fitted to them."""

    times_s: list[float]
    mdf_hz: list[float]
    rms: list[float]
    mdf_line_hz: tuple[float, float]
    rms_line: tuple[float, float]


class Hold(Part):
    """A sustained contraction in 5 s windows.

    `series` and `slopes` have the keys arv, mnf_hz, mdf_hz, lsd, csd, rsd and, with a force
    signal, torque_cv_pct. Slopes are per window, but those of the shape distances (lsd, csd,
    rsd) are per whole hold.
    """

    laplacian: bool
    times_s: list[float]
    series: dict[str, list[float]]
    slopes: dict[str, float]
    torque_lag_s: float | None = optional()


class Propagation(Part):
    """What the conduction velocity rests on. `innervation_row` counts from 0 at the bottom."""

    sd_m_s: float
    pairs: int
    innervation_row: float | None = optional()


class Texture(Part):
    """The NMF grid scores, and each channel's cluster (0 for the reference)."""

    contrast: float
    correlation: float
    energy: float
    homogeneity: float
    clusters: list[int]


class Stride(Part):
    """One gait cycle. `rms`, `peak_pct` (when in the cycle) and `mdf_hz` are by channel."""

    start_s: float
    end_s: float
    rms: ByChannel
    peak_pct: ByChannel
    mdf_hz: ByChannel | None = optional()


class CoContraction(Part):
    """The share of two opposing muscles' activity that they have in common."""

    channels: tuple[str, str]
    pct: float


class Gait(Part):
    """Means over all `count` strides; `strides` holds at most 100, spread evenly."""

    count: int
    stride_s: float
    stride_cv_pct: float
    strides: list[Stride]
    co_contraction: list[CoContraction]


class Effort(Part):
    """Activity in the contractions by channel, in % of the maximal voluntary contraction."""

    mean_pct_mvc: ByChannel
    peak_pct_mvc: ByChannel


class Details(Part):
    """
    Attributes:
        focus: the names of the channels that the contractions and scores rest on.
        gaps, sit_downs: (start_s, end_s) of each.
        features: means over the contractions and the channels in focus.
        cca: the canonical correlations, highest first.
        cca_noise_pct: the share of the power that CCA denoising would drop.
        low_band_peak: (s after the onset, Hz) of the strongest 0–50 Hz activity in the first
            contraction's time-frequency map.
    """

    focus: list[str] = []  # noqa: RUF012
    band_hz: tuple[float, float] | None = optional()
    mains_hz: float | None = optional()
    snr_db: float | None = optional()
    gaps: list[tuple[float, float]] | None = optional()
    sit_downs: list[tuple[float, float]] | None = optional()
    envelope: Curve | None = optional()
    grid: Layout | None = optional()
    maps: Maps | None = optional()
    features: dict[str, float] | None = optional()
    trunk_peak_m_s2: float | None = optional()
    cca: list[float] | None = optional()
    cca_noise_pct: float | None = optional()
    low_band_peak: tuple[float, float] | None = optional()
    propagation: Propagation | None = optional()
    texture: Texture | None = optional()
    trend: Trend | None = optional()
    hold: Hold | None = optional()
    gait: Gait | None = optional()
    effort: Effort | None = optional()
