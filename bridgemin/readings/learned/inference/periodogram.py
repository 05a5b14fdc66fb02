"""The periods of the cycles that some readings may have, from a periodogram against a background of red noise.

For each frequency a sine is fitted by generalised least squares, as in the periodogram of Lomb and Scargle, but with
Ornstein-Uhlenbeck errors. Against white errors, any wandering series would seem to have a long cycle.
"""

from collections.abc import Sequence
from math import log

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.readings.learned.inference.prior import HARMONICS, MOST_CYCLES, Candidate

# The time scales of the background noise, in usual steps, from nearly white to nearly Brownian.
BACKGROUNDS = (0.3, 3.0, 100.0)
FEWEST_READINGS = 12
# A record must span at least FEWEST_TURNS periods of a cycle. Frequencies are spaced 1/(OVERSAMPLING span) apart.
FEWEST_TURNS = 3
OVERSAMPLING = 4
MOST_FREQUENCIES = 3000
# The shortest period that is tried, in usual steps. Unevenly spaced readings can reveal cycles as short as this.
SHORTEST_PERIOD = 0.5
# Readings are at one phase of a cycle if the modulus of the mean of exp(2 pi i t/period) exceeds this threshold.
ONE_PHASE = 0.9
# The number of harmonics of each known cycle that are regressed out before the next cycle is sought.
HARMONICS_TAKEN_OUT = 4


def is_at_one_phase(t: Floats, period: float) -> bool:
    return bool(abs(np.exp(2j * np.pi * t / period).mean()) > ONE_PHASE)


def found_cycles(t: Floats, y: Floats, known: Sequence[float], usual: Sequence[float] = ()) -> list[Candidate]:
    """Find up to two cycles besides the `known` periods. A peak near a `usual` period, such as a week, snaps to it.

    Any other peak is the best of many frequencies, so its prior odds are 1 over their number.
    """
    span = float(t[-1] - t[0])
    spacing = 1 / (OVERSAMPLING * span)
    frequencies = spacing * np.arange(1, min(1 / SHORTEST_PERIOD / spacing, MOST_FREQUENCIES))
    # Each row is the previous one times a fixed rotation, which is far quicker than evaluating every sine.
    waves = np.cumprod(np.tile(np.exp(2j * np.pi * spacing * t), (len(frequencies), 1)), axis=0)
    # Readings on a lattice cannot tell a frequency from its alias, so the search ends at the Nyquist frequency.
    lattice = np.flatnonzero((np.abs(waves.mean(axis=1)) > ONE_PHASE) & (frequencies > FEWEST_TURNS / span))
    tried = slice(FEWEST_TURNS * OVERSAMPLING - 1, lattice[0] // 2 if len(lattice) else None)
    frequencies, waves = frequencies[tried], waves[tried]

    found: list[Candidate] = []
    while len(found) < MOST_CYCLES and len(frequencies):
        periods = [*known, *(one.period for one in found)]
        if len(t) < FEWEST_READINGS + 2 * HARMONICS_TAKEN_OUT * len(periods):
            break
        gains = _gains(t, y, waves, periods)
        for period in periods:
            # A cycle's shape may drift, which spreads it over the frequencies next to its harmonics.
            turns = frequencies * period
            gains[np.abs(turns - np.clip(np.rint(turns), 1, max(HARMONICS))) < 1.5 * period / span] = 0
        peak = frequencies[gains.argmax()]
        candidate = next((Candidate(period) for period in usual if abs(peak - 1 / period) < 0.5 / span), None)
        log_odds = -log(len(frequencies))
        if gains.max() + log_odds < (-2 if candidate else 0):
            break
        if candidate is None:
            closer = peak + spacing * np.linspace(-1, 1, 17)
            peak = closer[_gains(t, y, np.exp(2j * np.pi * np.outer(closer, t)), periods).argmax()]
        found.append(candidate or Candidate(float(1 / peak), log_odds))
    return found


def _gains(t: Floats, y: Floats, waves: np.ndarray, periods: Sequence[float]) -> Floats:
    """The gain in maximum log likelihood from adding each wave to a constant and cycles of these periods."""
    angles = 2 * np.pi * np.outer(np.outer(np.arange(1, HARMONICS_TAKEN_OUT + 1), np.divide(1, periods)), t)
    design = np.vstack([np.ones(len(t)), np.cos(angles), np.sin(angles)])
    # Single precision is enough to find a peak, and is much quicker.
    parts = np.array([waves.real, waves.imag], dtype=np.float32)
    without, with_wave = [], []
    for time in BACKGROUNDS:
        correlation = np.exp(-np.diff(t) / time)
        # The floor keeps the innovation sd away from 0 for nearly simultaneous readings.
        sd = np.sqrt(np.maximum(1 - correlation**2, 0.01 / time))
        white_design, residuals, white = (_whitened(rows, correlation, sd) for rows in (design, y, parts))
        basis, sizes, _ = np.linalg.svd(white_design.T, full_matrices=False)
        basis = basis[:, sizes > 1e-6 * sizes[0]]
        residuals -= basis @ (residuals @ basis)
        cc, ss, cs = _products(white) - _products(white @ basis.astype(np.float32))
        cy, sy = white @ residuals.astype(np.float32)
        # A small ridge penalty stabilises the fit of waves that are nearly 0 at all the readings.
        ridge = 1e-3 * np.median(cc + ss)
        cc, ss = cc + ridge, ss + ridge
        explained = (ss * cy**2 - 2 * cs * cy * sy + cc * sy**2) / (cc * ss - cs**2)
        total, degrees, log_det = residuals @ residuals + 1e-300, len(sd) - basis.shape[1], np.log(sd).sum()
        log_det *= degrees / len(sd)
        without.append(-degrees / 2 * np.log(total) - log_det)
        with_wave.append(-degrees / 2 * np.log(np.maximum(total - explained, 1e-9 * total)) - log_det)
    return np.asarray(np.max(with_wave, axis=0) - max(without))


def _whitened(rows: np.ndarray, correlation: Floats, sd: Floats) -> np.ndarray:
    return np.asarray((rows[..., 1:] - correlation.astype(rows.dtype) * rows[..., :-1]) / sd.astype(rows.dtype))


def _products(parts: np.ndarray) -> Floats:
    """For each wave, the inner products cosine with cosine, sine with sine, and cosine with sine."""
    cosines, sines = parts
    pairs = (cosines, cosines), (sines, sines), (cosines, sines)
    return np.array([np.einsum("ij,ij->i", *pair) for pair in pairs], dtype=float)
