"""The public methods, against SciPy, scikit-learn and closed forms."""

import numpy as np
import pytest
from scipy import signal, stats
from sklearn.cross_decomposition import CCA

from myoclock import methods
from scoring.errors import InputError
from scoring.grid import Grid
from scoring.spectrum import welch
from tests.support.bursts import bursts, coloured

TIMES_S = np.arange(10_000) / 1000
INNER = slice(1500, -1500)


def sine(hz, size=1.0):
    return size * np.sin(2 * np.pi * hz * TIMES_S + 0.3)


@pytest.mark.parametrize(
    ("rate_hz", "band"), [(1000, (20, 450)), (2048, (10, 450)), (1000, (4, 400))]
)
def test_band_pass_is_butterworth_forward_and_back(rate_hz, band):
    noise = np.random.default_rng(0).normal(size=(2, 10_000))
    wanted = signal.sosfiltfilt(signal.butter(4, band, "band", fs=rate_hz, output="sos"), noise)
    assert methods.band_pass(noise, rate_hz, band)[:, INNER] == pytest.approx(
        wanted[:, INNER], abs=1e-5
    )


def test_band_pass_lowers_an_edge_that_the_rate_cannot_hold():
    noise = np.random.default_rng(0).normal(size=4000)
    assert np.array_equal(methods.band_pass(noise, 500), methods.band_pass(noise, 500, (20, 225)))


def test_envelopes_match_scipy():
    emg = bursts(duration_s=12.8)[0]
    linear = signal.sosfiltfilt(signal.butter(10, 10, fs=1000, output="sos"), np.abs(emg))
    assert methods.linear_envelope(emg, 1000)[INNER] == pytest.approx(
        linear.clip(0)[INNER], abs=1e-3
    )
    hilbert = np.convolve(np.abs(signal.hilbert(emg)), np.ones(51) / 51, "same")
    assert methods.hilbert_envelope(emg, 1000)[INNER] == pytest.approx(hilbert[INNER])


@pytest.mark.parametrize("hz", [50, 49.9, 60, 60.1])
def test_hum_and_its_harmonics_go_and_the_rest_stays_quiet(hz):
    emg = methods.band_pass(bursts(duration_s=10)[0], 1000)
    hum = sum(sine(hz * harmonic, 300 / harmonic) for harmonic in range(1, 6))
    error = methods.remove_mains(emg + hum, 1000) - emg
    assert error.std() < 0.12 * emg.std()
    assert error[:1500].std() < 0.6 * emg[:1500].std()


def test_hum_that_swells_is_interpolated_away():
    emg = 100 * coloured(10_000)[0]
    hum = sine(50, 200) * (1 + sine(0.8, 0.8))
    assert (methods.remove_mains(emg + hum, 1000) - emg).std() < 0.25 * emg.std()


def test_a_signal_without_hum_is_left_alone():
    emg = coloured(10_000)
    assert np.array_equal(methods.remove_mains(emg, 1000), emg)


def test_features_of_a_sine_have_closed_forms():
    found = {name: values[0] for name, values in methods.features(sine(41, 3), 1000).items()}
    assert found.pop("skewness") == pytest.approx(0, abs=0.02)
    assert found == pytest.approx(
        {
            "arv": 6 / np.pi,
            "rms": 3 / np.sqrt(2),
            "iemg": 60 / np.pi,
            "maximum": 3,
            "energy": 45,
            "waveform_length": 4 * 3 * 410,
            "zero_crossings": 820,
            "mean_power": 4.5,
            "duration_s": 10,
            "mnf_hz": 41,
            "mdf_hz": 41,
            "kurtosis": -1.5,
        },
        rel=0.01,
    )


def test_spectrum_and_moments_match_scipy():
    emg = coloured(10_000, channels=3) ** 3
    hz, density = signal.welch(emg, 1000, nperseg=250, detrend=False)
    assert welch(emg, 1000).density == pytest.approx(density)
    found, epochs = methods.features(emg, 1000), emg.reshape(3, -1, 200)
    assert found["mnf_hz"] == pytest.approx(density @ hz / density.sum(axis=1))
    medians = [np.interp(0.5, np.cumsum(row) / row.sum(), hz + 2) for row in density]
    assert found["mdf_hz"] == pytest.approx(medians)
    assert found["skewness"] == pytest.approx(stats.skew(epochs, axis=2).mean(axis=1))
    assert found["kurtosis"] == pytest.approx(stats.kurtosis(epochs, axis=2).mean(axis=1))


def test_integers_do_not_overflow():
    counts = np.tile(np.array([30_000, -30_000], dtype=np.int16), 500)
    assert methods.features(counts, 1000)["rms"] == pytest.approx([30_000])


def test_time_frequency_matches_scipy():
    emg = coloured(3000, channels=2)
    hz, times_s, density = signal.spectrogram(emg, 1000, "hamming", 256, 192, detrend=False)
    found = methods.time_frequency(emg, 1000)
    assert found.hz == pytest.approx(hz[:13])
    assert found.times_s == pytest.approx(times_s)
    assert found.density == pytest.approx(density[:, :13])


def mixture(memories):
    """Autoregressive sources, mixed; each one's canonical correlation is its memory."""
    rng = np.random.default_rng(0)
    sources = np.array([signal.lfilter([1], [1, -a], rng.normal(size=20_000)) for a in memories])
    return rng.normal(size=(len(memories), len(memories))), sources


def test_cca_matches_scikit_learn_and_the_sources():
    mixing, sources = mixture([0.95, 0.8, 0.5, 0.2])
    emg = mixing @ sources
    now, earlier = CCA(4, max_iter=5000, tol=1e-12).fit_transform(emg[:, 1:].T, emg[:, :-1].T)
    wanted = [np.corrcoef(a, b)[0, 1] for a, b in zip(now.T, earlier.T, strict=True)]
    assert methods.cca_coefficients(emg) == pytest.approx(wanted, abs=1e-4)
    assert methods.cca_coefficients(emg) == pytest.approx([0.95, 0.8, 0.5, 0.2], abs=0.02)


def test_flat_and_repeated_channels_add_no_correlation():
    _, sources = mixture([0.9, 0.5])
    padded = np.vstack([sources, sources.mean(axis=0), np.zeros(20_000)])
    assert methods.cca_coefficients(padded) == pytest.approx(methods.cca_coefficients(sources))


def test_cca_denoising_drops_white_sources():
    mixing, sources = mixture([0.95, 0.9, 0, 0])
    clean, noisy = mixing[:, :2] @ sources[:2], mixing @ sources
    assert (methods.cca_denoise(noisy) - clean).std() < 0.1 * (noisy - clean).std()


def test_core_shape_matches_scipys_kernel_density():
    samples = np.random.default_rng(0).gamma(4, size=3000)
    axis = np.linspace(-5, 25, 3000)
    below = np.cumsum(stats.gaussian_kde(samples)(axis))
    levels = (np.arange(500) + 0.5) / 500
    quantiles, gaussian = np.interp(levels, below / below[-1], axis), stats.norm.ppf(levels)
    squares = (np.polyval(np.polyfit(quantiles, gaussian, 1), quantiles) - gaussian) ** 2 / 500
    wanted = np.sqrt([squares[:125].sum(), squares[200:300].sum(), squares[375:].sum()])
    found = methods.core_shape(7 * samples - 40)
    assert [found[name][0] for name in ("lsd", "csd", "rsd")] == pytest.approx(wanted, rel=0.02)


def test_gaussian_noise_has_no_shape_distance():
    found = methods.core_shape(np.random.default_rng(0).normal(size=100_000))
    assert max(distance[0] for distance in found.values()) < 0.01


def test_the_laplacian_of_a_bowl_is_constant_on_36_channels():
    grid = Grid.parse("8x8")
    bowl = np.sum(np.square(grid.positions), axis=1, keepdims=True) * np.ones(100)
    assert np.array_equal(methods.laplacian(bowl, grid), np.full((36, 100), -4.0))


def test_a_bad_channel_and_a_lost_sample_take_their_neighbours_mean():
    grid = Grid.parse("5x5")
    slope = np.array(grid.positions) @ [[1.0], [10.0]] * np.ones(30)
    broken = slope.copy()
    broken[6], broken[18, 4] = 1e6, np.nan
    assert methods.repair(broken, grid, [6]) == pytest.approx(slope)


def test_snr_is_twenty_db_for_ten_times_the_size():
    assert methods.snr_db(sine(80, 10), sine(80)) == pytest.approx([20])


@pytest.mark.parametrize(("lag_s", "sign"), [(0.4, 1), (-0.25, -1)])
def test_torque_is_aligned_whatever_its_sign(lag_s, sign):
    def pulses(delay_s):
        return sum(np.exp(-(((TIMES_S - at - delay_s) / 0.2) ** 2)) for at in (2, 4, 6.5))

    assert methods.torque_lag_s(pulses(0), 5 + sign * pulses(lag_s), 1000) == pytest.approx(lag_s)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: methods.features([], 1000), "shape"),
        (lambda: methods.features(np.ones((1000, 2)), 1000), "channels, samples"),
        (lambda: methods.features([1, np.nan], 1000), "NaN"),
        (lambda: methods.features("abc", 1000), "numbers"),
        (lambda: methods.features([1, 2], 0), "rate_hz"),
        (lambda: methods.band_pass([1, 2], 1000, (100, 50)), "band_hz"),
        (lambda: methods.remove_mains(sine(50), 1000, 55), "50 or 60"),
        (lambda: methods.laplacian(np.ones((3, 9)), Grid.parse("8x8")), "3 channels"),
        (lambda: methods.cca_coefficients(np.ones((4, 6))), "needs"),
        (lambda: methods.examine(None, "running"), "protocol"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
