"""`learned` on simulated series: long records with a daily swing, noisy smooth curves, and paths with no cycle."""

import warnings
from concurrent.futures import Executor
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from benchmarks.harness import print_table
from bridgemin import BridgeminWarning, estimate, fit

YEARS, CURVES_EACH, WALKS = 40, 40, 500
ROWS_AN_HOUR = 30
CURVES = {
    "sin t": np.sin,
    "a parabola": lambda t: ((t - 4) / 4) ** 2,
    "a dip": lambda t: -2 * np.exp(-((t - 6) ** 2) / 2),
    "a damped wave": lambda t: 2 * np.exp(-t / 5) * np.cos(1.5 * t),
}


def _year(seed: int) -> tuple[bool, float, float]:
    """A daily swing of 6 about 10, and weather with an sd of 2 that lasts three days. It is read every 9 hours."""
    warnings.simplefilter("ignore", BridgeminWarning)
    hours, kept = np.arange(973 * 9 * ROWS_AN_HOUR + 1) / ROWS_AN_HOUR, np.exp(-1 / (72 * ROWS_AN_HOUR))
    shocks = np.random.default_rng(seed).standard_normal(len(hours))
    shocks[1:] *= np.sqrt(1 - kept**2)
    air = 10 + 6 * np.sin(2 * np.pi * (hours - 9) / 24) + 2 * lfilter([1], [1, -kept], shocks)
    times = pd.date_range("2001-01-01", periods=974, freq="9h")
    mean, low, high = estimate(times, air[:: 9 * ROWS_AN_HOUR], level=4).time_past[4]
    truth = np.mean(air < 4) * hours[-1] / 24
    return low <= truth <= high, high - low, mean - truth


def long_records(pool: Executor) -> None:
    held, widths, errors = np.transpose(list(pool.map(_year, range(YEARS))))
    figures = f"{held.sum():.0f} of {YEARS}", f"{widths.mean():.1f} days", f"{errors.mean():.2f} days"
    print_table(["the interval for a year's time below 4 holds", "its width", "mean less truth"], [figures])


def _curve(name_and_seed: tuple[str, int]) -> tuple[bool, float]:
    warnings.simplefilter("ignore", BridgeminWarning)
    curve, t = CURVES[name_and_seed[0]], np.linspace(0, 10, 200)
    found = estimate(t, np.random.default_rng(name_and_seed[1]).normal(curve(t), 0.2), noise=0.2)
    return found.low <= curve(np.linspace(0, 10, 100_001)).min() <= found.high, found.high - found.low


def smooth_curves(pool: Executor) -> None:
    found = np.reshape(list(pool.map(_curve, product(CURVES, range(CURVES_EACH)))), (len(CURVES), CURVES_EACH, 2))
    rows = [
        [name, f"{held:.0%}", f"{width:.2f}"] for name, (held, width) in zip(CURVES, found.mean(axis=1), strict=True)
    ]
    print_table(["200 readings with noise of sd 0.2", "the interval holds the minimum", "its width"], rows)


def _claims_a_cycle(is_white: bool, seed: int) -> bool:
    """Of 10 to 300 readings, even or at random, on numbers or on dates."""
    warnings.simplefilter("ignore", BridgeminWarning)
    rng = np.random.default_rng(seed)
    count = int(10 * 30 ** rng.random())
    steps = rng.exponential(size=count) + 0.01 if seed % 2 else np.ones(count)
    t = (
        pd.Timestamp("2026-01-01") + pd.to_timedelta(np.rint(300 * steps.cumsum()), "min")
        if seed % 4 > 1
        else steps.cumsum()
    )
    x = rng.standard_normal(count) if is_white else rng.normal(0, np.sqrt(steps)).cumsum()
    return "repeats" in fit(t, x).summary()


def false_cycles(pool: Executor) -> None:
    walks, white = (np.mean(list(pool.map(partial(_claims_a_cycle, one), range(WALKS)))) for one in (False, True))
    print(
        f"A cycle is claimed on {walks:.1%} of {WALKS} Brownian paths, and on {white:.1%} of as many of white noise.\n"
    )
