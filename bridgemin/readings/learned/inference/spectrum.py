"""The cycles that stand out in the spectrum of a whole long record.

A long record is fitted on a sample of its readings, which may be too small to establish a cycle. So all the readings
are put on an even grid, and the power of their steps at each frequency is compared with the median power around it.
Without a cycle that ratio is exponential, so a large ratio is about the log likelihood ratio for a cycle.
"""

from collections.abc import Sequence
from math import ceil, log
from typing import Any

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.readings.learned.inference.periodogram import OVERSAMPLING
from bridgemin.readings.learned.inference.prior import HARMONICS, MOST_CYCLES, Candidate

# Neighbouring rows are averaged until no more than this many are left.
MOST_ROWS = 2**17
# The median power is taken in each octave, from this many turns over the record on. A lower octave has too few values.
FEWEST_TURNS = 16
# A cycle must have at least these log odds, which are also the most that it gets: the sample still has its say.
LOG_ODDS = 10.0
# A peak is this many turns wide on each side. A cycle whose shape drifts spreads by this fraction of its frequency.
PEAK_TURNS, DRIFT = 3, 0.03


def clear_cycles(t: Floats, y: Floats, usual: Sequence[float]) -> list[Candidate]:
    """The strongest cycles. One that is near a harmonic of a `usual` period, such as a day, gets that period."""
    rows = ceil(len(t) / MOST_ROWS)
    t, y = (values[: len(values) // rows * rows].reshape(-1, rows).mean(axis=1) for values in (t, y))
    steps = np.diff(np.interp(np.linspace(t[0], t[-1], len(t)), t, y))
    if not np.ptp(steps):
        return []
    length = 2 ** ceil(np.log2(OVERSAMPLING * len(steps)))
    power = np.abs(np.fft.rfft(np.hanning(len(steps)) * (steps - steps.mean()) / np.ptp(steps), length)) ** 2
    turns = np.arange(len(power)) * len(steps) / length
    power, turns = power[turns >= FEWEST_TURNS], turns[turns >= FEWEST_TURNS]
    octaves = np.split(np.arange(len(turns)), np.flatnonzero(np.diff(np.floor(np.log2(turns)))) + 1)
    centres, medians = (np.log([np.median(values[own]) + 1e-300 for own in octaves]) for values in (turns, power))
    log_odds = log(2) * power / np.exp(np.interp(np.log(turns), centres, medians)) - log(len(steps))

    span = float(t[-1] - t[0])
    found: list[Candidate] = []
    while len(found) < MOST_CYCLES and log_odds.max() > LOG_ODDS:
        peak = float(turns[log_odds.argmax()])
        period = next((one for one in usual if _from_harmonic(peak, span / one) < 1), span / peak)
        found.append(Candidate(period, LOG_ODDS))
        log_odds[_from_harmonic(turns, span / period) < PEAK_TURNS + DRIFT * turns] = -np.inf
    return found


def _from_harmonic(turns: Any, fundamental: float) -> Any:
    """How far a frequency is from the nearest harmonic of a cycle. Both are in turns over the record."""
    return np.abs(turns - fundamental * np.clip(np.rint(turns / fundamental), 1, max(HARMONICS)))
