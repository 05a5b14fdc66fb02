"""The periods of the cycles that some readings may have, from a periodogram against a background of red noise.

For each frequency a sine is fitted by generalised least squares, as in the periodogram of Lomb and Scargle, but with
Ornstein-Uhlenbeck errors. Against white errors, any wandering series would seem to have a long cycle.
"""

from collections.abc import Sequence
from math import log

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.readings.learned.inference.prior import MOST_CYCLES, Candidate

# The background's time scales, in usual steps, from nearly white to nearly Brownian.
BACKGROUNDS = (0.3, 3.0, 100.0)
FEWEST_READINGS = 12
# A record must have gone round a cycle this often, and frequencies are tried this much closer than one turn apart.
FEWEST_TURNS = 3
OVERSAMPLING = 4
MOST_FREQUENCIES = 3000
# Uneven readings can show cycles of down to this many usual steps.
SHORTEST_PERIOD = 0.5
# Readings are at one point of a cycle if the mean of exp(2 pi i t/period) is larger than this.
ONE_PHASE = 0.9
# The harmonics of a cycle that is already in hand are taken out before the next is looked for.
HARMONICS_TAKEN_OUT = 4


def is_at_one_phase(t: Floats, period: float) -> bool:
    return bool(abs(np.exp(2j * np.pi * t / period).mean()) > ONE_PHASE)


def found_cycles(t: Floats, y: Floats, known: Sequence[float], usual: Sequence[float] = ()) -> list[Candidate]:
    """Up to two, besides the `known` periods. A peak that may as well be at a `usual` period, such as a week, is.

    A peak is the best of many frequencies, so its prior odds are 1 over their number.
    """
    span = float(t[-1] - t[0])
    spacing = 1 / (OVERSAMPLING * span)
    frequencies = spacing * np.arange(1, min(1 / SHORTEST_PERIOD / spacing, MOST_FREQUENCIES))
    # Each row is the one before times a fixed turn, which is far quicker than a sine for each.
    waves = np.cumprod(np.tile(np.exp(2j * np.pi * spacing * t), (len(frequencies), 1)), axis=0)
    # Readings on a lattice cannot tell a frequency from its alias, so the search ends at Nyquist's.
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
            gains[np.abs(turns - np.maximum(1, np.rint(turns))) < 1.5 * period / span] = 0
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
    """How much each row of waves raises the greatest log likelihood, beside a constant and cycles of these periods."""
    angles = 2 * np.pi * np.outer(np.outer(np.arange(1, HARMONICS_TAKEN_OUT + 1), np.divide(1, periods)), t)
    given = np.vstack([np.ones(len(t)), np.cos(angles), np.sin(angles)])
    # Single precision is enough to find a peak, and is much quicker.
    parts = np.array([waves.real, waves.imag], dtype=np.float32)
    without, with_wave = [], []
    for time in BACKGROUNDS:
        kept = np.exp(-np.diff(t) / time)
        # The floor is for readings that are taken almost at once.
        sd = np.sqrt(np.maximum(1 - kept**2, 0.01 / time))
        given_white, residuals, white = (_whitened(rows, kept, sd) for rows in (given, y, parts))
        basis, sizes, _ = np.linalg.svd(given_white.T, full_matrices=False)
        basis = basis[:, sizes > 1e-6 * sizes[0]]
        residuals -= basis @ (residuals @ basis)
        cc, ss, cs = _products(white) - _products(white @ basis.astype(np.float32))
        cy, sy = white @ residuals.astype(np.float32)
        # A little ridge, for waves that the readings hardly see.
        ridge = 1e-3 * np.median(cc + ss)
        cc, ss = cc + ridge, ss + ridge
        explained = (ss * cy**2 - 2 * cs * cy * sy + cc * sy**2) / (cc * ss - cs**2)
        total, degrees, volume = residuals @ residuals + 1e-300, len(sd) - basis.shape[1], np.log(sd).sum()
        volume *= degrees / len(sd)
        without.append(-degrees / 2 * np.log(total) - volume)
        with_wave.append(-degrees / 2 * np.log(np.maximum(total - explained, 1e-9 * total)) - volume)
    return np.asarray(np.max(with_wave, axis=0) - max(without))


def _whitened(rows: np.ndarray, kept: Floats, sd: Floats) -> np.ndarray:
    return np.asarray((rows[..., 1:] - kept.astype(rows.dtype) * rows[..., :-1]) / sd.astype(rows.dtype))


def _products(parts: np.ndarray) -> Floats:
    """For each wave: its cosine times itself, its sine times itself, and the one times the other."""
    cosines, sines = parts
    pairs = (cosines, cosines), (sines, sines), (cosines, sines)
    return np.array([np.einsum("ij,ij->i", *pair) for pair in pairs], dtype=float)
