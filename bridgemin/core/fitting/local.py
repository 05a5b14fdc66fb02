"""`local`: variances that vary along the record and carry their own uncertainty.

The variance of each gap is a blend of the squared steps around it and their mean over the record. That estimate may be
wrong between the readings, so all variances share one unknown factor. On a record that looks Brownian, the factor is
near 1 and the blend is nearly the mean. The further the record departs from that, the more weight the nearby steps get
and the wider is the factor's law. docs/models.md says how well that holds.
"""

from dataclasses import dataclass
from math import exp, log, pi
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bridgemin.core.base import Floats
from bridgemin.core.fitting.steps import LONG_GAP, rate_at_lag, require_estimate, stretches, usual_length
from bridgemin.core.fitting.uncertainty import NORMAL_SCORES, student_factors

# Added to both sides of a quotient of mean step sizes, so that a straight line has a finite smoothness.
SMALL_STEP = 0.05
# Shrinkage: measures from n steps are multiplied by n/(n + IMAGINED_STEPS), since few steps show patterns by chance.
IMAGINED_STEPS = 2
# Confinement is judged over this many readings, so that it does not grow with the length of a record.
READINGS_IN_VIEW = 32


class Departures(NamedTuple):
    """The number of steps, and three measures of how far a record is from a Brownian path of constant variance.

    On such a path each is near 0, and none changes when t or x is shifted or scaled, or when time is reversed. They are
    arrays when the constants are fitted to many records.
    """

    steps: Any
    smoothness: Any
    unevenness: Any
    confinement: Any


def measure(t: Floats, x: Floats, scaled_steps: Floats) -> Departures:
    """Measure the departures. Each row is a stretch of the record, and `scaled_steps` (dx/sqrt(dt)) are not all 0."""
    count = scaled_steps.size
    rate = float(np.mean(scaled_steps**2))
    unit_steps = scaled_steps / np.sqrt(rate)
    shrinkage = count / (count + IMAGINED_STEPS)
    return Departures(
        steps=count,
        smoothness=shrinkage * _smoothness(unit_steps),
        unevenness=shrinkage * max(0.0, _unevenness(unit_steps)),
        confinement=_confinement(t, (x - x[:, :1]) / np.sqrt(rate)),
    )


def _smoothness(steps: Floats) -> float:
    """Positive if steps tend to go on in the same direction, and negative if they tend to turn back.

    It is log(mean |s + s'| / mean |s - s'|) over neighbouring steps. For normal steps that is Fisher's z of their
    correlation, but one jump does not sway it.
    """
    if steps.shape[1] < 2:
        return 0.0
    earlier, later = steps[:, :-1], steps[:, 1:]
    return log((np.abs(later + earlier).mean() + SMALL_STEP) / (np.abs(later - earlier).mean() + SMALL_STEP))


def _unevenness(steps: Floats) -> float:
    """Positive if some steps are far larger than others: log(mean s^2 / (mean |s|)^2), less its value for normals."""
    return -2 * log(np.abs(steps).mean()) - log(pi / 2)


def _confinement(t: Floats, x: Floats) -> float:
    """Positive if the values keep to a narrower range than steps of this size would wander over, as in a cycle.

    Over a time T, the values of a Brownian path of unit variance have a variance of T/6 about their own mean. This is
    the logarithm of the ratio of that variance to the observed one.
    """
    width = min(READINGS_IN_VIEW, t.shape[1])
    seen = sliding_window_view(x, width, axis=1).var(axis=2)
    expected = (t[:, width - 1 :] - t[:, : t.shape[1] - width + 1]) / 6
    return -log(np.mean(seen / expected))


@dataclass(frozen=True)
class Constants:
    """Constants that `make calibrate` fits to public records and Brownian paths, and tests on held-out records."""

    # The unevenness at which the nearby steps and the record's mean count equally.
    half_unevenness: float = 0.09
    # Brownian paths reach this confinement by chance, so only the excess over it counts.
    usual_confinement: float = 0.8
    # How fast the logarithm of the factor's median falls with smoothness, and with confinement.
    fall_with_smoothness: float = 0.73
    fall_with_confinement: float = 1.14
    # The rest are components of the sd of the log factor. The first, over sqrt(steps), applies on both sides.
    sampling_sd: float = 2.35
    # Above the median only: a component that no amount of data removes, and one for spikes in a confined record.
    lasting_sd: float = 0.34
    confinement_sd: float = 1.43
    # Below the median only: uneven records have calm stretches, and smooth ones may barely vary between readings.
    unevenness_sd: float = 4.99
    smoothness_sd: float = 1.84


FITTED = Constants()
# The weights of a step and of its three neighbours on each side.
NEIGHBOURHOOD = 3.0 ** -np.abs(np.arange(-3, 4))
# Added to the measured unevenness, so that the nearby steps get some weight even if it is too slight to measure.
LEAST_UNEVENNESS = 0.1
# A cap on the sd of the log factor. Beyond it, the lowest scenarios have no visible variance and only cost time.
WIDEST_LOG_SD = 5.0
# Two readings taken almost at once differ mostly by their errors, which must not pass for a huge variance. So no step
# counts as shorter than this share of the usual one.
SHORTEST_STEP = 1 / 32
# The number and length of the stretches on which the departures of a long record are measured, which is plenty.
STRETCHES = 32
STRETCH_STEPS = 256


@dataclass(frozen=True)
class StepStatistics:
    """Statistics of a record's steps, before any fitted constant is applied. A *rate* is dx^2/dt.

    `rounding` is the smallest step that is not 0, if most steps are 0. A record is `crowded` if steps that take almost
    no time make up most of its mean rate.
    """

    t: Floats
    x: Floats
    nearby_rates: Floats
    mean_rate: float
    departures: Departures
    rounding: float | None
    usual_step: float
    crowded: bool

    @classmethod
    def of(cls, times: Floats, values: Floats) -> "StepStatistics":
        if len(times) < 2:
            require_estimate(0.0, values)
        t, x = stretches(times, values, STRETCHES, STRETCH_STEPS)
        usual_step = usual_length(np.diff(t))
        shortest = SHORTEST_STEP * usual_step
        with np.errstate(over="ignore", invalid="ignore"):
            rates = _scaled_steps(times, values, shortest)
            rates *= rates
            mean_rate = float(rates.mean())
        require_estimate(mean_rate, values)

        rounding = None
        if 2 * np.count_nonzero(rates) < len(rates):
            rounding = float(np.abs(np.diff(values)[rates > 0]).min())
            # The stretches may have missed all the steps that are not 0.
            t, x = times[None], values[None]
        steps = _scaled_steps(t, x, shortest)
        crowded = bool(2 * np.sum(steps[np.diff(t) < shortest] ** 2) > np.sum(steps**2))
        return cls(times, values, _nearby_mean(rates), mean_rate, measure(t, x, steps), rounding, usual_step, crowded)


def rates_of_gaps(statistics: StepStatistics, constants: Constants) -> Floats:
    rates = blend(statistics.nearby_rates, statistics.mean_rate, statistics.departures, constants)
    _raise_long_gaps(rates, statistics, constants)
    if statistics.rounding is None:
        return rates
    # The difference of two rounding errors has this variance, so no piece can be known to have less.
    return np.maximum(rates, statistics.rounding**2 / 6 / np.diff(statistics.t))


def _scaled_steps(t: Floats, x: Floats, shortest: float) -> Floats:
    # In place, since this runs over every point of a long record.
    lengths = np.diff(t)
    np.maximum(lengths, shortest, out=lengths)
    steps = np.diff(x)
    steps /= np.sqrt(lengths, out=lengths)
    return steps


def _nearby_mean(rates: Floats) -> Floats:
    """The weighted mean around each step. Past its ends the record is mirrored."""
    padded = np.pad(rates, len(NEIGHBOURHOOD) // 2, mode="symmetric")
    return np.convolve(padded, NEIGHBOURHOOD / NEIGHBOURHOOD.sum(), mode="valid")


def blend(nearby_rates: Floats, mean_rate: Any, departures: Departures, constants: Constants) -> Floats:
    """A weighted mean of the nearby rates and the mean rate. The more uneven the steps, the more the former count."""
    unevenness = departures.unevenness + LEAST_UNEVENNESS
    share = unevenness / (unevenness + constants.half_unevenness)
    rates: Floats = share * nearby_rates
    rates += (1 - share) * mean_rate
    return rates


def _excess_confinement(departures: Departures, constants: Constants) -> Any:
    return np.maximum(departures.confinement - constants.usual_confinement, 0)


def _log_median(departures: Departures, constants: Constants) -> Any:
    confinement = _excess_confinement(departures, constants)
    return -constants.fall_with_smoothness * departures.smoothness - constants.fall_with_confinement * confinement


def log_factors(departures: Departures, constants: Constants) -> Floats:
    """The logarithm of the shared factor in each scenario: normal, with one sd above its median and another below."""
    median, confinement = _log_median(departures, constants), _excess_confinement(departures, constants)
    sampling = constants.sampling_sd**2 / departures.steps
    above = sampling + constants.lasting_sd**2 + constants.confinement_sd**2 * confinement
    below = sampling + (constants.unevenness_sd * departures.unevenness) ** 2
    below = below + (constants.smoothness_sd * np.maximum(departures.smoothness, 0)) ** 2
    sd = np.minimum(np.sqrt(np.where(NORMAL_SCORES > 0, above, below)), WIDEST_LOG_SD)
    deviations = sd * NORMAL_SCORES
    # One or two steps can be tiny by chance, which needs the heavier upper tail of Student's t.
    student = np.log(student_factors(departures.steps))
    return np.asarray(median + np.where(NORMAL_SCORES > 0, np.maximum(deviations, student), deviations))


def _raise_long_gaps(rates: Floats, statistics: StepStatistics, constants: Constants) -> None:
    """Raise the rates of long gaps in place: a series that is smooth between readings may swing widely in an outage.

    A long gap gets at least the rate that the record itself shows over such a length. That rate is measured rather than
    inferred from short steps, so it is divided by the shared factor's median to cancel that correction.
    """
    lengths = np.diff(statistics.t)
    long_gaps = np.flatnonzero(lengths > LONG_GAP * statistics.usual_step)
    # Half of each gap in rows, as far as the record allows. Rounding to powers of 2 leaves few lags to measure.
    half_gap = np.exp2(np.round(np.log2(lengths[long_gaps] / statistics.usual_step / 2)))
    lags = np.minimum(half_gap, max(1, len(statistics.t) // 4)).astype(np.int64)
    undone = exp(-_log_median(statistics.departures, constants))
    for lag in np.unique(lags).tolist():
        gaps = long_gaps[lags == lag]
        rates[gaps] = np.maximum(rates[gaps], undone * rate_at_lag(statistics.t, statistics.x, lag))


def free_rate(rate_at_end: float, length: float, statistics: StepStatistics, constants: Constants) -> float:
    """The rate of a free piece of this length, before the first point or after the last."""
    mean_step = float(statistics.t[-1] - statistics.t[0]) / (len(statistics.t) - 1)
    smoothness = max(0.0, float(statistics.departures.smoothness))
    # The longer the free piece, the less weight the last steps get relative to the mean rate.
    far = length / (length + mean_step)
    rate = (1 - far) * rate_at_end + far * statistics.mean_rate
    # Smoothness keeps a path near the line between two readings, but carries a free one further. So undo the
    # factor's fall, and add what correlated steps add to the variance of their sum: (1 + r)/(1 - r) = exp(2z).
    return rate * exp((constants.fall_with_smoothness + 2 * far) * smoothness)
