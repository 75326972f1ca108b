"""Each motor unit's action potential at each electrode.

A fibre's intracellular potential (Rosenfalck 1969, with an after-potential) starts at the
endplate, travels both ways and dies at the tendons. Its axial current is a line of dipoles, so the
surface potential is that current convolved with the lead field's slope along the fibre. The result
depends on time only through the distance travelled, so one table serves every conduction velocity.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft, signal, special

from scoring.recording import Floats
from twin.conductor import Conductor
from twin.units import MotorUnits

Singles = NDArray[np.float32]

INTRACELLULAR_S_M = 1.01
TENDON_SPREAD_MM = 4.0  # assumed: fibres of one unit do not all end at one place
AFTER_POTENTIAL_MM = 11.0  # its length constant; fitted to the spectrum of a real grid recording
TABLE_STEP_MM = 1.0
ANTI_ALIAS = 0.45  # the amplifier's corner, as a share of the sampling rate

_FIELD_STEP_MM = 2.0
_FIELD_POINTS = 256
_K_ALONG = 2 * np.pi * fft.rfftfreq(_FIELD_POINTS, _FIELD_STEP_MM)[:72]
_K_ACROSS_STEP = 1 / 64
_K_ACROSS = (np.arange(56) + 0.5) * _K_ACROSS_STEP
_DEPTHS = 20
_LEAD_MM = 8.0
_POTENTIAL_MM = 3.5 * AFTER_POTENTIAL_MM


@dataclass(frozen=True)
class Sites:
    """Electrode centres in mm, from the muscle's midline and from its innervation zone."""

    across_mm: Floats
    along_mm: Floats


def action_potentials(
    groups: Sequence[MotorUnits], conductor: Conductor, sites: Sites, rate_hz: float
) -> Singles:
    """In µV, as (units, distance travelled in steps of `TABLE_STEP_MM`, electrodes)."""
    reach_mm = max(units.tendons_mm.max() for units in groups) + 2 * TENDON_SPREAD_MM
    points = min(int(reach_mm / _FIELD_STEP_MM), _FIELD_POINTS // 2)
    weights = [_dipole_weights(units, conductor, sites, points) for units in groups]
    mm_per_sample = 1000 * float(np.median(groups[0].velocity_m_s)) / rate_hz
    source = _travelling_source(points, mm_per_sample, groups[0].after_potential)
    return np.asarray(source @ np.concatenate(weights).transpose(0, 2, 1))


def _dipole_weights(units: MotorUnits, conductor: Conductor, sites: Sites, points: int) -> Singles:
    """What the two waves give at each distance from the endplate: (units, electrodes, points)."""
    slope = _field_slope(units, conductor, sites)
    steps = np.arange(points)
    beyond = steps * _FIELD_STEP_MM - units.tendons_mm[:, :, None, None]
    forward, backward = special.ndtr(-beyond / TENDON_SPREAD_MM).round(6).astype(np.float32)
    folded = slope[..., steps] * forward - slope[..., -steps] * backward
    area_mm2 = units.fibres * np.pi * (units.diameter_um / 2000) ** 2
    return np.asarray(folded * (1000 * INTRACELLULAR_S_M * area_mm2)[:, None, None], np.float32)


def _field_slope(units: MotorUnits, conductor: Conductor, sites: Sites) -> Singles:
    """The lead field's slope along each unit's mean fibre, as (units, electrodes, position)."""
    depths = np.interp(np.arange(_DEPTHS) + 0.5, (0, _DEPTHS), units.span_mm)
    territory = units.territory_mm[:, None]
    at_depth = np.exp(-0.5 * ((depths - units.depth_mm[:, None]) / territory) ** 2)
    at_depth /= at_depth.sum(axis=1, keepdims=True)
    transfer = conductor.transfer(_K_ACROSS, _K_ALONG, depths)
    transfer[np.abs(transfer) < 1e-12] = 0  # single precision is slow near its smallest numbers
    per_unit = np.tensordot(at_depth.round(6).astype(np.float32), transfer.astype(np.float32), 1)

    aside = (units.across_mm[:, None] - sites.across_mm).astype(np.float32)
    width = np.exp(-0.5 * (_K_ACROSS * territory) ** 2) * _K_ACROSS_STEP / np.pi
    waves = np.cos(aside[..., None] * _K_ACROSS.astype(np.float32))
    spectrum = (waves * width.astype(np.float32)[:, None]) @ per_unit

    blur = np.exp(-0.5 * (_K_ALONG * units.endplate_spread_mm[:, None]) ** 2)
    of_unit = 1j * _K_ALONG * blur * np.exp(1j * _K_ALONG * units.endplate_mm[:, None])
    of_site = np.exp(-1j * _K_ALONG * sites.along_mm[:, None]) / _FIELD_STEP_MM
    shifted = spectrum * of_unit.astype(np.complex64)[:, None] * of_site.astype(np.complex64)
    return np.asarray(fft.irfft(shifted, _FIELD_POINTS))


def _travelling_source(points: int, mm_per_sample: float, after_potential: float) -> Singles:
    """The axial current at each point of the fibre, as (distance travelled, points)."""
    size = 1024
    k = 2 * np.pi * fft.rfftfreq(size, TABLE_STEP_MM)
    rosenfalck_slope = 96 * 6 * 1j * k / (1 + 1j * k) ** 4  # of 96 z³ exp(−z) mV, transformed
    tail = 1 + after_potential / (1 + 1j * k * AFTER_POTENTIAL_MM)
    corner = min(2 * np.pi * ANTI_ALIAS / mm_per_sample, 0.7 * np.pi / _FIELD_STEP_MM)
    amplifier = signal.freqs(*signal.butter(6, corner, analog=True), k)[1]
    source = (
        fft.irfft(rosenfalck_slope * tail * amplifier * np.exp(-1j * k * _LEAD_MM)) / TABLE_STEP_MM
    )
    length_mm = _LEAD_MM + points * _FIELD_STEP_MM + _POTENTIAL_MM + 12 / corner
    stride = round(_FIELD_STEP_MM / TABLE_STEP_MM)
    behind = np.arange(int(length_mm / TABLE_STEP_MM))[:, None] - stride * np.arange(points)
    return np.asarray(source[behind] * _FIELD_STEP_MM, dtype=np.float32)
