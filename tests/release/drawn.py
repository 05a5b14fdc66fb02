"""Compares stored figures with today's, allowing for the Monte Carlo error of those that came from drawn paths."""

import numpy as np
import pandas as pd
import pytest

OTHER_SEEDS = range(101, 113)
# The stored figure and today's share their seed, so they differ by far less than two independent runs would.
STANDARD_ERRORS = 2


def agree_within_draws(figures, stored, seed=1):
    """Whether `figures(seed)` gives the `stored` list. Its entries are numbers, times, or anything that must be equal.

    A figure's standard error is its standard deviation over other seeds. That is 0 for a figure that needs no draws,
    which must therefore agree to rounding.
    """
    return not disagreements(figures, stored, seed)


def disagreements(figures, stored, seed=1):
    """The position, today's value and the stored value of each figure that differs by more than its error."""
    today = figures(seed)
    differing = [
        position
        for position, (ours, theirs) in enumerate(zip(today, stored, strict=True))
        if ours != (pytest.approx(theirs, rel=1e-6, abs=1e-8) if isinstance(theirs, float) else theirs)
    ]
    others = [figures(other) for other in OTHER_SEEDS] if differing else []
    found = []
    for position in differing:
        error = np.std([_as_number(run[position]) for run in others], ddof=1)
        if not abs(_as_number(today[position]) - _as_number(stored[position])) < STANDARD_ERRORS * error:
            found.append((position, today[position], stored[position]))
    return found


def _as_number(figure):
    """A time counts in seconds. Any other text is NaN, which agrees with nothing."""
    if isinstance(figure, int | float):
        return figure
    time = pd.to_datetime(figure, errors="coerce")
    return np.nan if pd.isna(time) else time.timestamp()
